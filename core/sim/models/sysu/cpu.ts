import type { Program } from "../../../machine/program";
import { alu, holds } from "../../execute/alu";
import { Execution, Kind } from "../../execute/op";
import { compute, firstOperand, resolve, secondOperand } from "../../execute/phases";
import { unknownWordTrap } from "../../faults";
import type { Describer, Description, FetchedInstruction } from "../../inspect/description";
import { flatPart, type Part } from "../../part";
import type { Host } from "../../system/host";
import type { Trap } from "../../trap";
import { SysuBaseCpu } from "./base";
import { aluOperationOf, lastStateOf, nextState, State } from "./controls";

/**
 * The eight-state CPU. A cycle is shown after its falling edge, so one clock here is a rising edge, at which the PC,
 * the state and the four latches change, and then the next falling edge, at which IR, a register or the RAM is written.
 * `now` is the PC and IR; its `a` and `b` are ADR and BDR.
 */
export class SysuCpu extends SysuBaseCpu {
  readonly latches = { state: State.Fetch, aluOut: 0, dataBus: 0 };

  constructor(
    program: Program,
    host: Host,
    private readonly describer: Describer<SysuCpu>,
  ) {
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
    if (latches.state !== State.Fetch) return this.fallingEdge();
    now.taken = this.isTaken(result);
    this.advance();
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
        // An added break or trap has no MEM state to act in.
        if (latches.state === State.ExeAlu && op.mayTrap) op.routine.access?.(now, this);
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

  /** Thrown at a falling edge, so the cycle that faults is already the one shown. */
  protected trap({ message }: Trap): void {
    this.finish("fault", this.now.pc, 1, message);
  }

  /** ADR and BDR load at every edge, so an edit is in time until the state that uses them. A jump reads in ID. */
  override edited(register: number): FetchedInstruction | undefined {
    const { op } = this.now;
    const { state } = this.latches;
    const isStoreData = op.stores && register !== op.rs;
    const isInTime =
      state === State.Fetch ||
      (state === State.Decode && !this.isLastState) ||
      (state === State.ExeAddress && isStoreData);
    return !isInTime && op.reads(register) ? this.current() : undefined;
  }

  override memoryEdited(): FetchedInstruction | undefined {
    const { state, dataBus } = this.latches;
    return state === State.WbLoad && this.ramOutput !== dataBus ? this.current() : undefined;
  }

  protected override startAt(pc: number): void {
    this.latches.state = State.Fetch;
    this.goTo(pc);
  }

  protected arriving(): Execution | undefined {
    return this.latches.state === State.Fetch ? this.now : undefined;
  }

  protected parts(): Part[] {
    return [this.now, flatPart(this.latches)];
  }

  protected createDescription(): Description {
    return this.describer(this);
  }
}
