/**
 * Logisim's four values, as two planes of bits: those that something drives high, and those that something drives low. A
 * floating bit is in neither and an error is in both, so joining two drivers is an OR.
 */
import { maskOf } from "../../../../base/bits";

/** One bit: its high plane, plus twice its low one. */
export const [FLOATING, HIGH, LOW, ERROR] = [0, 1, 2, 3] as const;

/** The bits of a net that come from one output, which has them `shift` places lower. */
export interface Feed {
  readonly output: Output;
  readonly shift: number;
  mask: number;
}

/** What a component does when one of its inputs has changed. */
export interface Reader {
  readonly evaluate: () => void;
  isDue: boolean;
}

/** Wires and tunnels that are joined. Splitters join the bits of several nets. */
export class Net {
  high = 0;
  low = 0;
  /** What floating bits are pulled to. */
  pullHigh = 0;
  pullLow = 0;
  isDue = false;
  readonly feeds: Feed[] = [];
  readonly readers: Reader[] = [];

  /** Says whether the value has changed. */
  resolve(): boolean {
    let high = 0;
    let low = 0;
    for (const { output, shift, mask } of this.feeds) {
      high |= (shift >= 0 ? output.high << shift : output.high >>> -shift) & mask;
      low |= (shift >= 0 ? output.low << shift : output.low >>> -shift) & mask;
    }
    const floating = ~(high | low);
    high |= floating & this.pullHigh;
    low |= floating & this.pullLow;
    if (high === this.high && low === this.low) return false;
    this.high = high;
    this.low = low;
    return true;
  }
}

const UNCONNECTED = new Net();

export class Input {
  net = UNCONNECTED;
  /** Something else touches it, if only the end of a wire. */
  isConnected = false;
  readonly mask: number;

  constructor(readonly width: number) {
    this.mask = maskOf(width) | 0;
  }

  /** The value, if it is known. */
  get high(): number {
    return this.net.high;
  }

  get low(): number {
    return this.net.low;
  }

  get isKnown(): boolean {
    return (this.net.high ^ this.net.low) === this.mask;
  }

  get hasError(): boolean {
    return (this.net.high & this.net.low) !== 0;
  }

  bit(index = 0): number {
    return ((this.net.high >>> index) & 1) | (((this.net.low >>> index) & 1) << 1);
  }
}

export interface Scheduler {
  schedule(output: Output, high: number, low: number): void;
}

export class Output {
  high = 0;
  low = 0;
  /** What it will drive once its delay has passed. */
  private nextHigh = 0;
  private nextLow = 0;
  readonly nets: Net[] = [];
  private readonly mask: number;

  constructor(
    readonly width: number,
    readonly delay: number,
    private readonly scheduler: Scheduler,
  ) {
    this.mask = maskOf(width) | 0;
  }

  get isFloating(): boolean {
    return (this.nextHigh | this.nextLow) === 0;
  }

  clear(): void {
    this.high = this.low = this.nextHigh = this.nextLow = 0;
  }

  drive(high: number, low: number): void {
    if ((high & this.mask) === this.nextHigh && (low & this.mask) === this.nextLow) return;
    this.nextHigh = high & this.mask;
    this.nextLow = low & this.mask;
    this.scheduler.schedule(this, this.nextHigh, this.nextLow);
  }

  put(value: number): void {
    this.drive(value, ~value);
  }

  copy({ high, low }: Input): void {
    this.drive(high, low);
  }

  /** Every bit alike. */
  fill(bit: number): void {
    this.drive(-(bit & 1), -(bit >> 1));
  }

  /** From the lowest. */
  putBits(bits: readonly number[]): void {
    const plane = (which: number): number => bits.reduce((sum, bit, at) => sum | (((bit >> which) & 1) << at), 0);
    this.drive(plane(0), plane(1));
  }
}
