import type { Program } from "../../../machine/program";
import { Execution } from "../../execute/op";
import { readAndCompute } from "../../execute/phases";
import { ONE_CYCLE_EACH } from "../../fast-path/timing";
import type { TimingModel } from "../../fast-path/timing-graph/timing-model";
import type { Entry, Progress } from "../../fast-path/trace";
import type { Describer, Description } from "../../inspect/description";
import type { Host } from "../../system/host";
import type { Trap } from "../../trap";
import { SequentialCpu } from "../sequential-cpu";
import type { Datapath } from "./datapaths";
import { SingleCycleTimingModel } from "./timing-model";

/** One instruction a cycle: `mips32-single` and the two BUAA single-cycle CPUs. */
export class SingleCycleCpu extends SequentialCpu {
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
    this.goOnFrom(x);
  }

  protected fastPathEntry(): Entry | undefined {
    const { pc, serial } = this.now;
    return this.delayed.isPending ? undefined : { pc, serial, cycle: this.cycle, busyCycles: 0 };
  }

  protected resume({ pc }: Progress): void {
    this.goTo(pc);
  }

  protected goTo(pc: number): void {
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

  protected trap(trap: Trap): void {
    const handler = this.enterHandler(this.now, trap);
    if (this.isOver) return;
    if (this.now.waitCycles === 0) this.bus.countFetch(this.now);
    this.abandon(handler);
  }

  protected createDescription(): Description {
    return this.describer(this);
  }
}
