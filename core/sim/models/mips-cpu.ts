import { hex32, maskOf } from "../../base/bits";
import { t } from "../../base/l10n";
import { CP0_REGISTERS, Reg } from "../../isa/registers";
import { runtimeOf } from "../../machine/dialects";
import { wordAt, type Program } from "../../machine/program";
import type { AccessSize } from "../access-size";
import { BaseCpu } from "../base-cpu";
import type { AddedParts } from "../cpu";
import { hiLoRegisters } from "../execute/decode";
import { Kind, NO_REGISTER, type Environment, type Execution, type Op, type Peek } from "../execute/op";
import { overflows } from "../execute/phases";
import { EXCEPTION_LEVEL } from "../execute/routines/system";
import { FastPath } from "../fast-path/fast-path";
import type { Timing } from "../fast-path/timing";
import { GraphTimer } from "../fast-path/timing-graph/timer";
import type { TimingModel } from "../fast-path/timing-graph/timing-model";
import type { Entry, Progress } from "../fast-path/trace";
import { addressTrap, overflowTrap, strayFetchMessage, unknownWordTrap } from "../faults";
import { previewAccess, type AccessPreview } from "../inspect/preview";
import type { Part } from "../part";
import { passArguments } from "../system/arguments";
import type { Host } from "../system/host";
import { isBranch, Predictor } from "../system/predictor";
import { System } from "../system/syscalls/system";
import { InterruptLine, Terminal } from "../system/terminal";
import { Cause, Trap } from "../trap";

const STATUS_AT_RESET = 0xff11;
const CAUSE_CODE = 0x7c;
const INTERRUPT_ENABLE = 1;

/** What the textbook's CPUs share: memory with faults, exceptions and syscalls, as MARS has them. */
export abstract class MipsCpu extends BaseCpu implements Environment {
  protected readonly system: System;
  /** Set during a memory stage after which fetching starts afresh: at `redirection`, or just behind a syscall. */
  protected restarts = false;
  protected redirection: number | undefined = undefined;

  readonly fastPath: FastPath;
  readonly predictor: Predictor | undefined;
  readonly terminal: Terminal | undefined;
  /** Whether a cache or a predictor has to hear of every instruction. */
  protected readonly isMeasured: boolean;
  /** Only where a block of instructions has no fixed time, so that the fast path needs a timing graph. */
  protected abstract readonly timingModel: TimingModel | undefined;
  private graphTimer: GraphTimer | undefined = undefined;

  constructor(program: Program, host: Host, timing: Timing, annotate?: (op: Op) => void) {
    super(program, host, annotate);
    this.fastPath = new FastPath(this, timing);
    this.system = new System(this, host);
    this.registers[Reg.Status] = STATUS_AT_RESET;
    const { predictor, console, bigEndian } = this.machine;
    this.predictor = predictor && new Predictor(predictor);
    this.terminal = console ? new Terminal(this, host, bigEndian) : undefined;
    this.isMeasured = this.bus.hasCaches || predictor !== undefined;
    if (this.terminal) this.bus.attach(this.terminal);
    passArguments(program, this.bus.ram, this.registers);
  }

  get added(): AddedParts {
    const { bus, predictor, terminal } = this;
    const accessing: AddedParts["accessing"] = () => {
      const x = this.atMemory();
      return this.isWorking && bus.isCached(x) ? { pc: x.pc, address: x.result, writes: x.op.stores } : undefined;
    };
    return { instructionCache: bus.instructionCache, dataCache: bus.dataCache, predictor, terminal, accessing };
  }

  /** This cycle's execution in the memory stage, with its address worked out. */
  protected abstract atMemory(): Execution;
  /** Whether EPC could not lead back to the oldest instruction, as in the delay slot of a taken jump. */
  protected abstract defersInterrupt(): boolean;

  /** With no `timingModel`: where the fast path can take over in this cycle, if it can. */
  protected abstract fastPathEntry(): Entry | undefined;
  /** Puts the model's own state where the fast path has stopped. */
  protected abstract resume(progress: Progress): void;

  private get allowsInterrupts(): boolean {
    return (this.registers[Reg.Status] & (INTERRUPT_ENABLE | EXCEPTION_LEVEL)) === INTERRUPT_ENABLE;
  }

  /** The terminal's interrupt that this cycle's edge takes in place of the oldest instruction, or 0. */
  get interruptLine(): InterruptLine | 0 {
    const requests = this.terminal?.state.requests ?? 0;
    if (requests === 0 || !this.allowsInterrupts || this.defersInterrupt() || !this.oldest().isInstruction) return 0;
    return requests & InterruptLine.Keyboard ? InterruptLine.Keyboard : InterruptLine.Display;
  }

