import { defineInstruction, type Instruction } from "./instruction";
import { MIPS32, type Table } from "./tables";

export function overlap(a: Instruction, b: Instruction): boolean {
  return ((a.match ^ b.match) & a.mask & b.mask) === 0;
}

export interface DecodingRules {
  /** Instructions outside the machine's own set that still assemble, with a warning, and run. */
  readonly borrowable?: readonly Instruction[];
  /** Those do not run after all: the CPU raises an exception, as for any word that it does not know. */
  readonly reservesBorrowed?: boolean;
  /** The decoder looks only at the fields that identify an instruction, so unused ones may hold anything. */
  readonly ignoresUnusedFields?: boolean;
}

/** A machine's instructions, by name and by word. `nop` is in none: it is the zero word everywhere. */
export class InstructionSet {
  /** The machine's own instructions, then the borrowed ones. */
  readonly all: readonly Instruction[];
  private readonly byName: ReadonlyMap<string, Instruction>;
  private readonly byOpcode: Instruction[][] = Array.from({ length: 64 }, () => []);

  constructor(
    readonly own: readonly Instruction[],
    readonly rules: DecodingRules = {},
  ) {
    const isFree = (other: Instruction): boolean =>
      !own.some((mine) => mine.name === other.name || overlap(mine, other));
    this.all = [...own, ...(rules.borrowable ?? []).filter(isFree)];
    this.byName = new Map(this.all.map((instruction) => [instruction.name, instruction]));
    for (const instruction of this.all) this.byOpcode[instruction.match >>> 26].push(instruction);
  }

  /** `name` is in lower case. */
  find(name: string): Instruction | undefined {
    return this.byName.get(name);
  }

  isBorrowed(instruction: Instruction): boolean {
    return this.all.indexOf(instruction) >= this.own.length;
  }

  isReserved(instruction: Instruction): boolean {
    return this.rules.reservesBorrowed === true && this.isBorrowed(instruction);
  }

  /** The instruction that assembles to exactly this word. */
  decodeExactly(word: number): Instruction | undefined {
    return this.byOpcode[word >>> 26].find(({ mask, match }) => (word & mask) === match);
  }

  /** The instruction that the CPU takes this word for. */
  decode(word: number): Instruction | undefined {
    const exact = this.decodeExactly(word);
    if (exact || !this.rules.ignoresUnusedFields) return exact;
    return this.byOpcode[word >>> 26].find(({ selector, match }) => (word & selector) === match);
  }
}

export function instructionsOf(table: Table): Instruction[] {
  return Object.entries(table).map(([name, definition]) => defineInstruction(name, definition));
}

export function instructionSetOf(table: Table, rules?: DecodingRules): InstructionSet {
  return new InstructionSet(instructionsOf(table), rules);
}

/** For a course whose students add instructions all term: any other of MIPS32 assembles with a warning, and runs. */
export function growingInstructionSet(table: Table, rules?: DecodingRules): InstructionSet {
  return instructionSetOf(table, { borrowable: instructionsOf(MIPS32), ignoresUnusedFields: true, ...rules });
}
