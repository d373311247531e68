import { hex } from "../../base/bits";
import { t } from "../../base/l10n";
import { registerIndex } from "../../isa/registers";
import type { Cpu } from "../../sim/cpu";
import type { FetchedInstruction, Wire } from "../../sim/inspect/description";
import { formatSignal, isBus } from "../../sim/inspect/signals";
import type { Difference, Row } from "../comparison";
import { fromBinary, toHex } from "../digits";
import type { Reference } from "../reference";
import { effectsOfWord } from "../semantics";
import type { Binding, Pair } from "../waveform/binding";
import { probesOf, type Probe } from "../waveform/probes";
import type { Sample } from "../waveform/sampler";
import type { Finding, PastCycle } from "./finding";
import { signalCauses } from "./signal-hints";
import { culpritOf, NEARBY_CYCLES } from "./state-before";

export function digitsOf(sample: Sample, { variable, lsb }: Pair, { wire }: Probe): string {
  return sample.digits(variable).slice(variable.width - lsb - wire.width, variable.width - lsb);
}

export function showValue(wire: Wire, value: number): string {
  return formatSignal(wire, BigInt(value));
}

export function showDigits(wire: Wire, digits: string): string {
  const value = fromBinary(digits);
  return value !== undefined ? showValue(wire, value) : wire.radix === "hex" ? toHex(digits) : digits.toLowerCase();
}

/** Runs to the finding's cycle. `writers` has the last instruction to write each register. */
function replay(
  cpu: Cpu,
  probes: readonly Probe[],
  { pair, cycle }: Finding,
): { past: PastCycle[]; writers: Map<number, FetchedInstruction> } {
  const probe = probes[pair.probe];
  const ramAddress = probes.find(({ name }) => name === "dm_addr")?.wire;
  const ramMask = cpu.program.machine.memory.data.size - 4;
  const writers = new Map<number, FetchedInstruction>();
  cpu.observe(
    { registerWritten: (by, register) => writers.set(register, by) },
    { registerWrites: cpu.registers.keys() },
  );
  cpu.freeRunning = true;
  cpu.run(cycle - NEARBY_CYCLES);
  const past: PastCycle[] = [];
  for (; ; cpu.run(cpu.cycle + 1)) {
    const ramWord = ramAddress && cpu.memory.peek(ramAddress.read() & ramMask, 4);
    past.push({
      cycle: cpu.cycle,
      stages: cpu.describe().stages(),
      current: cpu.current(),
      explanation: cpu.describe().explain(),
      value: probe.wire.read(),
      ramWord,
    });
    if (cpu.cycle >= cycle) return { past, writers };
  }
}

function isFlushing({ stages }: PastCycle): boolean {
  return stages.some(({ status }) => status === "flushed");
}

/** The instruction that sent the PC to `chosen`: the one before it, or the branch before that one's delay slot. */
function chooserOf(
  model: Reference,
  past: readonly PastCycle[],
  chosen: FetchedInstruction,
): FetchedInstruction | undefined {
  const { machine } = model.program;
  const inFlight = past.flatMap(({ stages }) => stages.flatMap(({ fetched }) => fetched ?? []));
  const [previous, beforeThat] = [1, 2].map((back) => inFlight.find(({ serial }) => serial === chosen.serial - back));
  const before = past.at(-2);
  if (machine.delaySlot && before && isFlushing(before)) return before.current;
  return machine.delaySlot && beforeThat && effectsOfWord(machine, beforeThat.word).pc ? beforeThat : previous;
}

function blameOf(
  model: Reference,
  probe: Probe,
  finding: Finding,
  past: readonly PastCycle[],
  writer?: FetchedInstruction,
): { fetched?: FetchedInstruction; stage?: string } {
  const [now, before = now] = [past[past.length - 1], past.at(-2)];
  const stageIn = ({ stages }: PastCycle, fetched?: FetchedInstruction): string | undefined =>
    stages.length > 1 && fetched ? stages.find((state) => state.fetched?.serial === fetched.serial)?.stage : undefined;
  const decidedBy = probe.rule?.decidedBy;
  if (decidedBy === "jump") {
    // A PC that was right a cycle ago, for the same instruction, has moved too soon.
    const hasMoved = !probe.latch && now !== before && stageIn(before, finding.fetched) !== undefined;
    const fetched = hasMoved ? finding.fetched : chooserOf(model, past, finding.fetched ?? now.current);
    return fetched ? { fetched, stage: stageIn(before, fetched) } : { fetched: finding.fetched };
  }
  if (decidedBy) {
    // A valid bit is brought by the instruction in the stage before, left by the one in its own, or cleared by a flush.
    const index = before.stages.findIndex(({ stage }) => stage === probe.stage);
    const nearby = finding.fetched ?? before.stages[index - 1]?.fetched ?? before.stages[index]?.fetched;
    const mover = probe.stage && !isFlushing(before) ? nearby : undefined;
    const fetched = (decidedBy === "writer" ? (before.stages.at(-1)?.fetched ?? writer) : mover) ?? before.current;
    return { fetched, stage: stageIn(before, fetched) };
  }
  const fetched = finding.fetched ?? now.current;
  return {
    fetched,
    stage: probe.stage ?? stageIn(probe.latch && !probe.rule?.isInstruction ? before : now, fetched),
  };
}

