import type { COURSES } from "../../machine/courses";
import type { Lab } from "../../machine/lab";
import type { Machine } from "../../machine/machine";
import type { Program } from "../../machine/program";
import type { Traits } from "../../machine/traits";
import type { Cpu } from "../cpu";
import type { Op } from "../execute/op";
import type { ComparisonRules } from "../inspect/comparison-rules";
import type { ControlSetting } from "../inspect/controls";
import type { Host } from "../system/host";

export type Hardware = Pick<Machine, "traits" | "isa" | "memory"> & Partial<Machine>;

/** A machine's course, and its place among that course's labs: a lower one comes earlier in the term. */
type ListPlace = readonly [course: keyof typeof COURSES, place: number];

/** Its hardware is made on demand, so that a run pays only for its own machine. A variant is a machine file. */
export type BuiltIn = { readonly description: string; readonly listedAt: ListPlace; readonly lab: Lab } & (
  | { hardware(): Hardware }
  | ({ readonly file: object; readonly traits?: Partial<Traits> } & Pick<Machine, "lateAdditions">)
);

/** The names that a machine file may use in its layout of one bus. */
export interface BusNames {
  /** The model's fields that can stand on this bus, by each name that they go by. */
  readonly fields: ReadonlyMap<string, string>;
  /** All that the expression of a student's own field may read. */
  readonly values: readonly string[];
}

/** An option that changes the hardware, and that not every CPU can take. */
export type HardwareOption = "forwarding" | "delaySlot" | "endianness" | "branchBase" | "branchStage";

/** All that the rest of the product knows of a CPU. */
export interface CpuModel {
  /** The built-in machines that have this CPU, by name. */
  readonly machines: Readonly<Record<string, BuiltIn>>;
  /** Just out of reset. */
  create(program: Program, host: Host): Cpu;
  /** For a hover: how long the instruction takes, in words, and what it makes the controller do. */
  timing(op: Op, machine: Machine): string;
  controls(op: Op, machine: Machine): ControlSetting[];
  /** For a hover: a register of CP0, where that is not MARS's, and what is at an address, where there are devices. */
  readonly cp0Role?: (number: number) => string;
  readonly addressRole?: (address: number) => string | undefined;
  readonly options: readonly HardwareOption[];
  /** Where the ALU's control is one-hot: its bits, from bit 0 up. A machine file then gives `alu`, not `controls`. */
  readonly aluBitNames: ((machine: Machine) => string[]) | undefined;
  /** Where students widen the buses between stages: each bus by name. A machine file may then give `buses`. */
  readonly busNames?: (machine: Machine) => ReadonlyMap<string, BusNames>;
  /** The signals that a waveform starts with: those that the course's reports show. */
  readonly waveform: readonly string[];
  readonly comparison: ComparisonRules;
}
