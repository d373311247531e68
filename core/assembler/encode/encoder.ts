/**
 * A mnemonic has several forms: the real instruction, and expansions for operands that do not fit it. The encoder takes
 * the first form that fits, in three stages, because the size is needed before labels have addresses:
 *
 * - the constructor chooses every form, and assumes that labels fit the short one wherever MARS would;
 * - `widen`, after each round of layout, chooses again where that proved wrong;
 * - `encode` makes the words, once all addresses are final, and changes no size.
 *
 * Where programs are encoded by hand, or a file gives branch targets as numbers, the writer has counted on one word for
 * each real instruction. There it is never expanded, and an operand that does not fit is an error.
 */
import { t } from "../../base/l10n";
import type { Machine } from "../../machine/machine";
import { reportShape, siblingFor } from "../checks/advice";
import { checkOperands, reportRange } from "../checks/operand-checks";
import { changeTo, type Report } from "../report";
import type { Operand } from "../syntax/operands";
import type { InstructionStatement } from "../syntax/statements";
import { spanOf } from "../syntax/tokens";
import { Expansion } from "./expand";
import {
  fitsSigned,
  hasShape,
  isHalfOperand,
  operandFor,
  within,
  type Form,
  type Slot,
  type Vocabulary,
} from "./forms";
import type { Symbols } from "./symbols";

/** Labels below this fit the offset of one instruction, as in MARS's compact layouts. */
const NEAR = 0x8000;

/** Chooses each instruction's form, which fixes its size, and later gives it its words. */
export class Encoder {
  /** The first numeric branch or jump operand, if any. With one, no real instruction may be expanded. */
  private readonly numericTarget: Operand | undefined;
  /** Statements that were given a short form before their labels had addresses. */
  private assumedShort: InstructionStatement[] = [];
  private readonly isCompact: boolean;
  private readonly borrowings = new Set<string>();

  constructor(
    private readonly statements: readonly InstructionStatement[],
    private readonly vocabulary: Vocabulary,
    private readonly symbols: Symbols,
    private readonly report: Report,
  ) {
    const { traits, memory } = vocabulary.machine;
    this.isCompact =
      vocabulary.dialect.buildsValues === "inAt" &&
      traits.isLabCpu &&
      memory.dataStart < NEAR &&
      memory.text.base < NEAR;
    for (const statement of statements) {
      for (const operand of statement.operands ?? []) symbols.resolve(operand);
      if (vocabulary.dialect.hasListings) this.numericTarget ??= numericTargetOf(statement);
    }
    for (const statement of statements) {
      statement.wide = this.startsWide(statement);
      this.plan(statement);
      if (
        !statement.wide &&
        statement.operands?.some(({ symbolic }, index) => symbolic && statement.form?.slots[index].role !== "target")
      )
        this.assumedShort.push(statement);
    }
  }

  /** Lengthens what the labels' addresses do not fit, or all that might not, and says whether anything changed. */
  widen(all: boolean): boolean {
    const before = this.assumedShort.length;
    this.assumedShort = this.assumedShort.filter((statement) => {
      const { form, operands = [] } = statement;
      const overflows = (slot: Slot, index: number): boolean => {
        const operand = operands[index];
        if (!operand.symbolic || slot.role === "target" || isHalfOperand(operand) || !this.symbols.resolve(operand))
          return false;
        return all || !(slot.max === Infinity ? fitsSigned(operand.value) : within(operand.value, slot));
      };
      if (!form?.slots.some(overflows) || (form.instruction && this.isOneWord(statement))) return true;
      statement.wide = true;
      this.plan(statement);
      return false;
    });
    return this.assumedShort.length < before;
  }

  encode(): void {
    for (const statement of this.statements) {
      const { form, operands = [] } = statement;
      if (!form) continue;
      let isKnown = true;
      for (const operand of operands) isKnown = this.symbols.resolve(operand) && isKnown;
      if (!isKnown) continue;
      const oneWord = this.isOneWord(statement);
      const expansion = new Expansion(statement, form, this.vocabulary, oneWord);
      if (!this.checkInstructions(statement, expansion)) continue;
      if (checkOperands(statement, expansion.words, oneWord, this.vocabulary.machine, this.report))
        statement.words = expansion.words.slice();
    }
  }

  /** A statement's words before labels have addresses. Its registers are right already. */
  draft(statement: InstructionStatement): readonly number[] {
    const { form } = statement;
    return form ? new Expansion(statement, form, this.vocabulary, this.isOneWord(statement)).words : [];
  }

  private isOneWord({ mnemonic }: InstructionStatement): boolean {
    return (
      mnemonic?.instruction !== undefined &&
      this.vocabulary.dialect.hasListings &&
      (this.numericTarget !== undefined || this.vocabulary.machine.traits.isHandEncoded)
    );
  }

