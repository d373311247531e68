import { Reg } from "../isa/registers";
import { fetchedAddress, type Machine, type Region } from "../machine/machine";
import type { Interest, Observer } from "./cpu";

const FILTER_SIZE = 4096;

/** What a debugger has asked to hear of, in forms that are quick to test. */
export class Watcher {
  observer: Observer = {};
  readonly writes = new Uint8Array(Reg.Count);
  readonly reads = new Uint8Array(Reg.Count);
  hasReads = false;
  /** As for a write log, where nearly every instruction is heard of. */
  hasMostWrites = false;
  region: Region | undefined = undefined;
  /** The region's ends, with the top bit flipped, so that signed comparison orders addresses. */
  private low = 0x7fffffff;
  private high = 1 << 31;

  hasBreaks = false;
  private breaks: ReadonlySet<number> = new Set();
  /** Every instruction that commits within this many calls is a break. */
  breakDepth = -1;
  /** Changes whenever other addresses or registers are watched, so that the fast path can tell. */
  signature = "";
  /** By the low bits of an address: zero where no break can be. */
  private readonly filter = new Uint8Array(FILTER_SIZE);
  private readonly filterMask: number;

  constructor(private readonly machine: Machine) {
    const { text, textWraps } = machine.memory;
    this.filterMask = (textWraps ? Math.min(FILTER_SIZE, text.size / 4) : FILTER_SIZE) - 1;
  }

  observe(observer: Observer, { registerWrites = [], registerReads = [], memory }: Interest): void {
    this.observer = observer;
    this.writes.fill(0);
    this.reads.fill(0);
    for (const register of registerWrites) this.writes[register] = 1;
    for (const register of registerReads) this.reads[register] = 1;
    this.hasReads = this.reads.includes(1);
    this.hasMostWrites = this.writes.reduce((count, flag) => count + flag, 0) > 16;
    this.low = memory ? memory.low ^ (1 << 31) : 0x7fffffff;
    this.high = memory ? memory.high ^ (1 << 31) : 1 << 31;
    this.region = memory && { base: memory.low, size: memory.high - memory.low + 1 };
    this.sign();
  }

  watches(address: number, size: number): boolean {
    const first = address ^ (1 << 31);
    return first <= this.high && first + size > this.low;
  }

  breakAt(addresses: Iterable<number>, depth: number): void {
    this.breaks = new Set(addresses);
    this.hasBreaks = this.breaks.size > 0;
    this.breakDepth = depth;
    this.filter.fill(0);
    for (const address of this.breaks) this.filter[(address >>> 2) & this.filterMask] = 1;
    this.sign();
  }

  breaksAt(pc: number): boolean {
    return this.filter[(pc >> 2) & this.filterMask] !== 0 && this.breaks.has(fetchedAddress(this.machine, pc));
  }

  private sign(): void {
    this.signature = `${[...this.breaks].join()} ${this.writes.join("")} ${this.low} ${this.high}`;
  }
}
