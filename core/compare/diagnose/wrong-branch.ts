/** When a write comes from the wrong instruction, the fault is usually in a branch before it, which logs nothing. */
import { targetOf } from "../../isa/disassemble";
import { wordAt, type Program } from "../../machine/program";
import type { Model } from "../reference";
import type { Step } from "./state-before";
import { effectsOfWord, evaluate, isLogged, namesRead, nextAddress, sourcesOf } from "../semantics";

const LONGEST_SILENCE = 256;

export interface Detour {
  readonly step: Step;
  /** Where the model goes after it, and where the user's CPU must have gone. */
  readonly expected: number;
  readonly observed: number;
  readonly kind: "taken" | "not-taken" | "target";
}

/** Whether the first write from `start` on can be the one at `writer`. `forks` allows other branches on the way. */
function leadsTo(program: Program, start: number, writer: number, forks: boolean): boolean {
  const { machine } = program;
  const reached = new Set([start]);
  for (const address of reached) {
    const word = wordAt(program, address);
    if (address === writer) return true;
    if (word === undefined || isLogged(machine, word) || reached.size > LONGEST_SILENCE) continue;
    const target = targetOf(machine, word, address);
    const isConditional = namesRead(machine, word).includes("next");
    if (target !== undefined && machine.delaySlot && address + 4 === writer) return true;
    if (target !== undefined && (forks || !isConditional)) reached.add(target);
    if (isConditional ? forks : !effectsOfWord(machine, word).pc) reached.add(address + 4);
  }
  return false;
}

/** Where the model goes after a branch or jump; undefined for any other instruction. */
export function destinationOf({ program: { machine } }: Model, { occupant, registers }: Step): number | undefined {
  const { pc } = effectsOfWord(machine, occupant.word);
  return pc && evaluate(machine, { pc }, occupant, registers, { peek: () => 0, poke: () => false }).pc;
}

function detoursAt(model: Model, step: Step, earlier: readonly Step[]): Detour[] {
  const { machine } = model.program;
  const { pc, word } = step.occupant;
  const expected = destinationOf(model, step);
  if (expected === undefined) return [];
  const [target, next] = [targetOf(machine, word, pc), nextAddress(machine, pc)];
  const detour = (kind: Detour["kind"], observed: number): Detour => ({ step, expected, observed, kind });
  if (expected === next) return target === undefined || target === next ? [] : [detour("taken", target)];
  const [source] = sourcesOf(machine, word);
  const stale = target === undefined ? earlier.slice(-4).map(({ registers }) => registers[source] >>> 0) : [];
  const targets = [expected - 4, expected + 4, ...stale].filter((address) => address !== expected);
  return [detour("not-taken", next), ...targets.map((address) => detour("target", address))];
}

/** The simplest wrong turn, at one of `steps` from `first` on, that makes `writer` the next instruction to write. */
export function findDetour(model: Model, steps: readonly Step[], first: number, writer: number): Detour | undefined {
  const detours = steps.flatMap((step, index) => (index < first ? [] : detoursAt(model, step, steps.slice(0, index))));
  const leading = (forks: boolean): Detour | undefined =>
    detours.find(({ observed }) => leadsTo(model.program, observed, writer, forks));
  return leading(false) ?? leading(true);
}
