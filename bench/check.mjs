// `mips-lab check` in the built-in simulator, beside Icarus Verilog, which must be installed.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { buildSync } from "esbuild";
import { CLI, pathOf, PRINT_PEAK, time } from "./timing.mjs";

const EXAMPLE = pathOf("examples/verilog");
const [MODULES, ONE_FILE] = ["p6-modules", "p6"].map((name) => pathOf(`test/hardware/cpus/${name}`));

const bestOf = (runs, measure) => Math.min(...Array.from({ length: runs }, measure));
const check = (exit, folder, machine, ...flags) =>
  time(exit, [CLI, "check", folder, "--machine", machine, ...flags]).seconds;

/** In turns, so that a busy moment of the computer slows both. */
function besideIcarus(name, folder, runs) {
  const pairs = Array.from({ length: runs }, () =>
    ["builtin", "icarus"].map((one) => check(0, folder, "buaa-pipeline", "--simulator", one)),
  );
  const [builtin, icarus] = [0, 1].map((side) => Math.min(...pairs.map((pair) => pair[side])));
  return [
    { name: `a whole check of a P6 CPU ${name}`, value: builtin, unit: "s", atMost: 60 },
    { name: "  the same under Icarus Verilog", value: icarus / builtin, unit: "times as long", atLeast: 3 },
  ];
}

/** What it costs to find the machine, against a check that is told it. */
function besideNamed(name, folder, machine, runs) {
  const pairs = Array.from({ length: runs }, () => [
    time(0, [CLI, "check", folder]).seconds,
    check(0, folder, machine),
  ]);
  const [found, named] = [0, 1].map((side) => Math.min(...pairs.map((pair) => pair[side])));
  return { name: `${name} with no --machine`, value: found / named, unit: "times as long", atMost: 1.5 };
}

/** The CPU in modules, with copies of its decoder and units under other names, all of them in use. */
function writeLargeProject(folder, lines) {
  fs.cpSync(MODULES, folder, { recursive: true });
  const text = ["control.v", "units.v"].map((name) => fs.readFileSync(path.join(folder, name), "utf8")).join("");
  const instances = Array.from({ length: Math.ceil(lines / text.split("\n").length) - 1 }, (_, copy) => {
    fs.writeFileSync(path.join(folder, `copy${copy}.v`), text.replace(/^module \w+/gm, `$&${copy}`));
    return Array.from(text.matchAll(/^module (\w+)/gm), ([, name]) => `${name}${copy} ${name}_${copy} ();`).join(" ");
  });
  const top = path.join(folder, "mips.v");
  fs.writeFileSync(top, fs.readFileSync(top, "utf8").replace("endmodule", `${instances.join("\n")}\nendmodule`));
}

function bundle(outfile, contents) {
  const stdin = { contents, resolveDir: pathOf("") };
  buildSync({ stdin, bundle: true, minify: true, platform: "node", mainFields: ["module", "main"], outfile });
}

/** From the folder's files to an elaborated design, in a process that starts as a check does and has done nothing else. */
function measureReading(scratch, runs) {
  const [folder, script, starter] = ["large", "read.cjs", "start.cjs"].map((name) => path.join(scratch, name));
  writeLargeProject(folder, 5000);
  const contents = `import { readCpu } from "./core/check/project/read";
    import { builtInMachine } from "./core/machine-file/resolve";
    import { platform } from "./host/platform";
    const machine = builtInMachine("buaa-pipeline");
    const start = performance.now();
    const { errors } = readCpu(platform.disk, { path: process.argv[2], machine });
    console.log((performance.now() - start) / 1000);
    process.exitCode = errors.length;`;
  bundle(script, contents);
  bundle(starter, `import { startWarm } from "./host/node/warm-start"; startWarm(${JSON.stringify(script)});`);
  const reading = bestOf(runs + 1, () => Number(time(0, [starter, folder]).stdout));
  const starting = bestOf(runs, () => time(0, ["-e", "0"]).seconds);
  return { name: "reading a project of 5,000 lines", value: reading / starting, unit: "starts of Node", atMost: 2 };
}

function measureMemory(scratch, name, source, machine, edit = (text) => text) {
  const folder = fs.mkdtempSync(path.join(scratch, "cpu-"));
  fs.cpSync(source, folder, { recursive: true });
  for (const file of fs.readdirSync(folder).map((one) => path.join(folder, one)))
    fs.writeFileSync(file, edit(fs.readFileSync(file, "utf8")));
  const { stderr } = time(0, [...PRINT_PEAK, CLI, "check", folder, "--machine", machine]);
  return { name: `peak memory ${name}`, value: Number(stderr), unit: "MB", atMost: 300 };
}

export function measureCheck({ runs }) {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "mips-lab-bench-"));
  try {
    return [
      ...besideIcarus("in modules", MODULES, Math.min(runs, 3)),
      ...besideIcarus("in one short module", ONE_FILE, Math.min(runs, 3)),
      besideNamed("the P6 CPU", MODULES, "buaa-pipeline", runs),
      besideNamed("the example CPU", EXAMPLE, "buaa-single", runs),
      besideNamed("a SYSU CPU", pathOf("test/hardware/cpus/sysu"), "sysu-single", runs),
      {
        name: "a missing stall, to the last test",
        value: check(1, ONE_FILE, "buaa-pipeline", "--define", "NO_STALL_FOR_RT"),
        unit: "s",
        atMost: 60,
      },
      {
        name: "a blatant fault in the example CPU",
        value: check(1, EXAMPLE, "buaa-single", "--define", "FAULT"),
        unit: "s",
        atMost: 10,
      },
      measureReading(scratch, runs),
      measureMemory(scratch, "of a P6 check", MODULES, "buaa-pipeline"),
      measureMemory(scratch, "with a RAM of 2^30 words", EXAMPLE, "buaa-single", (text) =>
        text.replace("[0:3071]", `[0:${2 ** 30 - 1}]`),
      ),
    ];
  } finally {
    fs.rmSync(scratch, { recursive: true });
  }
}
