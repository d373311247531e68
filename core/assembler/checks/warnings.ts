import { hex32 } from "../../base/bits";
import type { Span } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import { effectsOf, masksAddress } from "../../isa/effects";
import type { Instruction } from "../../isa/instruction";
import { targetOf } from "../../machine/disassemble";
import { fetchedAddress, type Machine } from "../../machine/machine";
import { wordAt, type Program } from "../../machine/program";
import { decode } from "../../sim/execute/decode";
import type { Op } from "../../sim/execute/op";
import { operandFor } from "../encode/forms";
import type { Report } from "../report";
import type { InstructionStatement } from "../syntax/statements";
import { spanOf } from "../syntax/tokens";
import { checkAtRegister } from "./at-register";
import { checkCommentWords } from "./comment-words";
import { checkVariableOperands } from "./variable-operand";

/** Looks for programs that assemble, yet will not do what their writer meant. */
class Inspector {
  /** What these checks ask of an Op's kind is the same for every word of one instruction. */
  private readonly samples = new Map<Instruction | undefined, Op>();
  private readonly machine: Machine;

  constructor(
    private readonly program: Program,
    private readonly report: Report,
  ) {
    this.machine = program.machine;
  }

  private kindOf(word: number): Op {
    const instruction = this.machine.isa.decode(word);
    const sample = this.samples.get(instruction) ?? decode(this.machine, word);
    this.samples.set(instruction, sample);
    return sample;
  }

  alignment({ form, operands = [], words, mnemonic }: InstructionStatement): void {
    const operand = operandFor("address", form, operands);
    if (!operand || operand.register !== 0 || operand.value % 8 === 0 || /^(?:u|[ls]w[lr]$)/.test(mnemonic?.name ?? ""))
      return;
    const { size, instruction, loads, stores } = this.kindOf(words[words.length - 1]);
    const needed = instruction?.operands[0].kind === "double" ? 8 : size;
    // A machine file's own access may mask its address.
    if (!(loads || stores) || operand.value % needed === 0 || (instruction && masksAddress(effectsOf(instruction))))
      return;
    const message = t(
      "{0} needs an address that is a multiple of {1}, and this is {2}.",
      mnemonic?.name ?? "",
      needed,
      hex32(operand.value),
    );
    this.report.warning("unaligned-address", message, operand);
  }

  numericTarget({ form, operands = [], words, address }: InstructionStatement): void {
    const operand = operandFor("target", form, operands);
    if (!operand || operand.symbolic) return;
    const target = targetOf(this.machine, words[words.length - 1], address + 4 * (words.length - 1)) ?? 0;
    // Going to just past the last instruction is a way to end.
    const isInside = [target, target - 4].some(
      (at) => wordAt(this.program, fetchedAddress(this.machine, at)) !== undefined,
    );
    if (isInside) return;
    const message = form?.instruction?.operands.some(({ kind }) => kind === "jump")
      ? t("This goes to {0}, outside the program. A number after a jump is a byte address.", hex32(target))
      : t(
          "This goes to {0}, outside the program. A number after a branch is its offset field, in words.",
          hex32(target),
        );
    this.report.warning("target-outside", message, operand);
  }

  delaySlot(branch: InstructionStatement, slot: InstructionStatement): void {
    const { transfers, instruction } = this.kindOf(branch.words[branch.words.length - 1]);
    if (!transfers || instruction?.name === "eret" || slot.address !== branch.address + branch.size) return;
    const isBranch = this.kindOf(slot.words[0]).transfers;
    if (!isBranch && slot.words.length === 1) return;
    const { line } = branch.first;
    const indent = line.text.slice(0, branch.first.start).replace(/[^\t]/g, " ");
    const end = { ...spanOf(branch), column: line.text.length + 1, endColumn: line.text.length + 1 };
    const fixes = [{ title: t("Put a nop in the delay slot"), edits: [{ span: end, text: `\n${indent}nop` }] }];
    const extras = { fixes, related: [{ span: spanOf(branch), message: t("The delay slot is this branch's.") }] };
    if (isBranch) {
      const message = t("A branch or jump in a delay slot has no defined meaning. Put a nop before it.");
      return this.report.warning("branch-in-delay-slot", message, slot, extras);
    }
    const message = t(
      "This expands to {0} words, and only the first is in the delay slot. Put a nop before it.",
      slot.words.length,
    );
    this.report.warning("split-delay-slot", message, slot, extras);
  }
}

/** For a CPU that does not start at its first word. */
export function checkResetAddress(program: Program, report: Report): void {
  const { machine, text, entry, isImage } = program;
  // A handler may be assembled on its own.
  if (
    text.every(({ kernel }) => kernel) ||
    machine.memory.resetPc === undefined ||
    wordAt(program, entry) !== undefined
  )
    return;
  const { span } = text[0].origins[0];
  const start: Span = { ...span, column: 1, endColumn: 1 };
  const directive = `.text ${hex32(entry)}`;
  const message = t("{0} starts at {1}, where this program has no instruction.", machine.name, hex32(entry));
  const fixes = isImage
    ? []
    : [{ title: t("Insert {0}", directive), edits: [{ span: start, text: `${directive}\n` }] }];
  report.warning("no-code-at-reset", message, span, { fixes });
}

export function checkProgram(program: Program, all: readonly InstructionStatement[], report: Report): void {
  const { machine } = program;
  const statements = all.filter(({ words }) => words.length > 0);
  const inspector = new Inspector(program, report);
  statements.forEach((statement, index) => {
    inspector.alignment(statement);
    inspector.numericTarget(statement);
    if (machine.delaySlot && index > 0) inspector.delaySlot(statements[index - 1], statement);
  });
  if (statements.some(({ size }) => size > 4)) checkAtRegister(statements, machine, report);
  checkVariableOperands(statements, program, report);
  checkCommentWords(statements, machine, report);
  checkResetAddress(program, report);
}
