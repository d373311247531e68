/** A delay slot that runs though its branch nullifies it. */
import { hex } from "../../base/bits";
import { t } from "../../base/l10n";
import type { Blame, SeenWrite } from "../log/writes";
import type { Reference } from "../reference";
import { effectsOfWord, evaluate } from "../semantics";
import type { ExecutedInstruction } from "./state-before";
import { canMake } from "./wrong-branch";

/** Undefined for an instruction that never does. */
export function nullifiesSlot(
  { program }: Reference,
  { fetched, registers }: ExecutedInstruction,
): boolean | undefined {
  const { nullify } = effectsOfWord(program.machine, fetched.word);
  const memory = { peek: () => 0, poke: () => false };
  return nullify && evaluate(program.machine, { nullify }, fetched, registers, memory).nullify !== 0;
}

/** `steps` ran just before the write that is due. */
export function blameNullifiedSlot(
  model: Reference,
  steps: readonly ExecutedInstruction[],
  seen: SeenWrite,
): Blame | undefined {
  const step = steps.find((one) => nullifiesSlot(model, one) && canMake(model.program, one.fetched.pc + 4, seen));
  if (!step) return undefined;
  const { fetched, cycle } = step;
  const summary = t(
    "This should nullify its delay slot, but your CPU's next write fits the instruction there, at {0}.",
    hex(fetched.pc + 4),
  );
  return { fetched, cycle, field: "pc", summary, hints: [] };
}
