import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { largeProgram } from "./large-program.mjs";
import { PARTS } from "./parts.mjs";

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const CLI = here("../dist/cli.js");
const PROGRAMS = ["sieve-fib", "sort", "matrix", "numeric"];
const LAB_CYCLES = 50_000_000;
const byParts = (valueOf) =>
  Object.fromEntries(Object.entries(PARTS).map(([name, options]) => [`mips32 with ${name}`, valueOf(options)]));
const flagsOf = (options) => Object.entries(options).flatMap(([name, value]) => ["--option", `${name}=${value}`]);
const LEAST_TIMES_MARS = { mips32: 6, "mips32-single": 18, ...byParts(() => 3) };

/** Whole processes, taken in turn. Gives each one's last line, and its best time, as a shared machine only adds to that. */
function race(commands, runs, wantedExit = 0) {
  const results = Object.fromEntries(Object.keys(commands).map((name) => [name, { times: [] }]));
  for (let run = 0; run < runs; run++) {
    for (const [name, [program, ...args]] of Object.entries(commands)) {
      const start = performance.now();
      const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: "utf8" });
      if (status !== wantedExit) throw new Error(`${name} failed: ${error?.message ?? stderr}`);
      results[name].times.push((performance.now() - start) / 1000);
      results[name].answer = stdout.trim().split(/\r?\n/).at(-1);
    }
  }
  return Object.fromEntries(
    Object.entries(results).map(([name, { times, answer }]) => [name, { seconds: Math.min(...times), answer }]),
  );
}

const ours = (file, machine, ...more) => [process.execPath, CLI, "run", file, "--machine", machine, ...more];

function againstPeers(name, { runs, mars }) {
  const file = here(`programs/${name}.asm`);
  const hasSpim = !spawnSync("spim", { input: "exit\n" }).error;
  const results = race(
    {
      mips32: ours(file, "mips32"),
      "mips32-single": ours(file, "mips32-single"),
      ...byParts((options) => ours(file, "mips32", ...flagsOf(options))),
      ...(mars && { MARS: ["java", "-Djava.awt.headless=true", "-jar", mars, "nc", file] }),
    },
    runs,
  );
  // SPIM takes up to a minute, so it runs once.
  if (hasSpim) Object.assign(results, race({ SPIM: ["spim", "-ldata", "4000000", "-file", file] }, 1));
  const answers = new Set(Object.values(results).map(({ answer }) => answer));
  if (answers.size > 1) throw new Error(`${name}: the simulators disagree: ${[...answers].join(" | ")}`);
  const times = Object.entries(results).map(([who, { seconds }]) => ({
    name: `${name}: ${who}`,
    value: seconds,
    unit: "s",
  }));
  const ratios = Object.entries(mars ? LEAST_TIMES_MARS : {}).map(([machine, atLeast]) => ({
    name: `${name}: ${machine} against MARS`,
    value: results.MARS.seconds / results[machine].seconds,
    unit: "times",
    atLeast,
  }));
  return [...times, ...ratios];
}

function labCpus(folder, { runs }) {
  const listed = spawnSync(process.execPath, [CLI, "machines"], { encoding: "utf8" }).stdout.match(/^\S+/gm);
  const commands = listed
    .filter((machine) => !machine.startsWith("mips32"))
    .map((machine) => {
      const file = join(folder, `${machine}.asm`);
      const loop = readFileSync(here("programs/lab-loop.asm"), "utf8");
      // The Cup's data is not at 0.
      const source = machine === "loongson-cup" ? `lui $7, 0x8000\n${loop.replaceAll("($0)", "($7)")}` : loop;
      const plus = machine.startsWith("sysu") ? "add" : "addu";
      writeFileSync(file, `.eqv PLUS ${plus}\n.eqv WITH ${machine === "loongson-single" ? "addiu" : "ori"}\n${source}`);
      return [machine, ours(file, machine, "--max-cycles", `${LAB_CYCLES}`)];
    });
  return Object.entries(race(Object.fromEntries(commands), runs, 3)).map(([machine, { seconds }]) => ({
    name: machine,
    value: LAB_CYCLES / seconds / 1e6,
    unit: "million cycles a second",
    atLeast: 20,
  }));
}

function startUp(folder, { runs }) {
  const [program, empty] = [join(folder, "trivial.asm"), join(folder, "empty.js")];
  writeFileSync(program, "li $a0, 1\nli $v0, 1\nsyscall\nli $v0, 10\nsyscall\n");
  writeFileSync(empty, "");
  const { node, trivial } = race({ node: [process.execPath, empty], trivial: ours(program, "mips32") }, 10 * runs + 1);
  return [
    { name: "an empty Node process", value: 1000 * node.seconds, unit: "ms" },
    { name: "a trivial program", value: 1000 * trivial.seconds, unit: "ms" },
    { name: "a trivial program against empty Node", value: trivial.seconds / node.seconds, unit: "times", atMost: 2.5 },
  ];
}

function assembling(folder, { runs }) {
  const commands = [10_000, 100_000].map((lines) => {
    const file = join(folder, `${lines}.asm`);
    writeFileSync(file, largeProgram(lines));
    return [lines, [process.execPath, CLI, "asm", file, "--format", "hex", "-o", join(folder, "words")]];
  });
  const { 10_000: small, 100_000: large } = race(Object.fromEntries(commands), runs);
  return [
    { name: "asm on 10,000 lines", value: small.seconds, unit: "s" },
    { name: "asm on 100,000 lines", value: large.seconds, unit: "s" },
    { name: "asm on 100,000 lines against 10,000", value: large.seconds / small.seconds, unit: "times", atMost: 12 },
  ];
}

export function measureSpeed(options) {
  const folder = mkdtempSync(join(tmpdir(), "mips-lab-bench-"));
  try {
    return [
      ...startUp(folder, options),
      ...assembling(folder, options),
      ...labCpus(folder, options),
      ...PROGRAMS.flatMap((name) => againstPeers(name, options)),
    ];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
