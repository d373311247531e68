import { Reg } from "../../../isa/registers";
import type { Program } from "../../../machine/program";
import type { BreakStage } from "../../cpu";
import { BUBBLE, empty, END, Execution, Kind, ValueStage, type Op } from "../../execute/op";
import { compute, registersAfter, resolve } from "../../execute/phases";
import type { TimingInputs, Waits } from "../../fast-path/timing-graph/timing-model";
import type { Entry, Progress } from "../../fast-path/trace";
import type { Describer, Description } from "../../inspect/description";
import { arrayPart, flatPart, type Part } from "../../part";
import type { Host } from "../../system/host";
import type { Trap } from "../../trap";
import { MipsCpu } from "../mips-cpu";
import {
  busyCyclesAfter,
  forwardToExe,
  forwardToId,
  hazardOf,
  holdsId,
  resolvingStage,
  speculates,
  Stall,
  STALL_KINDS,
} from "./hazards";
import { PipelineTiming } from "./timing";
import { PipelineTimingModel } from "./timing-model";

/**
 * The textbook pipeline. Each stage's Execution is the latch in front of it; at an edge the five objects move on, and
 * the one that leaves WB is used again. The register file is written as an instruction enters WB, since a cycle is
 * shown after its first half.
 *
 * A stage holds for a hazard (ID) or while its Execution has `waitCycles` (IF, EXE, MEM). The stages before it then hold
 * too, and those after it go on and get a bubble.
 */
export class FiveStageCpu extends MipsCpu {
  fetching = new Execution();
  id = new Execution();
  exe = new Execution();
  mem = new Execution();
  wb = new Execution();
  /** Only a pipeline that guesses uses `nextPc`. */
  readonly state = { busyCycles: 0, isNewFetch: true, nextPc: 0 };
  /** By Stall. */
  readonly stallCycles = new Array<number>(STALL_KINDS).fill(0);
  private readonly forwardedRegisters = new Int32Array(Reg.Count);
  private readonly forwarding: boolean;
  protected readonly delaySlot: boolean;
  protected override readonly writeBackDelay = 1;
  protected readonly timingModel: PipelineTimingModel | undefined =
    this.isMeasured || speculates(this.machine) ? new PipelineTimingModel(this) : undefined;
  /** During an edge with no data: what stands in for the caches and the predictor. */
  protected inputs: TimingInputs | undefined = undefined;

  constructor(
    program: Program,
    host: Host,
    private readonly describer: Describer<FiveStageCpu>,
    annotate?: (op: Op) => void,
  ) {
    super(program, host, new PipelineTiming(program.machine), annotate);
    this.forwarding = this.machine.forwarding;
    this.delaySlot = this.machine.delaySlot;
    this.startFetch(this.fetching, program.entry | 0);
    if (!this.fetching.isInstruction) this.leaveProgram(this.fetching);
  }

  get stall(): Stall {
    const { fetching, id, exe, mem } = this;
    if (mem.waitCycles > 0) return Stall.Memory;
    if (exe.waitCycles > 0) return Stall.Execute;
    const hazard = hazardOf(id, exe, mem, this.state.busyCycles, this.forwarding);
    if (hazard !== Stall.None || fetching.waitCycles === 0) return hazard;
    return id.op.transfers && this.delaySlot ? Stall.DelaySlot : Stall.Fetch;
  }

  /** The address to fetch after the one in IF, unless a branch or jump is resolved otherwise. */
  get followingPc(): number {
    return (this.fetching.pc + 4) | 0;
  }

  protected clock(): void {
    const { id, exe, mem, wb, registers } = this;
    if ((wb.taken || mem.op.kind > Kind.Bubble) && this.endsHere()) return;
    const stall = this.stall;

    // MEM goes first: it alone can throw, and then nothing else may have moved.
    if (mem.op.stores && this.forwarding) this.forwardToMem(mem);
    if (stall !== Stall.Memory) this.access(mem);
    if (this.restarts) return this.commitAndRestart();

    id.a = registers[id.op.rs];
    id.b = registers[id.op.rt];
    if (id.op.transfers && !holdsId(stall)) this.resolveInId(id);

    if (stall !== Stall.Memory) this.commit(mem);
    // A held EXE keeps what is forwarded to it, since WB goes on and will not have the value again.
    if (this.forwarding) {
      exe.a = forwardToExe(exe.op.rs, exe.a, mem, wb);
      exe.b = forwardToExe(exe.op.rt, exe.b, mem, wb);
    }
    if (stall < Stall.Execute) this.execute(exe, registers);
    this.advance(stall);
  }

