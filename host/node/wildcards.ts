/**
 * cmd and PowerShell pass `results/*.log` on as it is. Only `*` and `?` are special, as there: a glob library would
 * also read the brackets in a folder such as `[2024] 张三 (1)`.
 */
import path from "node:path";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { namesIn } from "./files";
import { exists, nativePath, ungarbled } from "./legacy-names";

const hasWildcard = (text: string): boolean => /[*?]/.test(text);

/** Without a regular expression, whose time would grow with each `*`. */
function matches(pattern: readonly string[], name: readonly string[]): boolean {
  let ends = [true, ...name.map(() => false)];
  for (const mark of pattern) {
    const [before, first] = [ends, ends.indexOf(true)];
    ends = before.map((_, end) =>
      mark === "*"
        ? first >= 0 && end >= first
        : end > 0 && before[end - 1] && (mark === "?" || mark === name[end - 1]),
    );
  }
  return ends[name.length];
}

function expand(pattern: string): string[] {
  if (!hasWildcard(pattern)) return [pattern];
  const last = path.basename(pattern);
  const letters = (name: string): string[] => [...(process.platform === "win32" ? name.toLowerCase() : name)];
  const isWanted = (name: string): boolean =>
    (name[0] !== "." || last[0] === ".") && matches(letters(last), letters(name));
  return expand(path.dirname(pattern)).flatMap((folder) =>
    (hasWildcard(last) ? namesIn(folder).filter(isWanted) : [last]).map((name) => path.join(folder, name)),
  );
}

/** Each pattern is replaced by the files and folders that match it, in order of name. One that matches none is an error. */
export function expandWildcards(operands: readonly string[]): string[] {
  return ungarbled(operands).flatMap((operand) => {
    if (!hasWildcard(operand) || exists(operand)) return operand;
    const found = expand(operand.replaceAll("\\", "/")).filter((file) => exists(nativePath(file)));
    if (found.length === 0) throw new InputError(t("No file or folder matches {0}.", operand));
    return found.sort(new Intl.Collator("en", { numeric: true }).compare);
  });
}
