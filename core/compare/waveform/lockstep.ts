/**
 * Compares a waveform with the model, cycle by cycle. For each sample the model stands in the same cycle; the paired
 * signals are compared, and then the model is clocked. The user's values never feed into the model.
 *
 * A correct CPU need not match in every bit, and blaming it is as bad as passing a broken one. So `judge` sorts each
 * mismatch:
 *
 * - wrong: the value matters in this cycle. The first of these is the result.
 * - unused: nothing depends on it. It is the result only if nothing is wrong and the CPU must match the course's
 *   exactly.
 * - clue: the designer may encode this signal freely. It is only mentioned beside another difference.
 * - excused: a don't-care, or an x that a simulator rightly shows (see unknowns.ts).
 *
 * Probes are ordered with causes before effects, so the first wrong one in a cycle is the one to report. The run goes
 * on for a few cycles after it, only to show where the wrong value spreads.
 */
import { t } from "../../base/l10n";
import { readsMemory } from "../../isa/effects";
import { registerIndex } from "../../isa/registers";
import { wordAt } from "../../machine/program";
import type { Cpu } from "../../sim/cpu";
import type { Moment } from "../../sim/inspect/comparison-rules";
import type { FetchedInstruction, StageState } from "../../sim/inspect/description";
import { isBus } from "../../sim/inspect/signals";
import type { Result } from "../comparison";
import type { Finding } from "../diagnose/finding";
import { describeSignalDifference, digitsOf, showDigits, showValue } from "../diagnose/signal-difference";
import { fromBinary } from "../digits";
import type { Reference } from "../reference";
import { effectsOfWord, namesRead } from "../semantics";
import { startsUnknown, Unknowns } from "../unknowns";
import type { Binding, Pair } from "./binding";
import { TraceKeeper } from "./observed-trace";
import { probesOf, type Probe } from "./probes";
import type { Sample } from "./sampler";

const SAMPLES_KEPT = 5;
/** A halt or a loop on itself is followed this much further, to see that the CPU stays there. */
const CYCLES_AT_REST = 12;
/** How long a wrong value is followed on its way through the later stages. */
const CYCLES_OF_SPREAD = 6;

/** `unused`: it differs, but nothing depends on it in this cycle. `clue`: it may only be encoded in another way. */
type Judgement = "wrong" | "unused" | "clue" | "excused";

interface Watch {
  readonly pair: Pair;
  readonly probe: Probe;
  /** The variable's digits when they were last parsed, and the probe's value in them. */
  digits: string;
  value: number | undefined;
}

/** Clocks the model beside the user's CPU, and compares their signals in every cycle. */
export class Lockstep {
  readonly kept: TraceKeeper | undefined;
  private readonly cpu: Cpu;
  private readonly unknowns: Unknowns;
  private readonly probes: ReadonlyMap<string, Probe>;
  private readonly watches: readonly Watch[];
  private readonly recent: Sample[] = [];
  private stages: StageState[] | undefined;
  private wrong: Finding | undefined;
  private unused: Finding | undefined;
  /** For each signal that is only a clue: its last difference during the first instruction that had one. */
  private readonly clues = new Map<Probe, Finding>();
  /** The first difference in each latch that the wrong value went on into. */
  private readonly spread = new Map<Probe, Finding>();
  /** The first fetch from beyond the program that the user's ROM answered with x. */
  private blankFetch: number | undefined;
  private endCycle: number | undefined;
  private cycles = 0;
  private isOver = false;

  constructor(
    private readonly model: Reference,
    private readonly binding: Binding,
  ) {
    this.cpu = model.start();
    this.cpu.freeRunning = true;
    this.unknowns = new Unknowns(this.cpu);
    this.cpu.observe(this.unknowns, this.unknowns.interest);
    const probes = probesOf(this.cpu);
    this.probes = new Map(probes.map((probe) => [probe.name, probe]));
    this.watches = binding.pairs.map((pair) => ({ pair, probe: probes[pair.probe], digits: "", value: undefined }));
    this.kept = model.options.keepsTrace ? new TraceKeeper(this.watches) : undefined;
  }

  get isDone(): boolean {
    return this.isOver;
  }

  get hasDifference(): boolean {
    return this.wrong !== undefined;
  }

  /** How badly the samples fit as the run's first cycles. This clocks the model, so the object cannot be used again. */
  misfit(samples: readonly Sample[]): number {
    let count = 0;
    for (const sample of samples) {
      count += this.differing(sample).filter((watch) => this.judge(watch) === "wrong").length;
      this.clock();
    }
    return count / samples.length;
  }

