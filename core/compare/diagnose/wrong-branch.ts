/** When a write comes from the wrong instruction, the fault is usually in a branch before it, which logs nothing. */
import { targetOf } from "../../machine/disassemble";
import { wordAt, type Program } from "../../machine/program";
import { fromHex } from "../digits";
import type { SeenWrite } from "../log/writes";
import type { Reference } from "../reference";
import {
  destinationsOf,
  effectsOfWord,
  extendedImmediate,
  evaluate,
  isLogged,
  namesRead,
  nextAddress,
  sourcesOf,
} from "../semantics";
import type { ExecutedInstruction } from "./state-before";

const LONGEST_SILENCE = 256;

export interface WrongBranch {
  readonly step: ExecutedInstruction;
  /** Where the model goes after it, and where the user's CPU must have gone. */
  readonly expected: number;
  readonly observed: number;
  readonly kind: "taken" | "not-taken" | "target";
}

/** Whether the instruction at `address` can have made the write: by the write's own address, or else by its place. */
export function canMake(program: Program, address: number, seen: SeenWrite): boolean {
  if (seen.pc !== undefined) return address === fromHex(seen.pc);
  const word = wordAt(program, address);
  if (word === undefined) return false;
  return seen.kind === "memory"
    ? effectsOfWord(program.machine, word).memory !== undefined
    : destinationsOf(program.machine, word).includes(fromHex(seen.place) ?? -1);
}

/** Whether the first write from `start` on can be `seen`. `forks` allows other branches on the way. */
function leadsTo(program: Program, start: number, seen: SeenWrite, forks: boolean): boolean {
  const { machine } = program;
  const reached = new Set([start]);
  for (const address of reached) {
    const word = wordAt(program, address);
    if (canMake(program, address, seen)) return true;
    if (word === undefined || isLogged(machine, word) || reached.size > LONGEST_SILENCE) continue;
    const target = targetOf(machine, word, address);
    const isConditional = namesRead(machine, word).includes("next");
    if (target !== undefined && machine.delaySlot && canMake(program, address + 4, seen)) return true;
    if (target !== undefined && (forks || !isConditional)) reached.add(target);
    if (isConditional ? forks : !effectsOfWord(machine, word).pc) reached.add(address + 4);
  }
  return false;
}

/** Where the model goes after a branch or jump; undefined for any other instruction. */
export function destinationOf(
  { program: { machine } }: Reference,
  { fetched, registers }: ExecutedInstruction,
): number | undefined {
  const { pc } = effectsOfWord(machine, fetched.word);
  return pc && evaluate(machine, { pc }, fetched, registers, { peek: () => 0, poke: () => false }).pc;
}

function wrongBranchesAt(
  model: Reference,
  step: ExecutedInstruction,
  earlier: readonly ExecutedInstruction[],
): WrongBranch[] {
  const { machine } = model.program;
  const { pc, word } = step.fetched;
  const expected = destinationOf(model, step);
  if (expected === undefined) return [];
  const [target, next] = [targetOf(machine, word, pc), nextAddress(machine, pc)];
  const wrongBranch = (kind: WrongBranch["kind"], observed: number): WrongBranch => ({
    step,
    expected,
    observed,
    kind,
  });
  if (expected === next) return target === undefined || target === next ? [] : [wrongBranch("taken", target)];
  const [source] = sourcesOf(machine, word);
  const stale = target === undefined ? earlier.slice(-4).map(({ registers }) => registers[source] >>> 0) : [];
  // An offset may be extended with zeros, or not be shifted.
  const offsets = [4 * extendedImmediate(word, false), extendedImmediate(word, true)];
  const miscounted = namesRead(machine, word).includes("branch_target")
    ? offsets.map((offset) => (pc + machine.branchBase + offset) >>> 0)
    : [];
  const targets = [expected - 4, expected + 4, ...stale, ...miscounted].filter((address) => address !== expected);
  return [wrongBranch("not-taken", next), ...targets.map((address) => wrongBranch("target", address))];
}

/**
 * The jump that put the PC `distance` away from the model's. A ROM ignores its address's upper bits, so the right
 * instructions still run there. `isPcProven`: it was right before `first`, so its reset value is not the cause.
 */
export function findDisplacingJump(
  model: Reference,
  steps: readonly ExecutedInstruction[],
  first: number,
  distance: number,
  isPcProven: boolean,
): WrongBranch | undefined {
  const displaced = steps.slice(first).flatMap((step): WrongBranch | [] => {
    const expected = destinationOf(model, step);
    if (expected === undefined || expected === nextAddress(model.program.machine, step.fetched.pc)) return [];
    return { step, expected, observed: (expected + distance) >>> 0, kind: "target" };
  });
  const isKnownMistake = ({ step, observed }: WrongBranch): boolean =>
    wrongBranchesAt(model, step, []).some((wrong) => wrong.observed === observed);
  return displaced.find(isKnownMistake) ?? (isPcProven ? displaced.at(0) : undefined);
}

/** The simplest wrong turn, at one of `steps` from `first` on, that makes `seen` the next write. */
export function findWrongBranch(
  model: Reference,
  steps: readonly ExecutedInstruction[],
  first: number,
  seen: SeenWrite,
): WrongBranch | undefined {
  const wrongBranches = steps.flatMap((step, index) =>
    index < first ? [] : wrongBranchesAt(model, step, steps.slice(0, index)),
  );
  const leading = (forks: boolean): WrongBranch | undefined =>
    wrongBranches.find(({ observed }) => leadsTo(model.program, observed, seen, forks));
  return leading(false) ?? leading(true);
}
