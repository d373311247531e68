import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import type { ObservedLines } from "../../formats/observed-lines";
import type { Comparer, Comparison } from "../comparison";
import type { WriteJudge } from "../write-judge";
import type { SeenWrite } from "./writes";

/** Compares a text that has a line for each write. A subclass knows its format. */
export abstract class LineComparer implements Comparer {
  protected abstract readonly reader: ObservedLines;
  protected hasWrites = false;
  protected isWhole = false;

  constructor(
    protected readonly judge: WriteJudge,
    protected readonly file: string,
  ) {}

  protected abstract nothingFound(): InputError;

  /** False once no later write matters. */
  protected accept(seen: SeenWrite): boolean {
    this.hasWrites = true;
    this.judge.accept(seen);
    return !this.judge.result;
  }

  push(text: string): boolean {
    return this.read(() => this.reader.push(text)) ?? false;
  }

  finish(): Comparison {
    const { judge, reader, file } = this;
    if (!judge.result) this.read(() => reader.end());
    if (!this.hasWrites) throw this.nothingFound();
    const notes = reader.cutLine ? [t("Line {0} is cut off, and was left out.", reader.cutLine)] : [];
    const result = judge.finish({ format: "log", isWhole: this.isWhole });
    if (result.verdict === "same" && result.writes === 0)
      throw new InputError(t("Nothing was compared: the program makes no write that {0} could show.", file));
    const resultsAgree = result.verdict === "same" ? true : result.difference && false;
    return { observedFile: file, format: "log", ...result, resultsAgree, notes: [...result.notes, ...notes] };
  }

  /** What a CPU prints after it has gone wrong need not make sense. */
  private read<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError) || !this.judge.hasDifference) throw error;
      this.judge.finish({ format: "log" });
      return undefined;
    }
  }
}
