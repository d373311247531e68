/** The pipeline's timing for the fast path: the clock's own hazard unit, run on a block's instructions with no data. */
import type { Machine } from "../../../machine/machine";
import { BUBBLE, Execution, type Op } from "../../execute/op";
import { mayKeepDestination, setOutcome } from "../../fast-path/operations";
import type { BlockTime, Timing, TimingState } from "../../fast-path/timing";
import { busyCyclesAfter, hazardOf, Stall, STALL_KINDS } from "./hazards";

/** What is ahead of an instruction in its first cycle in ID. */
interface Ahead extends TimingState {
  readonly exe: Execution;
  readonly mem: Execution;
}

const EMPTY = new Execution();

function executionOf(op: Op, isTaken: boolean): Execution {
  const x = new Execution();
  x.begin(op, 0, 0);
  if (op.transfers) setOutcome(x, isTaken);
  return x;
}

export class PipelineTiming implements Timing<Ahead> {
  /** From ID to MEM, where a run can first stop at an instruction. */
  readonly overlap = 2;
  private readonly states = new Map<string, Ahead>();
  private readonly starts: Ahead[] = [];

  constructor(private readonly machine: Machine) {}

  /** With no forwarding, whether ID waits for a conditional move depends on the move's data. */
  canTime(op: Op): boolean {
    return this.machine.forwarding || op.transfers || !mayKeepDestination(op);
  }

  start(busyCycles: number): Ahead {
    return (this.starts[busyCycles] ??= this.stateOf(EMPTY, EMPTY, busyCycles));
  }

  time(before: Ahead, ops: readonly Op[], jumpIndex: number): BlockTime<Ahead> {
    const { forwarding, delaySlot } = this.machine;
    const stalls = new Array<number>(STALL_KINDS).fill(0);
    let { exe, mem, busyCycles } = before;
    let [cycles, flushes] = [0, 0];
    const clock = (leavingId: Execution): void => {
      busyCycles = busyCyclesAfter(exe.op, busyCycles);
      [mem, exe] = [exe, leavingId];
      cycles++;
    };
    for (const [index, op] of ops.entries()) {
      const id = executionOf(op, index === jumpIndex);
      for (let stall; (stall = hazardOf(id, exe, mem, busyCycles, forwarding)) !== Stall.None; clock(EMPTY)) {
        stalls[stall]++;
      }
      clock(id);
      if (delaySlot || index !== jumpIndex) continue;
      flushes++;
      clock(EMPTY);
    }
    return { cycles, flushes, stalls, after: this.stateOf(exe, mem, busyCycles) };
  }

  private stateOf(exe: Execution, mem: Execution, busy: number): Ahead {
    // A multiply in EXE is the same to those behind it as a multiplier that is busy for one cycle longer.
    const busyCycles = exe.op.busyCycles > 0 ? exe.op.busyCycles + 1 : busy;
    const key = [...[exe, mem].map(({ op, dest }) => (op === BUBBLE ? "" : `${op.word} ${dest}`)), busyCycles].join();
    const state = this.states.get(key) ?? { exe, mem, busyCycles };
    this.states.set(key, state);
    return state;
  }
}