  check(sample: Sample): void {
    if (this.isOver) return;
    if (this.recent.push(sample) > SAMPLES_KEPT) this.recent.shift();
    for (const watch of this.differing(sample)) this.record(watch, this.judge(watch));
    if (!this.wrong) this.cycles++;
    // An unused value is the result only on an exact CPU, whose trace must then still hold that cycle.
    const reported = this.wrong ?? (this.binding.isExact ? this.unused : undefined);
    this.kept?.add(sample, this.cpu.cycle, reported?.cycle);
    this.clock();

    const { cpu, wrong, blankFetch } = this;
    if (cpu.ending)
      this.endCycle ??= cpu.cycle + (["halt", "self-loop"].includes(cpu.ending.stop) ? CYCLES_AT_REST : 0);
    this.isOver =
      cpu.cycle >= Math.min(this.endCycle ?? Infinity, this.model.maxCycles + 1) ||
      (wrong !== undefined && cpu.cycle > wrong.cycle + CYCLES_OF_SPREAD) ||
      (blankFetch !== undefined && cpu.current().serial >= blankFetch);
  }

  result(formatTime: (time: string) => string): Result {
    const { model, cpu, cycles, wrong, unused } = this;
    const finding = wrong ?? unused;
    if (finding) {
      const difference = describeSignalDifference(model, this.binding, finding, formatTime);
      const hints = [...difference.hints, ...this.cluesIn(finding.cycle, finding.fetched), ...this.otherEvidence()];
      return { verdict: "different", cycles: finding.agreed, difference: { ...difference, hints }, notes: [] };
    }
    const obstacle = model.obstacle(cpu);
    if (obstacle || cpu.ending) return { verdict: "same", notes: [], ...obstacle, cycles };
    const note = this.isOver
      ? t("Your ROM holds x beyond the program, so the comparison ends there.")
      : t("The waveform ends before the program does, at {0}.", model.mention(cpu.current()));
    return { verdict: "same", cycles, stoppedEarly: this.isOver ? undefined : true, notes: [note] };
  }

  /** The freely encoded signals that always agreed with the course's table until this instruction. */
  cluesIn(cycle: number, fetched?: FetchedInstruction): string[] {
    const clues = [...this.clues.values()].filter(
      (clue) => clue.cycle === cycle || (clue.cycle === cycle - 1 && clue.fetched?.serial === fetched?.serial),
    );
    return clues
      .slice(0, 3)
      .map(({ name, observed, expected }) =>
        t("{0} is {1} here, where the course's CPU has {2}. Until now they agreed.", name, observed, expected),
      );
  }

  private otherEvidence(): string[] {
    const { wrong, unused } = this;
    if (!wrong)
      return [
        t("Nothing uses this value, and all that is used agrees. To ignore it, add --ignore {0}.", unused?.name ?? ""),
      ];
    const evidence = [...this.spread.values()]
      .slice(0, 3)
      .map(({ cycle, name, observed, expected }) =>
        t("It goes on into {0} in cycle {1}: {2}, not {3}.", name, cycle, observed, expected),
      );
    if (!unused?.fetched || unused.cycle >= wrong.cycle) return evidence;
    const facts = [unused.name, unused.cycle, this.model.mention(unused.fetched), unused.observed, unused.expected];
    return [
      ...evidence,
      t("{0} already differed in cycle {1}, for {2}, where nothing used it: {3}, not {4}.", ...facts),
    ];
  }

  private clock(): void {
    this.cpu.run(this.cpu.cycle + 1);
    this.stages = undefined;
  }

  private differing(sample: Sample): Watch[] {
    return this.watches.filter((watch) => {
      const digits = sample.digits(watch.pair.variable);
      if (digits !== watch.digits) watch.value = fromBinary(digitsOf(sample, watch.pair, watch.probe));
      watch.digits = digits;
      return watch.value !== watch.probe.wire.read();
    });
  }

  private record(watch: Watch, judgement: Judgement): void {
    const { wrong, clues, spread } = this;
    const { probe } = watch;
    if (judgement === "clue") {
      const earlier = clues.get(probe);
      const isFirst = !earlier || earlier.fetched?.serial === this.instructionAt(probe)?.serial;
      if (!wrong && isFirst) clues.set(probe, this.findingOf(watch));
    } else if (judgement === "unused" && !wrong) this.unused ??= this.findingOf(watch);
    else if (judgement === "wrong" && !wrong) this.wrong = this.findingOf(watch);
    else if (judgement === "wrong" && wrong?.isData && probe.latch && this.cpu.cycle > wrong.cycle) {
      const finding = this.findingOf(watch);
      const isNew = finding.isData && probe !== this.probes.get(wrong.name) && !spread.has(probe);
      if (isNew && finding.fetched?.serial === wrong.fetched?.serial) spread.set(probe, finding);
    }
  }

