/** What the generator knows of an instruction. All of it comes from the trees of `does`. */
import { interned } from "../base/text";
import { compileWord, type Reader, type Scope } from "../expression/compile";
import { findOuterLocal } from "../expression/loops";
import { armsOf, nodesOf, type Expression } from "../expression/tree";
import { CHOSEN, possibleRegisters } from "../isa/chosen-registers";
import {
  chosenDestination,
  chosenSources,
  destinationName,
  effectsOf,
  evaluatedNodes,
  isConditional,
  isRegisterName,
  mainAccess,
  namesIn,
  namesReadBy,
  readsMemory,
  type Effects,
  type Update,
} from "../isa/effects";
import type { Instruction } from "../isa/instruction";
import { MIPS32 } from "../isa/tables";
import { compileUpdate, doesScope } from "../machine/does";
import { commonShape } from "../sim/execute/shapes";

/** A program would do something that its course leaves open, so right CPUs may differ on it. It is thrown often. */
export const UNDEFINED = new Error("undefined behaviour");

/** Runs `action`, and gives undefined if it meets undefined behaviour. */
export function ifDefined<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error === UNDEFINED) return undefined;
    throw error;
  }
}

/** The values behind the names of a `does`. */
export interface Inputs {
  read(name: string): number;
  load(address: number, size: number): number;
}

/** What one execution writes. Values are signed. */
export interface Outcome {
  readonly register?: number;
  readonly hi?: number;
  readonly lo?: number;
  readonly pc?: number;
  readonly nullifies?: boolean;
  /** The registers that its `GPR[…]` have chosen. */
  readonly chosenWrite?: number;
  readonly chosenReads?: readonly number[];
  readonly store?: { readonly address: number; readonly size: number; readonly value: number };
}

/** Where a result comes from, and what an operand is for. A pipeline treats each of these in its own way. */
export type ProducerKind = "alu" | "load" | "link" | "hilo";
export type ConsumerKind = "alu" | "address" | "store" | "branch" | "jump" | "hilo";

export interface Semantics {
  /** The general registers that it reads and writes, as `does` names them: `rs`, `$31`, or CHOSEN. */
  readonly sources: readonly { readonly name: string; readonly kind: ConsumerKind }[];
  readonly destination?: string;
  /** For each arm of each `GPR[…]`: the registers that it can choose. */
  readonly choices: Readonly<Record<"source" | "destination", readonly (readonly number[])[]>>;
  /** Its data may make it leave a register alone that it could write. */
  readonly mayKeep: boolean;
  readonly mayNullify: boolean;
  /** Its `does` is no standard instruction's; and no plain datapath can do it either, so its operands need a search. */
  readonly isAdded: boolean;
  readonly isInvented: boolean;
  /** All the names that it reads. */
  readonly names: ReadonlySet<string>;
  readonly produces?: ProducerKind;
  readonly readsHiLo: readonly ("hi" | "lo")[];
  readonly writesHiLo: readonly ("hi" | "lo")[];
  readonly transfers: boolean;
  readonly isConditional: boolean;
  readonly loads: boolean;
  readonly stores: boolean;
  readonly access?: { readonly size: number; readonly names: ReadonlySet<string>; address(inputs: Inputs): number };
  /** The fields that its operands fill: `rs`, `imm`; and `label` for a branch's or jump's. */
  readonly fields: ReadonlySet<string>;
  /** Throws UNDEFINED for a division that has no result, and for an overflow that MIPS traps. */
  readonly evaluate: (inputs: Inputs) => Outcome;
  /** The value for its register, whether or not its condition lets it write. */
  readonly withheld: (inputs: Inputs) => number;
}

/** Tests that are true when the instruction has no defined result. */
function undefinedTests(instruction: Instruction, scope: Scope): (() => boolean)[] {
  const effects = effectsOf(instruction);
  const operandsOf = (node: Expression & { kind: "binary" }): Reader[] =>
    [node.left, node.right].map((operand) => compileWord(operand, scope));
  return evaluatedNodes(...Object.values(effects)).flatMap((node) => {
    if (node.kind !== "binary" || findOuterLocal(node)) return [];
    const [left, right] = operandsOf(node);
    if (node.operator === "/" || node.operator === "%")
      return [() => right() === 0 || (right() === -1 && left() === -(2 ** 31))];
    if (!instruction.overflows || node !== effects.register?.value) return [];
    const exact = (): number => (node.operator === "-" ? left() - right() : left() + right());
    return [() => exact() !== (exact() | 0)];
  });
}

/** A divisor that changes with a loop's index can be tested only as the loop runs. */
function divisorsInLoops(effects: Effects): Expression[] {
  return evaluatedNodes(...Object.values(effects)).flatMap((node) =>
    node.kind === "binary" && "/%".includes(node.operator) && findOuterLocal(node) ? [node.right] : [],
  );
}

function unlessZero(read: Reader): Reader {
  return () => {
    const value = read();
    if (value === 0) throw UNDEFINED;
    return value;
  };
}

function writtenValues(update: Update | undefined): (Expression | undefined)[] {
  if (update?.kind === "choice") return [update.yes, update.no].flatMap(writtenValues);
  return update ? [update.kind === "write" ? update.value : undefined] : [];
}

