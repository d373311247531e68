import { DIVIDE_CYCLES } from "../../execute/decode";
import { BUBBLE, empty, type Execution } from "../../execute/op";
import type { TimingInputs, TimingModel } from "../../fast-path/timing-graph/timing-model";
import type { MipsCpu } from "../mips-cpu";
import { holdsId, resolvingStage, Stall } from "./hazards";

/** A saved stage is that many numbers, of which the first is 0 for a bubble. */
const STAGE_FIELDS = 8;
const EMPTY_STAGE = new Array<number>(STAGE_FIELDS).fill(0);

/** The part of the five-stage CPU that decides its timing. */
interface Pipeline extends MipsCpu, Readonly<Record<"fetching" | "id" | "exe" | "mem" | "wb", Execution>> {
  readonly state: { busyCycles: number; nextPc: number };
  readonly stallCycles: number[];
  readonly stall: Stall;
  readonly followingPc: number;
  advanceWith(inputs: TimingInputs, stall: Stall): void;
  edited(): undefined;
}

/** The pipeline with no data. Its stalls, flushes and guesses are the CPU's own `stall` and `advance`. */
export class PipelineTimingModel implements TimingModel {
  /** From IF to WB after a flush, with a wait for a division in EXE. */
  readonly longestInstruction = 4 + DIVIDE_CYCLES + 1;

  constructor(private readonly cpu: Pipeline) {}

  get stallCycles(): number[] {
    return this.cpu.stallCycles;
  }

  /** WB is left out, as it can hold nothing up. */
  private get stages(): Execution[] {
    const { mem, exe, id, fetching } = this.cpu;
    return [mem, exe, id, fetching];
  }

  entry(): number | undefined {
    const { cpu } = this;
    const inFlight = this.stages.filter(({ op }) => op !== BUBBLE);
    const { pc } = inFlight[0];
    const isSlot = cpu.machine.delaySlot && (inFlight.at(1)?.pc ?? cpu.followingPc) !== ((pc + 4) | 0);
    return isSlot || inFlight.some(({ nullifies }) => nullifies) ? undefined : pc;
  }

  save(): number[] {
    const { state, fetches } = this.cpu;
    const saved = [state.busyCycles, state.nextPc];
    for (const { op, pc, serial, dest, waitCycles, taken, isFollowed, target } of this.stages) {
      // An Execution is used again and again, so fields that mean nothing for this one still hold old values.
      const follows = op.transfers && isFollowed;
      if (op === BUBBLE) saved.push(...EMPTY_STAGE);
      else saved.push(1, pc, (serial - fetches) | 0, dest, waitCycles, +taken, +follows, taken || follows ? target : 0);
    }
    return saved;
  }

  restore(saved: readonly number[]): void {
    const { state, fetches, bus, wb } = this.cpu;
    [state.busyCycles, state.nextPc] = saved;
    empty(wb);
    this.stages.forEach((x, stage) => {
      const [isFull, pc, serial, dest, waitCycles, taken, follows, target] = saved.slice(2 + stage * STAGE_FIELDS);
      if (!isFull) return void empty(x);
      x.begin(bus.rom.opAt(pc), pc, (fetches + serial) | 0);
      x.dest = dest;
      x.waitCycles = waitCycles;
      x.taken = taken === 1;
      x.isFollowed = follows === 1;
      x.target = target;
    });
  }

  clock(inputs: TimingInputs): void {
    const { cpu } = this;
    const { id, exe, mem, stall, machine } = cpu;
    if (id.op.transfers && !holdsId(stall) && resolvingStage(id.op, machine) === "ID")
      inputs.resolve(id, +exe.taken + +mem.taken);
    if (exe.op.transfers && stall < Stall.Execute && resolvingStage(exe.op, machine) !== "ID")
      inputs.resolve(exe, +mem.taken);
    if (mem.isInstruction && stall !== Stall.Memory) inputs.commit(mem);
    cpu.advanceWith(inputs, stall);
  }

  fillLatches(): void {
    this.cpu.edited();
  }
}