  /** EXE's work, once it has its operands. */
  execute(exe: Execution, registers: Int32Array): void {
    compute(exe, registers);
  }

  /** Instructions in flight have changed nothing yet, so the fast path starts again from the oldest one's cycle in ID. */
  protected fastPathEntry(): Entry | undefined {
    const { fetching, id, exe, mem, wb, state } = this;
    const oldest = this.oldest();
    const stagesPastId = oldest === mem ? 2 : oldest === exe ? 1 : 0;
    const hasGap = !id.isInstruction || (stagesPastId > 0 && !exe.isInstruction);
    if (hasGap || fetching.serial - oldest.serial !== stagesPastId + 1) return undefined;
    // Behind a delay slot comes the target of a jump that has already committed.
    const isSlot = (oldest === mem ? exe : oldest === exe ? id : fetching).pc !== ((oldest.pc + 4) | 0);
    if (isSlot || this.loopsForever(wb) || fetching.waitCycles + exe.waitCycles + mem.waitCycles > 0) return undefined;
    const busyCycles = state.busyCycles === 0 || mem.op.busyCycles > 0 ? 0 : state.busyCycles + stagesPastId;
    return { pc: oldest.pc, serial: oldest.serial, cycle: this.cycle - stagesPastId, busyCycles };
  }

  /** Starts an empty pipeline a cycle early, so that the instruction is in ID on time. */
  protected resume({ pc, stalls, busyCycles }: Progress): void {
    stalls.forEach((cycles, stall) => this.countStall(stall, cycles));
    this.cycle--;
    this.state.busyCycles = busyCycles > 0 ? busyCycles + 1 : 0;
    empty(this.wb);
    empty(this.mem);
    this.refetch(pc);
  }

  /** A store's data, if the instruction just before it loaded that. */
  forwardToMem(mem: Execution): void {
    const { dest, value } = this.wb;
    if (dest > 0 && dest === mem.op.rt) mem.b = value;
    if (dest > 0 && dest === mem.op.rs) mem.a = value;
  }

  /** `id` has read the register file. */
  resolveInId(id: Execution): void {
    const { exe, mem, registers } = this;
    if (this.forwarding) {
      id.a = forwardToId(id.op.rs, id.a, exe, mem);
      id.b = forwardToId(id.op.rt, id.b, exe, mem);
    }
    if (id.op.kind !== Kind.Routine) return resolve(id, registers);
    resolve(
      id,
      registersAfter(registers, exe.op.readyAfter === ValueStage.Decode ? [mem, exe] : [mem], this.forwardedRegisters),
    );
  }

  private commit(mem: Execution): void {
    if (!mem.isInstruction) return;
    this.writeBack(mem);
    this.retire(mem);
    if (this.isMeasured) this.inform(mem);
  }

  /** The edge: the stages after the one that holds move on, and a bubble fills the gap. */
  protected advance(stall: Stall): void {
    const { fetching, id } = this;
    // A fetch that is flushed is not waited for.
    if (!this.moveOn(stall === Stall.Fetch && id.taken ? Stall.None : stall)) return;
    this.startFetch(this.fetching, id.taken ? id.target : (fetching.pc + 4) | 0);
    if ((id.taken && !this.delaySlot) || this.skipsSlot(id)) this.flush(fetching);
  }

  advanceWith(inputs: TimingInputs, stall: Stall): void {
    this.inputs = inputs;
    this.advance(stall);
    this.inputs = undefined;
  }

  private get waits(): Waits {
    return this.inputs ?? this.bus;
  }

