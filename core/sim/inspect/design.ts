/** A student's Verilog as the debugger sees it. A path starts below the top module, as in `GRF.WD`. */
import { InputError } from "../../base/diagnostics";

/** What a path starts with in an expression. */
export const DESIGN_PREFIX = "cpu.";

/** An expression needs a number, and has met an x or a z. */
export class UnknownValue extends InputError {}

/** A signal of any width, an entry of an array, or some bits of either. Its name is its path. */
export interface Net {
  readonly name: string;
  readonly width: number;
  readonly radix: "bin" | "hex";
  /** Its range as declared. */
  readonly left: number;
  readonly right: number;
  /** Throws an InputError if it has over 32 bits, and an UnknownValue if one of them is x or z. */
  read(): number;
  /** Padded to its width, with x and z. */
  digits(radix?: "bin" | "hex"): string;
}

export interface NetArray {
  readonly name: string;
  readonly lowest: number;
  readonly length: number;
  /** Undefined outside its range. */
  at(index: number): Net | undefined;
}

/** An instance of a module, or a named block. */
export interface Unit {
  readonly path: string;
  readonly name: string;
  readonly module?: string;
  readonly nets: readonly Net[];
  readonly arrays: readonly NetArray[];
  readonly units: readonly Unit[];
}

export interface DesignView {
  /** Says whose CPU it is: its top module and its folder. */
  readonly title: string;
  readonly root: Unit;
  /** The signals that a waveform starts with. */
  readonly waveform: readonly string[];
  /** The path may end in an index and a range of bits, as in `GRF.file[8][15:0]`. */
  net(path: string): Net | undefined;
  array(path: string): NetArray | undefined;
  unit(path: string): Unit | undefined;
}

export function unitsBelow(unit: Unit): Unit[] {
  return [unit, ...unit.units.flatMap(unitsBelow)];
}

export function pathIn(unit: string, name: string): string {
  return unit ? `${unit}.${name}` : name;
}
