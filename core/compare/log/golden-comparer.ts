import { hex } from "../../base/bits";
import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import { CUP_END_PC, GoldenTraceReader } from "../../formats/golden-trace";
import { errorAt } from "../../formats/observed";
import { contains } from "../../machine/machine";
import type { Comparison } from "../comparison";
import { machinesWithCodeAt } from "../diagnose/other-machines";
import { fromHex } from "../digits";
import { createJudge } from "../judge";
import type { Reference } from "../reference";
import { LineComparer } from "./line-comparer";

/** Compares a golden trace of the Loongson Cup, which shows no stores. */
export class GoldenComparer extends LineComparer {
  protected readonly reader: GoldenTraceReader;
  private skipped = 0;

  constructor(
    private readonly model: Reference,
    file: string,
  ) {
    super(createJudge(model, ["register"]), file);
    this.reader = new GoldenTraceReader(file, (write, line, isCompared) => {
      const pc = fromHex(write.pc);
      this.isWhole = pc === CUP_END_PC;
      if (isCompared) {
        if (!this.hasWrites && pc !== undefined) this.requireLayout(pc, line);
        return this.accept({ ...write, at: { line }, hidesKeptBytes: true });
      }
      this.skipped++;
      if (pc !== undefined && fromHex(write.place) !== 0) this.judge.passOver?.(pc);
      return true;
    });
  }

  override finish(): Comparison {
    const comparison = super.finish();
    const notes = [
      t("A golden trace shows no stores, so a wrong one appears only when it is loaded."),
      ...(this.isWhole && comparison.reachedCycle
        ? [t("The trace ends at {0}, where the Cup's test bench stops.", hex(CUP_END_PC))]
        : []),
      ...(this.skipped > 0 ? [t("Lines with the flag 0 were not compared: {0}.", this.skipped)] : []),
    ];
    return { ...comparison, notes: [...comparison.notes, ...notes] };
  }

  /** On a machine with its code elsewhere every line would differ, and the CPU would be blamed for it. */
  private requireLayout(pc: number, line: number): void {
    const { name, memory } = this.model.program.machine;
    const other = contains(memory.text, pc) ? undefined : machinesWithCodeAt(pc).at(0);
    if (other === undefined) return;
    const message = t("The trace starts at {0}, where {1} has no code. Add --machine {2}.", hex(pc), name, other);
    throw errorAt(this.file, line, message);
  }

  protected nothingFound(): InputError {
    return new InputError(t("Nothing was compared: every line of {0} has the flag 0.", this.file));
  }
}
