import type { Execution } from "../../execute/op";
import type { TimingInputs, TimingModel } from "../../fast-path/timing-graph/timing-model";
import type { MipsCpu } from "../mips-cpu";

/** The part of the single-cycle CPU that decides its timing. */
interface Sequencer extends MipsCpu {
  readonly now: Execution;
  readonly delayed: { isPending: boolean };
  readonly wait: { hasBegun: boolean };
  takeNextPc(x: Execution): number;
}

/** The single-cycle CPU with no data: an instruction takes one cycle, after its wait for the caches. */
export class SingleCycleTimingModel implements TimingModel {
  readonly longestInstruction = 1;
  readonly stallCycles = [];

  constructor(private readonly cpu: Sequencer) {}

  entry(): number | undefined {
    const { delayed, now } = this.cpu;
    return delayed.isPending ? undefined : now.pc;
  }

  save(): number[] {
    const { pc, waitCycles } = this.cpu.now;
    return [pc, waitCycles];
  }

  restore([pc, waitCycles]: readonly number[]): void {
    const { now, bus, fetches, delayed, wait } = this.cpu;
    now.begin(bus.rom.opAt(pc), pc, fetches);
    now.waitCycles = waitCycles;
    delayed.isPending = wait.hasBegun = false;
  }

  clock(inputs: TimingInputs): void {
    const { cpu } = this;
    const { now } = cpu;
    cpu.stalls += now.waitCycles;
    cpu.cycle += now.waitCycles + 1;
    if (now.op.transfers) inputs.resolve(now, 0);
    inputs.countFetch(now);
    inputs.commit(now);
    cpu.fetchInto(now, cpu.takeNextPc(now));
    now.waitCycles = inputs.fetchWait(now) + (now.op.loads || now.op.stores ? inputs.dataWait(now) : 0);
  }

  /** It has none. */
  fillLatches(): void {}
}
