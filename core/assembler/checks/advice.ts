import type { Fix } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import { BUILT_INS } from "../../machine-file/built-ins";
import { builtInMachine } from "../../machine-file/resolve";
import { isDialectInstruction } from "../../machine/dialects";
import type { Machine } from "../../machine/machine";
import { modelOf } from "../../sim/models/registry";
import {
  acceptsKind,
  hasShape,
  isStandard,
  type Form,
  type Mnemonic,
  type Slot,
  type Vocabulary,
} from "../encode/forms";
import { TWINS } from "../encode/pseudo";
import { brief, changeTo, type Report } from "../report";
import { directiveName, DIRECTIVES } from "../syntax/directives";
import type { Macro } from "../syntax/macros";
import type { Operand } from "../syntax/operands";
import { reportBadRegister, reportLetterO, reportUnexpected } from "../syntax/spelling";
import type { InstructionStatement } from "../syntax/statements";
import { isMark, spanIn, spanOf, textOf, type Token } from "../syntax/tokens";

/** Instructions that do nearly the same, best first. */
// prettier-ignore
const RELATIVES = new Map(Object.entries({
  sltu: "slt", sltiu: "slti sltu", slti: "slt", or: "ori add", xor: "xori", nor: "or", ori: "addiu", andi: "and",
  xori: "xor", lh: "lw", lhu: "lbu lw", lb: "lw", lbu: "lw", sh: "sw", sb: "sw", mul: "mult", multu: "mult",
  sllv: "sll", srlv: "srl", srav: "sra", sra: "srl", srl: "sra", lui: "li",
  bgez: "bltz", bgtz: "bltz", blez: "bltz", bgezal: "jal", bltzal: "jal", jalr: "jal", syscall: "halt j", break: "halt j",
  movz: "beq", movn: "bne", ll: "lw", sc: "sw", lwl: "lw", lwr: "lw", swl: "sw", swr: "sw",
}));

/** What x86, ARM and RISC-V call an instruction of MIPS. These are habits, not typing errors, so spelling is no guide. */
// prettier-ignore
const FOREIGN_MNEMONICS = new Map(Object.entries({
  mov: "move", mv: "move", movi: "li", ldi: "li", lea: "la", ldr: "lw", load: "lw", str: "sw", store: "sw",
  jmp: "j", jump: "j", call: "jal", bl: "jal", ret: "jr $ra", je: "beq", jne: "bne", jz: "beqz", jnz: "bnez",
  shl: "sll", shr: "srl", sar: "sra", lsl: "sll", lsr: "srl", asr: "sra", slli: "sll", srli: "srl", srai: "sra",
  orr: "or", eor: "xor", mod: "rem", ecall: "syscall", ebreak: "break",
}));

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

/** Explains a statement whose first token is no instruction, directive or matching macro. */
export function reportUnknown(
  [head, next]: readonly Token[],
  vocabulary: Vocabulary,
  macros: ReadonlyMap<string, readonly Macro[]>,
  report: Report,
): void {
  if (head.kind !== "name") {
    if (!isMark(next, ":")) return reportUnexpected(head, report);
    return report.error(
      "syntax",
      t("{0} cannot be a label. A label starts with a letter or _.", brief(head.text)),
      head,
    );
  }
  const typed = brief(head.text);
  const name = head.text.toLowerCase();
  const overloads = macros.get(head.text);
  if (overloads) {
    const related = overloads
      .slice(0, 8)
      .map((macro) => ({ span: spanOf(macro.name), message: t("The macro is defined here.") }));
    const counts = [...new Set(overloads.map(({ parameters }) => parameters.length))].join(", ");
    const { line } = overloads[0].name;
    const message =
      line.source === head.line.source && line.number > head.line.number
        ? t("The macro {0} is called before it is defined. Move its definition above this line.", typed)
        : t("The macro {0} is not defined for this many arguments. It takes: {1}.", typed, counts);
    return report.error("macro", message, head, { related });
  }
  if (name === "li.s" || name === "li.d") {
    const message = t(
      "MARS has no {0}. Put the number in .data with .float or .double, and load it with l.s or l.d.",
      name,
    );
    return report.error("unknown-instruction", message, head);
  }
  if (isStandard(name)) return reportMissing(head, name, vocabulary, report);
  if (isDialectInstruction(name, vocabulary.machine)) {
    const message = t("{0} has no {1}. Rewrite the line with instructions that it has.", vocabulary.machine.name, name);
    return report.error("unknown-instruction", message, head);
  }
  if (DIRECTIVES.has(directiveName(`.${name}`))) {
    return report.error(
      "unknown-instruction",
      t("A directive starts with a dot. Write .{0}.", name),
      head,
      changeTo(head, `.${name}`),
    );
  }
  const isStatement = next && (vocabulary.find(next.text) || DIRECTIVES.has(directiveName(next.text)));
  const addColon = { title: t("Add a colon"), edits: [{ span: spanIn(head.line, head.end, head.end), text: ":" }] };
  const mayBeLabel = !next || isStatement;
  const { machine } = vocabulary;
  const others = isStatement ? [] : machinesWith(name, machine);
  if (others.length > 0) {
    const message = t(
      "{0} has no {1}. It is an instruction of {2}: to use that CPU, put # machine: {3} at the top.",
      machine.name,
      name,
      others.join(", "),
      others[0],
    );
    return report.error("unknown-instruction", message, head, {
      machines: others,
      fixes: mayBeLabel ? [addColon] : [],
    });
  }
  const foreign = FOREIGN_MNEMONICS.get(name) ?? "";
  // Alone on its line, only a word that takes no operands can have been meant as an instruction.
  const isForeign = vocabulary.find(foreign.split(" ")[0]) && (!mayBeLabel || /^(?:ret|e[cb].*)$/.test(name));
  const meant = isForeign
    ? foreign
    : isStatement && next.text[0] === "."
      ? undefined
      : report.suggest(name, [...vocabulary.names(), ...macros.keys()]);
  if (meant) {
    return report.error(
      "unknown-instruction",
      t("There is no instruction {0}. Did you mean {1}?", typed, meant),
      head,
      changeTo(head, meant),
    );
  }
  if (!mayBeLabel) {
    return report.error(
      "unknown-instruction",
      t("There is no instruction or macro {0} on {1}.", typed, machine.name),
      head,
    );
  }
  report.error(
    "unknown-instruction",
    t("There is no instruction {0}. If it is a label, it needs a colon.", typed),
    head,
    { fixes: [addColon] },
  );
}

