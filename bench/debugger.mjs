import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { DapClient } from "../test/support/dap-client.mjs";

const CLI = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const SIEVE = new URL("programs/sieve-fib.asm", import.meta.url);
const P6 = fileURLToPath(new URL("../test/hardware/cpus/p6-modules", import.meta.url));
export const FAR_CYCLE = 100_000_000;
const FAR_VERILOG_CYCLE = 100_000;

/** Updates every word of a region, 2 MB where there is room, `rounds` times, with instructions that every machine has. */
export function sweep(machine, rounds) {
  const isLarge = machine.startsWith("mips32");
  const add = machine.startsWith("sysu") ? "add" : "addu";
  return `# machine: ${machine}
        .text ${machine === "loongson-pipeline" ? "0x34" : ""}
        ${isLarge ? "lui $5, 0x1001" : "ori $5, $0, 0"}
        ${isLarge ? "lui $6, 0x1021" : "ori $6, $0, 128"}
        ori $4, $0, 4
        ori $7, $0, ${4 * rounds}
round:  ${add} $1, $5, $0
word:   lw $2, 0($1)
        ${add} $2, $2, $1
        sw $2, 0($1)
        ${add} $1, $1, $4
        beq $1, $6, swept
        nop
        beq $0, $0, word
        nop
swept:  ${add} $3, $3, $4
        beq $3, $7, done
        nop
        beq $0, $0, round
        nop
done:   nop`;
}

const PRINTER = "loop: addiu $a0, $a0, 1\nli $v0, 1\nsyscall\nj loop";

/** Loaded into the adapter: it writes the process's peak memory, in kilobytes, as it exits. */
export const reportMemory = (file) =>
  `process.on("exit", () => require("fs").writeFileSync(${JSON.stringify(file)}, String(process.resourceUsage().maxRSS)));`;

