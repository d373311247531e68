// Time of `mips-lab check` on a pipeline with 50 instructions. It needs Icarus Verilog.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const CLI = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const [PIPELINE, EXAMPLE] = ["../test/hardware/cpus/p6", "../examples/verilog"].map((folder) =>
  fileURLToPath(new URL(folder, import.meta.url)),
);

function secondsOf(exit, ...args) {
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, [CLI, "check", ...args], { encoding: "utf8" });
  if (status !== exit) throw new Error(`check ${args.join(" ")} exits with ${status}: ${stderr}`);
  return (performance.now() - start) / 1000;
}

export function measureCheck() {
  const pipeline = [PIPELINE, "--machine", "buaa-pipeline"];
  return [
    ["a whole default check of a P6 CPU", secondsOf(0, ...pipeline), 60],
    ["the same with a missing stall, to its last test", secondsOf(1, ...pipeline, "--define", "NO_STALL_FOR_RT"), 60],
    ["a blatant fault in the example CPU", secondsOf(1, EXAMPLE, "--machine", "buaa-single", "--define", "FAULT"), 10],
  ].map(([name, value, atMost]) => ({ name, value, unit: "s", atMost }));
}
