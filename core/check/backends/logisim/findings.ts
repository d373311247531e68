/** What is said of a circuit before its tests. */
import { InputError } from "../../../base/diagnostics";
import { t } from "../../../base/l10n";
import type { Machine } from "../../../machine/machine";
import { withOptions } from "../../../load/program-options";
import { machineComments } from "../../../testgen/listing";
import { requireTarget } from "../../../testgen/target";
import type { Change, PreparedCpu } from "../../engine";
import { commonInstructions } from "../../instruction-set";
import { labOf } from "../../labs";
import { runOfSource } from "../../run";
import type { Slot } from "./bench";
import { addressBitsOf, labelOf, nameOf, widthOf, WRITE_PINS, type CpuCircuit } from "./circuit";
import type { Element } from "../../../base/xml";

/** The machine with its course's larger memories, for a circuit that has them and where the user has set no size. */
function enlarged(machine: Machine, romWords: number, ramWords: number): Machine | undefined {
  const larger = labOf(machine).largerMemories;
  const given = { ...machine.fileOptions, ...machine.addedOptions };
  if (!larger || romWords < larger.textWords || ramWords < larger.dataWords) return undefined;
  if (Object.keys(larger).some((key) => key in given)) return undefined;
  return withOptions(machine, { values: { ...machine.addedOptions, ...larger }, source: machine.name });
}

export function describeCircuit(
  { top, circuits, rom, ram, pins, reset, clockPin }: CpuCircuit,
  given: Machine,
): Pick<PreparedCpu, "facts" | "notes" | "sizes" | "machine"> {
  const wordsOf = (memory: Element): number => 2 ** addressBitsOf(memory);
  const describe = (memory: Element): string =>
    t("{0}, {1} words", nameOf(circuits.find(({ children }) => children.includes(memory)) ?? top), wordsOf(memory));
  const romWords = wordsOf(rom);
  const ramWords = Math.min(ram ? wordsOf(ram) : given.memory.data.size / 4, 2 ** widthOf(pins.MemAddr));
  const machine = enlarged(given, romWords, ramWords) ?? given;
  const { text, data } = machine.memory;
  const tested = [Math.min(romWords, text.size / 4), Math.min(ramWords, data.size / 4)];
  return {
    machine,
    sizes: { romWords, ramWords },
    facts: [
      [t("Top circuit"), nameOf(top)],
      [t("Clock input"), clockPin ? labelOf(clockPin) || "-" : "Clock"],
      [t("Reset"), t("{0}, active high", labelOf(reset) || "-")],
      ["ROM", describe(rom)],
      ["RAM", ram ? describe(ram) : t("not found")],
      [t("Output pins"), WRITE_PINS.map((name) => `${name} (${widthOf(pins[name])})`).join(", ")],
    ],
    notes:
      !machine && (tested[0] < romWords || (ram && tested[1] < wordsOf(ram)))
        ? [t("The tests use the first {0} words of the ROM, and {1} of the RAM.", ...tested)]
        : [],
  };
}

/** Programs follow one another with a reset between them, so one program must do the same twice. */
export async function requireReset(
  { top }: CpuCircuit,
  machine: Machine,
  simulate: (slots: readonly Slot[]) => Promise<Change[][]>,
): Promise<void> {
  const { unsigned, signed } = requireTarget(machine, commonInstructions(machine)).helpers;
  const lines = [1, 2, 3].map((value) => `${(unsigned ?? signed)?.name} $${value}, $0, ${value}`);
  const run = runOfSource(machine, "probe.asm", [...machineComments(machine), ...lines, ""].join("\n"));
  const slot = { run, cycles: run.cycles };
  // Only the places and times count: a wrong value is for the tests to explain.
  const [first, second] = (await simulate([slot, slot])).map((changes) =>
    changes.map(({ kind, place, time }) => `${kind} ${place} ${time}`).join(),
  );
  if (first !== second)
    throw new InputError(
      t("The circuit {0} does not start its program again after a reset. Make a high reset clear the PC.", nameOf(top)),
    );
}
