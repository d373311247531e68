import { Kind, type Op } from "../execute/op";
import type { Rom } from "../system/rom";
import { At, BlockRecord } from "./layout";
import { timeBlock, type TimedBlock, type Timing, type TimingState } from "./timing";
import { PAGE_BYTES } from "./translate";
import type { Workspace } from "./workspace";

/** Instructions that ran one after another from one timing state, and what that took. */
export interface Block extends TimedBlock {
  readonly ops: readonly Op[];
  /** Its taken jump, if it has one. */
  readonly jump: Op | undefined;
  readonly jumpPc: number;
}

/** Each instruction of a page has two exits at most: by jumping, and by running on to where the clock must go on. */
const MOST_EXITS = (At.Records - At.Exits) / 4 - PAGE_BYTES / 2;
const MOST_BLOCKS = (At.Ram - At.Records) / BlockRecord.Size;

/** The blocks that have been seen. Each is timed once, and has a record in the workspace for translated code to find. */
export class Blocks {
  private readonly exits: { readonly last: number; readonly jump: number | undefined }[] = [];
  private readonly all: Block[] = [];
  private readonly states: TimingState[] = [];
  private readonly stateNumbers = new Map<TimingState, number>();

  constructor(
    private readonly workspace: Workspace,
    private readonly rom: Rom,
    private readonly timing: Timing,
  ) {}

  /** Whether there may be no room for another page's exits, or for another block. */
  get isFull(): boolean {
    return this.exits.length > MOST_EXITS || this.all.length >= MOST_BLOCKS;
  }

  at(record: number): Block {
    return this.all[(record - At.Records) >> BlockRecord.SizeShift];
  }

  numberOf(state: TimingState): number {
    if (!this.stateNumbers.has(state)) this.stateNumbers.set(state, this.states.push(state) - 1);
    return this.stateNumbers.get(state) ?? 0;
  }

  addExit(last: number, jump?: number): number {
    const exit = At.Exits + 4 * this.exits.length;
    this.exits.push({ last, jump });
    this.workspace.set(exit, 0);
    return exit;
  }

  /** Gives the address of the new record, or 0 if there is no room. */
  add(exit: number, start: number, state: number): number {
    if (this.all.length >= MOST_BLOCKS) return 0;
    const { workspace, rom, timing } = this;
    const before = this.states[state];
    const { last, jump: jumpPc } = this.exits[(exit - At.Exits) / 4];
    const ops = Array.from({ length: ((last - start) >> 2) + 1 }, (_, index) => rom.opAt((start + 4 * index) | 0));
    const jumpIndex = jumpPc === undefined ? -1 : (jumpPc - start) >> 2;
    const jump = jumpPc === undefined ? undefined : ops[jumpIndex];
    const { time, canStartEmpty } = timeBlock(timing, before, ops, jumpIndex);

    const record = At.Records + BlockRecord.Size * this.all.length;
    this.all.push({ ops, time, jump, jumpPc: jumpPc ?? 0, canStartEmpty });
    workspace.set(record + BlockRecord.Next, 0);
    workspace.set(record + BlockRecord.Start, start);
    workspace.set(record + BlockRecord.StateBefore, state);
    workspace.set(record + BlockRecord.StateAfter, this.numberOf(time.after));
    workspace.set(record + BlockRecord.Cycles, time.cycles);
    workspace.set(
      record + BlockRecord.MayCallOrReturn,
      +(!!jump && (jump.dest > 0 || jump.kind === Kind.JumpRegister)),
    );
    // At the end of the list, since the blocks that are seen first are mostly the busy ones.
    let link = exit;
    while (workspace.get(link) !== 0) link = workspace.get(link);
    workspace.set(link, record);
    return record;
  }
}
