/**
 * Follows each instruction from stage to stage. After a clock, a stage holds the instruction of the stage before it, or still
 * its own, or none: whichever its registers show. An instruction is in one stage only, which tells it from a bubble that has
 * kept its address.
 */
import { fetchedAddress } from "../machine/machine";
import { wordAt, type Program } from "../machine/program";
import type { FetchedInstruction } from "../sim/inspect/description";
import type { Rig } from "./rig";
import type { StageMap, Tap } from "./stage-map";

export interface Occupant {
  readonly fetched: FetchedInstruction;
  /** The cycles that it has been in this stage before the present one. */
  readonly age: number;
}

/** It is never changed, so a checkpoint can share it. */
export interface Occupancy {
  readonly stages: readonly (Occupant | undefined)[];
  readonly fetches: number;
}

export const EMPTY: Occupancy = { stages: [], fetches: 0 };

type Reader = () => number;

/** A bubble is put in after one of the first two stages. Later, registers that keep their values hold what is left over. */
const LAST_STAGE_THAT_STALLS = 1;

export class StageTracker {
  private readonly taps: readonly { readonly pc?: Reader; readonly word?: Reader; readonly valid?: Reader }[];

  constructor(
    rig: Rig,
    { stages }: StageMap,
    private readonly program: Program,
  ) {
    const readerOf = ({ signal, lsb, width, scale, offset }: Tap): Reader => {
      const read = rig.reader(signal, lsb, width);
      return () => read() * scale + offset;
    };
    this.taps = stages.map(({ pc, word, valid }) => ({
      pc: pc && readerOf(pc),
      word: word && readerOf(word),
      valid: valid && rig.reader(valid),
    }));
  }

  /** From that of the cycle before. */
  next({ stages: old, fetches }: Occupancy): Occupancy {
    const last = this.taps.length - 1;
    const stages = Array<Occupant | undefined>(last + 1).fill(undefined);
    let hasLeft = last > 0;
    for (let stage = last; stage >= 0; stage--) {
      const [own, coming] = [hasLeft ? undefined : old[stage], old[stage - 1]];
      hasLeft = coming !== undefined && this.shows(stage, coming) && !this.keeps(stage - 1, old);
      if (coming && hasLeft) stages[stage] = { fetched: coming.fetched, age: 0 };
      else if (own && this.isTapped(stage) && this.shows(stage, own)) stages[stage] = { ...own, age: own.age + 1 };
    }
    const pc = this.taps[0].pc?.() ?? NaN;
    if (stages[0] || Number.isNaN(pc)) return { stages, fetches };
    const address = fetchedAddress(this.program.machine, pc);
    stages[0] = { fetched: { serial: fetches + 1, pc, address, word: wordAt(this.program, address) ?? 0 }, age: 0 };
    return { stages, fetches: fetches + 1 };
  }

  private isTapped(stage: number): boolean {
    return (this.taps[stage].pc ?? this.taps[stage].word) !== undefined;
  }

  private shows(stage: number, { fetched }: Occupant): boolean {
    const { pc, word, valid } = this.taps[stage];
    if (valid && valid() !== 1) return false;
    if (pc) return pc() === fetched.pc && (fetched.word === 0 || word?.() !== 0);
    return !word || word() === fetched.word;
  }

  /** Whether the stage's instruction is stalled there, whatever the next stage shows. */
  private keeps(stage: number, old: Occupancy["stages"]): boolean {
    const [own, coming] = [old[stage], old[stage - 1]];
    const mayStall = stage <= LAST_STAGE_THAT_STALLS || this.taps[stage].valid !== undefined;
    if (!own || !mayStall || !this.isTapped(stage) || !this.shows(stage, own)) return false;
    // Two instructions in a row may have the same word.
    return !coming || !this.shows(stage, coming) || this.keeps(stage - 1, old);
  }
}
