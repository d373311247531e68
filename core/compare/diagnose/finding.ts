import type { FetchedInstruction, StageState } from "../../sim/inspect/description";
import type { Pair } from "../waveform/binding";
import type { Sample } from "../waveform/sampler";

/** A probe that differs in one cycle. */
export interface Finding {
  readonly pair: Pair;
  readonly name: string;
  readonly cycle: number;
  /** The number of cycles before it. */
  readonly agreed: number;
  readonly fetched?: FetchedInstruction;
  readonly isData: boolean;
  readonly expected: string;
  readonly observed: string;
  /** The last few cycles, ending with this one. */
  readonly samples: readonly Sample[];
  readonly unwritten: readonly number[];
}

/** One cycle of the model, on the way to a finding. */
export interface PastCycle {
  readonly cycle: number;
  readonly stages: readonly StageState[];
  readonly current: FetchedInstruction;
  readonly explanation: string;
  /** The differing probe's value. */
  readonly value: number;
  /** The word at the data RAM's address, where the machine shows that. */
  readonly ramWord?: number;
}
