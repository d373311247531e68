/** The CPU may be right and the machine wrong: it may have more instructions, other opcodes, or a delay slot. */
import { hex } from "../../base/bits";
import { t } from "../../base/l10n";
import { WRITE_LOG_INTEREST, writeLogObserver, type Write } from "../../formats/write-log";
import { BUILT_INS } from "../../machine-file/built-ins";
import { applyOptions } from "../../machine-file/options";
import { builtInMachine } from "../../machine-file/resolve";
import type { Machine } from "../../machine/machine";
import { wordAt, type Program } from "../../machine/program";
import { modelOf } from "../../sim/models/registry";
import { fromHex } from "../digits";
import type { Mismatch, SeenWrite } from "../log/writes";
import { Reference } from "../reference";
import { executedInstructions } from "./state-before";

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

function writesOf(model: Reference, program: Program, cycles: number): Write[] {
  const cpu = new Reference(program, model.options).start();
  const writes: Write[] = [];
  cpu.observe(
    writeLogObserver((write) => writes.push({ ...write, by: { ...write.by } })),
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
  const cycle = expected?.cycle ?? lastCycle;
  if (!seen || cycle > LONGEST_RUN) return [];
  const isRegister = ({ kind }: Pick<Write, "kind">): boolean => kind === "register";
  const serial = Math.max(-1, ...agreed.map(({ by }) => by.serial));
  const own = writesOf(model, program, cycle + 1000).filter(isRegister);
  const before = own.filter(({ by }) => by.serial <= serial);
  const after = [seen, ...later].filter((write) => isRegister(write) && !write.isRepeat);
  const fits = (other: Machine): boolean => {
    const writes = writesOf(model, { ...program, machine: other }, 8 * cycle + 1000).filter(isRegister);
    return (
      before.every(({ place, value }, index) => writes[index]?.place === place && writes[index].value === value) &&
      after.every((write, index) => isSame(writes[before.length + index], write)) &&
      (after.length >= FEWEST_FITTING || writes.length === before.length + after.length)
    );
  };
  if (after.length === 0 || after.every((write, index) => isSame(own[before.length + index], write))) return [];

  const delaySlot = !machine.delaySlot;
  if (
    modelOf(machine).options.includes("delaySlot") &&
    fits(applyOptions(machine, [{ name: "delaySlot", value: delaySlot }]).machine)
  )
    return [
      delaySlot
        ? t("Your CPU's writes fit a delay slot. If it should have one, add --option delaySlot=true.")
        : t("Your CPU's writes fit having no delay slot. If it should have none, add --option delaySlot=false."),
    ];
  // A machine that merely lacks an instruction would fit any CPU in which that instruction is broken.
  const words = [...new Set(program.text.flatMap((segment) => [...segment.words.subarray(0, LONGEST_RUN)]))];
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
