import { expect } from "vitest";
import { hex } from "../../core/base/bits";
import { formatWrite, WRITE_LOG_INTEREST, writeLogObserver } from "../../core/formats/write-log";
import { registerIndex } from "../../core/isa/registers";
import type { Cpu } from "../../core/sim/cpu";
import { formatSignal } from "../../core/sim/inspect/signals";
import { MipsCpu } from "../../core/sim/models/mips-cpu";
import { createCpu } from "../../core/sim/models/registry";
import { SILENT_HOST, type Host } from "../../core/sim/system/host";
import { assembleText } from "./assemble";

/** A built-in's name, or the contents of a machine file. */
export type MachineChoice = string | object;

export function start(
  source: string,
  machine: MachineChoice = "mips32",
  input: string[] = [],
  host: Partial<Host> = {},
) {
  const program =
    typeof machine === "string"
      ? assembleText(source, machine)
      : assembleText(source, "own.machine.json", { "own.machine.json": JSON.stringify(machine) });
  const printed: number[] = [];
  const warnings: string[] = [];
  const writes: string[] = [];
  const lines = [...input];
  const cpu = createCpu(program, {
    ...SILENT_HOST,
    print: (bytes) => void printed.push(...bytes),
    readLine: () => lines.shift(),
    warn: (address, message) => void warnings.push(`${hex(address)}: ${message}`),
    ...host,
  });
  cpu.observe(
    writeLogObserver((write) => writes.push(formatWrite(write))),
    WRITE_LOG_INTEREST,
  );
  return {
    cpu,
    warnings,
    writes,
    output: () => Buffer.from(printed).toString(),
    register: (name: string) => hex(cpu.registers[registerIndex(name)!]),
  };
}

/** Makes even a short program take the fast path wherever it can, and fill its timing graph. */
export function preferFastPath(cpu: Cpu) {
  if (!(cpu instanceof MipsCpu)) return;
  cpu.fastPath.thresholds = { warmUp: 0, visits: 0, leastGain: 0, longestDelay: 0, mostNodes: 400, recordingCost: 0 };
}

/** As `mips-lab run` and Continue have it: with no observer, which would keep the run off the fast path. */
export function startUnobserved(...args: Parameters<typeof start>) {
  const started = start(...args);
  started.cpu.observe({}, {});
  preferFastPath(started.cpu);
  return started;
}

export function savedParts({ added }: Cpu): string {
  const parts = [added?.dataCache, added?.instructionCache, added?.predictor, added?.terminal];
  return JSON.stringify(
    parts.map((part) => part?.save()),
    (_, value) => (value instanceof Int32Array ? value.join() : value),
  );
}

/** All that a user can see of a CPU in this cycle. */
export function everything(cpu: Cpu) {
  const description = cpu.describe();
  const { dataStart } = cpu.program.machine.memory;
  return {
    counts: [cpu.cycle, cpu.instructions, cpu.stalls, cpu.flushes, description.stallCounts()],
    registers: cpu.registers.join(),
    signals: description.signals.map((signal) => `${signal.name} ${formatSignal(signal)}`).join(),
    memory: Array.from({ length: 16 }, (_, index) => cpu.memory.peek(dataStart + 4 * index, 4)).join(),
    parts: savedParts(cpu),
    calls: [cpu.callDepth, cpu.calls(10)],
    others: [cpu.ending, cpu.arrival(), description.stages(), description.forwards(), description.explain()],
  };
}

/** Runs with an observer, and again without: what a test asserts of the one run holds for the other too. */
export function run(...args: Parameters<typeof start>) {
  const outcome = ({ cpu, output, warnings }: ReturnType<typeof start>) => {
    cpu.run(100_000);
    return [everything(cpu), output(), warnings];
  };
  const started = start(...args);
  const observed = outcome(started);
  // A test's own host may count its calls.
  if (!args[3]) expect(outcome(startUnobserved(...args))).toEqual(observed);
  return started;
}

/** A wire, or a bus field as `ID_EXE.operand1`, as a trace prints it. */
export function signal(cpu: Cpu, name: string): string {
  const { signals, latches } = cpu.describe();
  const whole = signals.find((one) => one.name === name);
  if (whole) return formatSignal(whole);
  const [latchName, fieldName] = name.split(".");
  const bus = latches.find((latch) => latch.name === latchName)!.signal;
  return formatSignal(("fields" in bus ? bus.fields : []).find((field) => field.name === fieldName)!);
}

/** One line for each cycle to the end of the run. */
export function eachCycle(cpu: Cpu, line: (cpu: Cpu) => string): string[] {
  const lines: string[] = [];
  for (cpu.run(1); !cpu.ending && lines.length < 1000; cpu.run(cpu.cycle + 1)) lines.push(line(cpu));
  return lines;
}
