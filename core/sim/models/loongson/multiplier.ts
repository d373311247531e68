import type { Part } from "../../part";

export interface Product {
  readonly productHigh: number;
  readonly productLow: number;
}

/** The kit's shift-and-add multiplier: one bit of the multiplier a cycle, on magnitudes. */
export class Multiplier implements Part<object>, Product {
  isBusy = false;
  isNegative = false;
  multiplier = 0;
  multiplicandHigh = 0;
  multiplicandLow = 0;
  sumHigh = 0;
  sumLow = 0;

  get isFinished(): boolean {
    return this.isBusy && this.multiplier === 0;
  }

  get productHigh(): number {
    return this.isNegative ? (~this.sumHigh + +(this.sumLow === 0)) | 0 : this.sumHigh;
  }

  get productLow(): number {
    return this.isNegative ? -this.sumLow | 0 : this.sumLow;
  }

  /** `isWanted`: a valid mult is in EXE. The operands are those in ID_EXE_bus_r, whatever instruction that holds. */
  clock(isWanted: boolean, operand1: number, operand2: number): void {
    const wasFinished = this.isFinished;
    if (this.isBusy) {
      if (this.multiplier & 1) this.accumulate();
      this.multiplicandHigh = (this.multiplicandHigh << 1) | (this.multiplicandLow >>> 31);
      this.multiplicandLow <<= 1;
      this.multiplier >>>= 1;
      this.isNegative = (operand1 ^ operand2) < 0;
    } else if (isWanted) {
      this.multiplicandLow = Math.abs(operand1) | 0;
      this.multiplier = Math.abs(operand2) | 0;
      this.multiplicandHigh = this.sumHigh = this.sumLow = 0;
    }
    this.isBusy = isWanted && !wasFinished;
  }

  /** Its fields are all numbers and flags. */
  save(): object {
    return Object.assign({}, this);
  }

  restore(fields: object): void {
    Object.assign(this, fields);
  }

  private accumulate(): void {
    const low = (this.sumLow + this.multiplicandLow) | 0;
    this.sumHigh = (this.sumHigh + this.multiplicandHigh + +(low >>> 0 < this.sumLow >>> 0)) | 0;
    this.sumLow = low;
  }
}
