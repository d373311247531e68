import { maskOf } from "../../base/bits";
import { WRITE_LOG_INTEREST, writeLogObserver } from "../../formats/write-log";
import type { Cpu } from "../../sim/cpu";
import type { Reference } from "../reference";
import { Unknowns } from "../unknowns";
import type { ExpectedWrite, WriteKind } from "./writes";

const CYCLES_AT_A_TIME = 256;

function loadedBitsOf({ program }: Reference, word: number, bytes: number): number | undefined {
  const name = bytes < 4 ? program.machine.isa.decode(word)?.name : undefined;
  return name === "lwr" ? maskOf(8 * bytes) : name === "lwl" ? -1 << (32 - 8 * bytes) : undefined;
}

/** The model's writes that have not been observed yet. The model runs only a little ahead of them. */
export class DueWrites {
  readonly cpu: Cpu;
  private readonly queue: ExpectedWrite[] = [];
  /** The last cycle to run to. */
  private limit: number;

  constructor(model: Reference, kinds: readonly WriteKind[]) {
    const cpu = (this.cpu = model.start());
    this.limit = model.maxCycles + 1;
    const unknowns = new Unknowns(cpu);
    // The model loads the bytes of lwl and lwr one by one.
    const loaded = { serial: -1, bytes: 0 };
    const log = writeLogObserver(({ by, kind, place, value, before, bytes }) => {
      if (!kinds.includes(kind)) return;
      const mayBeUnknown = unknowns.affects(by) || (kind === "memory" && unknowns.hasMemory(place, 4));
      const unwritten = unknowns.sourcesOf(by);
      const loadedBits = loaded.serial === by.serial ? loadedBitsOf(model, by.word, loaded.bytes) : undefined;
      this.queue.push({ by, kind, place, value, before, bytes, mayBeUnknown, unwritten, loadedBits });
    });
    cpu.observe(
      {
        registerWritten(by, register, before, after) {
          log.registerWritten?.(by, register, before, after);
          unknowns.registerWritten(by, register);
        },
        memoryWritten(by, address, size, before, after) {
          unknowns.memoryWritten(by, address, size);
          log.memoryWritten?.(by, address, size, before, after);
        },
        registerRead: (by, register) => unknowns.registerRead(by, register),
        memoryRead(by, address, size) {
          loaded.bytes = size + (loaded.serial === by.serial ? loaded.bytes : 0);
          loaded.serial = by.serial;
          unknowns.memoryRead(by, address, size);
        },
      },
      { ...WRITE_LOG_INTEREST, ...unknowns.interest },
    );
  }

  /** The model's next write, after passing over `skip` of them; undefined if it makes none. */
  peek(skip = 0): ExpectedWrite | undefined {
    const { cpu, queue, limit } = this;
    while (queue.length <= skip && !cpu.ending && cpu.cycle < limit)
      cpu.run(Math.min(limit, cpu.cycle + CYCLES_AT_A_TIME));
    return queue[skip];
  }

  take(): void {
    this.queue.shift();
  }

  lookNoFurtherThan(cycles: number): void {
    this.limit = Math.min(this.limit, this.cpu.cycle + cycles);
  }

  /** Runs the model on, without listening, to see whether the program has an end. */
  isEndless(): boolean {
    this.cpu.observe({}, {});
    this.cpu.run(this.limit);
    return !this.cpu.ending;
  }
}
