// How often `mips-lab check` finds the line of a planted bug. docs/performance.md has the method.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { cpusOf, loadTypeScript } from "./planting.mjs";
import { CLI, PRINT_PEAK } from "./timing.mjs";

export const LOCATE_FLAGS = { bugs: { type: "string", default: "6" } };

function check(folder, machine, ...flags) {
  const start = performance.now();
  const args = [...PRINT_PEAK, CLI, "check", folder, "--machine", machine, "--json", ...flags];
  const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8", maxBuffer: 1 << 26 });
  const megabytes = Number(stderr.trimEnd().split("\n").at(-1));
  return { faults: [], ...JSON.parse(stdout), seconds: (performance.now() - start) / 1000, megabytes };
}

/** Only the line that was changed counts, even where a change of another line is as good. */
function scoreOf(bug, folder, { faults }) {
  const isAtBug = ({ file, line }) =>
    path.join(folder, file) === path.join(bug.file) && line >= bug.lines[0] && line <= bug.lines[1];
  const [{ locations = [], fix } = {}] = faults;
  return {
    isOne: faults.length === 1,
    rank: locations.findIndex(isAtBug) + 1 || Infinity,
    isFixed: fix && isAtBug(fix),
  };
}

export async function measureLocate({ cpu, bugs, seed }) {
  const { bugsOf, writeCopy } = loadTypeScript("locate/plant");
  const all = [];
  for (const [machine, folder] of cpusOf(cpu)) {
    const icarus = check(folder, machine, "--simulator", "icarus");
    for (const bug of await bugsOf(folder, machine, Number(bugs), Number(seed))) {
      const copy = fs.mkdtempSync(path.join(os.tmpdir(), "mips-lab-bench-"));
      writeCopy(folder, copy, bug);
      const result = check(copy, machine);
      fs.rmSync(copy, { recursive: true });
      const score = scoreOf(bug, folder, result);
      const time = icarus.verdict === "same" ? result.seconds / icarus.seconds : undefined;
      all.push({ ...bug, ...score, time, megabytes: result.megabytes });
      const outcome = `${result.faults.length} faults, rank ${score.rank}, fix ${score.isFixed ?? "none"}, ${result.seconds.toFixed(1)} s, ${Math.round(result.megabytes)} MB`;
      console.log(
        `  ${bug.file}:${bug.line}: ${bug.before} → ${bug.after}${bug.isHazard ? " (hazard)" : ""}: ${outcome}`,
      );
    }
  }
  const share = (name, bugs, isMet, target) => {
    const { length } = bugs.filter(isMet);
    return { name: `${name}: ${length} of ${bugs.length}`, value: (100 * length) / bugs.length, unit: "%", ...target };
  };
  const [hazards, fixes] = [all.filter(({ isHazard }) => isHazard), all.filter(({ isFixed }) => isFixed !== undefined)];
  const times = all.flatMap(({ time }) => time ?? []).sort((a, b) => a - b);
  return [
    share("one bug is one fault", all, ({ isOne }) => isOne, { atLeast: 90 }),
    share("its line is first", all, ({ rank }) => rank === 1, { atLeast: 65 }),
    share("its line is in the top three", all, ({ rank }) => rank <= 3, { atLeast: 80 }),
    share("  of hazards alone", hazards, ({ rank }) => rank <= 3, { atLeast: 60 }),
    share("a proved fix on its line", all, ({ isFixed }) => isFixed, { atLeast: 65 }),
    share("fixes that are on another line", fixes, ({ isFixed }) => !isFixed, { atMost: 10 }),
    {
      name: "median time, beside a pass under Icarus Verilog",
      value: times[times.length >> 1] ?? NaN,
      unit: "times as long",
      atMost: 2,
    },
    { name: "peak memory", value: Math.max(...all.map(({ megabytes }) => megabytes)), unit: "MB", atMost: 300 },
  ];
}