  /** True if IF has moved on too, and needs its next fetch. */
  protected moveOn(stall: Stall): boolean {
    const { fetching, id, exe, mem, wb: spare, state } = this;
    this.cycle++;
    state.busyCycles = busyCyclesAfter(stall < Stall.Execute ? exe.op : BUBBLE, state.busyCycles);
    state.isNewFetch = stall === Stall.None;
    if (stall !== Stall.None) {
      this.advanceAfter(stall);
      return false;
    }
    if (this.isMeasured) this.endFetch();
    this.wb = mem;
    this.enterMem(exe);
    this.exe = id;
    this.id = fetching;
    this.fetching = spare;
    return true;
  }

  private advanceAfter(stall: Stall): void {
    const { fetching, id, exe, mem } = this;
    const bubble = empty(this.wb);
    this.countStall(stall, 1);
    if (fetching.waitCycles > 0) fetching.waitCycles--;
    if (exe.waitCycles > 0) exe.waitCycles--;
    if (stall === Stall.Memory) return void mem.waitCycles--;
    this.wb = mem;
    this.enterMem(stall === Stall.Execute ? bubble : exe);
    if (stall === Stall.Execute) return;
    this.exe = stall === Stall.Fetch ? id : bubble;
    if (stall === Stall.Fetch) this.id = bubble;
  }

  protected startFetch(x: Execution, pc: number): void {
    this.fetchInto(x, pc);
    if (this.isMeasured) x.waitCycles = this.waits.fetchWait(x);
  }

  /** IF passes its instruction on, or loses it. */
  private endFetch(): void {
    if (this.fetching.waitCycles === 0) this.waits.countFetch(this.fetching);
  }

  /** Throws away an instruction that was fetched on the wrong path. */
  private flush(x: Execution): void {
    if (x === this.fetching) this.endFetch();
    empty(x);
    this.flushes++;
  }

  /** Flushes all behind a branch but a delay slot that runs. Gives the last that stays, or nothing if the slot is not fetched yet. */
  protected flushBehind(branch: Execution): Execution | undefined {
    const { fetching, id, exe, mem } = this;
    let last = this.delaySlot && !this.skipsSlot(branch) ? undefined : branch;
    for (let stage = branch === mem ? 0 : branch === exe ? 1 : 2; stage < 3; stage++) {
      const x = stage === 0 ? exe : stage === 1 ? id : fetching;
      if (x.op === BUBBLE) continue;
      if (last === undefined) last = x;
      else this.flush(x);
    }
    return last;
  }

  private enterMem(x: Execution): void {
    const { op } = x;
    this.mem = x;
    if (this.isMeasured && (op.loads || op.stores)) x.waitCycles = this.waits.dataWait(x);
  }

  private countStall(stall: Stall, cycles: number): void {
    this.stalls += cycles;
    this.stallCycles[stall] += cycles;
  }

  /** Ends the run when the last instruction is in WB. True if this clock has been dealt with. */
  private endsHere(): boolean {
    const { mem, wb } = this;
    if (this.loopsForever(wb)) this.finish("self-loop", wb.pc);
    else if (mem.op.kind > Kind.Bubble) this.leaveProgram(mem);
    if (!this.isOver) return false;
    if (this.ending?.stop === "fault") return true;
    this.cycle++;
    const isLoop = this.ending?.stop === "self-loop";
    const next = isLoop ? wb.pc : mem.pc;
    if (isLoop) this.uncountLoopFlushes();
    empty(wb);
    empty(mem);
    this.refetch(next);
    return true;
  }

  /** The fetches that a program's last, endless loop has flushed cost the run no cycle. */
  private uncountLoopFlushes(): void {
    // Each fetch since the loop's own is either still in flight or has been flushed.
    const inFlight = [this.mem, this.exe, this.id, this.fetching].filter(({ op }) => op !== BUBBLE).length;
    this.flushes -= ((this.fetches - this.wb.serial) | 0) - inFlight;
  }

  private commitAndRestart(): void {
    const isLast = this.redirection === undefined && this.behindMem().op.kind === Kind.End;
    const next = this.redirection ?? this.behindMem().pc;
    this.restarts = false;
    this.redirection = undefined;
    this.commit(this.mem);
    this.restart(next);
    // There is nothing to fetch again, so the run ends with this instruction's WB, as it does after any other.
    if (isLast && !this.isOver) this.mem.begin(END, next, this.fetching.serial);
  }

