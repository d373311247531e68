import { hex32, signExtend } from "../../base/bits";
import { t } from "../../base/l10n";
import { effectsOf, shiftsImmediateToTop } from "../../isa/effects";
import type { Instruction } from "../../isa/instruction";
import { branchTarget, jumpTarget, type Machine } from "../../machine/machine";
import { dialectOf } from "../dialects/dialects";
import { HALFWORD, isHalfOperand, within, type Slot } from "../encode/forms";
import { brief, type Report } from "../report";
import type { Operand } from "../syntax/operands";
import type { InstructionStatement } from "../syntax/statements";
import { spanOf, textOf } from "../syntax/tokens";

export function reportRange(operand: Operand, { min, max }: Pick<Slot, "min" | "max">, report: Report): void {
  const text = brief(textOf(operand));
  const message = operand.symbolic
    ? t(
        "{0} is {1}, but this field takes {2} to {3}. Load it into a register with la.",
        text,
        hex32(operand.value),
        min,
        max,
      )
    : t("{0} does not fit: this field takes {1} to {2}.", text, min, max);
  report.error("out-of-range", message, operand);
}

/** Checks final values against the fields that they went into, and says whether the words can stand. */
export function checkOperands(
  statement: InstructionStatement,
  words: readonly number[],
  oneWord: boolean,
  machine: Machine,
  report: Report,
): boolean {
  const { form, operands } = statement;
  if (!form || !operands) return false;
  for (let index = 0; index < operands.length; index++) {
    const operand = operands[index];
    const slot = form.slots[index];
    const isField = slot.role === "immediate" || (slot.role === "address" && oneWord);
    const range = isField || (slot.max < Infinity && isHalfOperand(operand) && slot.max > 31) ? HALFWORD : slot;
    if (!within(operand.value, range)) {
      reportRange(operand, range, report);
      return false;
    }
    if (isField && form.instruction) checkExtension(operand, form.instruction, report);
    if (slot.role === "target" && !checkTarget(statement, operand, words, machine, report)) return false;
    if (operand.kind === "float-register") checkPair(operand, words, machine, report);
    const isLast = operand.expression ? operand.value === 0x7fffffff : operand.register === 31;
    if (
      isLast &&
      // Other assemblers have a form for the largest value, and take $0 for the register after $31.
      dialectOf(machine).buildsValues === "inAt" &&
      slot.role !== "address" &&
      form.steps?.some(({ values }) => values.includes(`${slot.name}+1`)) &&
      !checkSuccessor(statement, operand, report)
    )
      return false;
  }
  const isBitField = form.instruction?.operands.some(({ countsFrom }) => countsFrom);
  if (!isBitField || operands[2].value + operands[3].value <= 32) return true;
  reportRange(operands[3], { min: 1, max: 32 - operands[2].value }, report);
  return false;
}

function checkExtension(operand: Operand, instruction: Instruction, report: Report): void {
  const { signExtends } = instruction;
  const { value } = operand;
  const seen = signExtends ? signExtend(value, 16) : value & 0xffff;
  // An immediate that becomes an upper half, as in lui, is neither sign- nor zero-extended.
  if (seen === value || shiftsImmediateToTop(effectsOf(instruction))) return;
  const written = brief(textOf({ first: operand.first, last: offsetEnd(operand) }));
  const message = signExtends
    ? t("The CPU extends the sign of this field, so it sees {0} ({1}), not {2}.", seen, hex32(seen), written)
    : t("The CPU fills this field with zeros, so it sees {0} ({1}), not {2}.", seen, hex32(seen), written);
  const edits = [{ span: spanOf({ first: operand.first, last: offsetEnd(operand) }), text: String(seen) }];
  const isLiteral = !operand.symbolic && !operand.first.written;
  report.warning("extended-immediate", message, operand, {
    fixes: isLiteral ? [{ title: t("Write {0}, which is the same word", seen), edits }] : [],
  });
}

/** The last token of an operand's number, which in an address comes before `(base)`. */
function offsetEnd({ kind, last }: Operand): Operand["last"] {
  const { tokens } = last.line;
  return (kind === "address" && tokens[tokens.findIndex(({ start }) => start === last.start) - 3]) || last;
}

function checkTarget(
  statement: InstructionStatement,
  operand: Operand,
  words: readonly number[],
  machine: Machine,
  report: Report,
): boolean {
  const isJump = statement.form?.instruction?.operands.some(({ kind }) => kind === "jump");
  const { value, symbolic } = operand;
  if (!symbolic && !isJump && !dialectOf(machine).hasListings) {
    report.error("bad-target", t("In a program for {0}, a branch takes a label.", dialectOf(machine).title), operand);
    return false;
  }
  if (!symbolic && !isJump) {
    if (!within(value, HALFWORD)) reportRange(operand, HALFWORD, report);
    return within(value, HALFWORD);
  }
  if (!symbolic && value % 4 !== 0) {
    report.error("bad-target", t("A jump takes a byte address, which must be a multiple of 4."), operand);
    return false;
  }
  // An expansion leaves out a branch that is never taken.
  if (words[words.length - 1] === 0) return true;
  const reached = (isJump ? jumpTarget : branchTarget)(
    machine,
    statement.address + 4 * (words.length - 1),
    words[words.length - 1],
  );
  if (reached !== value >>> 0) {
    report.warning(
      "unreachable-target",
      t("This instruction cannot reach {0}, and would go to {1}. Use la and jr.", hex32(value), hex32(reached)),
      operand,
    );
  }
  return true;
}

function checkPair(operand: Operand, words: readonly number[], { isa }: Machine, report: Report): void {
  if (operand.register % 2 === 0) return;
  const word = words[words.length - 1];
  const isPair = isa
    .decodeExactly(word)
    ?.operands.some(({ kind, field }) => kind === "double" && ((word >>> field.lsb) & 31) === operand.register);
  if (isPair)
    report.warning(
      "odd-register",
      t("A double takes an even register and the next one, so {0} will fault.", operand.first.text),
      operand,
    );
}

/** For an expansion that uses the operand plus one, where there is no such value or register. */
function checkSuccessor({ mnemonic }: InstructionStatement, operand: Operand, report: Report): boolean {
  if (operand.expression) {
    const message = t(
      "MARS expands {0} by adding 1 to this value, which overflows, so the branch goes the wrong way. Compare with a register.",
      mnemonic?.name ?? "",
    );
    report.warning("wrong-expansion", message, operand);
    return true;
  }
  report.error(
    "operands",
    t("This uses a register and the next one, and none comes after {0}.", operand.first.text),
    operand,
  );
  return false;
}
