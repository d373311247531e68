import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import { LogReader } from "../../formats/log-reader";
import { errorAt } from "../../formats/observed";
import type { Comparer, Comparison } from "../comparison";
import { createJudge } from "../judge";
import type { Reference } from "../reference";
import type { WriteJudge } from "../write-judge";

const EXAMPLE = "@00003008: $ 1 <= 00003456";

export class LogComparer implements Comparer {
  private readonly judge: WriteJudge;
  private readonly reader: LogReader;
  private hasWrites = false;

  constructor(
    model: Reference,
    private readonly file: string,
  ) {
    this.judge = createJudge(model);
    this.reader = new LogReader(file, ({ pc, kind, place, value }, line) => {
      this.hasWrites = true;
      this.judge.accept({ pc, kind, place, value, at: { line } });
      return !this.judge.result;
    });
  }

  push(text: string): boolean {
    return this.read(() => this.reader.push(text)) ?? false;
  }

  finish(): Comparison {
    const { judge, reader, file } = this;
    if (!judge.result) this.read(() => reader.end());
    if (!this.hasWrites) throw this.nothingFound();
    const notes = reader.cutLine ? [t("Line {0} is cut off, and was left out.", reader.cutLine)] : [];
    const result = judge.finish({ format: "log" });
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

  private nothingFound(): InputError {
    const { nearMiss } = this.reader;
    if (nearMiss)
      return errorAt(
        this.file,
        nearMiss.line,
        t('Nothing was compared: "{0}" is not a write such as "{1}".', nearMiss.text, EXAMPLE),
      );
    return new InputError(
      t('Nothing was compared: {0} is not a VCD file, and has no line such as "{1}".', this.file, EXAMPLE),
    );
  }
}
