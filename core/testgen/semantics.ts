/** What the generator knows of an instruction. All of it comes from the trees of `does`. */
import { compileWord, type Reader, type Scope } from "../expression/compile";
import type { Expression } from "../expression/tree";
import {
  effectsOf,
  evaluatedNodes,
  isConditional,
  isRegisterName,
  mainAccess,
  namesIn,
  namesReadBy,
  readsMemory,
  spell,
} from "../isa/effects";
import type { Instruction } from "../isa/instruction";
import { compileUpdate, doesScope } from "../machine/does";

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
  readonly store?: { readonly address: number; readonly size: number; readonly value: number };
}

/** Where a result comes from, and what an operand is for. A pipeline treats each of these in its own way. */
export type ProducerKind = "alu" | "load" | "link" | "hilo";
export type ConsumerKind = "alu" | "address" | "store" | "branch" | "jump" | "hilo";

export interface Semantics {
  /** The general registers that it reads and writes, as `does` names them: `rs`, `$31`. */
  readonly sources: readonly { readonly name: string; readonly kind: ConsumerKind }[];
  readonly destination?: string;
  readonly produces?: ProducerKind;
  readonly readsHiLo: readonly ("hi" | "lo")[];
  readonly writesHiLo: readonly ("hi" | "lo")[];
  readonly transfers: boolean;
  readonly isConditional: boolean;
  readonly loads: boolean;
  readonly stores: boolean;
  readonly access?: { readonly size: number; address(inputs: Inputs): number };
  /** The fields that its operands fill: `rs`, `imm`; and `label` for a branch's or jump's. */
  readonly fields: ReadonlySet<string>;
  /** Throws UNDEFINED for a division that has no result, and for an overflow that MIPS traps. */
  evaluate(inputs: Inputs): Outcome;
}

/** Tests that are true when the instruction has no defined result. */
function undefinedTests(instruction: Instruction, scope: Scope): (() => boolean)[] {
  const effects = effectsOf(instruction);
  const operandsOf = (node: Expression & { kind: "binary" }): Reader[] =>
    [node.left, node.right].map((operand) => compileWord(operand, scope));
  return evaluatedNodes(...Object.values(effects)).flatMap((node) => {
    if (node.kind !== "binary") return [];
    const [left, right] = operandsOf(node);
    if (node.operator === "/" || node.operator === "%")
      return [() => right() === 0 || (right() === -1 && left() === -(2 ** 31))];
    if (!instruction.overflows || node !== effects.register?.value) return [];
    const exact = (): number => (node.operator === "-" ? left() - right() : left() + right());
    return [() => exact() !== (exact() | 0)];
  });
}

function analyse(instruction: Instruction): Semantics {
  const effects = effectsOf(instruction);
  let current: Inputs;
  const scope = doesScope({
    name: (name) => () => current.read(name),
    memory: (address, size) => current.load(address, size),
  });
  const [register, hi, lo, pc, stored] = [effects.register, effects.hi, effects.lo, effects.pc, effects.memory].map(
    (effect) => compileUpdate(effect?.update, scope),
  );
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
  return {
    sources: [...names].filter(isRegisterName).map((name) => ({ name, kind: kindOf(name) })),
    destination: effects.register && spell(effects.register.target),
    produces: effects.register && (effects.pc ? "link" : loads ? "load" : readsHiLo.length > 0 ? "hilo" : "alu"),
    readsHiLo,
    writesHiLo,
    transfers: effects.pc !== undefined,
    isConditional: conditional,
    loads,
    stores: store !== undefined,
    access: access && {
      size: access.size,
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
    evaluate(inputs) {
      current = inputs;
      if (tests.some((isUndefined) => isUndefined())) throw UNDEFINED;
      const value = stored();
      const written = store && value !== undefined ? { address: storeAddress(), size: store.size, value } : undefined;
      return { register: register(), hi: hi(), lo: lo(), pc: pc(), store: written };
    },
  };
}

const analysed = new WeakMap<Instruction, Semantics>();

export function semanticsOf(instruction: Instruction): Semantics {
  const semantics = analysed.get(instruction) ?? analyse(instruction);
  analysed.set(instruction, semantics);
  return semantics;
}
