import type { Program } from "../../../machine/program";
import type { Execution } from "../../execute/op";
import { compute } from "../../execute/phases";
import type { Describer, Description, FetchedInstruction } from "../../inspect/description";
import { previewAccess } from "../../inspect/preview";
import { flatPart, type Part } from "../../part";
import type { Host } from "../../system/host";
import type { Trap } from "../../trap";
import { LoongsonCpu } from "./base";
import { endsInDecode } from "./controls";
import { State } from "./encodings";

export class LoongsonMultiCpu extends LoongsonCpu {
  /** The ROM and the RAM answer a cycle late, so IF_over and a load's MEM_over look at the previous state. */
  readonly control = { state: State.Idle, previous: State.Idle };

  constructor(
    program: Program,
    host: Host,
    private readonly describer: Describer<LoongsonMultiCpu>,
  ) {
    super(program, host);
  }

  protected clock(): void {
    const { control } = this;
    const { state } = control;
    this.romOutput.word = this.fetching.op.word;
    control.state = this.step(state);
    control.previous = state;
    this.cycle++;
  }

  /** Loads the bus register that this state feeds, and gives the next state. */
  private step(state: State): State {
    const { idExe, exeMem, memWb } = this;
    switch (state) {
      case State.Idle:
        if (this.fetching.pc === this.bus.rom.end) this.finish("end", this.bus.rom.end);
        return State.Fetch;
      case State.Fetch:
        if (this.control.previous !== State.Fetch) return State.Fetch;
        this.ifId.copy(this.fetching);
        return State.Decode;
      case State.Decode:
        this.decodeInto(idExe);
        return endsInDecode(idExe.op) ? this.complete(idExe) : State.Exe;
      case State.Exe:
        exeMem.copy(idExe);
        compute(exeMem, this.registers);
        return State.Mem;
      case State.Mem:
        if (exeMem.op.loads && this.control.previous !== State.Mem) return State.Mem;
        memWb.copy(exeMem);
        this.access(memWb);
        return State.Wb;
      case State.Wb:
        return this.complete(memWb);
    }
  }

  private complete(x: Execution): State {
    const next = x.taken ? x.target : (x.pc + 4) | 0;
    this.writeBack(x);
    this.retire(x);
    if (x.taken) this.checkTarget(x, next);
    if (this.loopsForever(x)) this.finish("self-loop", x.pc);
    else if (next === this.bus.rom.end) this.finish("end", next);
    this.fetchInto(this.fetching, next);
    return State.Fetch;
  }

  /** Only an added break or trap comes here, from MEM: there is no CP0 to take it. A trace goes on after it. */
  protected trap({ message }: Trap): void {
    this.finish("fault", this.exeMem.pc, 1, message);
    if (this.isOver) return;
    Object.assign(this.control, { state: State.Wb, previous: State.Mem });
    this.cycle++;
  }

  /** A breakpoint stops in the fetch, so only an edit between the clocks of one instruction can come too late. */
  override edited(register: number): FetchedInstruction | undefined {
    // hi and lo are read in EXE.
    const readIn = register < 32 ? State.Decode : State.Exe;
    return this.control.state > readIn && this.idExe.op.reads(register) ? this.current() : undefined;
  }

  override memoryEdited(): FetchedInstruction | undefined {
    if (this.control.state !== State.Wb || !this.memWb.op.loads) return undefined;
    const again = this.memWb.clone();
    previewAccess(again, this);
    return again.value === this.memWb.value ? undefined : this.current();
  }

  protected startAt(pc: number): void {
    Object.assign(this.control, { state: State.Fetch, previous: State.Idle });
    this.fetchInto(this.fetching, pc);
  }

  protected arriving(): Execution | undefined {
    const { state, previous } = this.control;
    return state === State.Fetch && previous !== State.Fetch ? this.fetching : undefined;
  }

  protected oldest(): Execution {
    return this.fetching;
  }

  protected override parts(): Part[] {
    return [...super.parts(), flatPart(this.control)];
  }

  protected createDescription(): Description {
    return this.describer(this);
  }
}