function armChoices(numbers: readonly (Expression | undefined)[]): number[][] {
  return numbers.flatMap((number) => (number ? armsOf(number) : [])).map((arm) => possibleRegisters(arm));
}

const STANDARD_DOES = new Set(Object.values(MIPS32).map(({ does }) => does));

/** With `instrument`, for watching the evaluation. Without it, ask `semanticsOf`. */
export function analyse(instruction: Instruction, instrument?: Scope["instrument"]): Semantics {
  const effects = effectsOf(instruction);
  const divisors = divisorsInLoops(effects);
  let current: Inputs;
  let chosenReads: number[] | undefined;
  const scope = doesScope({
    name(spelling) {
      const name = interned(spelling);
      return () => current.read(name);
    },
    memory: (address, size) => current.load(address, size),
    chosen(register) {
      (chosenReads ??= []).push(register);
      return current.read(`$${register}`);
    },
    instrument(node, plain) {
      const read = divisors.includes(node) ? unlessZero(plain) : plain;
      return instrument?.(node, read) ?? read;
    },
  });
  const [register, hi, lo, pc, stored] = [effects.register, effects.hi, effects.lo, effects.pc, effects.memory].map(
    (effect) => compileUpdate(effect?.update, scope),
  );
  const values = writtenValues(effects.register?.update);
  const [chosenWrite, nullify, withheld] = [
    chosenDestination(effects),
    effects.nullify?.value,
    values.find(Boolean),
  ].map((node) => node && compileWord(node, scope));
  const tests = undefinedTests(instruction, scope);
  const access = mainAccess(effects);
  const store = effects.memory?.target.kind === "memory" ? effects.memory.target : undefined;
  const [address, storeAddress] = [access, store].map((node) => (node ? compileWord(node.address, scope) : () => 0));

  const names = namesReadBy(effects);
  const loads = readsMemory(...Object.values(effects));
  const readsHiLo = (["hi", "lo"] as const).filter((name) => names.has(name));
  const writesHiLo = (["hi", "lo"] as const).filter((name) => name in effects);
  const conditional = effects.pc !== undefined && isConditional(effects.pc.value);
  const hasLabel = instruction.operands.some(({ kind }) => kind === "branch" || kind === "jump");
  const inAddress = namesIn(access && effects.memory ? evaluatedNodes({ ...effects.memory, inputs: [] }) : []);
  const kindOf = (name: string): ConsumerKind => {
    if (access && (inAddress.has(name) || (loads && name === "rs"))) return "address";
    if (effects.pc) return hasLabel || name !== "rs" ? "branch" : "jump";
    return store ? "store" : writesHiLo.length > 0 ? "hilo" : "alu";
  };
  const choices = {
    source: armChoices(chosenSources(...Object.values(effects))),
    destination: armChoices([chosenDestination(effects)]),
  };
  const sources = [...[...names].filter(isRegisterName), ...(choices.source.length > 0 ? [CHOSEN] : [])];
  const destination = destinationName(effects);
  const isAdded = !STANDARD_DOES.has(instruction.does);
  return {
    sources: sources.map((name) => ({ name: interned(name), kind: kindOf(name) })),
    destination: destination && interned(destination),
    choices,
    mayKeep: values.includes(undefined) || chosenWrite !== undefined,
    mayNullify: nullify !== undefined,
    isAdded,
    isInvented: isAdded && commonShape(effects) === undefined,
    names,
    produces: effects.register && (effects.pc ? "link" : loads ? "load" : readsHiLo.length > 0 ? "hilo" : "alu"),
    readsHiLo,
    writesHiLo,
    transfers: effects.pc !== undefined,
    isConditional: conditional,
    loads,
    stores: store !== undefined,
    access: access && {
      size: access.size,
      names: namesIn(nodesOf(access.address)),
      address(inputs) {
        current = inputs;
        return address();
      },
    },
    fields: new Set(
      instruction.operands.flatMap(({ kind, field }) =>
        kind === "address" ? ["imm", "rs"] : kind === "branch" || kind === "jump" ? "label" : field.name,
      ),
    ),
    withheld(inputs) {
      current = inputs;
      return withheld?.() ?? 0;
    },
    evaluate(inputs) {
      current = inputs;
      chosenReads = undefined;
      for (let at = 0; at < tests.length; at++) if (tests[at]()) throw UNDEFINED;
      const value = stored();
      const written = store && value !== undefined ? { address: storeAddress(), size: store.size, value } : undefined;
      const result = register();
      return {
        register: result,
        chosenWrite: chosenWrite && result !== undefined ? chosenWrite() & 31 : undefined,
        hi: hi(),
        lo: lo(),
        pc: pc(),
        nullifies: nullify && nullify() !== 0,
        store: written,
        chosenReads,
      };
    },
  };
}

const analysed = new WeakMap<Instruction, Semantics>();

/** Most questions are about the same instruction as the one before. */
let lastInstruction: Instruction | undefined;
let lastSemantics: Semantics;

export function semanticsOf(instruction: Instruction): Semantics {
  if (instruction === lastInstruction) return lastSemantics;
  let semantics = analysed.get(instruction);
  if (!semantics) analysed.set(instruction, (semantics = analyse(instruction)));
  lastInstruction = instruction;
  return (lastSemantics = semantics);
}
