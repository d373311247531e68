import type { Program } from "../../../machine/program";
import { Execution, Kind } from "../../execute/op";
import { compute, resolve } from "../../execute/phases";
import type { Description } from "../../inspect/description";
import type { Host } from "../../system/host";
import type { Trap } from "../../trap";
import { MipsCpu } from "../mips-cpu";
import type { Datapath } from "./datapaths";
import { describeSingleCycle } from "./describe";
import { runFastLane } from "./fast-path";

/** One instruction a cycle: `mips32-single` and the two BUAA single-cycle CPUs. */
export class SingleCycleCpu extends MipsCpu {
  /** This cycle's instruction, fetched and no more. */
  readonly now = new Execution();
  /** With a delay slot: where to go once the slot has run. */
  readonly delayed = { isPending: false, target: 0 };

  constructor(
    program: Program,
    host: Host,
    readonly datapath: Datapath,
  ) {
    super(program, host);
    this.goTo(program.entry | 0);
  }

  protected clock(): void {
    const { now: x, registers } = this;
    const { op } = x;
    x.a = registers[op.rs];
    x.b = registers[op.rt];
    if (op.transfers) resolve(x, registers);
    compute(x, registers);
    this.access(x);
    this.writeBack(x);
    if (x.isInstruction) this.retire(x);
    if (x.taken && this.loopsForever(x)) this.finish("self-loop", x.pc);
    this.cycle++;
    this.goTo(this.takeNextPc(x));
  }

  protected override hurry(most: number): boolean {
    if (this.machine.delaySlot || this.now.op.kind >= Kind.Routine) return false;
    const { clocks, pc } = runFastLane(this, most);
    if (clocks === 0) return false;
    this.cycle += clocks;
    this.instructions += clocks;
    this.fetches += clocks - 1;
    this.goTo(pc);
    return true;
  }

  /** The address of the next fetch, as the next-PC logic gives it for this cycle's `x`. */
  nextPc(x: Execution): number {
    if (this.delayed.isPending) return this.delayed.target;
    return x.taken && !this.machine.delaySlot ? x.target : (x.pc + 4) | 0;
  }

  private takeNextPc(x: Execution): number {
    const next = this.redirection ?? this.nextPc(x);
    this.redirection = undefined;
    this.delayed.isPending = x.taken && this.machine.delaySlot;
    this.delayed.target = x.target;
    return next;
  }

  private goTo(pc: number): void {
    this.fetchInto(this.now, pc);
    if (!this.now.isInstruction) this.leaveProgram(this.now);
  }

  protected trap(trap: Trap): void {
    const handler = this.enterHandler(this.now, trap);
    if (this.isOver) return;
    this.now.taken = false;
    this.redirection = handler;
    this.cycle++;
    this.goTo(this.takeNextPc(this.now));
  }

  protected arriving(): Execution | undefined {
    return this.now.isInstruction ? this.now : undefined;
  }

  protected oldest(): Execution {
    return this.now;
  }

  protected records(): object[] {
    return [this.now, this.delayed, this.system.state];
  }

  protected createDescription(): Description {
    return describeSingleCycle(this);
  }
}
