import { Reg } from "../isa/registers";
import type { Call } from "./cpu";
import { Kind, type Execution, type Op } from "./execute/op";
import type { Part } from "./part";

/** Only the newest calls are kept, so runaway recursion, or jal used as a jump, costs no memory. */
const KEPT = 2048;

const placeOf = (depth: number): number => 2 * (depth & (KEPT - 1));

export enum Change {
  None,
  Call,
  Return,
}

interface SavedCalls {
  readonly state: CallStack["state"];
  readonly closed: CallStack["closed"];
  readonly ring: Int32Array;
}

export class CallStack implements Part<SavedCalls> {
  /** `change`, `site` and `target` wait for a delay slot, which belongs to the function that it is written in. */
  readonly state = { depth: 0, kept: 0, change: Change.None, site: 0, target: 0 };
  /** The call that the last return closed. `isKnown` is false if none was open. */
  private readonly closed = { isKnown: false, site: 0, target: 0 };
  /** Site and target of each call, indexed by depth. */
  private readonly ring = new Int32Array(2 * KEPT);

  constructor(private readonly hasDelaySlot: boolean) {}

  /** A call or return counts only with the next execution to complete, which after a trap is the handler's first. */
  get awaitsDelaySlot(): boolean {
    return this.state.change !== Change.None;
  }

  /** Takes each completed execution that jumps, or that follows one which did. */
  follow(x: Execution): void {
    const { state } = this;
    this.apply(state.change, state.site, state.target);
    const change = x.taken ? this.changeBy(x.op, x.target, x.dest) : Change.None;
    if (!this.hasDelaySlot || x.nullifies) {
      state.change = Change.None;
      return this.apply(change, x.pc, x.target);
    }
    state.change = change;
    state.site = x.pc;
    state.target = x.target;
  }

  /** Takes a taken jump that has completed, with its delay slot if it has one. */
  followWhole(op: Op, pc: number, target: number): void {
    this.apply(this.changeBy(op, target, op.dest), pc, target);
  }

  private changeBy(op: Op, target: number, dest: number): Change {
    if (dest > 0) return Change.Call;
    if (op.kind !== Kind.JumpRegister) return Change.None;
    const { depth, kept } = this.state;
    const returns = op.rs === Reg.Ra || (kept > 0 && this.ring[placeOf(depth - 1)] === target - op.returnDistance);
    return returns ? Change.Return : Change.None;
  }

  private apply(change: Change, site: number, target: number): void {
    const { state } = this;
    if (change === Change.Call) {
      const at = placeOf(state.depth++);
      this.ring[at] = site;
      this.ring[at + 1] = target;
      if (state.kept < KEPT) state.kept++;
    } else if (change === Change.Return) {
      const { closed, ring } = this;
      closed.isKnown = state.kept > 0;
      closed.site = closed.isKnown ? ring[placeOf(state.depth - 1)] : 0;
      closed.target = closed.isKnown ? ring[placeOf(state.depth - 1) + 1] : 0;
      if (state.depth > 0) state.depth--;
      if (state.kept > 0) state.kept--;
    }
  }

  get lastClosed(): Call | undefined {
    const { isKnown, site, target } = this.closed;
    return isKnown ? { site: site >>> 0, target: target >>> 0 } : undefined;
  }

  list(limit: number): Call[] {
    return Array.from({ length: Math.min(limit, this.state.kept) }, (_, index) => {
      const at = placeOf(this.state.depth - 1 - index);
      return { site: this.ring[at] >>> 0, target: this.ring[at + 1] >>> 0 };
    });
  }

  save(): SavedCalls {
    return {
      state: { ...this.state },
      closed: { ...this.closed },
      ring: this.ring.slice(0, 2 * Math.min(this.state.depth, KEPT)),
    };
  }

  arraysOf({ ring }: SavedCalls): Int32Array[] {
    return [ring];
  }

  restore({ state, closed, ring }: SavedCalls): void {
    Object.assign(this.closed, closed);
    Object.assign(this.state, state);
    this.ring.set(ring);
  }
}
