import type { Checkpoint, Cpu } from "../sim/cpu";

/** Keeps the CPU as it was at the stop before this one, so that a view can mark all that a move has changed. */
export class Stops {
  private present?: Checkpoint;
  private previous?: Checkpoint;

  constructor(private readonly cpu: Cpu) {}

  /** For each stop, and each edit. */
  note(): void {
    [this.previous, this.present] = [this.present, this.cpu.save()];
  }

  /** What `read` would have given at the stop before. Undefined at the first. */
  before<T>(read: () => T): T | undefined {
    if (!this.previous) return undefined;
    const now = this.cpu.save();
    this.cpu.restore(this.previous);
    try {
      return read();
    } finally {
      this.cpu.restore(now);
    }
  }
}
