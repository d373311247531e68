import type { MemoryQuery, MemoryView } from "./memory-view";
import type { RegistersView } from "./registers-view";

/**
 * The debug adapter's requests that only look. A snapshot holds what every page needs; a view that needs more asks for
 * it after each snapshot, and only while it is open. Those that read the CPU fail while it runs.
 */
export interface Queries {
  "mips-lab/registers": { args: Record<string, never>; result: RegistersView };
  "mips-lab/memory": { args: MemoryQuery; result: MemoryView };
  /** Those that `mips-lab/setWatchpoint` has set. */
  "mips-lab/watchpoints": { args: Record<string, never>; result: { expressions: readonly string[] } };
}
