/**
 * A sequence of whole numbers that can be read again from any earlier position, packed for numbers that seldom change
 * and then mostly by one, as a polled clock does.
 *
 * Equal numbers in a row make a run. A run is stored as its count, doubled, and then its difference from the run before.
 * Where that difference is 1, it is left out and the doubled count is made odd. Both are in LEB128 (seven bits to a
 * byte), so a millisecond in which the clock was read thousands of times takes two bytes. The last run may still grow,
 * and is packed only when another begins.
 */

/** `used` numbers have been read of the run that starts at byte `offset`. `previous` is the value of the run before. */
export interface LogPosition {
  readonly offset: number;
  readonly previous: number;
  readonly used: number;
}

interface Run {
  readonly value: number;
  count: number;
  /** The offset of the next run. */
  readonly end: number;
}

const PAGE_SIZE = 4096;

export class NumberLog {
  private readonly pages: Uint8Array[] = [];
  private length = 0;
  private last: Run = { value: 0, count: 0, end: 0 };
  /** The run at the position. */
  private current = this.last;
  private offset = 0;
  private previous = 0;
  private used = 0;

  get bytes(): number {
    return this.length;
  }

  get position(): LogPosition {
    return { offset: this.offset, previous: this.previous, used: this.used };
  }

  set position({ offset, previous, used }: LogPosition) {
    [this.offset, this.previous, this.used] = [offset, previous, used];
    this.current = offset === this.length ? this.last : this.unpack(offset, previous);
  }

  /** Adds a number and moves past it. The position must be at the end. */
  append(value: number): number {
    if (value !== this.last.value) {
      if (this.last.count > 0) this.packLast();
      this.startLast(value, 0);
    }
    this.used = ++this.last.count;
    return value;
  }

  /** Reads the number at the position and moves past it. */
  next(): number {
    const { value, count, end } = this.current;
    if (this.used === count) this.position = { offset: end, previous: value, used: 0 };
    this.used++;
    return this.current.value;
  }

  /** Drops the numbers after the position, and says whether there were any. */
  truncate(): boolean {
    const hadMore = this.current !== this.last || this.used < this.last.count;
    this.length = this.offset;
    this.pages.length = Math.ceil(this.length / PAGE_SIZE);
    this.startLast(this.current.value, this.used);
    return hadMore;
  }

  private startLast(value: number, count: number): void {
    this.current = this.last = { value, count, end: this.length };
  }

  private packLast(): void {
    const { value, count } = this.last;
    const difference = value - this.previous;
    this.write(2 * count + (difference === 1 ? 1 : 0));
    // The sign goes in the lowest bit: a clock can be set back.
    if (difference !== 1) this.write(2 * Math.abs(difference) + (difference < 0 ? 1 : 0));
    [this.offset, this.previous] = [this.length, value];
  }

  private unpack(offset: number, previous: number): Run {
    const [count, isNextUp, afterCount] = this.read(offset);
    if (isNextUp) return { value: previous + 1, count, end: afterCount };
    const [distance, isNegative, end] = this.read(afterCount);
    return { value: previous + (isNegative ? -distance : distance), count, end };
  }

  /** Times have more than 32 bits, so this and `read` use arithmetic, not shifts. */
  private write(number: number): void {
    do {
      const rest = Math.floor(number / 128);
      const page = (this.pages[Math.floor(this.length / PAGE_SIZE)] ??= new Uint8Array(PAGE_SIZE));
      page[this.length++ % PAGE_SIZE] = (number % 128) + (rest > 0 ? 128 : 0);
      number = rest;
    } while (number > 0);
  }

  private read(offset: number): [half: number, isOdd: boolean, end: number] {
    for (let number = 0, weight = 1; ; weight *= 128) {
      const byte = this.pages[Math.floor(offset / PAGE_SIZE)][offset++ % PAGE_SIZE];
      number += (byte % 128) * weight;
      if (byte < 128) return [Math.floor(number / 2), number % 2 === 1, offset];
    }
  }
}
