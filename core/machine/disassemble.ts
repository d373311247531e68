import { hex, hex32, signExtend } from "../base/bits";
import { biasOf, FIELDS, readField, type Instruction, type Operand } from "../isa/instruction";
import { registerName } from "../isa/registers";
import { branchTarget, jumpTarget, type Machine } from "./machine";

export interface DisassemblyOptions {
  labelAt?(address: number): string | undefined;
  readonly namedRegisters?: boolean;
}

/** Where the branch or jump `word` at `address` goes; undefined for any other word. */
export function targetOf(machine: Machine, word: number, address: number): number | undefined {
  const operands = machine.isa.decodeExactly(word)?.operands ?? [];
  if (operands.some(({ kind }) => kind === "branch")) return branchTarget(machine, address, word);
  return operands.some(({ kind }) => kind === "jump") ? jumpTarget(machine, address, word) : undefined;
}

/** Text that assembles to this word. Without a label, a branch shows its offset field and a jump its address. */
export function disassemble(machine: Machine, word: number, address: number, options: DisassemblyOptions = {}): string {
  const instruction = machine.isa.decodeExactly(word);
  if (word === 0 && (machine.isa.find("nop")?.match ?? 0) === 0) return "nop";
  if (!instruction) return `.word ${hex32(word)}`;

  const show = (operand: Operand, { signExtends }: Instruction): string => {
    const { kind, field } = operand;
    const value = readField(word, field) - biasOf(operand, word);
    const immediate = signExtends ? String(signExtend(value, 16)) : value < 10 ? String(value) : `0x${hex(value, 1)}`;
    switch (kind) {
      case "register":
        return registerName(value, options.namedRegisters);
      case "cp0":
        return `$${value}`;
      case "float":
      case "double":
        return `$f${value}`;
      case "number":
        return String(value);
      case "immediate":
        return immediate;
      case "address":
        return `${immediate}(${registerName(readField(word, FIELDS.rs), options.namedRegisters)})`;
      case "branch":
        return options.labelAt?.(branchTarget(machine, address, word)) ?? String(signExtend(value, 16));
      case "jump":
        return options.labelAt?.(jumpTarget(machine, address, word)) ?? hex32(jumpTarget(machine, address, word));
    }
  };

  const operands = instruction.operands.filter(({ field, omitted }) => readField(word, field) !== omitted);
  return `${instruction.name} ${operands.map((operand) => show(operand, instruction)).join(", ")}`.trimEnd();
}
