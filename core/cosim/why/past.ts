/**
 * The run of a student's CPU as a History: the steps of its reset, and then two moments for each cycle, one with the clock high
 * and one just before the closing edge. They are replayed when they are asked for, and the CPU is left as it was.
 */
import type { Checkpoint as CpuState } from "../../sim/cpu";
import type { Signal } from "../../verilog/elaborate/design";
import type { Netlist } from "../../verilog/elaborate/netlist";
import type { Fact } from "../../verilog/explain/explainer";
import type { History } from "../../verilog/explain/history";
import { isPaged, readAt } from "../../verilog/explain/snapshots";
import type { Checkpoint } from "../../verilog/simulate/simulation";
import type { Logic } from "../../verilog/values/logic";
import type { OwnCpu } from "../own-cpu";

/** In cycles: what one replay keeps, up to the cycle that it is for. */
const WINDOW = 24;
const MAX_BYTES = 24 << 20;

export class Past implements History {
  readonly netlist: Netlist;
  /** The cycles that have been run again so far. */
  replayed = 0;
  private readonly states = new Map<number, Checkpoint>();
  private readonly room: number;

  /** The last of `reset` is the start of cycle 1. `checkpointAt` gives the latest one that is not after a cycle. */
  constructor(
    private readonly cpu: OwnCpu,
    private readonly reset: readonly Checkpoint[],
    private readonly checkpointAt: (cycle: number) => CpuState,
  ) {
    this.netlist = cpu.rig.netlist;
    this.room = MAX_BYTES / cpu.rig.simulation.storage.numbers.byteLength;
  }

  /** The one that the debugger shows of a cycle. */
  momentOf(cycle: number): number {
    return this.reset.length + 2 * (cycle - 1);
  }

  /** 0 in the reset. */
  cycleOf(moment: number): number {
    return Math.max(0, 1 + Math.ceil((moment - this.reset.length) / 2));
  }

  read(moment: number, signal: Signal, entry: number): Logic {
    const { simulation } = this.cpu.rig;
    const state = this.stateAt(moment);
    const read = (): Logic => readAt(simulation, state, signal, entry);
    return isPaged(simulation, signal) ? this.cpu.aside(read) : read();
  }

  /** From a moment that is shown, to the first such that has these bits as they then are. */
  lastChangeOf({ signal, entry, mask, moment }: Fact): number {
    const { cpu } = this;
    const bits = (): bigint => {
      const { aval, bval } = cpu.rig.simulation.read(signal, entry);
      return (aval & mask) | ((bval & mask) << BigInt(signal.type.width));
    };
    return cpu.aside(() => {
      for (let end = this.cycleOf(moment); end > 1;) {
        const start = this.checkpointAt(end - 1);
        let changedIn = 0;
        cpu.restore(start);
        for (let before = bits(); cpu.cycle < end && !cpu.ending; this.replayed++) {
          cpu.run(cpu.cycle + 1);
          const now = bits();
          if (now !== before) [before, changedIn] = [now, cpu.cycle];
        }
        if (changedIn > 0) return this.momentOf(changedIn);
        end = start.cycle;
      }
      return this.momentOf(1);
    });
  }

  private stateAt(moment: number): Checkpoint {
    const { cpu, states } = this;
    const known = this.reset.at(moment) ?? states.get(moment);
    if (known) return known;
    if (states.size > this.room) states.clear();
    const last = this.cycleOf(moment);
    const keep = (at: number): void => void states.set(at, cpu.rig.simulation.save());
    cpu.aside(() => {
      cpu.restore(this.checkpointAt(last - WINDOW));
      this.replayed += last - cpu.cycle;
      cpu.run(last - WINDOW);
      cpu.observe({ edgeComes: (edge) => edge === "fall" && keep(this.momentOf(cpu.cycle) + 1) }, {});
      for (keep(this.momentOf(cpu.cycle)); cpu.cycle < last && !cpu.ending; keep(this.momentOf(cpu.cycle)))
        cpu.run(cpu.cycle + 1);
      // Nothing changes after the run's end.
      if (!states.has(moment)) keep(moment);
    });
    return states.get(moment) as Checkpoint;
  }
}
