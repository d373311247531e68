/** How many cycles a CPU takes, beside the model. Only a pipeline that stalls far too much is warned about. */
import { t } from "../base/l10n";
import { semanticsOf } from "../testgen/semantics";
import type { Cycles, Pace } from "./results";
import type { Trial } from "./trials";

/** Pipelines that stall in a few more cases than the model come to 1.02, and one with no forwarding to 1.45. */
const MAX_SLOWNESS = 1.15;
/** In fewer cycles, a slow start would count for too much. */
const MIN_CYCLES = 100;

/** From the reset to the last write that changes something. A run with a handler is left out: no two CPUs have the same. */
function cyclesOf({ run, observation, script }: Trial): Cycles | undefined {
  const change = observation.changes?.findLast(
    ({ kind, place, time }) => time < Infinity && (kind === "memory" || place > 0),
  );
  const write = run.writes.findLast(({ before, value }) => before !== value);
  const isWhole = run.stop === "halt" || run.stop === "self-loop";
  if (script || !isWhole || !change || !write) return undefined;
  return { cpu: Math.max(1, change.time >> 1), model: write.by.cycle };
}

/** Each designer chooses how long the multiplier takes. A course that asks for no forwarding does not mark speed, and of other courses we know nothing. */
function showsStalls({ generated }: Trial): boolean {
  if (!generated?.target.machine.traits.isLabCpu) return false;
  if (!generated.target.machine.forwarding || generated.target.hazardDistance === 0) return false;
  return generated.listing.lines.every(
    ({ instruction }) => !instruction || semanticsOf(instruction).writesHiLo.length === 0,
  );
}

const NONE: Cycles = { cpu: 0, model: 0 };
const sum = (a: Cycles, b: Cycles): Cycles => ({ cpu: a.cpu + b.cpu, model: a.model + b.model });
const slowness = ({ cpu, model }: Cycles): number => cpu / model;

export class PaceCounter {
  private all = NONE;
  /** Of the programs whose cycles depend on stalls alone. */
  private readonly byTest = new Map<string, Cycles>();

  add(testId: string, trial: Trial): void {
    const cycles = cyclesOf(trial);
    if (!cycles) return;
    this.all = sum(this.all, cycles);
    if (showsStalls(trial)) this.byTest.set(testId, sum(this.byTest.get(testId) ?? NONE, cycles));
  }

  result(): Pace | undefined {
    if (this.all.model === 0) return undefined;
    const hazards = [...this.byTest].filter(([id]) => id.startsWith("hazard/"));
    const whole = hazards.map(([, cycles]) => cycles).reduce(sum, NONE);
    if (whole.model < MIN_CYCLES || slowness(whole) <= MAX_SLOWNESS) return this.all;
    const [[test, cycles]] = hazards.toSorted(([, a], [, b]) => slowness(b) - slowness(a));
    return { ...this.all, needlessStalls: { test, ...cycles } };
  }
}

export function describeCycles({ cpu, model }: Cycles): string {
  return t("Cycles: {0} for your CPU, {1} for the model.", cpu, model);
}

export function describeStalls({ needlessStalls }: Pace): string[] {
  if (!needlessStalls) return [];
  const { test, cpu, model } = needlessStalls;
  return [
    t(
      "Warning: your pipeline stalls far more than it needs to. In the test {0} it takes {1} cycles, where {2} are enough. Your course may fail it for that.",
      test,
      cpu,
      model,
    ),
  ];
}
