import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import { LogReader } from "../../formats/log-reader";
import { errorAt } from "../../formats/observed";
import type { Comparer, Comparison } from "../comparison";
import type { Reference } from "../reference";
import { WriteChecker } from "./write-checker";

const EXAMPLE = "@00003008: $ 1 <= 00003456";

export class LogComparer implements Comparer {
  private readonly checker: WriteChecker;
  private readonly reader: LogReader;
  private hasWrites = false;

  constructor(
    model: Reference,
    private readonly file: string,
  ) {
    this.checker = new WriteChecker(model);
    this.reader = new LogReader(file, ({ pc, kind, place, value }, line) => {
      this.hasWrites = true;
      this.checker.accept({ pc, kind, place, value, at: { line } });
      return !this.checker.result;
    });
  }

  push(text: string): boolean {
    return this.reader.push(text);
  }

  finish(): Comparison {
    const { checker, reader, file } = this;
    if (!checker.result) reader.end();
    if (!this.hasWrites) throw this.nothingFound();
    const notes = reader.cutLine ? [t("Line {0} is cut off, and was left out.", reader.cutLine)] : [];
    if (!checker.result && checker.next()) {
      if (checker.isRepeating()) notes.push(t("The program does not end, so it was compared as far as the log goes."));
      else checker.miss();
    }
    const result = checker.result ?? checker.conclude();
    if (result.verdict === "same" && result.writes === 0)
      throw new InputError(t("Nothing was compared: the program makes no write that {0} could show.", file));
    return { observedFile: file, format: "log", ...result, notes: [...result.notes, ...notes] };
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
