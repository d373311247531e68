import { Execution } from "../execute/op";
import { flatPart, type Part } from "../part";
import { MipsCpu } from "./mips-cpu";

/** What the single-cycle and multi-cycle CPUs share: one instruction at a time, and the choice of the next. */
export abstract class SequentialCpu extends MipsCpu {
  /** The instruction that is being fetched or run. */
  readonly now = new Execution();
  /** With a delay slot: where to go once the slot has run. */
  readonly delayed = { isPending: false, target: 0 };
  /** Whether `now` has already spent a cycle waiting for memory. */
  readonly wait = { hasBegun: false };

  /** Begins the fetch from `pc`. */
  protected abstract goTo(pc: number): void;

  /** The address of the next fetch, as the next-PC logic gives it once `x` is resolved. */
  nextPc(x: Execution): number {
    if (this.delayed.isPending) return this.delayed.target;
    if (this.skipsSlot(x)) return x.taken ? x.target : (x.pc + 8) | 0;
    return x.taken && !this.machine.delaySlot ? x.target : (x.pc + 4) | 0;
  }

  takeNextPc(x: Execution): number {
    const next = this.redirection ?? this.nextPc(x);
    this.redirection = undefined;
    this.delayed.isPending = x.taken && this.machine.delaySlot && !x.nullifies;
    this.delayed.target = x.target;
    return next;
  }

  protected startAt(pc: number): void {
    this.delayed.isPending = false;
    this.goTo(pc);
  }

  /** The last edge of an instruction that has completed. */
  protected goOnFrom(x: Execution): void {
    if (x.taken && this.loopsForever(x)) this.finish("self-loop", x.pc);
    this.cycle++;
    this.goTo(this.takeNextPc(x));
  }

  /** Drops `now` after its trap. With no handler, a CPU that runs on goes to the next word. */
  protected abandon(handler: number | undefined): void {
    this.now.taken = this.now.nullifies = false;
    this.redirection = handler;
    this.cycle++;
    this.goTo(this.takeNextPc(this.now));
  }

  protected waitOneCycle(): void {
    this.now.waitCycles--;
    this.wait.hasBegun = true;
    this.stalls++;
    this.cycle++;
  }

  protected defersInterrupt(): boolean {
    return this.delayed.isPending;
  }

  protected arriving(): Execution | undefined {
    return this.now.isInstruction && !this.wait.hasBegun ? this.now : undefined;
  }

  protected oldest(): Execution {
    return this.now;
  }

  protected parts(): Part[] {
    return [this.now, flatPart(this.delayed), flatPart(this.wait), this.system];
  }
}
