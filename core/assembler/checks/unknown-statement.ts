/** Explains a statement whose first token is no instruction, directive or matching macro. */
import { t } from "../../base/l10n";
import { BUILT_INS } from "../../machine-file/built-ins";
import { builtInMachine } from "../../machine-file/resolve";
import { isDialectInstruction } from "../../machine/dialects";
import type { Machine } from "../../machine/machine";
import { modelOf } from "../../sim/models/registry";
import { hasShape, isStandard, type Vocabulary } from "../encode/forms";
import { TWINS } from "../encode/pseudo";
import type { Symbols } from "../encode/symbols";
import { brief, changeTo, replacement, Report } from "../report";
import { directiveName, DIRECTIVES } from "../syntax/directives";
import type { Macro } from "../syntax/macros";
import { namesIn, parseOperands } from "../syntax/operands";
import { addColon, reportGlued, reportMissingColon, reportUnexpected } from "../syntax/spelling";
import type { Statement } from "../syntax/statements";
import { isMark, spanOf, type Token } from "../syntax/tokens";
import { siblingFor } from "./advice";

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

/** What a file has defined and used, once all of it has been read. */
export interface Scope {
  readonly vocabulary: Vocabulary;
  readonly macros: ReadonlyMap<string, readonly Macro[]>;
  readonly symbols: Symbols;
  readonly statements: readonly Statement[];
}

export function reportUnknown(lines: readonly (readonly Token[])[], scope: Scope, report: Report): void {
  if (lines.length === 0) return;
  const wanted = undefinedNames(scope);
  for (const tokens of lines) {
    if (report.isFull) return;
    const [head, next] = tokens;
    if (head.kind !== "name" && isMark(next, ":")) {
      report.error("syntax", t("{0} cannot be a label. A label starts with a letter or _.", brief(head.text)), head);
    } else if (head.kind !== "name") reportUnexpected(head, report);
    else if (scope.macros.has(head.text)) reportBadCall(head, scope, report);
    else if (isLabel(tokens, wanted, scope)) {
      scope.symbols.lackingColon.add(head.text);
      reportMissingColon(head, report);
    } else if (!reportUnavailable(head, scope.vocabulary, report)) reportMisspelt(tokens, scope, report);
  }
}

function undefinedNames({ statements, symbols }: Scope): Set<string> {
  const operands = statements.flatMap((statement) => ("operands" in statement && statement.operands) || []);
  const used = [
    ...operands.flatMap(({ expression }) => namesIn(expression)),
    ...symbols.globals.map(({ text }) => text),
  ];
  return new Set(used.filter((name) => !symbols.byName.has(name)));
}

/** Short labels are all near some mnemonic, so spelling cannot tell. What follows the name can, and so can its uses. */
function isLabel([head, next, third]: readonly Token[], wanted: ReadonlySet<string>, scope: Scope): boolean {
  const { vocabulary, macros, symbols } = scope;
  if (!next) return wanted.has(head.text);
  // In `jla sub`, sub is the label.
  if (next.kind !== "name" || third?.gap === "comma" || (!third && symbols.byName.has(next.text))) return false;
  if (wanted.has(head.text) || next.text[0] === "." || macros.has(next.text)) return true;
  const forms = vocabulary.find(next.text)?.forms;
  return third
    ? forms !== undefined || isStandard(next.text.toLowerCase())
    : !!forms?.some((form) => hasShape(form, []));
}

function reportBadCall(head: Token, { macros }: Scope, report: Report): void {
  const overloads = macros.get(head.text) ?? [];
  const typed = brief(head.text);
  const related = overloads
    .slice(0, 8)
    .map((macro) => ({ span: spanOf(macro.name), message: t("The macro is defined here.") }));
  const counts = [...new Set(overloads.map(({ parameters }) => parameters.length))].join(", ");
  const { line } = overloads[0].name;
  const message =
    line.source === head.line.source && line.number > head.line.number
      ? t("The macro {0} is called before it is defined. Move its definition above this line.", typed)
      : t("The macro {0} is not defined for this many arguments. It takes: {1}.", typed, counts);
  report.error("macro", message, head, { related });
}

