/** From an edit of tokens to a change of one line, as the user is shown it. */
import { joinedOnOneLine, narrowed } from "../../verilog/repair/written";
import { lineAt, type SourceFile, type TextEdit } from "../../verilog/syntax/source";

export interface LineChange {
  readonly file: SourceFile;
  readonly line: number;
  /** `before` comes nowhere earlier on the line. */
  readonly before: string;
  readonly after: string;
}

const isWordCharacter = (character: string | undefined): boolean =>
  character !== undefined && /[\w$`']/.test(character);

/** A new statement or arm goes on a line of its own, where there is an empty one at its place. */
function onEmptyLine(edit: TextEdit): TextEdit {
  const { file, offset, end, text } = edit;
  if (file.text.slice(offset, end).trim() !== "" || !/[;:,]\s*$|\belse\s*$/.test(text) || text.startsWith("wire "))
    return edit;
  const start = file.text.slice(0, offset).trimEnd().length;
  const [gap] = /^(?:\s|\/\/.*)*;?/.exec(file.text.slice(start)) ?? [""];
  const empty = /\n[ \t]*(?=;)/.exec(gap) ?? /\n[ \t]+(?=\r?\n)/.exec(gap);
  if (!empty) return edit;
  const at = start + empty.index + empty[0].length;
  return { file, offset: at, end: at, text: file.text[at] === ";" ? text.trim().replace(/;$/, "") : text.trim() };
}

/** The edits, each as small as it can be. Applying them changes no line's number. */
export const tidied = (edits: readonly TextEdit[]): TextEdit[] => edits.map((edit) => onEmptyLine(narrowed(edit)));

/** Of equal places for something new, one where a line stands empty is the likeliest. */
export const fillsEmptyLine = (edits: readonly TextEdit[]): boolean =>
  edits.map(narrowed).some((edit) => onEmptyLine(edit) !== edit);

/** Undefined if they change more than one line. */
export function lineChangeOf(edits: readonly TextEdit[]): LineChange | undefined {
  const edit = joinedOnOneLine(edits);
  if (!edit) return undefined;
  const { file, offset, end, text } = edit;
  const source = file.text;
  const lineStart = Math.max(source.lastIndexOf("\n", offset - 1), source.lastIndexOf("\r", offset - 1)) + 1;
  const isInLine = (at: number): boolean => at >= lineStart && at < source.length && /[ -~\t]/.test(source[at]);
  let [from, to] = [offset, end];
  const isFirst = (): boolean => to > from && source.indexOf(source.slice(from, to), lineStart) === from;
  const isBlank = (): boolean => source.slice(from, to).trim() === "";
  while ((!isFirst() || isBlank()) && isInLine(from - 1)) from--;
  while ((!isFirst() || isBlank()) && isInLine(to)) to++;
  while (isWordCharacter(source[from]) && isWordCharacter(source[from - 1])) from--;
  while (isWordCharacter(source[to - 1]) && isWordCharacter(source[to])) to++;
  if (!isFirst()) return undefined;
  return {
    file,
    line: lineAt(file, offset),
    before: source.slice(from, to),
    after: source.slice(from, offset) + text + source.slice(end, to),
  };
}