  /** Moves MEM on, and throws away everything behind it. */
  private restart(pc: number): void {
    this.cycle++;
    this.state.busyCycles = busyCyclesAfter(BUBBLE, this.state.busyCycles);
    if (!this.isOver) this.flushes += [this.exe, this.id, this.fetching].filter((x) => x.isInstruction).length;
    this.endFetch();
    [this.wb, this.mem] = [this.mem, empty(this.wb)];
    this.refetch(pc);
  }

  protected startAt(pc: number): void {
    empty(this.wb);
    empty(this.mem);
    this.refetch(pc);
  }

  protected refetch(pc: number): void {
    empty(this.exe);
    empty(this.id);
    this.startFetch(this.fetching, pc);
    this.state.isNewFetch = true;
  }

  private behindMem(): Execution {
    return this.exe.op !== BUBBLE ? this.exe : this.id.op !== BUBBLE ? this.id : this.fetching;
  }

  protected trap(trap: Trap): void {
    const handler = this.enterHandler(this.oldest(), trap);
    if (this.isOver) return;
    this.cancelAndRestart(handler ?? this.behindMem().pc);
  }

  /** The edge of an exception: MEM is thrown away too. */
  protected cancelAndRestart(pc: number): void {
    empty(this.mem);
    this.restart(pc);
  }

  /** A breakpoint stops in MEM, by when the instruction has read its operands: so work them out again. */
  override edited(): undefined {
    let registers: Int32Array = this.registers;
    // WB has made its write, but would still forward the old value.
    if (this.wb.dest > 0) this.wb.value = registers[this.wb.dest];
    for (const x of [this.mem, this.exe]) {
      const { taken, target } = x;
      const hasSkipped = this.skipsSlot(x);
      x.dest = x.op.dest;
      x.a = registers[x.op.rs];
      x.b = registers[x.op.rt];
      if (x.op.transfers && (x === this.mem || resolvingStage(x.op, this.machine) === "ID")) resolve(x, registers);
      const skips = this.skipsSlot(x);
      if (hasSkipped && !skips && resolvingStage(x.op, this.machine) !== "MEM") this.restoreSlot(x);
      if (x.taken !== taken || (taken && x.target !== target) || skips !== hasSkipped) this.changeCourse(x);
      if (x === this.exe) return;
      compute(x, registers);
      const finished = x.clone();
      this.previewAccess(finished);
      registers = registersAfter(registers, [finished]);
    }
  }

  /** Fills the bubble that a nullified delay slot has left. */
  private restoreSlot(branch: Execution): void {
    const slot = branch === this.mem ? this.exe : this.id;
    this.fetchInto(slot, (branch.pc + 4) | 0);
    slot.isFollowed = false;
    this.flushes--;
  }

  protected changeCourse(branch: Execution): void {
    this.flushBehind(branch);
    this.startFetch(this.fetching, branch.taken ? branch.target : (branch.pc + branch.op.returnDistance) | 0);
  }

  protected arriving(stage: BreakStage): Execution | undefined {
    if (stage === "fetch") return this.state.isNewFetch && this.fetching.isInstruction ? this.fetching : undefined;
    return this.mem.isInstruction && this.mem.waitCycles === 0 ? this.mem : undefined;
  }

  protected atMemory(): Execution {
    return this.mem;
  }

  /** With a bubble in WB, the jump has gone, so any instruction that stands behind one counts. */
  protected defersInterrupt(): boolean {
    return (
      this.delaySlot &&
      !this.wb.nullifies &&
      (this.wb.taken || (!this.wb.isInstruction && this.bus.rom.opAt(this.oldest().pc - 4).transfers))
    );
  }

  protected oldest(): Execution {
    return this.mem.op !== BUBBLE ? this.mem : this.behindMem();
  }

  protected parts(): Part[] {
    const { fetching, id, exe, mem, wb } = this;
    return [fetching, id, exe, mem, wb, flatPart(this.state), arrayPart(this.stallCycles), this.system];
  }

  protected createDescription(): Description {
    return this.describer(this);
  }
}
