import { hex32 } from "../../base/bits";
import { t } from "../../base/l10n";
import { CP0_REGISTERS, Reg } from "../../isa/registers";
import { wordAt, type Program } from "../../machine/program";
import { BaseCpu } from "../base-cpu";
import type { AccessSize } from "../cpu";
import { hiLoRegisters } from "../execute/decode";
import { Kind, NO_REGISTER, type Environment, type Execution, type Op, type Peek } from "../execute/op";
import { overflows } from "../execute/phases";
import { EXCEPTION_LEVEL } from "../execute/routines/system";
import { FastPath } from "../fast-path/fast-path";
import type { Timing } from "../fast-path/timing";
import type { Entry, Progress } from "../fast-path/trace";
import { addressTrap, overflowTrap, strayFetchMessage, unknownWordTrap } from "../faults";
import { previewAccess, type AccessPreview } from "../inspect/preview";
import type { Host } from "../system/host";
import { System } from "../system/syscalls/system";
import { Cause, type Trap } from "../trap";

const STATUS_AT_RESET = 0xff11;
const CAUSE_CODE = 0x7c;

/** What the single-cycle and five-stage CPUs share: memory with faults, exceptions and syscalls, as MARS has them. */
export abstract class MipsCpu extends BaseCpu implements Environment {
  protected readonly system: System;
  /** Set during a memory stage after which fetching starts afresh: at `redirection`, or just behind a syscall. */
  protected restarts = false;
  protected redirection: number | undefined = undefined;

  readonly fastPath: FastPath;

  constructor(program: Program, host: Host, timing: Timing, annotate?: (op: Op) => void) {
    super(program, host, annotate);
    this.fastPath = new FastPath(this, timing);
    this.system = new System(this, host);
    this.registers[Reg.Status] = STATUS_AT_RESET;
  }

  /** Where the fast path can take over in this cycle, if it can. */
  protected abstract fastPathEntry(): Entry | undefined;
  /** Puts the model's own state where the fast path has stopped. */
  protected abstract resume(progress: Progress): void;

  protected override runFastPath(): boolean {
    const { fastPath } = this;
    const isUsable = fastPath.isUsable(this.limit - this.cycle) && !this.callStack.awaitsDelaySlot;
    const entry = isUsable ? this.fastPathEntry() : undefined;
    const progress = entry && fastPath.run(entry, this.limit - entry.cycle);
    this.plainClocks = fastPath.takeDelay();
    if (!progress) return false;
    this.instructions += progress.instructions;
    this.flushes += progress.flushes;
    this.lastJump = progress.lastJump ?? this.lastJump;
    // Every instruction and every flushed fetch has used up a serial; `resume` fetches the next.
    this.fetches = (entry.serial + progress.instructions + progress.flushes - 1) | 0;
    this.cycle = entry.cycle + progress.cycles;
    this.resume(progress);
    return true;
  }

  /** The memory stage: everything that can fault. */
  protected access(x: Execution): void {
    const { op } = x;
    if (op.kind === Kind.Alu) {
      if (overflows(x)) throw overflowTrap(x);
    } else if (op.kind === Kind.Load) x.value = op.extend(this.load(x, x.result, op.size));
    else if (op.kind === Kind.Store) this.store(x, x.result, op.size, x.b);
    else if (op.kind === Kind.Routine) op.routine.access?.(x, this);
    else if (op.kind === Kind.Unknown) throw unknownWordTrap(this.machine, x);
  }

  /** `access` for a copy, with no side effect. An instruction that is going to trap loses its destination. */
  previewAccess(x: Execution): AccessPreview {
    const accepts = (address: number, size: number): boolean =>
      (address & (size - 1)) === 0 && this.bus.hasData(this.decoded(address));
    const preview = previewAccess(x, this, accepts);
    if (!preview.traps && !overflows(x) && x.op.kind !== Kind.Unknown) return preview;
    x.dest = NO_REGISTER;
    return { traps: true, restarts: true, redirection: this.handler };
  }

