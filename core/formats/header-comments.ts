/**
 * Comments that were meant to choose the machine or its options, and do not. The program then still assembles, but
 * perhaps to another CPU's words, so none of them may pass without a warning.
 */
import { brief, replacement } from "../assembler/report";
import type { Diagnostic, Edit, Fix, Span } from "../base/diagnostics";
import { t } from "../base/l10n";
import { fileName } from "../base/paths";
import { nearest } from "../base/suggest";
import { plainPunctuation, splitLines } from "../base/text";
import { findOption } from "../machine-file/option-table";
import type { Machine } from "../machine/machine";
import {
  addHeaderComment,
  editMachine,
  findMachineLine,
  isHeaderLine,
  meantMachine,
  machineNameIn,
} from "./machine-line";
import { findOptionsLines } from "./options-line";

const MOST_WARNINGS = 20;
const LONGEST_COMMENT = 300;
/** A comment that starts with a word like "machine": the code before it, its mark, its key, and what follows. */
const KEYED_COMMENT = /^([^#;"]*?)(#+|;+|\/\/+|--+)\s*(m\w{4,8}(?:[-_ ]options?)?)\b[\s:=-]*["'`]?(.*)$/i;
const PAIRS = /([\w.]+)\s*=\s*[^\s,;]+/g;

interface Comment {
  /** From its mark to the end of the line. */
  readonly span: Span;
  readonly mark: string;
  /** The text after its key. */
  readonly value: string;
  readonly isAlone: boolean;
  /** It comes after the first statement, or on its line. */
  readonly isLate: boolean;
}

function keyedComments(file: string, text: string): Comment[] {
  let isLate = false;
  return splitLines(text).flatMap((written, index) => {
    const plain = plainPunctuation(written);
    isLate ||= !isHeaderLine(plain);
    const match = plain.length < LONGEST_COMMENT && /[#;/-]\s*m/i.test(plain) && KEYED_COMMENT.exec(plain);
    if (!match || !nearest(match[3].replace(/.options?$/i, ""), ["machine"])) return [];
    const [, code, mark, , { length }] = match;
    const isAlone = code.trim() === "";
    const span = { file, line: index + 1, column: isAlone ? 1 : code.length + 1, endColumn: written.length + 1 };
    return { span, mark, value: written.slice(written.length - length), isAlone, isLate };
  });
}

function removal({ span, isAlone }: Comment): Edit {
  return { span, text: "", takesLineBreak: isAlone };
}

function warning(code: string, message: string, span: Span, fixes: Fix[]): Diagnostic {
  return { severity: "warning", code, message, span, fixes };
}

function checkMachine(comment: Comment, text: string, machine: Machine): Diagnostic | undefined {
  const { span, mark, value, isLate } = comment;
  const { length } = machineNameIn(plainPunctuation(value));
  const name = meantMachine(value.slice(0, length));
  if (name === undefined || fileName(name) === fileName(machine.name)) return undefined;
  const used = fileName(machine.name);
  const named = findMachineLine(span.file, text);
  const moved = [editMachine(span.file, text, name), removal(comment)];
  if (named) {
    const message = t("Only the first # machine: line counts, so this one has no effect. The machine is {0}.", used);
    return warning("machine-line", message, span, [
      { title: t("Use the machine {0}", name), edits: moved },
      { title: t("Remove this comment"), edits: [removal(comment)] },
    ]);
  }
  if (isLate) {
    const message = t("This has no effect here, so the machine is {0}. Move it above the first statement.", used);
    return warning("machine-line", message, span, [{ title: t("Move it to the top"), edits: moved }]);
  }
  const meant = `${mark} machine: ${name}`;
  const message = t("This is read as an ordinary comment, so the machine is {0}. Write {1}", used, brief(meant));
  const remark = value.slice(length).replace(/^["'`”’]/, "");
  return warning("machine-line", message, span, [replacement(span, meant + remark, meant)]);
}

function checkOptions(comment: Comment, text: string, isOptionsLine: boolean): Diagnostic | undefined {
  const { span, mark, value, isLate } = comment;
  const pairs = [...plainPunctuation(value).matchAll(PAIRS)].filter(([, name]) => findOption(name));
  if (isOptionsLine ? !isLate : pairs.length === 0) return undefined;
  const name = machineNameIn(value);
  const followsName = !isOptionsLine && meantMachine(name) !== undefined;
  const content = `machine-options: ${followsName ? pairs.map(([pair]) => pair).join(" ") : value.trim()}`;
  if (isLate) {
    const message = t("These options have no effect here. Move the line above the first statement.");
    const edits = [addHeaderComment(span.file, text, content), removal(comment)];
    return warning("machine-option", message, span, followsName ? [] : [{ title: t("Move it to the top"), edits }]);
  }
  const meant = `${mark} ${content}`;
  const message = t("These options have no effect. They need a line of their own: {0}", meant);
  const machineLine = followsName ? `${mark} machine: ${name}\n` : "";
  return warning("machine-option", message, span, [replacement(span, machineLine + meant, meant)]);
}

/** `machine` is the one that runs the file. A comment that names it is harmless, wherever it is. */
export function checkHeaderComments(file: string, text: string, machine: Machine): Diagnostic[] {
  const machineLine = findMachineLine(file, text)?.span.line;
  const optionsLines = new Set(findOptionsLines(file, text).map(({ span }) => span.line));
  const warnings: Diagnostic[] = [];
  for (const comment of keyedComments(file, text)) {
    const { line } = comment.span;
    const found =
      (line === machineLine ? undefined : checkMachine(comment, text, machine)) ??
      checkOptions(comment, text, optionsLines.has(line));
    if (found && warnings.push(found) === MOST_WARNINGS) break;
  }
  return warnings;
}
