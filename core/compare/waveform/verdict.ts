/**
 * Makes one verdict of what the write ports and the other signals have shown. The writes decide. The signals decide too
 * where they must be exact, as does a single-cycle CPU's PC; otherwise they only explain a wrong write. There is no pass
 * unless every kind of write that the waveform is long enough to show was compared.
 */
import { t } from "../../base/l10n";
import { WRITE_LOG_INTEREST, writeLogObserver } from "../../formats/write-log";
import { modelOf } from "../../sim/models/registry";
import type { Difference, Result } from "../comparison";
import { explainedObstacle } from "../diagnose/other-machines";
import { fromHex } from "../digits";
import type { WriteKind } from "../log/writes";
import { KINDS } from "../ports/names";
import type { Reference } from "../reference";
import { effectsOfWord } from "../semantics";
import type { Binding } from "./binding";
import { isUnreached, uncomparedWrites, type FirstWrite } from "./coverage";

export interface Findings {
  readonly model: Reference;
  readonly binding: Binding;
  /** The run's length in cycles. */
  readonly length: number;
  readonly signals?: Result;
  /** The kinds of write whose port was found, and what they showed. */
  readonly kinds: readonly WriteKind[];
  readonly writes?: Result;
  /** The cycles after the last write. */
  readonly silentCycles: number;
  readonly isPcInStep: boolean;
  /** The control signals that first differ in a cycle, in words. */
  cluesIn(cycle: number): string[];
}

/** The model's writes before cycle `until`. */
function countWrites(model: Reference, until: number): Record<WriteKind, number> {
  const cpu = model.start();
  const counts = { register: 0, memory: 0 };
  cpu.observe(
    writeLogObserver(({ kind }) => counts[kind]++),
    WRITE_LOG_INTEREST,
  );
  cpu.run(Math.min(until, model.maxCycles + 1));
  return counts;
}

/** The result, with a word on each kind of write that the waveform ends too soon for. */
function cutShort(model: Reference, result: Result, unreached: readonly FirstWrite[]): Result {
  if (unreached.length === 0) return result;
  const advice = t(
    "The waveform ends before the write of {0}. Simulate for longer.",
    model.mention(unreached[0].write.by),
  );
  const gaps = unreached.map(({ write }) =>
    write.kind === "memory"
      ? t("No store was compared, as the waveform ends before the first.")
      : t("No register write was compared, as the waveform ends before the first."),
  );
  return { ...result, stoppedEarly: true, notes: [...(result.stoppedEarly ? [] : [advice]), ...result.notes, ...gaps] };
}

/** The PC has left the program's path. That changes no write if it only runs or skips a nop, or a branch. */
function isAstray({ model, binding, signals, isPcInStep }: Findings): boolean {
  const { difference, cycles = 0 } = signals ?? {};
  if (!isPcInStep || !difference?.instruction || binding.signals.get(difference.signal) !== binding.pc) return false;
  const { instruction, observed } = difference;
  const address = fromHex(observed);
  if (address === undefined || cycles === 0) return false;
  // A PC that stands still is a stall, or an idle cycle after the reset, unless a jump has sent it there.
  return (
    address !== instruction.pc ||
    (cycles > 1 && effectsOfWord(model.program.machine, instruction.word).pc !== undefined)
  );
}

function nothingCompared({ model, length }: Findings): Result {
  const cpu = model.start();
  cpu.run(Math.min(length, model.maxCycles));
  return { verdict: "same", writes: 0, registerWrites: 0, stores: 0, notes: [], ...explainedObstacle(model, cpu) };
}

/** A wrong PC or instruction word is nearer to the fault than the write that follows, if the timing is the model's. */
function explains(findings: Findings, signal: Difference, write: Difference): boolean {
  const { model } = findings;
  const rule = modelOf(model.program.machine).comparison.rules.get(signal.signal);
  if (isAstray(findings) && signal.cycle <= (write.dueCycle ?? write.cycle)) return true;
  const isInStep = signal.cycle > (write.lastAgreed ?? (rule?.isInstruction ? 0 : 1));
  if (!isInStep || !(rule?.isInstruction || rule?.decidedBy === "jump")) return false;
  if (model.start().describe().stages().length > 1) return false;
  return write.field === "pc" ? signal.cycle <= (write.dueCycle ?? write.cycle) : signal.cycle <= write.cycle;
}

function wrongWrite(findings: Findings, writes: Result, write: Difference): Result {
  const { binding, signals } = findings;
  const signal = signals?.difference;
  const isDue = (kind: WriteKind): boolean =>
    binding.due[kind].some(({ by }) => by.cycle <= (write.dueCycle ?? Infinity));
  const missed = KINDS.filter((kind) => !findings.kinds.includes(kind) && isDue(kind));
  const verdict = { ...writes, resultsAgree: false, uncompared: missed.length > 0 ? missed : undefined };
  if (
    signal &&
    (binding.isExact ? signal.cycle <= (write.dueCycle ?? write.cycle) : explains(findings, signal, write))
  ) {
    // What the write shows about the same instruction is often the better hint.
    const isSame = signal.instruction?.pc === write.instruction?.pc;
    const hints = [...new Set([...signal.hints, ...(isSame && signal.hints.length === 0 ? write.hints : [])])];
    return { ...verdict, cycles: signals.cycles, difference: { ...signal, hints }, wrongWrite: write };
  }
  const hints = [...write.hints, ...findings.cluesIn(write.cycle)];
  const isInStep = signals && (signal?.cycle ?? Infinity) >= write.cycle;
  return { ...verdict, cycles: isInStep ? write.cycle - 1 : undefined, difference: { ...write, hints } };
}

export function verdictOf(findings: Findings): Result {
  const { model, binding, signals } = findings;
  let { writes } = findings;
  if (writes?.difference) return wrongWrite(findings, writes, writes.difference);
  if (!binding.needsPorts && signals) {
    if (signals.difference) return signals;
    const { register, memory } = countWrites(model, model.start().cycle + (signals.cycles ?? 0));
    writes = { ...signals, registerWrites: register, stores: memory };
  }

  const compared = writes ?? nothingCompared(findings);
  const agreed = { register: compared.registerWrites ?? 0, memory: compared.stores ?? 0 };
  const isCutShort = compared.stoppedEarly === true || compared.reachedCycle !== undefined;
  const progress = { ...findings, agreed, isCutShort, kinds: binding.needsPorts ? findings.kinds : KINDS };
  const unseen = compared.verdict === "same" ? uncomparedWrites(model, progress) : [];
  const unreached = unseen.filter((first) => isUnreached(model, progress, first));
  const uncompared = unseen.filter((first) => !unreached.includes(first)).map(({ write }) => write.kind);
  const base = cutShort(model, compared, unreached);
  const resultsAgree = base.verdict === "same" && uncompared.length === 0 ? true : undefined;
  const signal = signals?.difference;
  if (signals && (binding.isExact ? signals.verdict !== "same" : isAstray(findings)))
    return {
      ...base,
      ...signals,
      resultsAgree,
      uncompared: uncompared.length > 0 ? uncompared : undefined,
      notes: [...new Set([...base.notes, ...signals.notes])],
    };

  const notes = [...base.notes];
  if (signal && uncompared.length > 0) notes.push(t("Cycle {0}: {1}", signal.cycle, signal.summary));
  const result = { ...base, cycles: signal ? undefined : signals?.cycles, resultsAgree, notes };
  return uncompared.length > 0 ? { ...result, verdict: "incomplete", uncompared } : result;
}