async function milliseconds(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

async function timesOf(count, action) {
  const times = [];
  for (let index = 0; index < count; index++) times.push(await milliseconds(action));
  return times;
}

export async function withAdapter(attributes, nodeArguments, use) {
  const client = new DapClient(nodeArguments);
  try {
    await client.launch(attributes);
    return await use(client);
  } finally {
    await client.close();
  }
}

/** Whole processes, each the best of `runs`. Neither the breakpoint nor the watchpoint stops the run early. */
async function continueShare(program, runs) {
  const run = () => {
    const { status, stderr } = spawnSync(process.execPath, [
      CLI,
      "run",
      program,
      "--max-cycles",
      String(10 * FAR_CYCLE),
    ]);
    if (status !== 0) throw new Error(`mips-lab run failed: ${stderr}`);
  };
  const debug = async (client) => {
    const { dataId } = await client.request("dataBreakpointInfo", { name: "mem32[0x10300000]" });
    const replies = [
      await client.request("setDataBreakpoints", { breakpoints: [{ dataId }] }),
      await client.request("setFunctionBreakpoints", { breakpoints: [{ name: "done" }] }),
    ];
    if (!replies.every(({ breakpoints }) => breakpoints[0].verified)) throw new Error("A breakpoint was refused.");
    const { body } = await client.move("configurationDone");
    if (body?.reason !== "function breakpoint") throw new Error("The run did not reach its breakpoint.");
  };
  const [commandLine, debugged] = [[], []];
  for (let index = 0; index < runs; index++) {
    commandLine.push(await milliseconds(run));
    const start = performance.now();
    await withAdapter({ program }, [], (client) => debug(client).then(() => debugged.push(performance.now() - start)));
  }
  return (100 * Math.min(...commandLine)) / Math.min(...debugged);
}

/** The whole of sieve-fib as one call, crossed by each move from a stop before it or just inside it. */
async function stepShares(program, runs) {
  const best = async (entering, command) => {
    const times = [];
    for (let index = 0; index < runs; index++) {
      await withAdapter({ program, stopOnEntry: true }, [], async (client) => {
        await client.request("setFunctionBreakpoints", {
          breakpoints: command === "continue" ? [{ name: "back" }] : [],
        });
        await client.move("configurationDone");
        for (let clock = 0; clock < entering; clock++) await client.move("stepIn");
        times.push(await milliseconds(() => client.move(command)));
        if (client.snapshot.cycle < 30_000_000)
          throw new Error(`${command} stopped in cycle ${client.snapshot.cycle}.`);
      });
    }
    return Math.min(...times);
  };
  const continued = await best(0, "continue");
  return {
    "Step Over": (100 * continued) / (await best(0, "next")),
    "Step Out": (100 * continued) / (await best(8, "stepOut")),
  };
}

function sieveAsCall(machine) {
  const body = readFileSync(SIEVE, "utf8")
    .replace(".globl main", "")
    .replace(/li +\$v0, 10$/m, "move $ra, $s7\njr $ra");
  return `# machine: ${machine}\njal all\nback: li $v0, 10\nsyscall\nall: move $s7, $ra\n${body}`;
}

/** In milliseconds, of a process's main thread. Other programs on the machine do not add to it. Only Linux tells. */
function processorTimeOf({ pid }) {
  const file = `/proc/${pid}/schedstat`;
  return existsSync(file) ? parseInt(readFileSync(file, "utf8")) / 1e6 : NaN;
}

/** The slowest of each kind, from the request to the `stopped` event, which follows the panel's snapshot. */
async function stepsFarOut(attributes, cycle, folder) {
  const [preload, report] = [join(folder, "memory.cjs"), join(folder, "memory.txt")];
  writeFileSync(preload, reportMemory(report));
  const figures = await withAdapter({ ...attributes, stopOnEntry: true }, ["--require", preload], async (client) => {
    await client.move("configurationDone");
    await client.move("mips-lab/goToCycle", { cycle });
    if (client.snapshot.cycle !== cycle) throw new Error(`The run ended in cycle ${client.snapshot.cycle}.`);
    let busiest = 0;
    const steps = (command) =>
      timesOf(20, async () => {
        const before = processorTimeOf(client.process);
        await client.move(command);
        busiest = Math.max(busiest, processorTimeOf(client.process) - before);
      });
    const back = await steps("stepBack");
    const forward = [...(await steps("stepIn")), ...(await steps("next"))];
    back.push(...(await steps("stepBack")));
    await client.request("setDataBreakpoints", { breakpoints: [{ dataId: "reg:20" }] });
    const reverse = await milliseconds(() => client.move("reverseContinue"));
    if (client.snapshot.cycle !== 1) throw new Error(`Reverse Continue stopped in cycle ${client.snapshot.cycle}.`);
    return { forward: Math.max(...forward), back: Math.max(...back), busiest, reverse };
  });
  return { ...figures, megabytes: Number(readFileSync(report, "utf8")) / 1024 };
}

function slowestPause(program) {
  return withAdapter({ program, stopOnEntry: true }, [], async (client) => {
    await client.move("configurationDone");
    const times = [];
    for (let index = 0; index < 10; index++) {
      await client.request("continue");
      await delay(200);
      times.push(await milliseconds(() => client.move("pause")));
    }
    return Math.max(...times);
  });
}

/** The same steps on a P6 CPU in Verilog: ours, and any that `--cpu buaa-pipeline=FOLDER` names. */
export async function measureStepping({ cpu: given = [] } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "mips-lab-bench-"));
  const program = join(folder, "endless.asm");
  const others = given.flatMap((one) => /^buaa-pipeline=(.*)/.exec(one)?.[1] ?? []);
  const rows = [];
  try {
    writeFileSync(program, sweep("buaa-pipeline", 0).replaceAll("addu", "add"));
    for (const cpu of [P6, ...others.map((one) => resolve(one))]) {
      const { forward, back, busiest, reverse, megabytes } = await stepsFarOut(
        { program, cpu },
        FAR_VERILOG_CYCLE,
        folder,
      );
      const name = basename(cpu);
      rows.push(
        { name: `${name}: slowest step forward at cycle 100,000`, value: forward, unit: "ms", atMost: 50 },
        { name: `${name}: slowest step back at cycle 100,000`, value: back, unit: "ms", atMost: 50 },
        { name: `${name}: most processor time for one of those steps`, value: busiest, unit: "ms" },
        { name: `${name}: Reverse Continue to cycle 1 with a watchpoint`, value: reverse / 1000, unit: "s" },
        { name: `${name}: peak memory of the adapter`, value: megabytes, unit: "MB", atMost: 300 },
      );
    }
    return rows;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/**
 * Measures the built adapter over DAP. Gives rows of `{ name, value, unit }`, with `atLeast` or `atMost` where there
 * is a target.
 */
export async function measureDebugger({ runs = 3 } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "mips-lab-bench-"));
  const write = (name, text) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const rows = [];
  try {
    for (const machine of ["mips32", "mips32-single"]) {
      const programs = {
        "sieve-fib": `# machine: ${machine}\n${readFileSync(SIEVE, "utf8").replace(/li +\$v0, 10$/m, "done: $&")}`,
        "a 2 MB sweep": sweep(machine, 48),
      };
      for (const [name, source] of Object.entries(programs)) {
        const value = await continueShare(write("continue.asm", source), runs);
        rows.push({ name: `${machine}: Continue on ${name}, against the command line`, value, unit: "%", atLeast: 70 });
      }
      for (const [move, value] of Object.entries(await stepShares(write("call.asm", sieveAsCall(machine)), runs))) {
        rows.push({ name: `${machine}: ${move} across sieve-fib, against Continue`, value, unit: "%", atLeast: 70 });
      }
    }
    for (const machine of ["mips32", "loongson-multi"]) {
      // No count of rounds: the loop goes on until its counter wraps.
      const { forward, back, reverse, megabytes } = await stepsFarOut(
        { program: write("endless.asm", sweep(machine, 0)) },
        FAR_CYCLE,
        folder,
      );
      rows.push(
        { name: `${machine}: slowest step forward at cycle 100 million`, value: forward, unit: "ms", atMost: 50 },
        { name: `${machine}: slowest step back at cycle 100 million`, value: back, unit: "ms", atMost: 50 },
        { name: `${machine}: Reverse Continue to cycle 1 with a watchpoint`, value: reverse / 1000, unit: "s" },
        { name: `${machine}: peak memory of the adapter`, value: megabytes, unit: "MB", atMost: 300 },
      );
    }
    const pause = await slowestPause(write("printer.asm", PRINTER));
    rows.push({ name: "mips32: slowest pause in a printing loop", value: pause, unit: "ms", atMost: 100 });
    return rows;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
