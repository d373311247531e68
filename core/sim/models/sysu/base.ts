import { hex32 } from "../../../base/bits";
import { t } from "../../../base/l10n";
import type { AccessSize } from "../../access-size";
import { BaseCpu } from "../../base-cpu";
import { Execution, Kind, type Environment, type Peek } from "../../execute/op";
import { addressTrap, strayFetchMessage } from "../../faults";
import { nameOf } from "../../inspect/wording";

/** What the course's two CPUs share: one instruction at a time, and a RAM of bytes. */
export abstract class SysuBaseCpu extends BaseCpu implements Environment {
  readonly now = new Execution();

  protected startAt(pc: number): void {
    this.goTo(pc);
  }

  protected goTo(pc: number): void {
    const { now } = this;
    this.fetchInto(now, pc);
    if (now.isInstruction) return;
    if (now.op.kind === Kind.End) this.finish("end", pc);
    else this.finish("fault", this.lastJump, 1, strayFetchMessage(this, pc));
    now.begin(this.bus.rom.opOf(0), pc, now.serial);
  }

  /** Counts `now` as complete, ends the run if it is the last, and fetches the next. */
  protected advance(): void {
    const { now } = this;
    if (now.isInstruction) this.retire(now);
    const halts = now.op.halts;
    if (halts) this.finish("halt", now.pc);
    else if (this.loopsForever(now)) this.finish("self-loop", now.pc);
    this.goTo(now.taken ? now.target : halts ? now.pc : (now.pc + 4) | 0);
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

  protected isInRam(address: number, size: AccessSize): boolean {
    return this.bus.hasData(address) && this.bus.hasData(address + size - 1);
  }

  /** The RAM is an array of bytes, so any alignment works. */
  private check(x: Execution, address: number, size: AccessSize, writes: boolean): void {
    if (!this.isInRam(address, size)) throw addressTrap(this, x, address, size, writes);
    if ((address & (size - 1)) === 0) return;
    this.warnAt(x.pc, () =>
      t("{0} uses the unaligned address {1}. This RAM allows that, but MIPS does not.", nameOf(x), hex32(address)),
    );
  }

  /** Machine files cannot give these CPUs an instruction that needs these two. */
  syscall(): void {}

  redirect(): void {}

  protected oldest(): Execution {
    return this.now;
  }
}
