/**
 * The interrupt generator of the course's test bench. The bench acts at falling edges, so its line changes within a
 * cycle, in time for the CPU's next edge; and it either raises or lowers the line at one edge, never both.
 */
import type { Region } from "../../../machine/machine";
import { EXTERNAL_INTERRUPT, type Device } from "../../system/device";

export const GENERATOR: Region = { base: 0x7f20, size: 4 };

interface Fields {
  line: boolean;
  raisedIn: number;
  /** The addresses at which the line is yet to rise. */
  targets: readonly number[];
}

/** The addresses that are left once the macroscopic PC has been `pc`: the same array, if none is its. */
export function targetsAfter(targets: readonly number[], pc: number): readonly number[] {
  const index = targets.indexOf((pc & ~3) >>> 0);
  return index < 0 ? targets : targets.filter((_, at) => at !== index);
}

export class InterruptGenerator implements Device {
  readonly name = EXTERNAL_INTERRUPT;
  readonly region = GENERATOR;
  readonly nextEvent = Infinity;
  private readonly fields: Fields;

  constructor(targets: readonly number[]) {
    this.fields = { line: false, raisedIn: 0, targets };
  }

  get line(): boolean {
    return this.fields.line;
  }

  get hasTargets(): boolean {
    return this.fields.targets.length > 0;
  }

  /** Whether the line is yet to rise for the instruction at `pc`. */
  awaits(pc: number): boolean {
    return !this.line && this.fields.targets.includes(pc >>> 0);
  }

  /** Takes the macroscopic PC of each cycle. */
  watch(pc: number, cycle: number): void {
    const { fields } = this;
    const left = fields.line ? fields.targets : targetsAfter(fields.targets, pc);
    if (left === fields.targets) return;
    fields.targets = left;
    this.receive(1, cycle);
  }

  receive(_value: number, cycle: number): void {
    if (!this.line) this.fields.raisedIn = cycle;
    this.fields.line = true;
  }

  lineAfterStore(cycle: number): boolean {
    return this.line && this.fields.raisedIn === cycle;
  }

  store(_address: number, _size: number, _value: number, cycle: number): void {
    this.fields.line = this.lineAfterStore(cycle);
  }

  peek(): number {
    return 0;
  }

  load(): number {
    return 0;
  }

  act(): void {}

  save(): Fields {
    return { ...this.fields };
  }

  restore(saved: Fields): void {
    Object.assign(this.fields, saved);
  }
}
