/** What the names in a `does` mean. The models, the fast path, the diagnosis and the test generator all bind them here. */
import { bitsOf } from "../base/bits";
import { compileWord, type Scope } from "../expression/compile";
import { FIELD_WIDTHS, type Update } from "../isa/effects";
import { FIELDS, readField } from "../isa/instruction";
import { registerIndex } from "../isa/registers";
import { branchTarget, jumpTarget, returnDistance, type Machine } from "./machine";

/** A word, with what its machine adds to the addresses in it. */
export interface MachineWord {
  readonly word: number;
  readonly branchBase: number;
  readonly returnDistance: number;
}

export function machineWord(machine: Machine, word: number): MachineWord {
  return { word, branchBase: machine.branchBase, returnDistance: returnDistance(machine) };
}

type Constant = (op: MachineWord, pc: number) => number;

/** The names whose values are known once the word and its address are. Every other name is a register's. */
export const CONSTANT_NAMES: ReadonlyMap<string, Constant> = new Map(
  Object.entries<Constant>({
    rs_number: ({ word }) => readField(word, FIELDS.rs),
    rt_number: ({ word }) => readField(word, FIELDS.rt),
    rd_number: ({ word }) => readField(word, FIELDS.rd),
    sa: ({ word }) => readField(word, FIELDS.sa),
    imm: ({ word }) => word & 0xffff,
    target: ({ word }) => bitsOf(word, 25, 0),
    pc: (_, pc) => pc,
    next: (op, pc) => pc + op.returnDistance,
    branch_target: (op, pc) => branchTarget(op, pc, op.word),
    jump_target: (op, pc) => jumpTarget(op, pc, op.word),
  }),
);

/** The index of the register that a name such as `rs`, `$31` or `hi` means in this word. */
export function registerNamed(name: string, word: number): number | undefined {
  return name === "rs" || name === "rt" || name === "rd" ? readField(word, FIELDS[name]) : registerIndex(name);
}

/** Adds the rules that hold for every `does` to a source of values. */
export function doesScope(
  values: Pick<Scope, "name" | "memory" | "instrument"> & Required<Pick<Scope, "chosen">>,
): Scope {
  return {
    ...values,
    names: () => ["rs", "rt", "rd", "hi", "lo", ...CONSTANT_NAMES.keys(), "offset"],
    widthOf: (name) => FIELD_WIDTHS.get(name),
    divisionByZero: 0,
  };
}

/** The result gives undefined when it writes nothing this time. */
export function compileUpdate(update: Update | undefined, scope: Scope): () => number | undefined {
  if (!update || update.kind === "keep") return () => undefined;
  if (update.kind === "write") return compileWord(update.value, scope);
  const condition = compileWord(update.condition, scope);
  const [yes, no] = [compileUpdate(update.yes, scope), compileUpdate(update.no, scope)];
  return () => (condition() ? yes() : no());
}
