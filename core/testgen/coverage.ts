/** What programs exercise, counted from their execution and not from what they were meant to do. */
import { t } from "../base/l10n";
import { execute, type Step } from "./interpreter";
import { registerIn, type Listing } from "./listing";
import { semanticsOf, type ConsumerKind, type ProducerKind } from "./semantics";
import type { Target } from "./target";

/** One instruction reads a register that another wrote `distance` instructions before. */
export interface Dependence {
  readonly producer: string;
  readonly consumer: string;
  readonly operand: string;
  readonly distance: number;
  readonly produces: ProducerKind;
  readonly use: ConsumerKind;
  readonly register: number;
}

export interface Coverage {
  /** How often each instruction was executed. */
  readonly instructions: Readonly<Record<string, number>>;
  /** Combinations of producer, consumer and operand. Some cannot occur: slt never gives an address to jump to. */
  readonly pairs: readonly { readonly distance: number; readonly covered: number; readonly total: number }[];
}

/** The dependences of the step at `at` on the `reach` steps before it. Writes to $0 count. */
export function dependencesAt(steps: readonly Step[], at: number, reach: number): Dependence[] {
  const { line } = steps[at];
  const consumer = line.instruction;
  if (!consumer) return [];
  return semanticsOf(consumer).sources.flatMap(({ name: operand, kind: use }) => {
    const register = registerIn(line, operand);
    for (let distance = 1; distance <= Math.min(reach, at); distance++) {
      const { writes, line: earlier } = steps[at - distance];
      if (!writes.has(register) || !earlier.instruction) continue;
      const { produces = "alu" } = semanticsOf(earlier.instruction);
      return {
        producer: earlier.instruction.name,
        consumer: consumer.name,
        operand,
        distance,
        produces,
        use,
        register,
      };
    }
    return [];
  });
}

export class CoverageCounter {
  private readonly counts = new Map<string, number>();
  private readonly pairs: Set<string>[];

  constructor(private readonly target: Target) {
    this.pairs = Array.from({ length: Math.max(1, target.hazardDistance) }, () => new Set());
  }

  add(listing: Listing): void {
    const steps = execute(this.target, listing);
    steps.forEach(({ line: { instruction } }, at) => {
      if (instruction) this.counts.set(instruction.name, (this.counts.get(instruction.name) ?? 0) + 1);
      for (const { producer, consumer, operand, distance, register } of dependencesAt(steps, at, this.pairs.length))
        if (register !== 0) this.pairs[distance - 1].add(`${producer} ${consumer} ${operand}`);
    });
  }

  result(): Coverage {
    const { instructions } = this.target;
    const all = instructions.map(semanticsOf);
    const total = all.filter(({ produces }) => produces).length * all.flatMap(({ sources }) => sources).length;
    return {
      instructions: Object.fromEntries(instructions.map(({ name }) => [name, this.counts.get(name) ?? 0])),
      pairs: this.pairs.map(({ size }, index) => ({ distance: index + 1, covered: size, total })),
    };
  }
}

export function describeCoverage({ instructions, pairs }: Coverage): string[] {
  const counts = Object.values(instructions);
  const executed = counts.reduce((sum, count) => sum + count, 0);
  return [
    t("Covered: {0} of {1} instructions, in {2} executions.", counts.filter(Boolean).length, counts.length, executed),
    ...pairs.map(({ distance, covered, total }) =>
      t("Pairs of producer and consumer at distance {0}: {1} of {2}.", distance, covered, total),
    ),
  ];
}