function rowsOf(probes: readonly Probe[], binding: Binding, { pair, samples }: Finding): Row[] {
  const sample = samples[samples.length - 1];
  const { signal, wire } = probes[pair.probe];
  const row = (one: Pair): Row => {
    const probe = probes[one.probe];
    const [expected, observed] = [
      showValue(probe.wire, probe.wire.read()),
      showDigits(probe.wire, digitsOf(sample, one, probe)),
    ];
    const msb = probe.lsb + probe.wire.width - 1;
    const bits = !isBus(signal) ? undefined : msb === probe.lsb ? `${msb}` : `${msb}:${probe.lsb}`;
    // An x in another field may be one that is not due yet.
    const differs = one === pair || (expected !== observed && !/[xz]/.test(observed));
    return { name: probe.wire.name, bits, expected, observed, differs };
  };
  if (signal === wire || pair.variable.width !== signal.width) return [row(pair)];
  const fields = binding.pairs.filter(({ variable }) => variable === pair.variable).sort((a, b) => b.lsb - a.lsb);
  const whole = {
    name: signal.name,
    expected: formatSignal(signal),
    observed: toHex(sample.digits(pair.variable)),
    differs: true,
  };
  return [whole, ...fields.map(row)];
}

function historyOf(model: Reference, probe: Probe, { pair, samples }: Finding, past: readonly PastCycle[]): string[][] {
  const cycles = past.slice(-samples.length);
  const isSingle = cycles[0].stages.length === 1;
  const activity = ({ stages }: PastCycle): string => {
    const busy = stages.flatMap(({ stage, fetched }) => (fetched ? { stage, fetched, text: model.text(fetched) } : []));
    if (busy.length === 1)
      return `${isSingle ? "" : busy[0].stage.padEnd(4)}${hex(busy[0].fetched.pc)} ${busy[0].text}`;
    return busy.map(({ stage, text }) => `${stage} ${text.split(" ")[0]}`).join(", ");
  };
  return [
    [t("cycle"), t("expected"), t("observed"), t("in the CPU")],
    ...cycles.map((one, index) => [
      `${one.cycle}`,
      showValue(probe.wire, one.value),
      showDigits(probe.wire, digitsOf(samples[index], pair, probe)),
      activity(one),
    ]),
  ];
}

export function describeSignalDifference(
  model: Reference,
  binding: Binding,
  finding: Finding,
  formatTime: (time: string) => string,
): Difference {
  const cpu = model.start();
  const probes = probesOf(cpu);
  const { past, writers } = replay(cpu, probes, finding);
  const { pair, cycle, name, expected, observed, samples } = finding;
  const [probe, sample] = [probes[pair.probe], samples[samples.length - 1]];
  const { fetched, stage } = blameOf(model, probe, finding, past, writers.get(registerIndex(name) ?? 0));
  const meaning = probe.wire.meaning?.();
  const facts = [name, meaning ? `${expected} (${meaning})` : expected, observed];
  const isAfter = probe.rule?.decidedBy === "jump" && fetched?.serial !== finding.fetched?.serial;
  return {
    cycle,
    observedAt: { time: formatTime(sample.time) },
    ...culpritOf(model, fetched, cycle),
    stage,
    signal: probe.signal.name,
    field: probe.signal === probe.wire ? undefined : probe.wire.name,
    expected,
    observed,
    summary: isAfter
      ? t("After this instruction {0} should be {1}, but is {2}.", ...facts)
      : t("{0} should be {1}, but is {2}.", ...facts),
    rows: rowsOf(probes, binding, finding),
    before: historyOf(model, probe, finding, past),
    hints: signalCauses({
      model,
      cpu,
      probe,
      finding,
      past,
      writers,
      culprit: fetched,
      digits: digitsOf(sample, pair, probe),
    }),
  };
}
