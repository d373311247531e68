import type { Program } from "../../../machine/program";
import { Kind, NO_REGISTER, type Execution } from "../../execute/op";
import { readAndCompute } from "../../execute/phases";
import { unknownWordTrap } from "../../faults";
import type { Describer, Description } from "../../inspect/description";
import { previewAccess } from "../../inspect/preview";
import type { Part } from "../../part";
import type { Host } from "../../system/host";
import type { Trap } from "../../trap";
import { accessMemory, computed, type CyclePreview } from "../one-cycle";
import { SysuBaseCpu } from "../sysu/base";

/**
 * The course's single-cycle CPU. A cycle is shown before its falling edge, with the values that the write is made from:
 * after it, `addiu $1,$1,1` would already be adding to its own result. So one clock here is the falling edge, at which
 * a register or the RAM is written, and then the rising edge, at which the PC changes.
 */
export class SysuSingleCpu extends SysuBaseCpu {
  constructor(
    program: Program,
    host: Host,
    private readonly describer: Describer<SysuSingleCpu>,
  ) {
    super(program, host);
    this.goTo(program.entry | 0);
  }

  protected clock(): void {
    const { now } = this;
    if (now.op.kind === Kind.Unknown) throw unknownWordTrap(this.machine, now);
    readAndCompute(now, this.registers);
    accessMemory(now, this);
    this.writeBack(now);
    this.cycle++;
    this.advance();
  }

  preview(): CyclePreview {
    const x = computed(this.now, this.registers);
    const access = previewAccess(x, this, (address, size) => this.isInRam(address, size));
    if (!access.traps && x.op.kind !== Kind.Unknown) return { x, ...access };
    x.dest = NO_REGISTER;
    return { x, traps: true };
  }

  /** A trace goes on after a fault, with the next word. */
  protected trap({ message }: Trap): void {
    this.finish("fault", this.now.pc, 1, message);
    if (this.isOver) return;
    this.cycle++;
    this.goTo((this.now.pc + 4) | 0);
  }

  protected arriving(): Execution {
    return this.now;
  }

  protected parts(): Part[] {
    return [this.now];
  }

  protected createDescription(): Description {
    return this.describer(this);
  }
}