/** Reports an instruction that exists, but not on this machine or in this dialect, if that is what the line has. */
function reportUnavailable(head: Token, vocabulary: Vocabulary, report: Report): boolean {
  const { machine } = vocabulary;
  const name = head.text.toLowerCase();
  if (name === "li.s" || name === "li.d") {
    const message = t(
      "MARS has no {0}. Put the number in .data with .float or .double, and load it with l.s or l.d.",
      name,
    );
    report.error("unknown-instruction", message, head);
  } else if (isStandard(name)) reportMissing(head, name, vocabulary, report);
  else if (isDialectInstruction(name, machine)) {
    const message = t("{0} has no {1}. Rewrite the line with instructions that it has.", machine.name, name);
    report.error("unknown-instruction", message, head);
  } else {
    const machines = machinesWith(name, machine);
    if (machines.length === 0) return false;
    const message = t(
      "{0} has no {1}. It is an instruction of {2}: to use that CPU, put # machine: {3} at the top.",
      machine.name,
      name,
      machines.join(", "),
      machines[0],
    );
    report.error("unknown-instruction", message, head, { machines });
  }
  return true;
}

function reportMisspelt(tokens: readonly Token[], scope: Scope, report: Report): void {
  const { vocabulary, symbols } = scope;
  const [head, next] = tokens;
  const [typed, name] = [brief(head.text), head.text.toLowerCase()];
  if (DIRECTIVES.has(directiveName(`.${name}`))) {
    const message = t("A directive starts with a dot. Write .{0}.", name);
    return report.error("unknown-instruction", message, head, changeTo(head, `.${name}`));
  }
  const isGlued = (start: string, rest: string): boolean =>
    vocabulary.find(start) !== undefined &&
    (rest[0] === "$" || (!next && /^[jb]/.test(name) && symbols.byName.has(rest)));
  if (reportGlued(head, isGlued, report)) return;

  const meant = meantInstruction(tokens, scope, report);
  const fixes = meant ? [replacement(spanOf(head.written ?? head), meant)] : [];
  const message = next
    ? meant
      ? t("There is no instruction {0}. Did you mean {1}?", typed, meant)
      : t("There is no instruction or macro {0} on {1}.", typed, vocabulary.machine.name)
    : meant
      ? t("There is no instruction {0}. Did you mean {1}? If it is a label, it needs a colon.", typed, meant)
      : t("There is no instruction {0}. If it is a label, it needs a colon.", typed);
  report.error("unknown-instruction", message, head, { fixes: next ? fixes : [...fixes, addColon(head)] });
}

/** An instruction that takes the line's operands is likelier than one that is only spelt alike. */
function meantInstruction(tokens: readonly Token[], scope: Scope, report: Report): string | undefined {
  const { vocabulary, macros } = scope;
  const name = tokens[0].text.toLowerCase();
  const isAlone = tokens.length === 1;
  // Brackets round a macro's arguments are no operands.
  const operands = isMark(tokens[1], "(") ? undefined : parseOperands(tokens, 1, new Report());
  const fits = (other: string): boolean =>
    operands !== undefined && !!vocabulary.find(other)?.forms.some((form) => hasShape(form, operands));

  const foreign = FOREIGN_MNEMONICS.get(name) ?? "";
  const [mnemonic, ownOperand] = foreign.split(" ");
  if (vocabulary.find(mnemonic) && (!isAlone || ownOperand || fits(mnemonic))) {
    const hasName = operands?.some(({ expression }) => namesIn(expression).length > 0);
    return (operands && !hasName && !fits(foreign) && siblingFor(foreign, operands, vocabulary)) || foreign;
  }
  const names = vocabulary.names();
  const fitting = report.suggest(name, [...names.filter(fits), ...macros.keys()]);
  return fitting ?? (isAlone ? undefined : report.suggest(name, names));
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
