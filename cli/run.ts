import { createRequire } from "node:module";
import { hex } from "../core/base/bits";
import { msg, sentences, t } from "../core/base/l10n";
import { CUP_END_PC, formatGoldenWrite } from "../core/formats/golden-trace";
import { formatWrite, WRITE_LOG_INTEREST, writeLogObserver } from "../core/formats/write-log";
import { Reg } from "../core/isa/registers";
import { registerNameIn } from "../core/machine/names";
import { wordAt } from "../core/machine/program";
import type { Cpu } from "../core/sim/cpu";
import { describeEnding } from "../core/sim/inspect/endings";
import { createCpu } from "../core/sim/models/registry";
import { diskFiles } from "../host/node/files";
import { Exit, type Call, type Command } from "./command";
import { report, stdout } from "./output";
import { openOutputs } from "./output-files";
import { INTERRUPT_FLAG, load, MACHINE_FLAGS, reportAt, terminalHost } from "./program";
import { isTerminal } from "./terminal";
import type * as Screenshot from "./screenshot";

export const DEFAULT_MAX_CYCLES = 100_000_000;

/** Output appears at least this often. */
const CYCLES_BETWEEN_FLUSHES = 1 << 21;

function completedCycles(cpu: Cpu): number {
  return Math.max(0, cpu.cycle - 1);
}

function countsOfParts({ added }: Cpu): Record<string, number> {
  const counts: Record<string, number> = {};
  for (const name of ["instructionCache", "dataCache"] as const) {
    const state = added?.[name]?.state;
    if (state)
      Object.assign(counts, { [`${name}Hits`]: state.accesses - state.misses, [`${name}Misses`]: state.misses });
  }
  return { ...counts, ...added?.predictor?.state };
}

function stateOf(cpu: Cpu, limit: number): object {
  const { ending, registers } = cpu;
  return {
    stop: ending?.stop ?? (cpu.cycle > limit ? "limit" : "interrupted"),
    ...(ending?.stop === "exit" && { exitCode: ending.exitCode }),
    ...(ending?.stop === "fault" && { message: ending.message }),
    cycles: completedCycles(cpu),
    instructions: cpu.instructions,
    stalls: cpu.stalls,
    flushes: cpu.flushes,
    ...countsOfParts(cpu),
    pc: hex(ending?.address ?? cpu.current().pc),
    registers: Array.from(registers.subarray(0, 32), (value) => hex(value)),
    hi: hex(registers[Reg.Hi]),
    lo: hex(registers[Reg.Lo]),
  };
}

function pictureOf(cpu: Cpu): Uint8Array {
  const { takeScreenshot } = createRequire(__filename)("./screenshot.js") as typeof Screenshot;
  return takeScreenshot(cpu, diskFiles().read(cpu.program.file));
}

/** A lab program prints nothing, so a person at a terminal is shown its registers. */
function summarise(cpu: Cpu): void {
  const counts = t("{0} cycles, {1} instructions, {2} stalls.", completedCycles(cpu), cpu.instructions, cpu.stalls);
  const isLab = cpu.program.machine.traits.isLabCpu;
  const used = isLab ? [...cpu.registers.subarray(0, 32).entries()].filter(([, value]) => value !== 0) : [];
  const cells = used.map(
    ([index, value], at) =>
      `${at % 4 === 0 ? "\n" : "   "}${registerNameIn(cpu.program, index).padStart(3)} = ${hex(value)}`,
  );
  report(`${isLab ? "" : "\n"}${sentences(cpu.ending ? describeEnding(cpu.ending) : "", counts)}${cells.join("")}`);
}

/** Reports a fault or the cycle limit. */
export function exitCodeOf(cpu: Cpu, limitOption: string): Exit {
  const { ending, program } = cpu;
  if (!ending) {
    const message = t(
      "The run reached its limit of {0} cycles here. If this is no endless loop, raise --{1}.",
      completedCycles(cpu),
      limitOption,
    );
    reportAt(program, cpu.current().address, "error", message);
    return Exit.CycleLimit;
  }
  if (ending.stop === "fault") reportAt(program, ending.address, "error", describeEnding(ending));
  return ending.exitCode === 0 ? Exit.Success : Exit.Failure;
}

/** The Cup's bench would stop in the middle of the program, and say that the CPU has passed. */
function warnOfEarlyEnd({ program, ending }: Cpu): void {
  if (!ending || ending.stop === "fault" || ending.address === CUP_END_PC || wordAt(program, CUP_END_PC) === undefined)
    return;
  const message = t(
    "The Loongson Cup's test bench ends the test here, at its END_PC. Change END_PC to {0}, where this program ends.",
    `32'h${hex(ending.address)}`,
  );
  reportAt(program, CUP_END_PC, "warning", message);
}

function runProgram(call: Call): Exit {
  const limit = call.count("max-cycles") ?? DEFAULT_MAX_CYCLES;
  const program = load(call, call.operands.slice(1));
  if (!program) return Exit.Failure;
  const paths = ["writes", "golden-trace", "state", "screenshot"].map((option) => call.text(option));
  const [writes, golden, state, screenshot] = openOutputs(paths, program.file);
  if (program.text.length === 0)
    reportAt(program, 0, "warning", t("This program has no instructions, so nothing runs."));
  const cpu = createCpu(program, terminalHost(program, stdout));
  const log = writeLogObserver((write) => {
    writes?.write(`${formatWrite(write)}\n`);
    if (write.kind === "register") golden?.write(`${formatGoldenWrite(write)}\n`);
  });
  if (writes || golden) cpu.observe(log, WRITE_LOG_INTEREST);
  try {
    while (!cpu.ending && cpu.cycle <= limit) {
      cpu.run(Math.min(limit + 1, cpu.cycle + CYCLES_BETWEEN_FLUSHES));
      stdout.flush();
    }
  } finally {
    state?.write(`${JSON.stringify(stateOf(cpu, limit), undefined, 2)}\n`);
    state?.close();
    writes?.close();
    golden?.close();
    screenshot?.write(pictureOf(cpu));
    screenshot?.close();
  }
  if (golden) warnOfEarlyEnd(cpu);
  if (cpu.ending && cpu.ending.stop !== "fault" && isTerminal(2)) summarise(cpu);
  return exitCodeOf(cpu, "max-cycles");
}

export const run: Command = {
  name: "run",
  help: msg("Run a program, which reads stdin and writes stdout."),
  operands: ["FILE..."],
  takesProgramArguments: true,
  options: {
    "max-cycles": { value: "N", help: msg("stop after this many cycles; 100000000 by default") },
    writes: { value: "OUT", help: msg("write the log of register and memory writes; - is stdout") },
    "golden-trace": { value: "OUT", help: msg("write the register writes as the Loongson Cup's golden_trace.txt") },
    state: { value: "OUT", help: msg("write the final state as JSON; - is stdout") },
    screenshot: { value: "OUT", help: msg("save the last picture of the bitmap display as a PNG file") },
    ...INTERRUPT_FLAG,
    ...MACHINE_FLAGS,
  },
  run: runProgram,
};
