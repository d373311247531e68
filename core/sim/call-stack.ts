import { Reg } from "../isa/registers";
import type { Call } from "./cpu";
import { Kind, type Execution, type Op } from "./execute/op";
import type { Part } from "./part";

/** Only the newest calls are kept, so runaway recursion, or jal used as a jump, costs no memory. */
const KEPT = 2048;

export enum Change {
  None,
  Call,
  Return,
}

interface SavedCalls {
  readonly state: CallStack["state"];
  readonly ring: Int32Array;
}

export class CallStack implements Part<SavedCalls> {
  /** `change`, `site` and `target` wait for a delay slot, which belongs to the function that it is written in. */
  readonly state = { depth: 0, kept: 0, change: Change.None, site: 0, target: 0 };
  /** Site and target of each call, indexed by depth. */
  private readonly ring = new Int32Array(2 * KEPT);

  constructor(private readonly hasDelaySlot: boolean) {}

  /** Takes each completed execution that jumps, or that follows one which did. */
  follow(x: Execution): void {
    if (this.state.change !== Change.None) this.applyChange();
    if (x.taken) this.jump(x.op, x.pc, x.target, x.dest);
  }

  /** Takes a taken jump that has completed, with its delay slot if it has one. */
  followWhole(op: Op, pc: number, target: number): void {
    this.jump(op, pc, target, op.dest);
    if (this.state.change !== Change.None) this.applyChange();
  }

  private jump(op: Op, pc: number, target: number, dest: number): void {
    const { state } = this;
    if (dest > 0) {
      state.change = Change.Call;
      state.site = pc;
      state.target = target;
    } else if (op.kind === Kind.JumpRegister && this.returns(op, target)) state.change = Change.Return;
    else return;
    if (!this.hasDelaySlot) this.applyChange();
  }

  private returns(op: Op, target: number): boolean {
    const { depth, kept } = this.state;
    return op.rs === Reg.Ra || (kept > 0 && this.ring[2 * ((depth - 1) % KEPT)] === target - op.returnDistance);
  }

  private applyChange(): void {
    const { state } = this;
    if (state.change === Change.Call) {
      const at = 2 * (state.depth++ % KEPT);
      this.ring[at] = state.site;
      this.ring[at + 1] = state.target;
      if (state.kept < KEPT) state.kept++;
    } else {
      if (state.depth > 0) state.depth--;
      if (state.kept > 0) state.kept--;
    }
    state.change = Change.None;
  }

  list(limit: number): Call[] {
    return Array.from({ length: Math.min(limit, this.state.kept) }, (_, index) => {
      const at = 2 * ((this.state.depth - 1 - index) % KEPT);
      return { site: this.ring[at] >>> 0, target: this.ring[at + 1] >>> 0 };
    });
  }

  save(): SavedCalls {
    return { state: { ...this.state }, ring: this.ring.slice(0, 2 * Math.min(this.state.depth, KEPT)) };
  }

  arraysOf({ ring }: SavedCalls): Int32Array[] {
    return [ring];
  }

  restore({ state, ring }: SavedCalls): void {
    Object.assign(this.state, state);
    this.ring.set(ring);
  }
}
