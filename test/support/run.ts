import { hex } from "../../core/base/bits";
import { formatWrite, WRITE_LOG_INTEREST, writeLogObserver } from "../../core/formats/write-log";
import { registerIndex } from "../../core/isa/registers";
import type { Cpu } from "../../core/sim/cpu";
import { formatSignal } from "../../core/sim/inspect/signals";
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

export function run(...args: Parameters<typeof start>) {
  const started = start(...args);
  started.cpu.run(100_000);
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
