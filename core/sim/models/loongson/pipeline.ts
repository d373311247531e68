import { countOnes } from "../../../base/bits";
import { Reg } from "../../../isa/registers";
import { wordAt, type Program } from "../../../machine/program";
import type { BreakStage } from "../../cpu";
import { Execution, HiLo, Kind, UNCHOSEN } from "../../execute/op";
import { compute, registersAfter } from "../../execute/phases";
import { EXCEPTION_LEVEL } from "../../execute/routines/system";
import type { Describer, Description, FetchedInstruction } from "../../inspect/description";
import { previewAccess } from "../../inspect/preview";
import { flatPart, type Part } from "../../part";
import type { Host } from "../../system/host";
import { Cause, Trap } from "../../trap";
import { LoongsonCpu } from "./base";
import { annotateForPipeline, operand1Of, operand2Of, Special } from "./controls";
import { redoReaders } from "./edits";
import { cp0AddressOf, Stage } from "./encodings";
import { Multiplier, type Product } from "./multiplier";

const EXCEPTION_ENTRY = 0;

/** By cp0r_addr, which is the register's number and then its sel. */
const CP0 = new Map([
  [12 << 3, Reg.Status],
  [13 << 3, Reg.Cause],
  [14 << 3, Reg.Epc],
]);

function destBit({ dest, op }: Execution): number {
  return dest === UNCHOSEN ? op.destChoices : dest > 0 ? 1 << dest : 0;
}

/**
 * The kit's five-stage pipeline, with its flaws. Stages hand over by the Verilog's handshake: a bus register loads when
 * the stage before it is `over` and the stage after it has `allow_in`. Otherwise it keeps its contents, valid or not.
 */
export class LoongsonPipelineCpu extends LoongsonCpu {
  readonly state = { valid: 0, isFetched: false, hasLoadWaited: false };
  readonly stallCycles = { register: 0, multiplier: 0 };
  readonly multiplier = new Multiplier();
  /** ID's output, on its way into ID_EXE. */
  private readonly decoding = new Execution();

  constructor(
    program: Program,
    host: Host,
    private readonly describer: Describer<LoongsonPipelineCpu>,
  ) {
    super(program, host, annotateForPipeline);
  }

  /** The registers that ID reads and that a valid later stage will write. There is no forwarding. */
  get awaitedRegisters(): number {
    const { valid } = this.state;
    let written = 0;
    if (valid & Stage.Exe) written |= destBit(this.idExe);
    if (valid & Stage.Mem) written |= destBit(this.exeMem);
    if (valid & Stage.Wb) written |= destBit(this.memWb);
    return this.ifId.op.readMask & written;
  }

  get over(): number {
    const { valid, isFetched, hasLoadWaited } = this.state;
    let over = valid & ~Stage.If;
    if (isFetched) over |= Stage.If;
    // A branch waits for its delay slot to be fetched, as the PC is about to change.
    if (over & Stage.Id && ((this.ifId.op.transfers && !isFetched) || this.awaitedRegisters !== 0)) over &= ~Stage.Id;
    if (this.idExe.op.control === Special.Mult && !this.multiplier.isFinished) over &= ~Stage.Exe;
    if (this.exeMem.op.loads) over = hasLoadWaited ? over | Stage.Mem : over & ~Stage.Mem;
    return over;
  }

  get cancel(): boolean {
    const { control, mayTrap } = this.memWb.op;
    return (
      (this.state.valid & Stage.Wb) !== 0 && (control >= Special.Syscall || (mayTrap && this.raised !== undefined))
    );
  }

  /** The exception of an added break or trap in WB. It is taken just as a syscall's is, with its own code. */
  private get raised(): Trap | undefined {
    const { memWb } = this;
    if (!memWb.op.mayTrap || !(this.state.valid & Stage.Wb)) return undefined;
    try {
      memWb.op.routine.access?.(memWb, this);
      return undefined;
    } catch (thrown) {
      if (thrown instanceof Trap) return thrown;
      throw thrown;
    }
  }

  allowIn(over: number, cancel: boolean): number {
    const empty = ~this.state.valid;
    let allowIn = Stage.Wb | ((empty | over) & Stage.Mem);
    allowIn |= (empty | (over & (allowIn << 1))) & Stage.Exe;
    allowIn |= (empty | (over & (allowIn << 1))) & Stage.Id;
    return allowIn | (cancel ? Stage.If : over & (allowIn << 1) & Stage.If);
  }

  get exceptionTarget(): number {
    return this.memWb.op.control === Special.Syscall || this.raised ? EXCEPTION_ENTRY : this.registers[Reg.Epc];
  }

