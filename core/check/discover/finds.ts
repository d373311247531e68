/** What was found in a CPU, in a few lines for its student. */
import { binary, hex32 } from "../../base/bits";
import { msg, sentences, t } from "../../base/l10n";
import type { Instruction } from "../../isa/instruction";
import { ancestorOf } from "../../machine-file/resolve";
import type { Machine } from "../../machine/machine";
import type { Design } from "../../sim/models/design";
import type { Discovery } from "../engine";
import { hasSameCode } from "./machine-text";
import type { Survey } from "./nearest";

/** The words of each memory that the CPU can reach. */
export interface Reached {
  readonly rom: number;
  readonly ram: number;
}

const DESIGNS: Record<Design, string> = {
  "single-cycle": msg("This is a single-cycle CPU, of no course that we know."),
  "multi-cycle": msg("This is a multi-cycle CPU, of no course that we know."),
  pipeline: msg("This is a pipeline, of no course that we know."),
};

const spellCode = (code: number, hasFunct: boolean): string =>
  hasFunct ? `${binary(code >>> 26, 6)}/${binary(code & 63, 6)}` : binary(code >>> 26, 6);
const codeOf = ({ match, fixed }: Instruction): string => spellCode(match, fixed.funct !== undefined);

export const spellTable = (instructions: readonly Instruction[]): string =>
  instructions.map((one) => `${one.name} ${codeOf(one)}`).join(", ");

function layoutOf({ memory, delaySlot, bigEndian }: Machine, { ground, habits }: Survey): string {
  const start = hex32(memory.resetPc ?? memory.text.base);
  return sentences(
    ground.experimenter.wiring.ram
      ? t("Its program starts at {0}, and its data at {1}.", start, hex32(memory.dataStart))
      : t("Its program starts at {0}, and it has no RAM.", start),
    habits.delaySlot === undefined ? "" : delaySlot ? t("It has a delay slot.") : t("It has no delay slot."),
    habits.bigEndian === undefined ? "" : bigEndian ? t("It is big-endian.") : t("It is little-endian."),
  );
}

function tableLines(machine: Machine, { table: { isOwn, year, present } }: Survey): string[] {
  const isKnown = (one: Instruction): boolean =>
    (year ?? ancestorOf(machine).isa.all).some((other) => other.name === one.name && hasSameCode(one, other));
  const unknown = present.filter((one) => !isKnown(one));
  const own = isOwn ? unknown : unknown.filter(({ description }) => description === "");
  return own.length > 0
    ? [t("Hold these codes against your lab sheet, since a wrong constant looks just the same: {0}.", spellTable(own))]
    : [];
}

function doubtsOf({ table: { aliases, misplaced, strange } }: Survey): string[] {
  const pairs = aliases.map(([absent, other]) => `${absent.name} = ${other.name}`).join(", ");
  return [
    ...misplaced.map((one) =>
      t("{0} does not work at its code in MIPS, but {1} does its work. Is a constant wrong?", one.name, codeOf(one)),
    ),
    ...(pairs
      ? [
          t(
            "These do the work of another instruction, so they count as not built: {0}. If you did build one, that is a bug: name it in --instructions.",
            pairs,
          ),
        ]
      : []),
    ...(strange.length > 0
      ? [
          t(
            "These codes do something that is no instruction we know, and were not tested: {0}.",
            strange.map((code) => spellCode(code, code >>> 26 === 0)).join(", "),
          ),
        ]
      : []),
  ];
}

export function describeFinds(
  machine: Machine,
  survey: Survey,
  reached: Reached,
): Pick<Discovery, "summary" | "doubts" | "notes"> {
  const { rom, ram } = survey.ground.experimenter.wiring;
  const base = ancestorOf(machine);
  const isShort = (declared: number, words: number): boolean => words < declared && !base.traits.isLabCpu;
  const kind = base.traits.isLabCpu
    ? t("This looks like {0}: {1}.", base.name, t(base.description))
    : t(DESIGNS[survey.habits.design]);
  return {
    summary: [...tableLines(machine, survey), kind, layoutOf(machine, survey)],
    doubts: doubtsOf(survey),
    notes: [
      ...(isShort(rom.words, reached.rom) && !rom.isInBench
        ? [t("Only the first {0} words of the {1} can be reached.", reached.rom, "ROM")]
        : []),
      ...(ram && isShort(ram.words, reached.ram) && !ram.isInBench
        ? [t("Only the first {0} words of the {1} can be reached.", reached.ram, "RAM")]
        : []),
      ...(base.traits.isLabCpu
        ? []
        : [t("Only the instructions that are listed here were tested. Exceptions and CP0 were not.")]),
    ],
  };
}
