/** A machine's conventions as plain data, for `--json`. */
import { binary } from "../base/bits";
import { msg, t } from "../base/l10n";
import type { Instruction } from "../isa/instruction";
import { ancestorOf } from "../machine-file/resolve";
import type { Machine } from "../machine/machine";
import { designOf, type Design } from "../sim/models/design";
import type { MemorySizes } from "../testgen/target";

export interface Conventions {
  readonly design: Design;
  readonly textBase: number;
  readonly resetPc: number;
  readonly dataBase: number;
  readonly delaySlot: boolean;
  readonly endianness: "little" | "big";
  readonly romWords?: number;
  readonly ramWords?: number;
  /** By mnemonic, in binary, where they differ from those of the built-in. */
  readonly opcodes: Readonly<Record<string, string>>;
  readonly functs: Readonly<Record<string, string>>;
}

const DESIGNS: Record<Design, string> = {
  "single-cycle": msg("single-cycle"),
  "multi-cycle": msg("multi-cycle"),
  pipeline: msg("pipeline"),
};

/** Its course's machine, or else its design. */
export const kindOf = (machine: Machine): string =>
  machine.traits.isLabCpu ? ancestorOf(machine).name : t(DESIGNS[designOf(machine)]);

export function conventionsOf(machine: Machine, { romWords, ramWords }: MemorySizes): Conventions {
  const { memory, isa, delaySlot, bigEndian } = machine;
  const base = ancestorOf(machine).isa;
  const differing = (field: "opcode" | "funct"): Record<string, string> => {
    const entryOf = ({ name, fixed }: Instruction): [string, string][] => {
      const value = fixed[field];
      return value === undefined || value === base.find(name)?.fixed[field] ? [] : [[name, binary(value, 6)]];
    };
    return Object.fromEntries(isa.own.flatMap(entryOf));
  };
  return {
    design: designOf(machine),
    textBase: memory.text.base,
    resetPc: memory.resetPc ?? memory.text.base,
    dataBase: memory.dataStart,
    delaySlot,
    endianness: bigEndian ? "big" : "little",
    romWords,
    ramWords,
    opcodes: differing("opcode"),
    functs: differing("funct"),
  };
}
