// Timing one process of Node.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const pathOf = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));
export const CLI = pathOf("dist/cli.js");

/** For Node, before a script. The process then prints its peak memory in MB, as the last line of its errors. */
export const PRINT_PEAK = [
  "--import",
  `data:text/javascript,process.on("exit", () => console.error(process.resourceUsage().maxRSS / 1024))`,
];

export function time(exit, args, variables = {}) {
  const start = performance.now();
  const env = { ...process.env, ...variables };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8", env });
  if (status !== exit) throw new Error(`${args.join(" ")} exits with ${status}: ${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout, stderr };
}
