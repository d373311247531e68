/** Where a CPU shows which instruction is in each of its stages. */
import type { Signal } from "../verilog/elaborate/design";

/** Bits of a signal that hold a number: `bits * scale + offset`. */
export interface Tap {
  readonly signal: Signal;
  readonly lsb: number;
  readonly width: number;
  readonly scale: number;
  readonly offset: number;
}

/** One with neither `pc` nor `word` has whatever has just left the stage before it. */
export interface Stage {
  readonly name: string;
  readonly pc?: Tap;
  readonly word?: Tap;
  /** Off while the stage's registers hold what is left over. */
  readonly valid?: Signal;
}

export interface Carrier {
  readonly tap: Tap;
  /** In cycles since the instruction's address was in the PC, where nothing stalls. */
  readonly delay: number;
}

export interface StageMap {
  /** A CPU that runs one instruction at a time has one. It lacks its `pc` if the CPU does not count through a program. */
  readonly stages: readonly Stage[];
  /** How long the PC stays at a simple instruction. */
  readonly fetchCycles: number;
  /** The indexes of the stages that write the RAM and the registers. */
  readonly storeStage: number;
  readonly writeStage: number;
  /** Every register that gets an instruction's address after the PC, earliest first. */
  readonly carriers: readonly Carrier[];
  /** With one stage: its instructions take the same cycles as the model's, so its steps can have the model's names. */
  readonly hasModelsSteps?: boolean;
}
