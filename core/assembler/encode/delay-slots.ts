/**
 * Fills delay slots as GNU as does outside `.set noreorder`: with the word before the branch where that changes nothing, and
 * otherwise with a nop. A statement of one word changes places with the branch. A longer one lends its last word.
 */
import { effectsOf } from "../../isa/effects";
import type { Machine } from "../../machine/machine";
import { decode } from "../../sim/execute/decode";
import { UNCHOSEN, type Op } from "../../sim/execute/op";
import { namesIn } from "../syntax/operands";
import type { InstructionStatement, Statement } from "../syntax/statements";
import type { Encoder } from "./encoder";
import { isHalfOperand } from "./forms";

const NEVER_IN_SLOT = /^(?:syscall|break|sync|eret|t(?:eq|ne|ge|lt)i?u?)$/;

function reads(op: Op, register: number): boolean {
  return op.awaited.some((source) => source.register === register);
}

function canSwap(before: Op, branch: Op): boolean {
  if (before.transfers || branch.instruction?.annulsSlot || NEVER_IN_SLOT.test(before.instruction?.name ?? ""))
    return false;
  const mayNullify = branch.instruction && effectsOf(branch.instruction).nullify;
  if (mayNullify || before.dest === UNCHOSEN || branch.dest === UNCHOSEN) return false;
  const needsResult = before.dest > 0 && reads(branch, before.dest);
  return !needsResult && !(branch.dest > 0 && (branch.dest === before.dest || reads(before, branch.dest)));
}

/**
 * Whether its size is still open: here, because it waits for a label; or in GNU as, because a label further down might turn
 * out to be near $gp.
 */
function mayChangeSize({ operands = [], wide }: InstructionStatement, labelsAbove: ReadonlySet<string>): boolean {
  const symbolic = operands.filter((operand) => operand.symbolic && !isHalfOperand(operand));
  return symbolic.some(
    ({ expression }) => !wide || (expression && !namesIn(expression).some((name) => labelsAbove.has(name))),
  );
}

/** Before layout. It changes the order of `statements`, and their sizes. */
export function planDelaySlots(statements: Statement[], encoder: Encoder, machine: Machine): void {
  /** The instruction that a branch could take a word from: no label, and nothing placed by hand, is in the way. */
  let movable: InstructionStatement | undefined;
  let followsFixed = false;
  const labelsAbove = new Set<string>();
  for (const [index, statement] of statements.entries()) {
    const before = movable;
    movable = undefined;
    if (statement.kind === "label") labelsAbove.add(statement.symbol.name.text);
    if (statement.kind !== "instruction") continue;
    const ops = encoder.draft(statement).map((word) => decode(machine, word));
    const last = ops.at(-1);
    // Some expansions have a branch of their own, whose slot counts as placed by hand.
    const followsSlot: boolean | undefined = ops.length > 1 ? ops.at(-3)?.transfers : followsFixed;
    if (statement.reorders && last && !last.transfers && !followsSlot) movable = statement;
    followsFixed = !statement.reorders || (ops.length > 1 && followsSlot === true);
    if (!statement.reorders || !last?.transfers) continue;

    const lent = before && ops.length === 1 && !mayChangeSize(before, labelsAbove) ? encoder.draft(before) : [];
    const isSwapped = lent.length > 0 && canSwap(decode(machine, lent[lent.length - 1]), last);
    if (before && isSwapped && lent.length === 1) [statements[index - 1], statements[index]] = [statement, before];
    else {
      statement.slot = before && isSwapped ? before : "nop";
      statement.size += 4;
      if (statement.slot !== "nop") statement.slot.size -= 4;
    }
  }
}

/** After encoding. */
export function fillDelaySlots(statements: readonly InstructionStatement[]): void {
  for (const statement of statements) {
    const { slot, words } = statement;
    if (!slot) continue;
    if (words.length > 0) statement.words = [...words, slot === "nop" ? 0 : (slot.words.at(-1) ?? 0)];
    if (slot !== "nop") slot.words = slot.words.slice(0, -1);
  }
}
