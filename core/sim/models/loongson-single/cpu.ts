import { hex32 } from "../../../base/bits";
import { t } from "../../../base/l10n";
import type { Program } from "../../../machine/program";
import type { AccessSize } from "../../access-size";
import { BaseCpu } from "../../base-cpu";
import { Execution, Kind, type Environment, type Peek } from "../../execute/op";
import { readAndCompute } from "../../execute/phases";
import type { Describer, Description } from "../../inspect/description";
import { previewAccess } from "../../inspect/preview";
import { nameOf } from "../../inspect/wording";
import type { Part } from "../../part";
import type { Host } from "../../system/host";
import type { Trap } from "../../trap";
import { unknownWordWarning } from "../loongson/base";
import { accessMemory, computed, type CyclePreview } from "../one-cycle";

/** The kit's `single_cycle_cpu`, without its bug in dm_wen. Both memories are read within the cycle. */
export class LoongsonSingleCpu extends BaseCpu implements Environment {
  readonly now = new Execution();

  constructor(
    program: Program,
    host: Host,
    private readonly describer: Describer<LoongsonSingleCpu>,
  ) {
    super(program, host);
    this.goTo(program.entry | 0);
  }

  protected clock(): void {
    const { now } = this;
    if (now.op.kind === Kind.Unknown) this.warnOfUnknown();
    readAndCompute(now, this.registers);
    accessMemory(now, this);
    this.writeBack(now);
    this.retire(now);
    if (now.taken) this.checkTarget(now, now.target);
    if (this.loopsForever(now)) this.finish("self-loop", now.pc);
    this.cycle++;
    this.goTo(now.taken ? now.target : (now.pc + 4) | 0);
  }

  protected startAt(pc: number): void {
    this.goTo(pc);
  }

  private goTo(pc: number): void {
    this.fetchInto(this.now, pc);
    if (pc === this.bus.rom.end) this.finish("end", pc);
  }

  private warnOfUnknown(): void {
    this.warnAt(this.now.pc, () => unknownWordWarning(this.machine, this.now));
  }

  preview(): CyclePreview {
    const x = computed(this.now, this.registers);
    const access = previewAccess(x, this);
    const stored = access.stored && {
      ...access.stored,
      address: this.ramAddress(access.stored.address, access.stored.size),
    };
    return { x, ...access, stored };
  }

  /** The RAM sees neither the address bits above its size nor those within the value. */
  private ramAddress(address: number, size: AccessSize): number {
    const { data } = this.machine.memory;
    return data.base | (address & (data.size - size));
  }

  private usedAddress(x: Execution, address: number, size: AccessSize): number {
    if (address & (size - 1)) this.warnOfUnaligned(x, address, size);
    return this.ramAddress(address, size);
  }

  private warnOfUnaligned(x: Execution, address: number, size: AccessSize): void {
    const facts = [nameOf(x), hex32(address), hex32(this.ramAddress(address, size))];
    this.warnAt(x.pc, () =>
      t("{0} uses the unaligned address {1}. This CPU ignores the low bits, and uses {2}.", ...facts),
    );
  }

  readonly peek: Peek = (address, size) => (this.bus.peek(this.ramAddress(address, size) >>> 0, size) ?? 0) | 0;

  load(x: Execution, address: number, size: AccessSize): number {
    return this.readData(x, this.usedAddress(x, address, size), size);
  }

  store(x: Execution, address: number, size: AccessSize, value: number): void {
    this.writeData(x, this.usedAddress(x, address, size), size, value);
  }

  /** Machine files cannot give this CPU an instruction that needs these two. */
  syscall(): void {}

  redirect(): void {}

  /** Only an added break or trap comes here. A trace goes on after it, with the next word. */
  protected trap({ message }: Trap): void {
    this.finish("fault", this.now.pc, 1, message);
    if (this.isOver) return;
    this.cycle++;
    this.goTo((this.now.pc + 4) | 0);
  }

  protected arriving(): Execution {
    return this.now;
  }

  protected oldest(): Execution {
    return this.now;
  }

  protected parts(): Part[] {
    return [this.now];
  }

  protected createDescription(): Description {
    return this.describer(this);
  }
}
