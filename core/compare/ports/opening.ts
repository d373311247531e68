/** The start of a run, as the model makes it and as the waveform shows it. The ports are found in this. */
import type { VcdVariable } from "../../formats/vcd-header";
import { WRITE_LOG_INTEREST, writeLogObserver, type Write } from "../../formats/write-log";
import { fromBinary } from "../digits";
import type { WriteKind } from "../log/writes";
import type { Reference } from "../reference";
import type { Cycle } from "../waveform/sampler";
import type { Edge } from "./port";

const WRITES_OF_A_KIND = 48;
const CYCLES_AT_A_TIME = 64;

type WritesByKind = Record<WriteKind, Write[]>;

/** The model's first writes of each kind, within `cycles`. `isComplete`: the program makes no others. */
export function firstWrites(model: Reference, cycles: number): WritesByKind & { readonly isComplete: boolean } {
  const cpu = model.start();
  const writes: WritesByKind = { register: [], memory: [] };
  const log = writeLogObserver((write) => {
    const list = writes[write.kind];
    if (list.length < WRITES_OF_A_KIND) list.push(write);
  });
  cpu.observe(log, WRITE_LOG_INTEREST);
  const lengths = (): number[] => [writes.register.length, writes.memory.length];
  while (!cpu.ending && cpu.cycle < cycles && Math.min(...lengths()) < WRITES_OF_A_KIND)
    cpu.run(cpu.cycle + CYCLES_AT_A_TIME);
  return { ...writes, isComplete: cpu.ending !== undefined && Math.max(...lengths()) < WRITES_OF_A_KIND };
}

/** A wire's value in each cycle; NaN where it has an x or a z. */
export type Column = Float64Array;

export class Opening {
  private readonly columns = { rising: new Map<string, Column>(), falling: new Map<string, Column>() };

  constructor(readonly cycles: readonly Cycle[]) {}

  column(variable: VcdVariable, edge: Edge): Column {
    const key = variable.codes.join(" ");
    let column = this.columns[edge].get(key);
    if (column) return column;
    let [digits, value] = ["", NaN];
    column = Float64Array.from(this.cycles, (cycle) => {
      const now = (edge === "rising" ? cycle : cycle.falling)?.digits(variable) ?? "x";
      if (now !== digits) [digits, value] = [now, fromBinary(now) ?? NaN];
      return value;
    });
    this.columns[edge].set(key, column);
    return column;
  }

  isConstant(variable: VcdVariable, edge: Edge): boolean {
    const column = this.column(variable, edge);
    const first = column.find((value) => value >= 0);
    return column.every((value) => value === first || Number.isNaN(value));
  }

  /** It has one level before every rising edge, and the other before every falling edge. */
  isClock(variable: VcdVariable): boolean {
    if (variable.width !== 1 || !this.isConstant(variable, "rising") || !this.isConstant(variable, "falling"))
      return false;
    const falling = this.column(variable, "falling");
    return this.column(variable, "rising").some((level, cycle) => level + falling[cycle] === 1);
  }

  /** Whether `later` takes the values of `earlier` a cycle late, as the two sides of a pipeline register do. */
  follows(later: VcdVariable, earlier: VcdVariable): boolean {
    const [output, input] = [this.column(later, "rising"), this.column(earlier, "rising")];
    let [changes, copies] = [0, 0];
    for (let cycle = 1; cycle < output.length; cycle++) {
      // A flush or a stall loads 0, whatever the input is.
      if (!output[cycle] || output[cycle] === output[cycle - 1]) continue;
      changes++;
      if (output[cycle] === input[cycle - 1]) copies++;
    }
    return changes > 0 && copies >= 0.9 * changes;
  }
}
