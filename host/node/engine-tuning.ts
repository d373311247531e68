import { setFlagsFromString } from "node:v8";

/**
 * V8's defaults suit a process that runs for long. A check runs much code for a second or two, and would spend as long
 * again on optimising it. These change only when and how V8 optimises and collects.
 */
const FLAGS_FOR_A_CHECK = [
  "--max-inlined-bytecode-size-cumulative=150",
  "--semi-space-growth-factor=16",
  "--no-allocation-site-pretenuring",
];

export function tuneEngineForCheck(): void {
  for (const flag of FLAGS_FOR_A_CHECK) setFlagsFromString(flag);
}