  get writeBackData(): number {
    const { memWb, registers } = this;
    if (memWb.op.control === Special.Mfhi) return registers[Reg.Hi];
    if (memWb.op.control === Special.Mflo) return registers[Reg.Lo];
    return memWb.op.control === Special.Mfc0 ? registers[CP0.get(cp0AddressOf(memWb)) ?? 0] : memWb.value;
  }

  protected clock(): void {
    const { state, fetching } = this;
    const { valid } = state;
    const { over } = this;
    const cancel = (valid & Stage.Wb) !== 0 && this.cancel;
    if (cancel && this.endsUnhandled()) return;
    const allowIn = this.allowIn(over, cancel);
    const moves = over & (allowIn << 1);
    let next = cancel ? this.exceptionTarget : (fetching.pc + 4) | 0;
    if (cancel) this.flushes += countOnes(valid & ~Stage.Wb);
    else if (valid & ~over & (Stage.Id | Stage.Exe)) this.countStall(over);

    // From WB back to IF, so that each bus is read before it is loaded. But the register file has no bypass, so ID reads
    // it before WB writes it.
    if (moves & Stage.Id) this.decodeInto(this.decoding);
    const reachesEnd = valid & Stage.Wb ? this.writeBackStage(cancel) : valid === 0;
    if (this.memWb.op.kind === Kind.Routine) this.writeSpecialRegisters((valid & Stage.Wb) !== 0);
    if (moves & Stage.Mem) this.memoryStage();
    if (moves & Stage.Exe) this.executeStage(over);
    const isMultiplying = (valid & Stage.Exe) !== 0 && this.idExe.op.control === Special.Mult;
    if (isMultiplying || this.multiplier.isBusy) this.clockMultiplier(isMultiplying);
    if (moves & Stage.Id) {
      this.idExe.copy(this.decoding);
      if (this.decoding.taken && !cancel) next = this.decoding.target;
    }
    this.romOutput.word = fetching.op.word;
    if (moves & Stage.If) this.ifId.begin(fetching.op, fetching.pc, fetching.serial);
    if (allowIn & Stage.If) this.fetchInto(fetching, next);

    state.isFetched = (~allowIn & valid & Stage.If) !== 0;
    state.hasLoadWaited = (allowIn & Stage.Mem) === 0;
    state.valid = Stage.If | (cancel ? 0 : (valid & ~allowIn) | ((over >> 1) & allowIn));
    if (moves & Stage.Id && !cancel && this.skipsSlot(this.decoding)) {
      state.valid &= ~Stage.Id;
      this.flushes++;
    }
    this.cycle++;
    if (reachesEnd && this.oldest().pc === this.bus.rom.end) this.finish("end", this.bus.rom.end);
  }

  /** With no handler, the hardware would slide through empty ROM and start the program again, for ever. */
  private endsUnhandled(): boolean {
    const { raised } = this;
    if (raised && wordAt(this.program, EXCEPTION_ENTRY) === undefined) this.trap(raised);
    return this.isOver;
  }

  protected trap({ message }: Trap): void {
    this.finish("fault", this.memWb.pc, 1, message);
  }

  private memoryStage(): void {
    this.memWb.copy(this.exeMem);
    if (!this.memWb.op.mayTrap) this.access(this.memWb);
  }

  private clockMultiplier(isMultiplying: boolean): void {
    this.multiplier.clock(isMultiplying, operand1Of(this.idExe), operand2Of(this.idExe));
  }

  /** A branch that waits only for its delay slot to be fetched is not counted. */
  private countStall(over: number): void {
    const held = this.state.valid & ~over;
    if (held & Stage.Exe) this.stallCycles.multiplier++;
    else if (held & Stage.Id && (this.state.isFetched || this.awaitedRegisters !== 0)) this.stallCycles.register++;
    else return;
    this.stalls++;
  }

  /** Gives whether the run may end after it: a jump in the last word runs the ROM's next zero as its delay slot. */
  private writeBackStage(cancel: boolean): boolean {
    const { memWb } = this;
    if (this.watcher.hasReads) this.reportReads(memWb);
    if (memWb.dest > 0) this.setRegister(memWb, memWb.dest, this.writeBackData);
    this.retire(memWb);
    if (memWb.taken || cancel) this.checkTransfer(memWb);
    return !memWb.taken || memWb.nullifies;
  }

  private checkTransfer(x: Execution): void {
    this.checkTarget(x, x.taken ? x.target : this.exceptionTarget);
    if (this.loopsForever(x)) this.finish("self-loop", x.pc);
  }