  /** The exception handler's address, if the program has one. */
  private get handler(): number | undefined {
    const { handler } = this.machine.memory;
    const hasKernel = this.program.text.some(({ kernel }) => kernel);
    return handler !== undefined && hasKernel && wordAt(this.program, handler) !== undefined ? handler | 0 : undefined;
  }

  load(x: Execution, address: number, size: AccessSize): number {
    if ((address & (size - 1)) === 0 && this.bus.hasData(address)) return this.readData(x, address, size);
    return this.load(x, this.wrap(x, address, size, false), size);
  }

  store(x: Execution, address: number, size: AccessSize, value: number): void {
    if ((address & (size - 1)) === 0 && this.bus.hasData(address)) this.writeData(x, address, size, value);
    else this.store(x, this.wrap(x, address, size, true), size, value);
  }

  readonly peek: Peek = (address, size) => (this.bus.peek(this.decoded(address) >>> 0, size) ?? 0) | 0;

  /** Logisim's RAM decodes only the low address bits. */
  private decoded(address: number): number {
    const { base, size } = this.machine.memory.data;
    return this.machine.memory.dataWraps ? (base + (((address - base) >>> 0) % size)) | 0 : address;
  }

  /** For an address that is unaligned or outside the memory: a fault, unless it wraps round into the memory. */
  private wrap(x: Execution, address: number, size: number, writes: boolean): number {
    const wrapped = this.decoded(address);
    if (wrapped === address || address & (size - 1)) throw addressTrap(this, x, address, size, writes);
    const words = this.machine.memory.data.size / 4;
    this.warnAt(x.pc, () =>
      t("The address {0} is past the {1} words of RAM, and wraps round to {2}.", hex32(address), words, hex32(wrapped)),
    );
    return wrapped;
  }

  syscall(x: Execution): void {
    this.system.call(x);
    this.restarts = true;
  }

  redirect(address: number): void {
    this.restarts = true;
    this.redirection = address;
  }

  /** Where to go on after a Trap in `x`: the handler, or else nowhere, as the run has ended in a fault. */
  protected enterHandler(x: Execution, { code, message, badAddress }: Trap): number | undefined {
    const { handler } = this;
    if (code === Cause.Fatal || handler === undefined) {
      this.finish("fault", x.pc, 1, message);
      return undefined;
    }
    if (badAddress !== undefined) this.setRegister(x, Reg.BadAddress, badAddress, true);
    this.setRegister(x, Reg.Cause, (this.registers[Reg.Cause] & ~CAUSE_CODE) | (code << 2), true);
    this.setRegister(x, Reg.Epc, x.pc, true);
    this.setRegister(x, Reg.Status, this.registers[Reg.Status] | EXCEPTION_LEVEL, true);
    this.reportException(x, code, () => message);
    return handler;
  }

  /** Ends the run at a fetch that found no instruction. */
  protected leaveProgram(x: Execution): void {
    const jump = this.bus.rom.opAt(this.lastJump);
    // Only the outermost routine may return to 0. Any other has lost its return address.
    const isReturn = jump.kind === Kind.JumpRegister && jump.rs === Reg.Ra && !this.callStack.lastClosed;
    if (x.op.kind === Kind.End) {
      this.warnOfMissingDelaySlot(x);
      this.finish("end", x.pc);
    } else if (x.pc === 0 && isReturn && this.machine.traits.returnEndsProgram) this.finish("exit", this.lastJump);
    else this.finish("fault", this.lastJump, 1, strayFetchMessage(this, x.pc));
  }

  private warnOfMissingDelaySlot({ pc }: Execution): void {
    const last = this.bus.rom.opAt(this.lastJump);
    if (this.ending || !this.machine.delaySlot || this.lastJump !== pc - 4 || !last.transfers) return;
    this.warnAt(this.lastJump, () => t("The run ended here because this jump has no delay slot. Put a nop after it."));
  }

  get specialRegisters(): number[] {
    const hiLo = hiLoRegisters(this.machine.isa.all);
    if (!this.machine.traits.hasCoprocessors) return hiLo;
    const floats = Array.from({ length: 32 }, (_, index) => Reg.Float + index);
    return [...hiLo, ...CP0_REGISTERS.values(), Reg.FloatFlags, ...floats];
  }
}