  private findingOf({ pair, probe }: Watch): Finding {
    const fetched = this.instructionAt(probe) ?? (probe.rule?.decidedBy === "jump" ? this.cpu.current() : undefined);
    return {
      pair,
      name: probe.name,
      cycle: this.cpu.cycle,
      agreed: this.cycles,
      fetched,
      isData: isData(probe),
      expected: showValue(probe.wire, probe.wire.read()),
      observed: showDigits(probe.wire, digitsOf(this.recent[this.recent.length - 1], pair, probe)),
      samples: this.recent.slice(),
      unwritten: fetched ? this.unknowns.sourcesOf(fetched) : [],
    };
  }

  private stageOf({ stage }: Probe): StageState | undefined {
    this.stages ??= this.cpu.describe().stages();
    return this.stages.find((state) => state.stage === stage);
  }

  private instructionAt(probe: Probe): FetchedInstruction | undefined {
    if (probe.latch) return probe.latch.fetched();
    return probe.stage ? this.stageOf(probe)?.fetched : this.cpu.current();
  }

  private momentOf(probe: Probe, fetched: FetchedInstruction | undefined): Moment {
    const { probes } = this;
    const own = isBus(probe.signal) ? probe.signal.modelFields : undefined;
    return {
      value: (name) =>
        (own?.get(name) ?? (probes.get(`${probe.signal.name}.${name}`) ?? probes.get(name))?.wire)?.read() ?? 0,
      isActive: probe.latch ? probe.latch.isLive() : fetched !== undefined,
      reads: (field) => fetched !== undefined && namesRead(this.cpu.program.machine, fetched.word).includes(field),
    };
  }

  /** A RAM that answers within the cycle shows its x before the model has made the load. */
  private loadsUnknown({ word }: FetchedInstruction): boolean {
    const { machine } = this.cpu.program;
    const address = this.probes.has("dm_rdata") ? this.probes.get("dm_addr")?.wire.read() : undefined;
    if (address === undefined || !readsMemory(effectsOfWord(machine, word).register)) return false;
    const { base, size } = machine.memory.data;
    return this.unknowns.hasMemory(base | (address & (size - 4)), 4);
  }

  /** How much it matters that the probe's observed value is not the model's. */
  private judge({ probe, pair, value }: Watch): Judgement {
    const { cpu, unknowns } = this;
    const { rule, latch, wire } = probe;
    const isUnknown = value === undefined;
    // After a short reset, what the reset does not reach takes a cycle to settle.
    const isSettling = cpu.cycle <= 1 && startsUnknown(cpu.program.machine) && rule?.decidedBy !== "jump";
    if (wire.dontCare?.() || (isUnknown && (isSettling || wire.isAdded))) return "excused";
    if (!pair.isFixed) return isUnknown && startsUnknown(cpu.program.machine) ? "excused" : "clue";

    const fetched = this.instructionAt(probe);
    const now = this.momentOf(probe, fetched);
    const counts = (!latch || now.isActive) && (rule?.counts?.(now) ?? true);
    if (counts && isUnknown && rule?.isInstruction && fetched && wordAt(cpu.program, fetched.address) === undefined)
      this.blankFetch ??= fetched.serial;
    if (this.blankFetch !== undefined && (isUnknown || (fetched?.serial ?? Infinity) >= this.blankFetch)) {
      if (!fetched || fetched.serial >= this.blankFetch || !isData(probe)) return "excused";
    }
    if (rule?.decidedBy === "writer" && isUnknown)
      return unknowns.hasRegister(registerIndex(probe.name) ?? 0) ? "excused" : "wrong";

    const isAffected = fetched !== undefined && (unknowns.affects(fetched) || this.loadsUnknown(fetched));
    if (!counts)
      return this.binding.isExact && !isUnknown && fetched && !isAffected && now.isActive ? "unused" : "excused";
    // Where registers start as x, a signal with no rule may be x from one that its instruction does not use.
    if (isUnknown && !rule && !latch && !probe.stage && startsUnknown(cpu.program.machine)) return "excused";
    return isUnknown && isAffected && isData(probe) ? "excused" : "wrong";
  }
}

/** A word that is worked out from registers, unlike a PC, an instruction or a control signal. */
function isData({ wire, rule }: Probe): boolean {
  return wire.width === 32 && !rule?.decidedBy && !rule?.isInstruction && !/(^|_)(pc|target)$/i.test(wire.name);
}
