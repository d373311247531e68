/** What a dialect changes in the machine that runs a program. Its syntax is in core/assembler/dialects. */
import { extensions } from "../isa/extensions";
import type { Instruction } from "../isa/instruction";
import { InstructionSet, instructionsOf, overlap } from "../isa/instruction-set";
import { MIPS32 } from "../isa/tables";
import type { DialectName, Machine } from "./machine";

interface Runtime {
  readonly hasExtensions: boolean;
  /** Its assembler always counts on delay slots. A lab CPU stays as it is built. */
  readonly hasDelaySlots: boolean;
  /** Loads can read the instructions. */
  readonly readsCode: boolean;
  /** As in C: argv[0] is the program, and the stack is aligned for doubles. */
  readonly startsAsC: boolean;
  /** Whose rules the syscalls follow for reading and printing. */
  readonly console: "mars" | "spim";
  /** From the start of `.data` to the heap, where that is not as in MARS. */
  readonly heapOffset?: number;
}

const RUNTIMES: Readonly<Record<DialectName, Runtime>> = {
  mars: { hasExtensions: false, hasDelaySlots: false, readsCode: false, startsAsC: false, console: "mars" },
  spim: {
    hasExtensions: true,
    hasDelaySlots: false,
    readsCode: true,
    startsAsC: true,
    console: "spim",
    heapOffset: 0x10000,
  },
  gnu: { hasExtensions: true, hasDelaySlots: true, readsCode: true, startsAsC: true, console: "mars" },
};

export const DIALECT_NAMES = Object.keys(RUNTIMES) as DialectName[];

export function runtimeOf({ dialect = "mars", traits }: Machine): Runtime {
  return RUNTIMES[traits.isLabCpu ? "mars" : dialect];
}

function isStandard({ name, does, syntax, fixed }: Instruction): boolean {
  const standard = Object.hasOwn(MIPS32, name) ? MIPS32[name] : undefined;
  return standard?.syntax === syntax && standard.does === does && standard.fixed === fixed;
}

let allExtensions: readonly Instruction[] | undefined;

const extensionInstructions = (): readonly Instruction[] => (allExtensions ??= instructionsOf(extensions()));

/** Whether a dialect brought the instruction in. */
export function isExtension(instruction: Instruction): boolean {
  return allExtensions?.includes(instruction) ?? false;
}

/** Whether the machine's dialect knows an instruction by this name, even if the machine cannot run it. */
export function isDialectInstruction(name: string, { dialect = "mars" }: Machine): boolean {
  return RUNTIMES[dialect].hasExtensions && extensionInstructions().some((one) => one.name === name);
}

/** A lab CPU only borrows them. What a machine file has defined or changed wins. */
function extended(isa: InstructionSet): InstructionSet {
  const added = extensionInstructions();
  const merged = (old: readonly Instruction[]): Instruction[] => {
    const kept = old.filter((mine) => !isStandard(mine) || !added.some(({ name }) => name === mine.name));
    return [...kept, ...added.filter((one) => !kept.some((mine) => mine.name === one.name || overlap(mine, one)))];
  };
  const { own, rules } = isa;
  return rules.borrowable
    ? new InstructionSet(own, { ...rules, borrowable: merged(rules.borrowable) })
    : new InstructionSet(merged(own), rules);
}

const extendedSets = new WeakMap<InstructionSet, InstructionSet>();

/** The machine as its dialect needs it. This comes after all options, since those that were given win. */
export function inDialect(machine: Machine): Machine {
  const { dialect = "mars", traits, isa, memory, fileOptions, addedOptions } = machine;
  if (!RUNTIMES[dialect].hasExtensions || !traits.runsAllOfMips32) return machine;
  const { hasDelaySlots, heapOffset } = runtimeOf(machine);
  const set = extendedSets.get(isa) ?? extended(isa);
  extendedSets.set(isa, set);
  const isChosen = "delaySlot" in fileOptions || "delaySlot" in addedOptions;
  const heapStart = heapOffset && memory.heapStart !== undefined ? memory.dataStart + heapOffset : memory.heapStart;
  return {
    ...machine,
    isa: set,
    delaySlot: machine.delaySlot || (hasDelaySlots && !isChosen),
    memory: { ...memory, heapStart },
  };
}
