const MULTIPLIER = 0x5deece66dn;

/** The generator that the documentation of java.util.Random specifies, so a seed gives the numbers that MARS gives. */
export class JavaRandom {
  constructor(public state: bigint) {}

  static seeded(seed: number): JavaRandom {
    return new JavaRandom(BigInt.asUintN(48, BigInt(seed) ^ MULTIPLIER));
  }

  private bits(count: number): number {
    this.state = BigInt.asUintN(48, this.state * MULTIPLIER + 11n);
    return Number(this.state >> BigInt(48 - count));
  }

  integer(): number {
    return this.bits(32) | 0;
  }

  below(bound: number): number {
    if ((bound & -bound) === bound) return Math.floor(this.bits(31) / (2 ** 31 / bound));
    for (;;) {
      // The last, partial run of remainders would make small ones likelier.
      const drawn = this.bits(31);
      if (drawn - (drawn % bound) + bound <= 2 ** 31) return drawn % bound;
    }
  }

  float(): number {
    return this.bits(24) / 2 ** 24;
  }

  double(): number {
    return (this.bits(26) * 2 ** 27 + this.bits(27)) / 2 ** 53;
  }
}
