import type { Program } from "../../../machine/program";
import { Execution } from "../../execute/op";
import { readAndCompute } from "../../execute/phases";
import { ONE_CYCLE_EACH } from "../../fast-path/timing";
import type { TimingModel } from "../../fast-path/timing-graph/timing-model";
import type { Entry, Progress } from "../../fast-path/trace";
import type { Describer, Description } from "../../inspect/description";
import { flatPart, type Part } from "../../part";
import type { Host } from "../../system/host";
import type { Trap } from "../../trap";
import { MipsCpu } from "../mips-cpu";
import type { Datapath } from "./datapaths";
import { SingleCycleTimingModel } from "./timing-model";

/** One instruction a cycle: `mips32-single` and the two BUAA single-cycle CPUs. */
export class SingleCycleCpu extends MipsCpu {
  /** This cycle's instruction, fetched and no more. */
  readonly now = new Execution();
  /** With a delay slot: where to go once the slot has run. */
  readonly delayed = { isPending: false, target: 0 };
  /** Whether `now` was here in the last cycle too, waiting for memory. */
  readonly wait = { hasBegun: false };
  private readonly scratch = new Execution();
  protected readonly timingModel: TimingModel | undefined = this.isMeasured
    ? new SingleCycleTimingModel(this)
    : undefined;

  constructor(
    program: Program,
    host: Host,
    private readonly describer: Describer<SingleCycleCpu>,
    readonly datapath: Datapath,
  ) {
    super(program, host, ONE_CYCLE_EACH);
    this.goTo(program.entry | 0);
  }

  protected clock(): void {
    const { now: x, registers } = this;
    if (x.waitCycles > 0) return this.waitOneCycle();
    readAndCompute(x, registers);
    this.access(x);
    this.writeBack(x);
    if (x.isInstruction) this.retire(x);
    if (this.isMeasured) {
      this.bus.countFetch(x);
      this.inform(x);
    }
    if (x.taken && this.loopsForever(x)) this.finish("self-loop", x.pc);
    this.cycle++;
    this.goTo(this.takeNextPc(x));
  }

  protected fastPathEntry(): Entry | undefined {
    const { pc, serial } = this.now;
    return this.delayed.isPending ? undefined : { pc, serial, cycle: this.cycle, busyCycles: 0 };
  }

  protected resume({ pc }: Progress): void {
    this.goTo(pc);
  }

  /** The address of the next fetch, as the next-PC logic gives it for this cycle's `x`. */
  nextPc(x: Execution): number {
    if (this.delayed.isPending) return this.delayed.target;
    if (this.skipsSlot(x)) return x.taken ? x.target : (x.pc + 8) | 0;
    return x.taken && !this.machine.delaySlot ? x.target : (x.pc + 4) | 0;
  }

  takeNextPc(x: Execution): number {
    const next = this.redirection ?? this.nextPc(x);
    this.redirection = undefined;
    this.delayed.isPending = x.taken && this.machine.delaySlot && !x.nullifies;
    this.delayed.target = x.target;
    return next;
  }

  protected startAt(pc: number): void {
    this.delayed.isPending = false;
    this.goTo(pc);
  }

  private goTo(pc: number): void {
    const { now, bus } = this;
    this.fetchInto(now, pc);
    this.wait.hasBegun = false;
    if (!now.isInstruction) this.leaveProgram(now);
    else if (bus.hasCaches) now.waitCycles = bus.fetchWait(now) + this.dataWait();
  }

  private dataWait(): number {
    const { op } = this.now;
    return op.loads || op.stores ? this.bus.dataWait(this.atMemory()) : 0;
  }

  protected atMemory(): Execution {
    const { now, scratch } = this;
    scratch.begin(now.op, now.pc, now.serial);
    readAndCompute(scratch, this.registers);
    return scratch;
  }

  protected isInTakenSlot(): boolean {
    return this.delayed.isPending;
  }

  private waitOneCycle(): void {
    this.now.waitCycles--;
    this.wait.hasBegun = true;
    this.stalls++;
    this.cycle++;
  }

  protected trap(trap: Trap): void {
    const handler = this.enterHandler(this.now, trap);
    if (this.isOver) return;
    if (this.now.waitCycles === 0) this.bus.countFetch(this.now);
    this.now.taken = this.now.nullifies = false;
    this.redirection = handler;
    this.cycle++;
    this.goTo(this.takeNextPc(this.now));
  }

  protected arriving(): Execution | undefined {
    return this.now.isInstruction && !this.wait.hasBegun ? this.now : undefined;
  }

  protected oldest(): Execution {
    return this.now;
  }

  protected parts(): Part[] {
    return [this.now, flatPart(this.delayed), flatPart(this.wait), this.system];
  }

  protected createDescription(): Description {
    return this.describer(this);
  }
}
