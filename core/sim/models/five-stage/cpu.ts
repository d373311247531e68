import { Reg } from "../../../isa/registers";
import type { Program } from "../../../machine/program";
import { BUBBLE, Execution, Kind, ValueStage } from "../../execute/op";
import { compute, registersAfter, resolve } from "../../execute/phases";
import type { Description } from "../../inspect/description";
import type { Host } from "../../system/host";
import type { Trap } from "../../trap";
import { MipsCpu } from "../mips-cpu";
import { describeFiveStage } from "./describe";
import { runFastLane } from "./fast-path";
import { forwardToExe, forwardToId, Stall, stallOf } from "./hazards";

/**
 * The textbook pipeline. Each stage's Execution is the latch in front of it; at an edge the five objects move on, and
 * the one that leaves WB is used again. The register file is written as an instruction enters WB, since a cycle is
 * shown after its first half.
 */
export class FiveStageCpu extends MipsCpu {
  fetching = new Execution();
  id = new Execution();
  exe = new Execution();
  mem = new Execution();
  wb = new Execution();
  readonly state = { busyCycles: 0, isNewFetch: true };
  readonly stallCycles = { loadUse: 0, branchOperand: 0, noForwarding: 0, multiplier: 0 };
  private readonly forwardedRegisters = new Int32Array(Reg.Count);
  private readonly forwarding: boolean;
  private readonly delaySlot: boolean;

  constructor(program: Program, host: Host) {
    super(program, host);
    this.forwarding = this.machine.forwarding;
    this.delaySlot = this.machine.delaySlot;
    this.fetchInto(this.fetching, program.entry | 0);
    if (!this.fetching.isInstruction) this.leaveProgram(this.fetching);
  }

  get stall(): Stall {
    return stallOf(this.id, this.exe, this.mem, this.state.busyCycles, this.forwarding);
  }

  protected clock(): void {
    const { id, exe, mem, wb, registers } = this;
    if ((wb.taken || mem.op.kind > Kind.Bubble) && this.endsHere()) return;
    const stall = this.stall;

    // MEM goes first: it alone can throw, and then nothing else may have moved.
    if (mem.op.stores && this.forwarding) this.forwardToMem(mem);
    this.access(mem);
    if (this.restarts) return this.commitAndRestart();

    id.a = registers[id.op.rs];
    id.b = registers[id.op.rt];
    if (id.op.transfers && stall === Stall.None) this.resolveInId(id);

    this.commit(mem);
    if (this.forwarding) {
      exe.a = forwardToExe(exe.op.rs, exe.a, mem, wb);
      exe.b = forwardToExe(exe.op.rt, exe.b, mem, wb);
    }
    compute(exe, registers);
    this.advance(stall);
  }

  protected override hurry(most: number): boolean {
    if (!this.id.op.isCommon || !this.exe.op.isCommon || !this.mem.op.isCommon) return false;
    if (this.breakStage === "fetch" && this.watcher.hasBreaks) return false;
    const clocks = runFastLane(this, most);
    this.cycle += clocks;
    this.state.busyCycles = Math.max(0, this.state.busyCycles - clocks);
    return clocks > 0;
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
  }

  private advance(stall: Stall): void {
    const { fetching, id, exe, wb: spare, state } = this;
    this.cycle++;
    if (exe.op.busyCycles > 0) state.busyCycles = exe.op.busyCycles;
    else if (state.busyCycles > 0) state.busyCycles--;
    this.wb = this.mem;
    this.mem = exe;
    state.isNewFetch = stall === Stall.None;
    if (stall !== Stall.None) {
      this.countStall(stall);
      this.exe = empty(spare);
      return;
    }
    this.exe = id;
    this.id = fetching;
    this.fetching = spare;
    this.fetchInto(spare, id.taken ? id.target : (fetching.pc + 4) | 0);
    if (id.taken && !this.delaySlot) {
      this.flushes++;
      empty(fetching);
    }
  }

  countStall(stall: Stall): void {
    this.stalls++;
    if (stall === Stall.LoadUse) this.stallCycles.loadUse++;
    else if (stall === Stall.BranchOperand) this.stallCycles.branchOperand++;
    else if (stall === Stall.NoForwarding) this.stallCycles.noForwarding++;
    else this.stallCycles.multiplier++;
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
    // The fetches that the loop has flushed cost the run no cycle.
    if (isLoop && !this.delaySlot) this.flushes -= [wb, mem, this.exe].filter(({ taken }) => taken).length;
    empty(wb);
    empty(mem);
    this.refetch(next);
    return true;
  }

  private commitAndRestart(): void {
    const next = this.redirection ?? this.behindMem().pc;
    this.restarts = false;
    this.redirection = undefined;
    this.commit(this.mem);
    this.restart(next);
  }

  /** Moves MEM on, and throws away everything behind it. */
  private restart(pc: number): void {
    this.cycle++;
    if (this.state.busyCycles > 0) this.state.busyCycles--;
    if (!this.isOver) this.flushes += [this.exe, this.id, this.fetching].filter((x) => x.isInstruction).length;
    [this.wb, this.mem] = [this.mem, empty(this.wb)];
    this.refetch(pc);
  }

  private refetch(pc: number): void {
    empty(this.exe);
    empty(this.id);
    this.fetchInto(this.fetching, pc);
    this.state.isNewFetch = true;
  }

  private behindMem(): Execution {
    return this.exe.op !== BUBBLE ? this.exe : this.id.op !== BUBBLE ? this.id : this.fetching;
  }

  protected trap(trap: Trap): void {
    const handler = this.enterHandler(this.mem, trap);
    if (this.isOver) return;
    const next = handler ?? this.behindMem().pc;
    empty(this.mem);
    this.restart(next);
  }

  /** A breakpoint stops in MEM, by when the instruction has read its operands: so work them out again. */
  override edited(): void {
    const inFlight = [this.mem, this.exe, this.id];
    let registers: Int32Array = this.registers;
    for (const x of [this.mem, this.exe]) {
      const { taken, target } = x;
      x.dest = x.op.dest;
      x.a = registers[x.op.rs];
      x.b = registers[x.op.rt];
      if (x.op.transfers) resolve(x, registers);
      if (x.taken !== taken || (taken && x.target !== target))
        this.changeCourse(x, inFlight.slice(inFlight.indexOf(x) + 1));
      if (x === this.exe) return;
      compute(x, registers);
      const finished = x.clone();
      this.previewAccess(finished);
      registers = registersAfter(registers, [finished]);
    }
  }

  private changeCourse(branch: Execution, younger: Execution[]): void {
    const slot = this.delaySlot ? younger.find(({ op }) => op !== BUBBLE) : undefined;
    for (const x of younger) if (x !== slot) empty(x);
    this.fetchInto(this.fetching, branch.taken ? branch.target : (branch.pc + branch.op.returnDistance) | 0);
  }

  protected arriving(): Execution | undefined {
    const x = this.breakStage === "commit" ? this.mem : this.state.isNewFetch ? this.fetching : undefined;
    return x?.isInstruction ? x : undefined;
  }

  protected oldest(): Execution {
    return this.mem.op !== BUBBLE ? this.mem : this.behindMem();
  }

  protected records(): object[] {
    return [this.fetching, this.id, this.exe, this.mem, this.wb, this.state, this.stallCycles, this.system.state];
  }

  protected createDescription(): Description {
    return describeFiveStage(this);
  }
}

function empty(x: Execution): Execution {
  x.begin(BUBBLE, 0, 0);
  return x;
}
