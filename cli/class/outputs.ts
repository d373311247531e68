/** The files that a class's run writes. */
import fs from "node:fs";
import path from "node:path";
import { InputError } from "../../core/base/diagnostics";
import { sentences, t } from "../../core/base/l10n";
import { isInside, namesIn, pathKey } from "../../host/node/files";
import { isInput } from "../../host/node/inputs";
import { cannotWrite, writablePath, writeFileSafely } from "../../host/node/write-file";
import { disk } from "../../host/platform";

const REPORT = "report.txt";
const KEPT_FILE = /^(fault|pass)-\d+\.(asm|hex|log|vcd|bench\.v|bench\.txt|rom\.txt)$/;

/** Before the work, so that a table which is open in Excel does not cost a whole run. */
export function requireMarksFile(file: string): void {
  // `--marks submissions/*`, with the name forgotten, must not overwrite the first student's work.
  if (!/\.csv$/i.test(file))
    throw new InputError(t("--marks takes the name of a CSV file, such as marks.csv, not {0}.", file));
  const [target, isNew] = [writablePath(file), !fs.lstatSync(file, { throwIfNoEntry: false })];
  try {
    fs.closeSync(fs.openSync(target, "a"));
    if (isNew) fs.rmSync(target);
  } catch (error) {
    throw cannotWrite(file, error);
  }
}

/** If the file has been opened in Excel meanwhile, the table is saved beside it. */
export function writeMarks(file: string, text: string): void {
  try {
    writeFileSafely(file, text);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const spare = file.replace(/\.csv$/i, `-${process.pid}$&`);
    writeFileSafely(spare, text);
    throw new InputError(sentences(error.message, t("The marks are in {0}.", spare)));
  }
}

/** `check *` finds what the run before has written, too. */
export function withoutOutputs(
  paths: readonly string[],
  marks: string | undefined,
  keep: string | undefined,
): string[] {
  const holdsReports = (folder: string): boolean =>
    namesIn(folder).length === 0 || namesIn(folder).some((name) => fs.existsSync(path.join(folder, name, REPORT)));
  const outputs = [marks, keep !== undefined && holdsReports(keep) ? keep : undefined].flatMap((one) => one ?? []);
  const keys = outputs.map((one) => pathKey(one));
  return paths.length > 1 ? paths.filter((one) => !keys.includes(pathKey(one))) : [...paths];
}

/** A student's own file of the same name would be lost. */
export function refuseKeepAmong(paths: readonly string[], keep: string): void {
  const holder = paths.find((one) => isInside(path.resolve(keep), path.resolve(one)));
  if (holder !== undefined)
    throw new InputError(t("{0} holds the submission {1}. Give --keep a folder of its own.", keep, holder));
}

/** The files of bugs that have been mended since the last run must not be handed out again. */
export function clearEarlierRun(folder: string): void {
  const names = namesIn(folder);
  if (!names.includes(REPORT)) return;
  for (const name of names.filter((one) => KEPT_FILE.test(one))) {
    const file = path.join(folder, name);
    try {
      if (!isInput(file)) fs.rmSync(file);
    } catch (error) {
      throw cannotWrite(file, error);
    }
  }
}

export function writeReport(folder: string, text: string): void {
  disk.makeFolder(folder);
  disk.writeText(path.join(folder, REPORT), text);
}
