import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import { LogReader } from "../../formats/log-reader";
import { errorAt } from "../../formats/observed";
import { createJudge } from "../judge";
import type { Reference } from "../reference";
import { LineComparer } from "./line-comparer";

const EXAMPLE = "@00003008: $ 1 <= 00003456";

export class LogComparer extends LineComparer {
  protected readonly reader: LogReader;

  constructor(model: Reference, file: string) {
    super(createJudge(model), file);
    this.reader = new LogReader(file, ({ pc, kind, place, value }, line) =>
      this.accept({ pc, kind, place, value, at: { line } }),
    );
  }

  protected nothingFound(): InputError {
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
