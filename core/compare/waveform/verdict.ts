/**
 * Makes one verdict of what the write ports and the other signals have shown. The writes decide. The signals decide too
 * where they must be exact, and otherwise only explain a wrong write. There is no pass unless every kind of write that the
 * program makes was compared.
 */
import { t } from "../../base/l10n";
import { WRITE_LOG_INTEREST, writeLogObserver } from "../../formats/write-log";
import { modelOf } from "../../sim/models/registry";
import type { Difference, Result } from "../comparison";
import { explainedObstacle } from "../diagnose/other-machines";
import type { WriteKind } from "../log/writes";
import { KINDS } from "../ports/names";
import type { Reference } from "../reference";
import type { Binding } from "./binding";

/** How far beyond the waveform's end the model is searched for a kind of write. */
const SEARCHED = { factor: 4, cycles: 200_000 };

export interface Findings {
  readonly model: Reference;
  readonly binding: Binding;
  /** The run's length in cycles. */
  readonly length: number;
  readonly signals?: Result;
  /** The kinds of write whose port was found, and what they showed. */
  readonly kinds: readonly WriteKind[];
  readonly writes?: Result;
  /** The control signals that first differ in a cycle, in words. */
  cluesIn(cycle: number): string[];
}

/** The model's writes before cycle `until`. With `kind`, it stops soon after the first of those. */
function countWrites(model: Reference, until: number, kind?: WriteKind): Record<WriteKind, number> {
  const cpu = model.start();
  const counts = { register: 0, memory: 0 };
  const observer = writeLogObserver((write) => {
    counts[write.kind]++;
    if (write.kind === kind) cpu.interrupt();
  });
  cpu.observe(observer, WRITE_LOG_INTEREST);
  cpu.run(Math.min(until, model.maxCycles + 1));
  return counts;
}

function uncomparedKinds({ model, length }: Findings, { registerWrites, stores }: Partial<Result>): WriteKind[] {
  const until = SEARCHED.factor * length + SEARCHED.cycles;
  return KINDS.filter(
    (kind) => !(kind === "memory" ? stores : registerWrites) && countWrites(model, until, kind)[kind] > 0,
  );
}

function nothingCompared({ model, length }: Findings): Result {
  const cpu = model.start();
  cpu.run(Math.min(length, model.maxCycles));
  return { verdict: "same", writes: 0, registerWrites: 0, stores: 0, notes: [], ...explainedObstacle(model, cpu) };
}

/** A wrong PC or instruction word is nearer to the fault than the write that follows, if the timing is the model's. */
function explains({ model }: Findings, signal: Difference, write: Difference): boolean {
  const rule = modelOf(model.program.machine).comparison.rules.get(signal.signal);
  const isInStep = signal.cycle > (write.lastAgreed ?? (rule?.isInstruction ? 0 : 1));
  if (!isInStep || !(rule?.isInstruction || rule?.decidedBy === "jump")) return false;
  if (model.start().describe().stages().length > 1) return false;
  return write.field === "pc" ? signal.cycle <= (write.dueCycle ?? write.cycle) : signal.cycle <= write.cycle;
}

function wrongWrite(findings: Findings, writes: Result, write: Difference): Result {
  const { binding, signals } = findings;
  const signal = signals?.difference;
  const missed = KINDS.filter((kind) => !findings.kinds.includes(kind) && binding.due[kind].length > 0);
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

  const base = writes ?? nothingCompared(findings);
  const uncompared = base.verdict === "same" ? uncomparedKinds(findings, base) : [];
  const resultsAgree = base.verdict === "same" && uncompared.length === 0 ? true : undefined;
  const signal = signals?.difference;
  if (signals && binding.isExact && signals.verdict !== "same")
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