/** The built-ins that have an instruction of their own by this name. Variants of the same CPU come first. */
function machinesWith(name: string, machine: Machine): string[] {
  const isVariant = (other: Machine): number => Number(modelOf(other) === modelOf(machine));
  const having = Object.keys(BUILT_INS)
    .map(builtInMachine)
    .filter(({ isa }) => isa.find(name));
  return having.sort((a, b) => isVariant(b) - isVariant(a)).map((other) => other.name);
}

function reportMissing(head: Token, name: string, vocabulary: Vocabulary, report: Report): void {
  const { machine } = vocabulary;
  const twin = machine.isa.find(TWINS.get(name) ?? "")?.name;
  const relative = RELATIVES.get(name)
    ?.split(" ")
    .find((other) => vocabulary.find(other));
  const substitute =
    twin ??
    relative ??
    report.suggest(
      name,
      machine.isa.own.map((own) => own.name),
    );
  const message = substitute
    ? t("{0} has no {1}. The nearest substitute there is {2}.", machine.name, name, substitute)
    : t("{0} has no {1}, and nothing like it. A machine file can add it.", machine.name, name);
  report.error("missing-instruction", message, head, changeTo(head, twin));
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

/** SPIM reads `subu $sp, 4` as `subu $sp, $sp, 4`. */
function repeatFirst(operands: readonly Operand[], forms: readonly Form[]): { fixes?: Fix[] } {
  const [first, second] = operands;
  if (
    second?.kind !== "value" ||
    !forms.some((form) => hasShape(form, [first, ...operands]) && form.slots[2]?.role !== "target")
  )
    return {};
  const text = `${textOf(first)}, ${textOf(first)}`;
  return { fixes: [{ title: t("Change to {0}", text), edits: [{ span: spanOf(first), text }] }] };
}

/** Explains operands that fit no form by their number or kinds. */
export function reportShape(
  statement: InstructionStatement,
  { name, forms }: Mnemonic,
  vocabulary: Vocabulary,
  report: Report,
): void {
  const operands = statement.operands ?? [];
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
    const message =
      usual.slots.length > operands.length
        ? t("An operand is missing. Write {0}.", syntaxOfForm(name, usual))
        : t("There are too many operands. Write {0}.", syntaxOfForm(name, usual));
    return report.error("operands", message, statement, repeatFirst(operands, forms));
  }
  const operand = operands[wrongAt(closest)];
  const slot = closest.slots[wrongAt(closest)];
  const { first } = operand;
  const isName = first === operand.last && first.kind === "name";
  if (isName && slot.accepts[0] === "register" && (reportBadRegister(first, report) || reportLetterO(first, report)))
    return;
  const found = brief(textOf(operand));
  const sibling = siblingFor(name, operands, vocabulary);
  if (sibling) {
    const message = t("{0} cannot take {1} here. Use {2}.", name, found, sibling);
    return report.error("operands", message, operand, changeTo(statement.first, sibling));
  }
  const asAddress = slot.role === "address" && operand.kind === "register" ? `0(${first.text})` : undefined;
  report.error("operands", expectation(slot, found), operand, changeTo(first, asAddress));
}
