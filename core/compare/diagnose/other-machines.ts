/** The CPU may be right and the machine wrong: it may have more instructions, other opcodes, or a delay slot. */
import { hex } from "../../base/bits";
import { t } from "../../base/l10n";
import { WRITE_LOG_INTEREST, writeLogObserver, type Write } from "../../formats/write-log";
import { effectsOf, namesReadBy } from "../../isa/effects";
import type { Instruction } from "../../isa/instruction";
import { BUILT_INS } from "../../machine-file/built-ins";
import { applyOptions } from "../../machine-file/options";
import { builtInMachine } from "../../machine-file/resolve";
import { contains, type Machine } from "../../machine/machine";
import { wordAt, type Program } from "../../machine/program";
import type { Cpu } from "../../sim/cpu";
import { fromHex } from "../digits";
import type { Mismatch, SeenWrite } from "../log/writes";
import { Reference } from "../reference";
import { evaluate } from "../semantics";
import { executedInstructions, type StateBefore } from "./state-before";

/** Another machine is tried only on a run that is this short up to the difference. */
const LONGEST_RUN = 20_000;
/** One write may fit by chance. */
const FEWEST_FITTING = 3;
const MOST_NAMED = 3;

const builtIns = (): Machine[] => Object.keys(BUILT_INS).map(builtInMachine);

function namesOf(machines: readonly Machine[]): string {
  return machines
    .slice(0, MOST_NAMED)
    .map(({ name }) => name)
    .join(", ");
}

export function machinesWithCodeAt(pc: number): string[] {
  return builtIns().flatMap(({ name, memory }) => (contains(memory.text, pc) ? name : []));
}

/** For a first write that comes from outside the program. */
export function machinesStartingAt({ program }: Reference, pc: number): string[] {
  const machines = builtIns().filter(
    ({ memory }) => (memory.resetPc ?? memory.text.base) === pc && pc !== program.entry,
  );
  if (machines.length === 0) return [];
  return [
    t("Programs start at {0} on {1}. If yours is one of those, name it with --machine.", hex(pc), namesOf(machines)),
  ];
}

/** For a word that has run by `cycle`, though the machine has no such instruction. */
export function unknownWordCauses(model: Reference, cycle: number): string[] {
  const { machine, text } = model.program;
  const isUnknown = (word: number): boolean => word !== 0 && !machine.isa.decode(word);
  if (!text.some(({ words }) => words.some(isUnknown))) return [];
  const steps = [...executedInstructions(model.start(), cycle - LONGEST_RUN, cycle)];
  const { pc, word } = steps.findLast(({ fetched }) => isUnknown(fetched.word))?.fetched ?? {};
  if (pc === undefined || word === undefined) return [];
  const relatives = builtIns().filter(({ traits }) => traits.hasMipsEncodings === machine.traits.hasMipsEncodings);
  const name = relatives.map(({ isa }) => isa.decode(word)?.name).find((one) => one !== undefined);
  const shown = name ? `${hex(word)} (${name})` : hex(word);
  return [
    t(
      "The word {0} at {1} is no instruction of {2}, so the model did not do what it says. If your CPU has it, name a machine or a machine file that does.",
      shown,
      hex(pc),
      machine.name,
    ),
  ];
}

/** Why the model can go no further. If it has stopped at a word that it does not know, a note says who knows it. */
export function explainedObstacle(model: Reference, cpu: Cpu): ReturnType<Reference["obstacle"]> {
  const obstacle = model.obstacle(cpu);
  if (obstacle?.verdict !== "fault" || !cpu.ending) return obstacle;
  return { ...obstacle, notes: [...obstacle.notes, ...machinesWithEveryWord(model, cpu.ending.address)] };
}

function machinesWithEveryWord({ program }: Reference, address: number): string[] {
  const { machine } = program;
  const word = wordAt(program, address);
  if (word === undefined || machine.isa.decode(word)) return [];
  const words = wordsOf(program);
  const machines = builtIns().filter(
    (other) =>
      other.memory.text.base === machine.memory.text.base && words.every((one) => one === 0 || other.isa.decode(one)),
  );
  if (machines.length > 0)
    return [
      t(
        "All of the program's words are instructions of {0}. If that is the CPU that you are building, name it with --machine.",
        namesOf(machines),
      ),
    ];
  return machine.traits.hasMipsEncodings
    ? []
    : [t("If your course has another table of opcodes, put it in a machine file.")];
}

