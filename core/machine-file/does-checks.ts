/** What a `does` that parses may still get wrong, for its instruction's word or for its machine's datapath. */
import { t } from "../base/l10n";
import { findOuterLocal } from "../expression/loops";
import { armsOf, ExpressionError, isName, nodesOf, type Expression } from "../expression/tree";
import { REGISTER_NUMBERS } from "../isa/chosen-registers";
import { effectsOf, parseDoes, readsMemory, type Effects } from "../isa/effects";
import { maskOfFields, OPERANDS, type Instruction } from "../isa/instruction";
import { MIPS32 } from "../isa/tables";
import type { Machine } from "../machine/machine";
import { checkNames } from "../sim/execute/routines/expression";

/** The fields that must be in the word for each of these names to mean anything. */
const FIELDS_OF_NAMES = new Map<string, string>([
  ...["rs", "rt", "rd", "sa", "imm", "offset", "target"].map((name) => [name, name] as const),
  ["branch_target", "offset"],
  ["jump_target", "target"],
  ...REGISTER_NUMBERS,
]);

/** For a delay slot that is turned on or off after the instructions were checked. No standard one minds. */
export function delaySlotProblem({ delaySlot, isa }: Machine): string | undefined {
  const added = isa.own.filter(({ name, does }) => !Object.hasOwn(MIPS32, name) || does !== MIPS32[name].does);
  if (!delaySlot) {
    const nullifying = added.find((instruction) => effectsOf(instruction).nullify);
    return nullifying && t("{0} has nullify, which needs a CPU with a delay slot.", nullifying.name);
  }
  const late = added.find((instruction) => readsMemory(effectsOf(instruction).pc));
  return late && t("{0} takes the next pc from memory, which a CPU with a delay slot cannot do.", late.name);
}

function checkFields({ selector, mask }: Instruction, nodes: readonly Expression[]): void {
  for (const node of nodes) {
    const field = node.kind === "name" ? FIELDS_OF_NAMES.get(node.name) : undefined;
    if (field && maskOfFields([OPERANDS[field].field]) & ~(selector | ~mask))
      throw new ExpressionError(t("{0} is used here, but is not in the syntax. Add it there.", field), node);
  }
}

/** A datapath has one address, and few ports to its registers. */
function checkLoops(nodes: readonly Expression[]): void {
  for (const node of nodes) {
    const place = node.kind === "memory" ? node.address : node.kind === "register" ? node.number : undefined;
    const local = place && findOuterLocal(place);
    if (local) throw new ExpressionError(t("A loop goes over bits, and cannot go over addresses or registers."), local);
  }
}

const isRegisterField = (node: Expression): boolean => isName(node, "rs", "rt", "rd");

/**
 * In MIPS manuals and exams, `GPR[rt]` is the register rt. Here it is the one whose number rt holds. It is taken for the
 * manual's where a `does` names its registers in no other way, or sets it beside another number: `GPR[c ? 31 : rt]`.
 */
function checkManualNotation(nodes: readonly Expression[]): void {
  const numbers = nodes.flatMap((node) => (node.kind === "register" ? [node.number] : []));
  const fields = nodes.filter(isRegisterField);
  const arms = numbers.filter(({ kind }) => kind === "choice").flatMap(armsOf);
  const field = fields.every((one) => numbers.includes(one)) ? fields.at(0) : arms.find(isRegisterField);
  if (field?.kind !== "name") return;
  throw new ExpressionError(
    t(
      "Here {0} is the register's value. For the register itself, write {0} without GPR, or GPR[{0}_number]. To choose a register by the value, write GPR[{0}[4:0]].",
      field.name,
    ),
    field,
  );
}

function checkTransfer({ pc, nullify }: Effects, { traits, delaySlot, builtIn }: Machine): void {
  if (pc && readsMemory(pc) && (delaySlot || !traits.runsAllOfMips32)) {
    throw new ExpressionError(
      t("On {0} the next pc is settled before memory is read, so it cannot come from memory.", builtIn),
      pc.target,
    );
  }
  if (!nullify) return;
  const refuse = (message: string): ExpressionError => new ExpressionError(message, nullify.target);
  if (!pc) throw refuse(t("Only a branch or jump has a delay slot to nullify. Assign pc too."));
  if (!delaySlot) throw refuse(t("This machine has no delay slot to nullify. Leave nullify out."));
  if (readsMemory(nullify))
    throw refuse(t("The delay slot has begun before memory is read, so nullify cannot come from memory."));
}

/** Throws an ExpressionError. */
export function checkDoes(instruction: Instruction, machine: Machine): void {
  const effects = effectsOf(instruction);
  const { assignments, lets } = parseDoes(instruction.does ?? "");
  const trees = [...lets, ...assignments.flatMap(({ target, value }) => [target, value])];
  checkNames(trees.filter((tree) => !isName(tree, "nullify") || !assignments.some(({ target }) => target === tree)));
  const nodes = [...new Set(trees.flatMap(nodesOf))];
  checkFields(instruction, nodes);
  checkLoops(nodes);
  checkManualNotation(nodes);
  checkTransfer(effects, machine);
}
