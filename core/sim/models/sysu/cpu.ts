import { hex32 } from "../../../base/bits";
import { t } from "../../../base/l10n";
import type { Program } from "../../../machine/program";
import { BaseCpu } from "../../base-cpu";
import type { AccessSize } from "../../cpu";
import { alu, holds } from "../../execute/alu";
import { Execution, Kind, type Environment, type Peek } from "../../execute/op";
import { compute, firstOperand, resolve, secondOperand } from "../../execute/phases";
import { addressTrap, strayFetchMessage, unknownWordTrap } from "../../faults";
import type { Description } from "../../inspect/description";
import { nameOf } from "../../inspect/wording";
import { flatPart, type Part } from "../../part";
import type { Host } from "../../system/host";
import type { Trap } from "../../trap";
import { aluOperationOf, lastStateOf, nextState, State } from "./controls";
import { describeSysu } from "./describe";

/**
 * The eight-state CPU. A cycle is shown after its falling edge, so one clock here is a rising edge, at which the PC,
 * the state and the four latches change, and then the next falling edge, at which IR, a register or the RAM is written.
 */
export class SysuCpu extends BaseCpu implements Environment {
  /** The PC and IR; its `a` and `b` are ADR and BDR. */
  readonly now = new Execution();
  readonly latches = { state: State.Fetch, aluOut: 0, dataBus: 0 };

  constructor(program: Program, host: Host) {
    super(program, host, (op) => (op.control = lastStateOf(op)));
    this.goTo(program.entry | 0);
  }

  get isLastState(): boolean {
    return this.latches.state === this.now.op.control;
  }

  /** The ALU works on ADR and BDR in every cycle, whatever they hold. */
  get aluResult(): number {
    const { now } = this;
    const { op } = now;
    if (!op.routine.compute) return alu(aluOperationOf(op), firstOperand(now), secondOperand(now));
    const copy = now.clone();
    compute(copy, this.registers);
    return copy.result;
  }

  /** The RAM's output, for the address in ALUoutDR. */
  get ramOutput(): number {
    const { now, latches } = this;
    const isComputed = now.op.kind === Kind.Routine && latches.state >= State.Mem;
    return isComputed ? now.value : now.op.extend(this.peek(latches.aluOut, now.op.size));
  }

  /** As the controller sees it: a plain branch follows the ALU's flags, in every state. */
  isTaken(aluResult: number): boolean {
    const { op, a, taken } = this.now;
    if (op.kind !== Kind.Branch) return op.kind === Kind.Routine ? taken : op.transfers;
    return holds(op.condition, op.instruction?.fixed.rt ? a : aluResult, 0);
  }

  protected clock(): void {
    const { now, latches, registers } = this;
    const { op } = now;
    const result = this.aluResult;
    latches.dataBus = op.loads ? this.ramOutput : result;
    latches.aluOut = result;
    now.a = registers[op.rs];
    now.b = registers[op.rt];
    latches.state = nextState(latches.state, op.control);
    this.cycle++;
    if (latches.state === State.Fetch) this.complete(result);
    else this.fallingEdge();
  }

  private complete(aluResult: number): void {
    const { now } = this;
    now.taken = this.isTaken(aluResult);
    if (now.isInstruction) this.retire(now);
    const halts = now.op.halts;
    if (halts) this.finish("halt", now.pc);
    else if (this.loopsForever(now)) this.finish("self-loop", now.pc);
    this.goTo(now.taken ? now.target : halts ? now.pc : (now.pc + 4) | 0);
  }

  private goTo(pc: number): void {
    const { now } = this;
    this.fetchInto(now, pc);
    if (now.isInstruction) return;
    if (now.op.kind === Kind.End) this.finish("end", pc);
    else this.finish("fault", this.lastJump, 1, strayFetchMessage(this, pc));
    now.begin(this.bus.rom.opOf(0), pc, now.serial);
  }

  private fallingEdge(): void {
    const { now, latches, registers } = this;
    const { op } = now;
    switch (latches.state) {
      case State.Decode:
        if (op.kind === Kind.Unknown) throw unknownWordTrap(this.machine, now);
        if (op.transfers) this.resolveJump();
        break;
      case State.ExeAlu:
      case State.ExeAddress:
        if (op.kind === Kind.Routine) compute(now, registers);
        break;
      case State.Mem:
        if (op.kind === Kind.Load) this.load(now, latches.aluOut, op.size);
        else if (op.kind === Kind.Store) this.store(now, latches.aluOut, op.size, now.b);
        else op.routine.access?.(now, this);
        break;
      case State.WbAlu:
      case State.WbLoad:
        if (op.kind !== Kind.Routine) now.value = latches.dataBus;
        break;
      case State.Fetch:
      case State.ExeBranch:
        break;
    }
    if (this.isLastState) this.writeBack(now);
  }

  /** ADR and BDR do not hold this instruction's registers yet, so a jump reads the register file. */
  private resolveJump(): void {
    const { now, registers } = this;
    const { a, b } = now;
    now.a = registers[now.op.rs];
    now.b = registers[now.op.rt];
    resolve(now, registers);
    now.a = a;
    now.b = b;
  }

  readonly peek: Peek = (address, size) => (this.bus.peek(address >>> 0, size) ?? 0) | 0;

  load(x: Execution, address: number, size: AccessSize): number {
    this.check(x, address, size, false);
    if ((address & (size - 1)) === 0) return this.readData(x, address, size);
    if (this.watcher.watches(address, size)) this.reportRead(x, address, size, false);
    return this.peek(address, size);
  }

  store(x: Execution, address: number, size: AccessSize, value: number): void {
    this.check(x, address, size, true);
    if ((address & (size - 1)) === 0) return this.writeData(x, address, size, value);
    const words = [...new Set([address & ~3, (address + size - 1) & ~3])];
    const before = words.map((word) => this.peek(word, 4));
    this.bus.poke(address >>> 0, size, value);
    // Put each word back and write it whole, so that a write log has one line for it.
    words.forEach((word, index) => {
      const after = this.peek(word, 4);
      this.bus.poke(word >>> 0, 4, before[index]);
      this.writeData(x, word, 4, after);
    });
  }

  /** The RAM is an array of bytes, so any alignment works. */
  private check(x: Execution, address: number, size: AccessSize, writes: boolean): void {
    if (!this.bus.hasData(address) || !this.bus.hasData(address + size - 1)) {
      throw addressTrap(this, x, address, size, writes);
    }
    if ((address & (size - 1)) === 0) return;
    this.warnAt(x.pc, () =>
      t("{0} uses the unaligned address {1}. This RAM allows that, but MIPS does not.", nameOf(x), hex32(address)),
    );
  }

  /** Machine files cannot give this CPU an instruction that needs these two. */
  syscall(): void {}

  redirect(): void {}

  /** Thrown at a falling edge, so the cycle that faults is already the one shown. */
  protected trap({ message }: Trap): void {
    this.finish("fault", this.now.pc, 1, message);
  }

  protected arriving(): Execution | undefined {
    return this.latches.state === State.Fetch ? this.now : undefined;
  }

  protected oldest(): Execution {
    return this.now;
  }

  protected parts(): Part[] {
    return [this.now, flatPart(this.latches)];
  }

  protected createDescription(): Description {
    return describeSysu(this);
  }
}