/** For a result that another instruction gives from the same operands. */
export function otherInstructionCauses(
  { program: { machine } }: Reference,
  state: StateBefore,
  observed: number,
): string[] {
  const { fetched, registers, cpu } = state;
  const own = machine.isa.decode(fetched.word);
  const { rs, rt } = evaluate(machine, {}, fetched, registers, cpu.memory);
  // Too many instructions, and too many faults, give these.
  if (!own || [0, 1, rs, rt].includes(observed)) return [];
  const operandsOf = (instruction: Instruction): string => [...namesReadBy(effectsOf(instruction))].sort().join();
  const names = machine.isa.own
    .filter((other) => other !== own && operandsOf(other) === operandsOf(own))
    .filter((other) => evaluate(machine, effectsOf(other), fetched, registers, cpu.memory).result === observed)
    .map(({ name }) => name);
  if (names.length === 0 || names.length > MOST_NAMED) return [];
  const facts = [names.join(" / "), own.name];
  return machine.traits.hasMipsEncodings
    ? [t("This is what {0} would give. Check how {1} is decoded.", ...facts)]
    : [
        t(
          "This is what {0} would give. Check how {1} is decoded; if your course has another table of opcodes, put it in a machine file.",
          ...facts,
        ),
      ];
}

function wordsOf({ text }: Program): number[] {
  return [...new Set(text.flatMap(({ words }) => [...words.subarray(0, LONGEST_RUN)]))];
}

function writesOf(model: Reference, program: Program, cycles: number): Write[] {
  const cpu = new Reference(program, model.options).start();
  const writes: Write[] = [];
  cpu.observe(
    writeLogObserver((write) => writes.push(write)),
    WRITE_LOG_INTEREST,
  );
  cpu.run(cycles);
  return writes;
}

function isSame(write: Write | undefined, seen: SeenWrite): boolean {
  const isWriter = seen.pc === undefined || seen.isPcInferred === true || fromHex(seen.pc) === write?.by.pc;
  return isWriter && write?.place === fromHex(seen.place) && write?.value === fromHex(seen.value);
}

/** The machines and options on which the same words make all the register writes that were observed. */
export function otherMachineCauses(model: Reference, mismatch: Mismatch): string[] {
  const { program } = model;
  const { machine } = program;
  const { expected, seen, later = [], agreed, lastCycle } = mismatch;
  const cycle = expected?.by.cycle ?? lastCycle;
  if (!seen || cycle > LONGEST_RUN) return [];
  const isRegister = ({ kind }: Pick<Write, "kind">): boolean => kind === "register";
  const serial = Math.max(-1, ...agreed.map(({ by }) => by.serial));
  const own = writesOf(model, program, cycle + 1000).filter(isRegister);
  const before = own.filter(({ by }) => by.serial <= serial);
  const after = [seen, ...later].filter((write) => isRegister(write) && !write.isRepeat);
  const fits = (other: Machine): boolean => {
    // One write more or less after a branch is also what a wrong target gives.
    if (other.delaySlot !== machine.delaySlot && after.length < 2) return false;
    const writes = writesOf(model, { ...program, machine: other }, 8 * cycle + 1000).filter(isRegister);
    return (
      before.every(({ place, value }, index) => writes[index]?.place === place && writes[index].value === value) &&
      after.every((write, index) => isSame(writes[before.length + index], write)) &&
      (after.length >= FEWEST_FITTING || writes.length === before.length + after.length)
    );
  };
  if (after.length === 0 || after.every((write, index) => isSame(own[before.length + index], write))) return [];

  const delaySlot = !machine.delaySlot;
  const toggled = applyOptions(machine, [{ name: "delaySlot", value: delaySlot }]);
  if (toggled.problems.length === 0 && fits(toggled.machine))
    return [
      delaySlot
        ? t("Your CPU's writes fit a delay slot. If it should have one, add --option delaySlot=true.")
        : t("Your CPU's writes fit having no delay slot. If it should have none, add --option delaySlot=false."),
    ];
  // A machine that merely lacks an instruction would fit any CPU in which that instruction is broken.
  const words = wordsOf(program);
  const known = ({ isa }: Machine): number => words.filter((word) => isa.decode(word)).length;
  const startsAlike = ({ memory }: Machine): boolean =>
    memory.text.base === machine.memory.text.base && wordAt(program, memory.resetPc ?? program.entry) !== undefined;
  const fitting = builtIns().filter(
    (other) => other.name !== machine.name && startsAlike(other) && known(other) >= known(machine) && fits(other),
  );
  if (fitting.length === 0) return [];
  return [
    t(
      "Your CPU's writes are those of {0}. If that is the CPU that you are building, name it with --machine.",
      namesOf(fitting),
    ),
  ];
}