  /** A request can begin only at a device event, where a run of clocks ends. While it lasts, clocks go one by one. */
  protected override clockToLimit(): void {
    if (this.terminal?.state.requests) {
      if (this.interruptLine !== 0) {
        const message = t(
          "An interrupt has come from the console, but there is no handler. Put one at .ktext 0x80000180.",
        );
        throw new Trap(Cause.Interrupt, message);
      }
      this.limit = this.cycle + 1;
      this.plainClocks = 1;
    }
    super.clockToLimit();
  }

  protected override loopsForever(x: Execution): boolean {
    return super.loopsForever(x) && !(this.terminal?.mayInterrupt && this.allowsInterrupts);
  }

  /** Tells the data cache and the predictor of an execution that has completed. */
  protected inform(x: Execution): void {
    const { op } = x;
    if (op.loads || op.stores) this.bus.countAccess(x);
    if (isBranch(op)) this.predictor?.record(x.pc, x.taken);
  }

  protected override allParts(): Part[] {
    return [...super.allParts(), ...(this.predictor ? [this.predictor] : [])];
  }

  protected override runFastPath(): boolean {
    const { fastPath, timingModel } = this;
    const isUsable = fastPath.isUsable(this.limit - this.cycle) && !this.callStack.awaitsDelaySlot;
    const hasRun = isUsable && (timingModel ? this.runWithGraph(timingModel) : this.runTimedBlocks());
    this.plainClocks = fastPath.takeDelay();
    return hasRun;
  }

  private runTimedBlocks(): boolean {
    const entry = this.fastPathEntry();
    const progress = entry && this.fastPath.run(entry, this.limit - entry.cycle);
    if (!progress) return false;
    this.retireAll(progress);
    this.flushes += progress.flushes;
    // Every instruction and every flushed fetch has used up a serial; `resume` fetches the next.
    this.fetches = (entry.serial + progress.instructions + progress.flushes - 1) | 0;
    this.cycle = entry.cycle + progress.cycles;
    this.resume(progress);
    return true;
  }

  private runWithGraph(model: TimingModel): boolean {
    const pc = model.entry();
    if (pc === undefined) return false;
    this.graphTimer ??= new GraphTimer(this, model, this.predictor, this.fastPath.thresholds);
    const progress = this.fastPath.runWithGraph(this.graphTimer, pc, this.limit - this.cycle);
    if (!progress) return false;
    this.retireAll(progress);
    model.fillLatches();
    return true;
  }

  private retireAll({ instructions, lastJump }: Progress): void {
    this.instructions += instructions;
    this.lastJump = lastJump ?? this.lastJump;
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
    const accepts = (address: number, size: AccessSize): boolean =>
      ((address & (size - 1)) === 0 && this.bus.hasData(this.decoded(address))) ||
      (!x.op.stores && this.code(address, size) !== undefined);
    const preview = previewAccess(x, this, accepts);
    if (!preview.traps && this.interruptLine === 0 && !overflows(x) && x.op.kind !== Kind.Unknown) return preview;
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
    return this.code(address, size) ?? this.load(x, this.wrap(x, address, size, false), size);
  }

  store(x: Execution, address: number, size: AccessSize, value: number): void {
    if ((address & (size - 1)) === 0 && this.bus.hasData(address)) this.writeData(x, address, size, value);
    else this.store(x, this.wrap(x, address, size, true), size, value);
  }

  readonly peek: Peek = (address, size) =>
    (this.bus.peek(this.decoded(address) >>> 0, size) ?? this.code(address, size) ?? 0) | 0;

  protected get readsCode(): boolean {
    return runtimeOf(this.machine).readsCode;
  }

  /** A part of an instruction word, where programs may load those. */
  private code(address: number, size: AccessSize): number | undefined {
    const word = this.readsCode && !(address & (size - 1)) ? wordAt(this.program, (address & ~3) >>> 0) : undefined;
    const lane = this.machine.bigEndian ? 4 - size - (address & 3) : address & 3;
    return word === undefined ? undefined : (word >>> (8 * lane)) & maskOf(8 * size);
  }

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
      t(
        "The address {0} is past the {1} words of RAM, and wraps around to {2}.",
        hex32(address),
        words,
        hex32(wrapped),
      ),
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
    const line = code === Cause.Interrupt ? this.interruptLine : 0;
    if (this.terminal) this.terminal.state.requests &= ~line;
    const replaced = CAUSE_CODE | (this.terminal ? InterruptLine.Keyboard | InterruptLine.Display : 0);
    this.setRegister(x, Reg.Cause, (this.registers[Reg.Cause] & ~replaced) | (code << 2) | line, true);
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
