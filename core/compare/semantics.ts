/** What a word reads, writes and computes, from its instruction's `does`. */
import { signExtend } from "../base/bits";
import { compile } from "../expression/compile";
import type { Expression } from "../expression/tree";
import { possibleRegisters } from "../isa/chosen-registers";
import { effectsOf, mainAccess, namesReadBy, type Effects } from "../isa/effects";
import { FIELDS, readField, type Instruction } from "../isa/instruction";
import { CP0_REGISTERS, Reg } from "../isa/registers";
import { CONSTANT_NAMES, doesScope, machineWord, registerNamed } from "../machine/does";
import { returnDistance, type Machine } from "../machine/machine";
import type { DataMemory } from "../sim/cpu";
import type { FetchedInstruction } from "../sim/inspect/description";

/** What the instructions with no `does` read. */
const ROUTINE_READS = new Map(Object.entries({ mfc0: ["cp0"], mtc0: ["rt"], eret: ["epc"] }));

export function effectsOfWord({ isa }: Machine, word: number): Effects {
  const instruction = isa.decode(word);
  return instruction ? effectsOf(instruction) : {};
}

const knownReads = new WeakMap<Instruction, readonly string[]>();

/** The names that the instruction reads, such as `rs`, `imm` and `hi`. */
export function namesRead({ isa }: Machine, word: number): readonly string[] {
  const instruction = isa.decode(word);
  if (!instruction) return [];
  const reads =
    knownReads.get(instruction) ??
    (instruction.does ? [...namesReadBy(effectsOf(instruction))] : (ROUTINE_READS.get(instruction.name) ?? []));
  knownReads.set(instruction, reads);
  return reads;
}

function registerReadAs(name: string, word: number): number | undefined {
  return name === "cp0" ? CP0_REGISTERS.get(readField(word, FIELDS.rd)) : registerNamed(name, word);
}

/** The registers that it really reads, as indexes. */
export function sourcesOf(machine: Machine, word: number): number[] {
  return [...new Set(namesRead(machine, word).flatMap((name) => registerReadAs(name, word) ?? []))];
}

function registersAt(target: Expression, word: number): number[] {
  if (target.kind === "register") return possibleRegisters(target.number, word);
  return target.kind === "name" ? [registerNamed(target.name, word) ?? []].flat() : [];
}

/** The registers that it can write, as indexes, $0 among them. */
export function destinationsOf(machine: Machine, word: number): number[] {
  const { register, hi, lo } = effectsOfWord(machine, word);
  return [register, hi, lo].flatMap((effect) => (effect ? registersAt(effect.target, word) : []));
}

/** Whether it can add a line to a write log. */
export function isLogged(machine: Machine, word: number): boolean {
  const { register, memory } = effectsOfWord(machine, word);
  return memory !== undefined || (register !== undefined && registersAt(register.target, word).some(Boolean));
}

/** The address that follows an instruction which does not jump, and that a call returns to. */
export function nextAddress(machine: Machine, pc: number): number {
  return (pc + returnDistance(machine)) >>> 0;
}

/** The values that an execution goes through, unsigned. */
export type Values = Partial<
  Record<"result" | "address" | "stored" | "pc" | "nullify" | "hi" | "lo" | "rs" | "rt", number>
>;

export function evaluate(
  machine: Machine,
  effects: Effects,
  { pc, word }: FetchedInstruction,
  registers: Int32Array,
  memory: DataMemory,
): Values {
  const op = machineWord(machine, word);
  const read = (name: string): number =>
    CONSTANT_NAMES.get(name)?.(op, pc) ?? registers[registerNamed(name, word) ?? Reg.Count] ?? 0;
  const scope = doesScope({
    name: (name) => () => read(name),
    chosen: (register) => registers[register],
    memory: (address, size) => memory.peek(address, size) ?? 0,
  });
  const valueOf = (node: Expression | undefined): number | undefined => node && compile(node, scope)();
  return {
    result: valueOf(effects.register?.value),
    address: valueOf(mainAccess(effects)?.address),
    stored: valueOf(effects.memory?.value),
    pc: valueOf(effects.pc?.value),
    nullify: valueOf(effects.nullify?.value),
    hi: valueOf(effects.hi?.value),
    lo: valueOf(effects.lo?.value),
    rs: read("rs") >>> 0,
    rt: read("rt") >>> 0,
  };
}

export function extendedImmediate(word: number, isSigned: boolean): number {
  return (isSigned ? signExtend(word, 16) : word & 0xffff) >>> 0;
}
