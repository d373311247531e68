import { hex } from "../../base/bits";
import type { Cpu } from "../../sim/cpu";
import type { Occupant, StageState, Wire } from "../../sim/inspect/description";
import { formatSignal, isBus } from "../../sim/inspect/signals";
import { registerIndex } from "../../isa/registers";
import { t } from "../../base/l10n";
import type { Binding, Pair } from "../waveform/binding";
import type { Difference, Row } from "../comparison";
import { fromBinary, toHex } from "../digits";
import type { Model } from "../reference";
import { probesOf, type Probe } from "../waveform/probes";
import type { Sample } from "../waveform/sampler";
import { culpritOf, NEARBY_CYCLES } from "./state-before";
import { effectsOfWord } from "../semantics";
import { signalCauses } from "./signal-hints";

/** A probe that differs in one cycle. */
export interface Finding {
  readonly pair: Pair;
  readonly name: string;
  readonly cycle: number;
  /** The number of cycles before it. */
  readonly agreed: number;
  readonly occupant?: Occupant;
  readonly isData: boolean;
  readonly expected: string;
  readonly observed: string;
  /** The last few cycles, ending with this one. */
  readonly samples: readonly Sample[];
  readonly unwritten: readonly number[];
}

/** One cycle of the model, on the way to a finding. */
export interface PastCycle {
  readonly cycle: number;
  readonly stages: readonly StageState[];
  readonly current: Occupant;
  readonly explanation: string;
  /** The differing probe's value. */
  readonly value: number;
  /** The word at the data RAM's address, where the machine shows that. */
  readonly ramWord?: number;
}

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
): { past: PastCycle[]; writers: Map<number, Occupant> } {
  const probe = probes[pair.probe];
  const ramAddress = probes.find(({ name }) => name === "dm_addr")?.wire;
  const ramMask = cpu.program.machine.memory.data.size - 4;
  const writers = new Map<number, Occupant>();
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

/** The instruction that sent the PC to `fetched`: the one before it, or the branch before that one's delay slot. */
function chooserOf(model: Model, past: readonly PastCycle[], fetched: Occupant): Occupant | undefined {
  const { machine } = model.program;
  const occupants = past.flatMap(({ stages }) => stages.flatMap(({ occupant }) => occupant ?? []));
  const [previous, beforeThat] = [1, 2].map((back) => occupants.find(({ serial }) => serial === fetched.serial - back));
  const before = past.at(-2);
  if (machine.delaySlot && before && isFlushing(before)) return before.current;
  return machine.delaySlot && beforeThat && effectsOfWord(machine, beforeThat.word).pc ? beforeThat : previous;
}

function blameOf(
  model: Model,
  probe: Probe,
  finding: Finding,
  past: readonly PastCycle[],
  writer?: Occupant,
): { occupant?: Occupant; stage?: string } {
  const [now, before = now] = [past[past.length - 1], past.at(-2)];
  const stageIn = ({ stages }: PastCycle, occupant?: Occupant): string | undefined =>
    stages.length > 1 && occupant
      ? stages.find((state) => state.occupant?.serial === occupant.serial)?.stage
      : undefined;
  const decidedBy = probe.rule?.decidedBy;
  if (decidedBy === "jump") {
    // A PC that was right a cycle ago, for the same instruction, has moved too soon.
    const hasMoved = !probe.latch && now !== before && stageIn(before, finding.occupant) !== undefined;
    const occupant = hasMoved ? finding.occupant : chooserOf(model, past, finding.occupant ?? now.current);
    return occupant ? { occupant, stage: stageIn(before, occupant) } : { occupant: finding.occupant };
  }
  if (decidedBy) {
    // A valid bit is brought by the instruction in the stage before, left by the one in its own, or cleared by a flush.
    const index = before.stages.findIndex(({ stage }) => stage === probe.stage);
    const nearby = finding.occupant ?? before.stages[index - 1]?.occupant ?? before.stages[index]?.occupant;
    const mover = probe.stage && !isFlushing(before) ? nearby : undefined;
    const occupant = (decidedBy === "writer" ? (before.stages.at(-1)?.occupant ?? writer) : mover) ?? before.current;
    return { occupant, stage: stageIn(before, occupant) };
  }
  const occupant = finding.occupant ?? now.current;
  return {
    occupant,
    stage: probe.stage ?? stageIn(probe.latch && !probe.rule?.isInstruction ? before : now, occupant),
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

function historyOf(model: Model, probe: Probe, { pair, samples }: Finding, past: readonly PastCycle[]): string[][] {
  const cycles = past.slice(-samples.length);
  const isSingle = cycles[0].stages.length === 1;
  const activity = ({ stages }: PastCycle): string => {
    const busy = stages.flatMap(({ stage, occupant }) =>
      occupant ? { stage, occupant, text: model.text(occupant) } : [],
    );
    if (busy.length === 1)
      return `${isSingle ? "" : busy[0].stage.padEnd(4)}${hex(busy[0].occupant.pc)} ${busy[0].text}`;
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
  model: Model,
  binding: Binding,
  finding: Finding,
  formatTime: (time: string) => string,
): Difference {
  const cpu = model.start();
  const probes = probesOf(cpu);
  const { past, writers } = replay(cpu, probes, finding);
  const { pair, cycle, name, expected, observed, samples } = finding;
  const [probe, sample] = [probes[pair.probe], samples[samples.length - 1]];
  const { occupant, stage } = blameOf(model, probe, finding, past, writers.get(registerIndex(name) ?? 0));
  const meaning = probe.wire.meaning?.();
  const facts = [name, meaning ? `${expected} (${meaning})` : expected, observed];
  const isAfter = probe.rule?.decidedBy === "jump" && occupant?.serial !== finding.occupant?.serial;
  return {
    cycle,
    observedAt: { time: formatTime(sample.time) },
    ...culpritOf(model, occupant, cycle),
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
      culprit: occupant,
      digits: digitsOf(sample, pair, probe),
    }),
  };
}