  /** The hardware does not check WB's valid bit for these, so a stale or cancelled instruction makes them too. */
  private writeSpecialRegisters(isValid: boolean): void {
    const { memWb: x } = this;
    const special: Special = x.op.control;
    const cp0 = special === Special.Mtc0 ? CP0.get(cp0AddressOf(x)) : undefined;
    if (x.hiLo & HiLo.Hi) this.setSpecial(Reg.Hi, x.hi, isValid);
    if (x.hiLo & HiLo.Lo) this.setSpecial(Reg.Lo, x.lo, isValid);
    if (cp0 === Reg.Status) this.setSpecial(cp0, x.value & EXCEPTION_LEVEL, isValid);
    if (cp0 === Reg.Epc) this.setSpecial(cp0, x.value, isValid);
    if (special === Special.Eret) this.setSpecial(Reg.Status, 0, isValid);
    const cause = special === Special.Syscall ? Cause.Syscall : this.raised?.code;
    if (cause !== undefined) {
      this.setSpecial(Reg.Status, EXCEPTION_LEVEL, isValid);
      this.setSpecial(Reg.Cause, cause << 2, isValid);
      this.setSpecial(Reg.Epc, x.pc, isValid);
    }
  }

  /** A watchpoint need not hear a stale bus write the same value again. */
  private setSpecial(register: Reg, value: number, isValid: boolean): void {
    if (isValid || this.registers[register] !== value) this.setRegister(this.memWb, register, value);
  }

  private executeStage(over: number): void {
    const { exeMem, memWb, registers } = this;
    // An added instruction reads hi and lo in EXE, so it takes them from the one that has just left MEM.
    const isBehindWriter = this.idExe.op.usesMultiplier && this.idExe.op.control === Special.None && over & Stage.Mem;
    this.executeInto(exeMem, isBehindWriter ? registersAfter(registers, [memWb]) : registers);
  }

  /** EXE's output for what ID_EXE holds. */
  executeInto(x: Execution, registers: Int32Array = this.registers): void {
    x.copy(this.idExe);
    this.execute(x, registers, this.multiplier);
  }

  execute(x: Execution, registers: Int32Array, { productHigh, productLow }: Product): void {
    const special: Special = x.op.control;
    if (!x.op.transfers || !x.op.writesHiLo) x.hiLo = 0;
    compute(x, registers);
    if (special === Special.Mult) x.hi = productHigh;
    if (special === Special.Mthi) x.hi = x.a;
    if (!(x.hiLo & HiLo.Lo)) x.lo = special === Special.Mtlo ? x.a : productLow;
    if (special !== Special.None && special <= Special.Mtlo) x.hiLo = HI_LO_WRITES[special];
    if (x.hiLo & HiLo.Hi && x.dest < 0 && !x.op.stores) x.result = x.value = x.hi;
    if (special === Special.Mtc0) x.result = x.value = x.b;
  }

  override edited(register: number): FetchedInstruction | undefined {
    const missed = redoReaders(this, register);
    return missed && this.identify(missed);
  }

  override memoryEdited(): undefined {
    if (this.state.valid & Stage.Wb && this.memWb.op.loads && !this.memWb.op.stores) previewAccess(this.memWb, this);
  }

  protected startAt(pc: number): void {
    Object.assign(this.state, { valid: Stage.If, isFetched: false, hasLoadWaited: false });
    // Left in its bus, an instruction would go on writing HI, LO and CP0.
    this.memWb.begin(this.bus.rom.opOf(0), 0, 0);
    this.fetchInto(this.fetching, pc);
  }

  protected arriving(stage: BreakStage): Execution | undefined {
    if (stage === "fetch") return this.state.valid !== 0 && !this.state.isFetched ? this.fetching : undefined;
    return this.state.valid & Stage.Wb ? this.memWb : undefined;
  }

  protected oldest(): Execution {
    const { valid } = this.state;
    if (valid & Stage.Wb) return this.memWb;
    if (valid & Stage.Mem) return this.exeMem;
    if (valid & Stage.Exe) return this.idExe;
    return valid & Stage.Id ? this.ifId : this.fetching;
  }

  protected override parts(): Part[] {
    return [...super.parts(), flatPart(this.state), flatPart(this.stallCycles), this.multiplier];
  }

  protected createDescription(): Description {
    return this.describer(this);
  }
}

/** By Special: none, mult, mthi, mtlo. */
const HI_LO_WRITES = [0, HiLo.Hi | HiLo.Lo, HiLo.Hi, HiLo.Lo];