  /** MARS shortens an address only in a compact layout, and only when it is a bare label. */
  private startsWide({ mnemonic, operands }: InstructionStatement): boolean {
    const last = operands?.at(-1);
    if (!mnemonic || !last?.symbolic || isHalfOperand(last)) return false;
    if (mnemonic.name !== "la" && mnemonic.forms[0].slots.at(-1)?.role !== "address") return false;
    return !this.isCompact || (last.expression?.right !== undefined && !this.vocabulary.machine.traits.isHandEncoded);
  }

  private fits(slot: Slot, operand: Operand, { wide }: InstructionStatement): boolean {
    if (slot.max === Infinity || !operand.expression) return true;
    if (slot.isLiteral) return !operand.symbolic && within(operand.value, slot);
    if (isHalfOperand(operand)) return slot.name !== "c";
    if (operand.symbolic) return !wide || slot.max < 0x7fff;
    return within(operand.value, slot) && (slot.name !== "c" || this.vocabulary.machine.traits.isHandEncoded);
  }

  private plan(statement: InstructionStatement): void {
    const { mnemonic, operands } = statement;
    if (!mnemonic || !operands) return;
    const oneWord = this.isOneWord(statement);
    let shaped: Form | undefined;
    for (const form of mnemonic.forms) {
      if (!hasShape(form, operands)) continue;
      shaped ??= form;
      if (!form.slots.every((slot, index) => this.fits(slot, operands[index], statement))) continue;
      const isSingle = form.instruction && (oneWord || form.slots.every(({ role }) => role !== "address"));
      const size = isSingle ? 4 : 4 * new Expansion(statement, form, this.vocabulary, oneWord).words.length;
      if (oneWord && size > 4) continue;
      statement.form = form;
      statement.size = size + (statement.slot ? 4 : 0);
      return;
    }
    // A real instruction keeps its form, and its fields are checked with their final values.
    statement.form = shaped?.instruction && shaped;
    statement.size = 4;
    if (this.report.isFull) return;
    if (!shaped) reportShape(statement, mnemonic, this.vocabulary, this.symbols, this.report);
    else if (!shaped.instruction) this.reportUnfit(statement, shaped, operands);
  }

  private reportUnfit(statement: InstructionStatement, form: Form, operands: readonly Operand[]): void {
    const { vocabulary, report, numericTarget } = this;
    const misfit = form.slots.findIndex((slot, index) => !this.fits(slot, operands[index], statement));
    if (misfit >= 0) return reportRange(operands[misfit], form.slots[misfit], report);
    const name = statement.mnemonic?.name ?? "";
    const fix = changeTo(statement.first, siblingFor(name, operands, vocabulary));
    if (vocabulary.machine.traits.isHandEncoded || !numericTarget) {
      const message = t(
        "On {0}, {1} is always one word, and these operands need more. Put the value in a register first.",
        vocabulary.machine.name,
        name,
      );
      return report.error("one-word", message, statement, fix);
    }
    const message = t(
      "With these operands {0} needs several words, which would move this file's numeric targets. Use labels as targets, or real operands here.",
      name,
    );
    const related = [{ span: spanOf(numericTarget), message: t("The first numeric target is here.") }];
    report.error("one-word", message, statement, { ...fix, related });
  }

  private checkInstructions({ first, mnemonic }: InstructionStatement, { missing, borrowed }: Expansion): boolean {
    if (!missing && !borrowed) return true;
    const machine = this.vocabulary.machine.name;
    const name = mnemonic?.name ?? "";
    const names = [...new Set(missing ?? borrowed)].join(", ");
    if (missing) {
      this.report.error(
        "missing-instruction",
        t("Here {0} expands to {1}, which {2} does not have.", name, names, machine),
        first,
      );
      return false;
    }
    // The student needs to add the instruction to their CPU only once, so only its first use gets the warning.
    if (this.borrowings.size === this.borrowings.add(`${name} ${names}`).size) return true;
    this.report.warning("extra-instruction", describeBorrowing(this.vocabulary.machine, name, names), first);
    return true;
  }
}

function describeBorrowing({ name: machine, isa }: Machine, name: string, names: string): string {
  if (isa.rules.reservesBorrowed) {
    return names === name
      ? t("{0} is not among the instructions of {1}, so it raises the RI exception.", name, machine)
      : t("Here {0} expands to {1}, which {2} does not have, so it raises the RI exception.", name, names, machine);
  }
  return names === name
    ? t("{0} is not among the instructions of {1}. It runs here, but your CPU needs it added.", name, machine)
    : t(
        "Here {0} expands to {1}, which {2} does not have. It runs here, but your CPU needs it added.",
        name,
        names,
        machine,
      );
}

function numericTargetOf({ mnemonic, operands }: InstructionStatement): Operand | undefined {
  const target =
    operands &&
    operandFor(
      "target",
      mnemonic?.forms.find((form) => hasShape(form, operands)),
      operands,
    );
  return target?.symbolic ? undefined : target;
}
