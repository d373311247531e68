/**
 * Beihang's microsystem: the five-stage pipeline, with CP0 in MEM, two timers and the interrupt generator.
 *
 * Each clock first asks whether the oldest instruction, whose address is the macroscopic PC, is a victim. If it is not,
 * the clock is the pipeline's own. If it is, nothing has been written by it or behind it, since that pipeline changes
 * state only from MEM: so all of them are thrown away, and the exception is precise.
 */
import { sentences } from "../../../base/l10n";
import { Reg } from "../../../isa/registers";
import type { Program } from "../../../machine/program";
import type { AccessSize } from "../../access-size";
import { NEVER } from "../../base-cpu";
import { Change } from "../../call-stack";
import { Kind, NO_REGISTER, type Execution } from "../../execute/op";
import type { Description } from "../../inspect/description";
import type { AccessPreview } from "../../inspect/preview";
import { flatPart, type Part } from "../../part";
import type { Host } from "../../system/host";
import { Cause } from "../../trap";
import { FiveStageCpu } from "../five-stage/cpu";
import { describeFiveStage } from "../five-stage/describe";
import { allowedLines, commitToCp0, Cp0Use, cp0UseOf, Line, LINE_BITS, placeCp0InMem, recordException } from "./cp0";
import { exceptionOf, HANDLER, hasHandler, interruptOf, isDevice, obstacleTo, type Exception } from "./exceptions";
import { InterruptGenerator } from "./generator";
import { isArmed, Timer, TIMER_BASES } from "./timer";

export class MicrosystemCpu extends FiveStageCpu {
  readonly timers = TIMER_BASES.map((base, index) => new Timer(`timer${index}`, base, this));
  readonly generator = new InterruptGenerator(this.program.interruptAt ?? []);
  /** Whether the last instruction to commit was a branch or jump, so that the oldest one is in its delay slot. */
  readonly slot = { isNext: false };
  private readonly hasHandler = hasHandler(this.program);

  constructor(
    program: Program,
    host: Host,
    private readonly extendDescription: (cpu: MicrosystemCpu, pipeline: Description) => Description,
  ) {
    super(program, host, describeFiveStage, placeCp0InMem);
    this.registers[Reg.Status] = 0;
    for (const device of [...this.timers, this.generator]) this.bus.attach(device);
    this.generator.watch(this.macroscopicPc, this.cycle);
  }

  get macroscopicPc(): number {
    return this.oldest().pc;
  }

  /** As their bits of IP. */
  get lines(): number {
    const { timers, generator } = this;
    return (
      (timers[0].line ? Line.Timer0 : 0) | (timers[1].line ? Line.Timer1 : 0) | (generator.line ? Line.Generator : 0)
    );
  }

  /** The exception that is taken at this cycle's edge. `mem` is the execution in MEM, or a copy of it. */
  exceptionAt(mem: Execution): Exception | undefined {
    const allowed = allowedLines(this.registers);
    const requests = allowed && this.lines & allowed;
    if (requests !== 0) return interruptOf(this.oldest(), requests);
    if (this.machine.forwarding && (mem.op.stores || cp0UseOf(mem.op) === Cp0Use.Write)) this.forwardToMem(mem);
    return exceptionOf(this, mem);
  }

  protected override clock(): void {
    const { cycle, registers, generator } = this;
    const timerLines = this.lines & ~Line.Generator;
    const exception = this.exceptionAt(this.mem);
    if (exception) this.take(exception);
    else super.clock();
    if (this.cycle === cycle) return;
    registers[Reg.Cause] = (registers[Reg.Cause] & ~LINE_BITS) | timerLines | (generator.line ? Line.Generator : 0);
    if (generator.hasTargets) generator.watch(this.macroscopicPc, this.cycle);
  }

  private take(exception: Exception): void {
    const victim = this.oldest();
    const obstacle = this.obstacle();
    if (obstacle !== undefined) {
      const culprit = victim.op.kind === Kind.Outside ? this.lastJump : victim.pc;
      this.finish("fault", culprit, 1, sentences(exception.why(), obstacle));
      if (this.isOver) return;
    }
    // The multiplier took its operands in EXE, and nothing calls it back.
    if (victim === this.mem && exception.code === Cause.Interrupt) this.writeHiLo(victim);
    recordException(this, victim, exception.code, this.slot.isNext);
    this.reportException(victim, exception.code, exception.why);
    this.slot.isNext = false;
    // A call whose slot is the victim is made again after eret.
    this.callStack.state.change = Change.None;
    this.cancelAndRestart(HANDLER);
  }

  obstacle(): string | undefined {
    return obstacleTo(this.hasHandler, this.registers);
  }

  protected override startAt(pc: number): void {
    this.slot.isNext = false;
    super.startAt(pc);
  }

  protected override retire(x: Execution): void {
    super.retire(x);
    commitToCp0(this, x);
    this.slot.isNext = x.op.transfers && !x.nullifies;
    if (cp0UseOf(x.op) === Cp0Use.Return) this.lastJump = x.pc;
  }

  /** A store to a device is in no write log. */
  override store(x: Execution, address: number, size: AccessSize, value: number): void {
    this.writeData(x, address, size, value, isDevice(address));
  }

  override previewAccess(x: Execution): AccessPreview {
    if (!this.exceptionAt(x)) return super.previewAccess(x);
    x.dest = NO_REGISTER;
    return { traps: true, restarts: true, redirection: HANDLER };
  }

  protected override loopsForever(x: Execution): boolean {
    if (!super.loopsForever(x)) return false;
    const { timers, generator } = this;
    const allowed = allowedLines(this.registers);
    const awaitsTimer = timers.some(({ fields }, index) => allowed & (Line.Timer0 << index) && isArmed(fields.ctrl));
    return !awaitsTimer && !generator.awaits(x.pc) && !generator.awaits(x.pc + 4);
  }

  /** Translated code knows nothing of victims, nor of the macroscopic PC. */
  protected override runFastPath(): boolean {
    this.plainClocks = NEVER;
    return false;
  }

  override get specialRegisters(): number[] {
    return [...super.specialRegisters, Reg.Status, Reg.Cause, Reg.Epc];
  }

  protected override parts(): Part[] {
    return [...super.parts(), flatPart(this.slot)];
  }

  protected override createDescription(): Description {
    return this.extendDescription(this, super.createDescription());
  }
}
