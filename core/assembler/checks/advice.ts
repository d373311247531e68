/** Explains operands that an instruction cannot take. */
import type { Fix } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import { acceptsKind, hasShape, type Form, type Mnemonic, type Slot, type Vocabulary } from "../encode/forms";
import { TWINS } from "../encode/pseudo";
import type { Symbols } from "../encode/symbols";
import { brief, changeTo, replacement, type Report } from "../report";
import type { Operand } from "../syntax/operands";
import { reportBadRegister, reportLetterO, reportMissingDollars } from "../syntax/spelling";
import type { InstructionStatement } from "../syntax/statements";
import { spanOf, textOf } from "../syntax/tokens";
import { reportHiddenOperand } from "./hidden-operand";

/** The same operation with a constant, or a register, as its last operand. */
// prettier-ignore
const WITH_CONSTANT = Object.entries({
  add: "addi", addu: "addiu", and: "andi", or: "ori", xor: "xori", slt: "slti", sltu: "sltiu",
  sllv: "sll", srlv: "srl", srav: "sra", sub: "subi", subu: "subiu", move: "li", jr: "j", jalr: "jal",
});

// prettier-ignore
const SLOT_NAMES = new Map(Object.entries({
  d: "rd", s: "rs", t: "rt", f: "ft", ra: "$31", L: "label", a: "address", v: "rt|imm", n: "sa", c: "label",
  offset: "label", target: "label", "": "",
}));

export function slotName({ name, base }: Slot, form: Form): string {
  const shown = SLOT_NAMES.get(name) ?? (form.instruction ? name : "imm");
  return base ? `${shown}(rs)` : shown;
}

export function syntaxOfForm(name: string, form: Form): string {
  return `${name} ${form.slots.map((slot) => slotName(slot, form)).join(", ")}`.trim();
}

function expectation({ accepts, role, name }: Slot, found: string): string {
  if (name === "ra") return t("This CPU can only link to $31, not {0}.", found);
  if (role === "address" || accepts[0] === "address")
    return t("An address such as 4($sp) or a label belongs here, not {0}.", found);
  if (role === "target") return t("A label belongs here, not {0}.", found);
  if (accepts[0] === "float-register") return t("A floating-point register such as $f2 belongs here, not {0}.", found);
  return accepts[0] === "register"
    ? t("A register belongs here, not {0}.", found)
    : t("A number belongs here, not {0}.", found);
}

/** The instruction that takes these very operands, where the student chose its sibling. */
export function siblingFor(name: string, operands: readonly Operand[], vocabulary: Vocabulary): string | undefined {
  const other = WITH_CONSTANT.find((pair) => pair.includes(name))?.find((member) => member !== name) ?? "";
  const sibling = vocabulary.find(other) ?? vocabulary.find(TWINS.get(other) ?? "");
  const fits = sibling?.forms.some((form) => hasShape(form, operands) && (form.instruction || !sibling.instruction));
  return fits ? sibling?.name : undefined;
}

/** As SPIM does, this reads `subu $sp, 4` as `subu $sp, $sp, 4`. */
function repeatFirst(statement: InstructionStatement, forms: readonly Form[]): Fix[] {
  const operands = statement.operands ?? [];
  const [first] = operands;
  const fits = (form: Form): boolean => hasShape(form, [first, ...operands]) && form.slots[2].role !== "target";
  if (operands.length !== 2 || !forms.some(fits)) return [];
  const whole = `${statement.first.text} ${[first, ...operands].map(textOf).join(", ")}`;
  return [replacement(spanOf(first), `${textOf(first)}, ${textOf(first)}`, whole)];
}

/** Explains operands that fit no form by their number or kinds. */
export function reportShape(
  statement: InstructionStatement,
  { name, forms }: Mnemonic,
  vocabulary: Vocabulary,
  symbols: Symbols,
  report: Report,
): void {
  const operands = statement.operands ?? [];
  // Neither `$t0$t1` nor `t0` is a register, but that is the cause, not how many operands there seem to be.
  const unknown = operands.flatMap(({ first, last }) =>
    first === last && first.kind === "name" && !symbols.byName.has(first.text) ? first : [],
  );
  const glued = unknown.find(({ text }) => /^\$.*\$/.test(text));
  if (glued ? reportBadRegister(glued, report) : reportMissingDollars(unknown, report)) return;
  const wrongAt = ({ slots }: Form): number => slots.findIndex((slot, index) => !acceptsKind(slot, operands[index]));
  const [closest] = forms
    .filter(({ slots }) => slots.length === operands.length)
    .sort((a, b) => wrongAt(b) - wrongAt(a));
  if (
    !closest ||
    (forms[0].slots.length > operands.length &&
      operands.every((operand, index) => acceptsKind(forms[0].slots[index], operand)))
  ) {
    const usual = forms.find(({ slots }) => slots.length > operands.length) ?? forms[0];
    const isShort = usual.slots.length > operands.length;
    if (isShort && reportHiddenOperand(statement, symbols, report)) return;
    const message = isShort
      ? t("An operand is missing. Write {0}.", syntaxOfForm(name, usual))
      : t("There are too many operands. Write {0}.", syntaxOfForm(name, usual));
    return report.error("operands", message, statement, { fixes: repeatFirst(statement, forms) });
  }
  const operand = operands[wrongAt(closest)];
  const slot = closest.slots[wrongAt(closest)];
  const { first } = operand;
  const isName = first === operand.last && first.kind === "name";
  if (isName && slot.accepts[0] === "register" && (reportBadRegister(first, report) || reportLetterO(first, report)))
    return;
  const found = brief(textOf(operand));
  if (name === "move" && operand === operands[1] && symbols.byName.get(found)?.kind === "label") {
    const message = t("move copies a register. Use lw for the value at {0}, or la for its address.", found);
    return report.error("operands", message, operand, changeTo(statement.first, "lw", "la"));
  }
  const sibling = siblingFor(name, operands, vocabulary);
  if (sibling) {
    const message = t("{0} cannot take {1} here. Use {2}.", name, found, sibling);
    return report.error("operands", message, operand, changeTo(statement.first, sibling));
  }
  const asAddress = slot.role === "address" && operand.kind === "register" ? `0(${first.text})` : undefined;
  report.error("operands", expectation(slot, found), operand, changeTo(first, asAddress));
}
