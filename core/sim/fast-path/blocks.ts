import { Reg } from "../../isa/registers";
import { Kind, type Op } from "../execute/op";
import type { Rom } from "../system/rom";
import type { Timing, TimingState } from "./timing";

/** A place where translated code ends a block. */
interface Exit {
  /** The address of the block's last instruction, and that of its taken jump if it has one. */
  readonly last: number;
  readonly jump: number | undefined;
  /** The blocks that have ended here. The busiest work their way to the front. */
  readonly blocks: Block[];
}

/** Instructions that ran one after another from one timing state, and what that took. It is worked out once. */
export class Block {
  readonly instructions: number = 0;
  readonly cycles: number = 0;
  readonly flushes: number = 0;
  readonly stalls: readonly number[];
  readonly after: TimingState;
  /** Its taken jump, and whether that may change the call stack. */
  readonly jump: Op | undefined;
  readonly jumpPc: number = 0;
  readonly mayCallOrReturn: boolean = false;
  /** It runs just the same with nothing in flight before it, so the clock can start again here. */
  readonly canStartEmpty: boolean = false;
  /** For counting: how often it is in the part of a trace that is kept. */
  times = 0;

  constructor(
    readonly start: number,
    readonly before: TimingState,
    { last, jump }: Exit,
    rom: Rom,
    timing: Timing,
  ) {
    const ops = Array.from({ length: ((last - start) >> 2) + 1 }, (_, index) => rom.opAt((start + 4 * index) | 0));
    const jumpIndex = jump === undefined ? -1 : (jump - start) >> 2;
    const time = timing.time(before, ops, jumpIndex);
    const fromEmpty = timing.time(timing.start(before.busyCycles), ops, jumpIndex);
    this.instructions = ops.length;
    ({ cycles: this.cycles, flushes: this.flushes, stalls: this.stalls, after: this.after } = time);
    this.jump = jump === undefined ? undefined : ops[jumpIndex];
    this.jumpPc = jump ?? 0;
    this.mayCallOrReturn = this.jump !== undefined && (this.jump.dest > 0 || this.jump.kind === Kind.JumpRegister);
    this.canStartEmpty =
      fromEmpty.after === time.after && fromEmpty.stalls.every((cycles, cause) => cycles === time.stalls[cause]);
  }
}

/** The blocks that have been seen, by the exit that the trace names. */
export class Blocks {
  private readonly exits: Exit[] = [];

  constructor(
    private readonly rom: Rom,
    private readonly timing: Timing,
  ) {}

  addExit(last: number, jump?: number): number {
    return this.exits.push({ last, jump, blocks: [] }) - 1;
  }

  find(exitNumber: number, start: number, before: TimingState): Block {
    const exit = this.exits[exitNumber];
    const { blocks } = exit;
    for (let index = 0; index < blocks.length; index++) {
      const block = blocks[index];
      if (block.start !== start || block.before !== before) continue;
      if (index > 1) [blocks[index >> 1], blocks[index]] = [block, blocks[index >> 1]];
      return block;
    }
    blocks.push(new Block(start, before, exit, this.rom, this.timing));
    return blocks[blocks.length - 1];
  }

  /** By how much a block that goes to `target` changes the depth of calls. In doubt, it counts as a return. */
  depthChange({ jump, mayCallOrReturn }: Block, target: number): number {
    if (!mayCallOrReturn || jump === undefined) return 0;
    if (jump.dest > 0) return 1;
    return jump.rs === Reg.Ra || this.rom.opAt((target - jump.returnDistance) | 0).transfers ? -1 : 0;
  }
}
