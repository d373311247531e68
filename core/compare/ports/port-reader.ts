import { t } from "../../base/l10n";
import type { Result } from "../comparison";
import { fromHex } from "../digits";
import { createJudge } from "../judge";
import type { SeenWrite } from "../log/writes";
import type { Reference } from "../reference";
import type { Cycle } from "../waveform/sampler";
import type { WriteJudge } from "../write-judge";
import { writeAt, type Port } from "./port";

function isSame(a: SeenWrite, b: SeenWrite | undefined): boolean {
  return a.place === b?.place && a.value === b.value && a.lanes === b.lanes && a.pc === b.pc;
}

/** Reads a write log off the ports of the register file and the memory, and hands it to the judge. */
export class PortReader {
  /** The cycles since the last write. */
  silentCycles = 0;
  private readonly judge: WriteJudge;
  private readonly ports: readonly Port[];
  /** By port: its write in the cycle before; or, where one cycle of several is counted, the write that waits. */
  private readonly previous: (SeenWrite | undefined)[] = [];
  private hasWrites = false;
  private stray: SeenWrite | undefined;

  constructor(
    model: Reference,
    ports: readonly Port[],
    private readonly formatTime: (time: string) => string,
  ) {
    const kinds = ports.map(({ kind }) => kind);
    this.judge = createJudge(model, kinds);
    // Of two writes in one cycle, the register's is from the older instruction.
    this.ports = ports.toSorted((a, b) => Number(a.kind === "memory") - Number(b.kind === "memory"));
  }

  get isDone(): boolean {
    return this.judge.result !== undefined;
  }

  read(cycle: Cycle): void {
    this.silentCycles++;
    this.ports.forEach((port, index) => {
      const [before, write] = [this.previous[index], this.writeIn(cycle, port)];
      this.previous[index] = port.counted ? this.gather(port, before, write) : write;
      if (port.counted || !write) return;
      // An instruction that waits keeps its write on the port, which changes nothing.
      const isRepeat = isSame(write, before);
      if (!isRepeat || fromHex(write.pc) === undefined) this.emit({ ...write, isRepeat });
    });
  }

  result(): Result {
    const { stray } = this;
    this.ports.forEach((port, index) => {
      // An enable that is still on may not have its final data yet.
      const write = this.previous[index];
      if (port.counted && write) this.emit({ ...write, isRepeat: true });
    });
    const result = this.judge.finish({ format: "vcd", silentCycles: this.silentCycles });
    if (!stray || !("time" in stray.at)) return result;
    const note = t(
      "The memory's write enable is on for too long: just before {0} it also writes {1} to *{2}. That was not held against your CPU, but another program may show it.",
      stray.at.time,
      stray.value,
      stray.place,
    );
    return { ...result, notes: [...result.notes, note] };
  }

  private writeIn(cycle: Cycle, port: Port): SeenWrite | undefined {
    const sample = port.edge === "rising" ? cycle : cycle.falling;
    const write = sample && writeAt(port, sample);
    // What a reset does not reach is x at first, and Verilog writes nothing at an unknown index.
    if (!sample || !write || (!this.hasWrites && fromHex(write.place) === undefined)) return undefined;
    return { ...write, at: { time: this.formatTime(sample.time) } };
  }

  /** Makes one write of the cycles in which an enable stays on. Gives the write that still waits. */
  private gather(port: Port, waiting: SeenWrite | undefined, write: SeenWrite | undefined): SeenWrite | undefined {
    if (!waiting) return write;
    if (!write || (write.kind === "register" && write.place !== waiting.place)) {
      this.emit(waiting);
      return write;
    }
    const [kept, dropped] = port.counted === "first" ? [waiting, write] : [write, waiting];
    if (kept.place !== dropped.place) this.stray ??= dropped;
    return kept;
  }

  private emit(write: SeenWrite): void {
    this.hasWrites = true;
    if (!write.isRepeat) this.silentCycles = 0;
    this.judge.accept(write);
  }
}
