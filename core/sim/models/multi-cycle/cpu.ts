import { signExtend } from "../../../base/bits";
import { FIELDS, readField } from "../../../isa/instruction";
import type { Program } from "../../../machine/program";
import { NEVER } from "../../base-cpu";
import { Alu, alu } from "../../execute/alu";
import { Execution } from "../../execute/op";
import { compute, resolve } from "../../execute/phases";
import { ONE_CYCLE_EACH } from "../../fast-path/timing";
import type { Describer, Description, FetchedInstruction } from "../../inspect/description";
import { flatPart, type Part } from "../../part";
import type { Host } from "../../system/host";
import type { Trap } from "../../trap";
import { SequentialCpu } from "../sequential-cpu";
import { accessesData, acts, computes, nextState, State, usesOperands } from "./states";

const NO_ACCESS = new Execution();

/**
 * The textbook's multi-cycle CPU. IR loads in Fetch; MDR, A, B and ALUOut load at every edge, whatever their inputs
 * carry. A multiplexer that a state does not set passes its input 0, and the memory gives 0 unless it is read.
 */
export class MultiCycleCpu extends SequentialCpu {
  readonly latches = { state: State.Fetch, ir: 0, mdr: 0, a: 0, b: 0, aluOut: 0 };
  protected readonly timingModel = undefined;

  constructor(
    program: Program,
    host: Host,
    private readonly describer: Describer<MultiCycleCpu>,
  ) {
    super(program, host, ONE_CYCLE_EACH);
    this.goTo(program.entry | 0);
  }

  /** Fetch has already moved it on. */
  get pc(): number {
    return this.latches.state === State.Fetch ? this.now.pc : (this.now.pc + 4) | 0;
  }

  /** The extender's output. */
  get immediate(): number {
    const { op } = this.now;
    return op.usesImmediate && this.latches.state !== State.Fetch ? op.immediate : signExtend(this.latches.ir, 16);
  }

  /** Gives `x` its operands from A and B, in a state that uses them. It changes nothing else, so `x` may be a copy. */
  operate(x: Execution): void {
    const { state, a, b } = this.latches;
    if (state === State.MemWr) x.b = b;
    if (!usesOperands(state)) return;
    x.a = a;
    x.b = b;
    if (x.op.transfers) resolve(x, this.registers);
    compute(x, this.registers);
  }

  /** `x` has been through `operate`. */
  aluResult(x: Execution): number {
    const { state, a, b } = this.latches;
    if (computes(state)) return x.result;
    if (state === State.Branch) return alu(Alu.Sub, a, b);
    return (this.pc + (state === State.Fetch ? 4 : state === State.Decode ? this.immediate << 2 : b)) | 0;
  }

  protected clock(): void {
    const { now: x, latches, registers, bus } = this;
    if (x.waitCycles > 0) return this.waitOneCycle();
    const { state } = latches;
    // A syscall may write a register at this edge, too late for A and B.
    const a = registers[readField(latches.ir, FIELDS.rs)];
    const b = registers[readField(latches.ir, FIELDS.rt)];
    this.operate(x);
    const result = this.aluResult(x);
    if (acts(state, x.op)) {
      this.access(x);
      if (this.isMeasured) this.inform(x);
    }

    latches.a = a;
    latches.b = b;
    latches.aluOut = result;
    latches.mdr = state === State.Fetch ? x.op.word : state === State.MemRd ? x.value : 0;
    if (state === State.Fetch) {
      latches.ir = x.op.word;
      bus.countFetch(x);
    }
    latches.state = nextState(state, x.op);
    if (latches.state === State.Fetch) return this.complete(x);
    if (accessesData(latches.state)) x.waitCycles = bus.dataWait(x);
    this.cycle++;
  }

  protected goTo(pc: number): void {
    const { now } = this;
    this.latches.state = State.Fetch;
    this.fetchInto(now, pc);
    this.wait.hasBegun = false;
    if (now.isInstruction) now.waitCycles = this.bus.fetchWait(now);
    else this.leaveProgram(now);
  }

  private complete(x: Execution): void {
    this.writeBack(x);
    if (x.isInstruction) this.retire(x);
    this.goOnFrom(x);
  }

  protected trap(trap: Trap): void {
    const handler = this.enterHandler(this.now, trap);
    if (!this.isOver) this.abandon(handler);
  }

  /** There is one memory, so a load can read an instruction. */
  protected override get readsCode(): boolean {
    return true;
  }

  protected atMemory(): Execution {
    return accessesData(this.latches.state) ? this.now : NO_ACCESS;
  }

  protected override defersInterrupt(): boolean {
    return this.latches.state !== State.Fetch || super.defersInterrupt();
  }

  protected override arriving(): Execution | undefined {
    return this.latches.state === State.Fetch ? super.arriving() : undefined;
  }

  /** A and B load at every edge, so an edit is in time until the state that uses them. */
  override edited(register: number): FetchedInstruction | undefined {
    const { op } = this.now;
    const { state } = this.latches;
    const isInTime = state <= State.Decode || (state === State.MemAdr && op.stores && register !== op.rs);
    return !isInTime && op.reads(register) ? this.current() : undefined;
  }

  override memoryEdited(): FetchedInstruction | undefined {
    if (this.latches.state !== State.MemWB) return undefined;
    const again = this.now.clone();
    this.previewAccess(again);
    return again.value === this.now.value ? undefined : this.current();
  }

  /** Translated code would leave the latches behind. */
  protected override runFastPath(): boolean {
    this.plainClocks = NEVER;
    return false;
  }

  protected fastPathEntry(): undefined {}

  protected resume(): void {}

  protected override parts(): Part[] {
    return [...super.parts(), flatPart(this.latches)];
  }

  protected createDescription(): Description {
    return this.describer(this);
  }
}
