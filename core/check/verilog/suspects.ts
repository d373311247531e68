/** Lines that make a CPU behave differently from one simulator to the next, or from the hardware. */
import type { Diagnostic } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import { spanOfLine } from "./copy";
import { blank, declarationsIn, lineAt, readSource, type Module, type SourceFile } from "./source";

/** A block runs to the next thing that can only stand at the level of the module. */
const BLOCK =
  /\balways(?:_ff)?\s*@\s*\(([^)]*)\)([^]*?)(?=\b(?:always\w*|assign|initial|endmodule|function|task|generate|wire)\b|\b\w+\s+\w+\s*\(\s*\.|$)/g;
const ASSIGNMENT =
  /(?<=(?:[;):]|\b(?:begin|else|end|endcase|default)|^)\s*)\b([A-Za-z_]\w*)\s*(?:\[(?:[^[\]]|\[[^\]]*\])*\]\s*)*(<?=)(?!=)/g;

export interface Suspect extends Diagnostic {
  readonly code: "blocking-assignment" | "sensitivity-list";
  /** The change that its message asks for. */
  readonly edit: { readonly file: SourceFile; readonly offset: number; readonly length: number; readonly text: string };
}

function wordsIn(code: string): string[] {
  return code.match(/(?<![\w'`$])[A-Za-z_]\w*/g) ?? [];
}

function suspectsIn({ code, file, start }: Module): Suspect[] {
  const warning = (
    name: Suspect["code"],
    [offset, length, text]: [number, number, string],
    message: string,
  ): Suspect => ({
    severity: "warning",
    code: name,
    message,
    span: spanOfLine(file, lineAt(file.text, start + offset)),
    edit: { file, offset: start + offset, length, text },
  });
  const namesOf = (kinds: string): string[] => declarationsIn(code, kinds).map(({ name }) => name);
  const [outputs, counters, signals] = [namesOf("output"), namesOf("integer"), namesOf("input|wire|reg")];
  const loaded = wordsIn(code.match(/\$readmem[hb][^;]*/g)?.join() ?? "");
  return [...code.matchAll(BLOCK)].flatMap(({ 0: whole, 1: events, 2: body, index }) => {
    const bodyStart = index + whole.length - body.length;
    const assignments = [...body.replace(/\bfor\s*\([^)]*(?=\))/g, blank).matchAll(ASSIGNMENT)];
    if (/\b(?:pos|neg)edge\b/.test(events)) {
      const elsewhere = wordsIn(code.slice(0, index) + code.slice(index + whole.length));
      // A variable that only this block uses is named once more, in its declaration.
      const isShared = (name: string): boolean =>
        outputs.includes(name) || elsewhere.filter((word) => word === name).length > 1;
      return assignments
        .filter(({ 1: name, 2: operator }) => operator === "=" && !counters.includes(name) && isShared(name))
        .map(({ 0: assignment, 1: name, index: at }) =>
          warning(
            "blocking-assignment",
            [bodyStart + at + assignment.length - 1, 1, "<="],
            t(
              "{0} is assigned with = in a clocked block, so what other blocks read of it at this edge depends on the simulator. Write <=.",
              name,
            ),
          ),
        );
    }
    const listed = [...wordsIn(events), ...loaded, ...assignments.map(([, name]) => name)];
    const missing = [...new Set(wordsIn(body))].filter((name) => signals.includes(name) && !listed.includes(name));
    if (events.includes("*") || missing.length === 0) return [];
    return warning(
      "sensitivity-list",
      [index + whole.indexOf("(") + 1, events.length, blank(events).replace(" ", "*")],
      t("This block reads {0}, but is not run again when that changes. Write always @(*).", missing.join(", ")),
    );
  });
}

export function suspectsOf(modules: readonly Module[]): Suspect[] {
  return modules.flatMap(suspectsIn);
}

/** The file with the changes that these suspects ask for. */
export function mended(file: SourceFile, suspects: readonly Suspect[]): SourceFile {
  const edits = suspects.flatMap(({ edit }) => (edit.file === file ? edit : [])).sort((a, b) => b.offset - a.offset);
  if (edits.length === 0) return file;
  return readSource(
    file.path,
    edits.reduce(
      (text, edit) => text.slice(0, edit.offset) + edit.text + text.slice(edit.offset + edit.length),
      file.text,
    ),
  );
}
