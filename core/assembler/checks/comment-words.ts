import { binary, hex } from "../../base/bits";
import { t } from "../../base/l10n";
import { layoutOf, readField } from "../../isa/instruction";
import { builtInMachine } from "../../machine-file/resolve";
import { disassemble } from "../../machine/disassemble";
import type { Machine } from "../../machine/machine";
import { replacement, type Report } from "../report";
import type { InstructionStatement } from "../syntax/statements";
import { spanIn } from "../syntax/tokens";

/** A 32-bit word written out in a comment. */
export interface WrittenWord {
  readonly word: number;
  readonly start: number;
  readonly end: number;
  readonly isBinary: boolean;
}

const WORD = /(?<![\w$])(?:((?:[01][ _]?){31}[01])(?! [01]+\b)b?|(?:0x|32'h)?([\da-f]{4}_?[\da-f]{4})h?)(?!\w)/gi;

export function wordsInComment(text: string, from: number): WrittenWord[] {
  const found: WrittenWord[] = [];
  WORD.lastIndex = from;
  for (let match = WORD.exec(text); match; match = WORD.exec(text)) {
    const [all, bits, digits] = match;
    const word = parseInt((bits ?? digits).replace(/[ _]/g, ""), bits ? 2 : 16);
    found.push({ word, start: match.index, end: match.index + all.length, isBinary: bits !== undefined });
  }
  return found;
}

/** For a word that the machine cannot decode. Students often encode from a MIPS32 sheet that their CPU does not follow. */
export function describeUnknownWord({ name }: Machine, word: number): string {
  const usual = disassemble(builtInMachine("mips32"), word, 0);
  return usual.startsWith(".word")
    ? t("{0} is no instruction of {1}.", hex(word), name)
    : t("{0} is no instruction of {1}; in MIPS32 it is {2}.", hex(word), name, usual);
}

function differingFields({ isa }: Machine, right: number, written: number): string[] {
  const instruction = isa.decode(right);
  const fields = instruction ? layoutOf(instruction) : [];
  return fields.filter((field) => readField(right, field) !== readField(written, field)).map(({ name }) => name);
}

/** Comments also give results (`$1 = 00000010`), addresses and constants, which are no encodings. */
function mayBeEncoding({ word, start }: WrittenWord, { first, address, operands = [] }: InstructionStatement): boolean {
  const before = first.line.text.slice(Math.max(first.line.commentStart, start - 24), start);
  const isResult = /(?:\$\w+|\]|\)|pc|hi|lo)\s*(?:<?[=-]|←|:|is|为)\s*$/i.test(before);
  return (
    !isResult && word !== address && !operands.some(({ value }) => value === (word | 0) || value << 16 === (word | 0))
  );
}

/** The right word, spelt as the student spelt the wrong one. */
function respell(text: string, { isBinary }: WrittenWord, word: number): string {
  const [, prefix = "", body, suffix] = /^(0x|32'h)?(.*?)(h?)$/i.exec(text) ?? [];
  const digits = [...(isBinary ? binary(word) : /[A-F]/.test(body) ? hex(word).toUpperCase() : hex(word))];
  return prefix + body.replace(isBinary ? /[01]/g : /[\da-f]/gi, () => digits.shift() ?? "") + suffix;
}

/**
 * Warns of a hand-encoded word that is not its line's instruction. A word counts as an encoding where the file's
 * other comments mostly are, or where it is wrong in only a field or two.
 */
export function checkCommentWords(statements: readonly InstructionStatement[], machine: Machine, report: Report): void {
  const suspects: [InstructionStatement, WrittenWord][] = [];
  let agreeing = 0;
  for (const statement of statements) {
    const { line, call } = statement.first;
    if (call || statement.words.length !== 1 || line.text.length - line.commentStart < 9) continue;
    const written = wordsInComment(line.text, line.commentStart);
    const [right] = statement.words;
    const agrees = written.some(({ word }) => word === right);
    if (agrees && right !== 0) agreeing++;
    const wrong = written.filter((each) => each.word !== right && mayBeEncoding(each, statement));
    const closeness = ({ word }: WrittenWord): number => differingFields(machine, right, word).length;
    const [closest] = wrong.sort((a, b) => closeness(a) - closeness(b));
    // A lab table gives both binary and hex, and one may have been wrongly converted from the other.
    const isSlip =
      closest &&
      agrees &&
      closeness(closest) <= 2 &&
      written.some((each) => each.word === right && each.isBinary !== closest.isBinary);
    if (closest && (!agrees || isSlip)) suspects.push([statement, closest]);
  }
  for (const [
    {
      first,
      words: [right],
      address,
    },
    written,
  ] of suspects) {
    const fields = differingFields(machine, right, written.word);
    const isNear =
      fields.length > 0 &&
      fields.length <= 2 &&
      written.word > 0xffff &&
      (fields.length === 1 || !fields.includes("opcode"));
    if (!isNear && agreeing < suspects.length) continue;
    const really = disassemble(machine, written.word, address, {
      namedRegisters: /\$[a-z]/i.test(first.line.text.slice(0, first.line.commentStart)),
    });
    const meaning = really.startsWith(".word")
      ? describeUnknownWord(machine, written.word)
      : t("{0} is really {1}.", hex(written.word), really);
    const message = `${meaning} ${t("This line encodes as {0}.", hex(right))}`;
    const span = spanIn(first.line, written.start, written.end);
    const text = respell(first.line.text.slice(written.start, written.end), written, right);
    report.warning("comment-word", message, span, { fixes: [replacement(span, text)] });
  }
}
