/** A dynamic slice: all the source that some values came through, in one run. */
import { addTo } from "../../base/graph";
import type { Driver, Signal } from "../elaborate/design";
import { copyOf } from "../elaborate/netlist";
import type { Extent } from "../syntax/source";
import { Explainer, type Covered, type Fact, type Operand, type Step } from "./explainer";
import type { History } from "./history";

const MAX_STEPS = 20_000;

export interface Slice {
  /** Nearest to the start first. */
  readonly covered: readonly Covered[];
  readonly facts: readonly { readonly fact: Fact; readonly step: Step }[];
}

export interface SliceLimits {
  /** Nothing before this moment is followed. */
  readonly earliest: number;
  /** Whether a value is known to be right, so that what made it is of no interest. */
  isTrusted(operand: Operand): boolean;
}

/** Its slices of one history share their steps. */
export class Slicer {
  readonly explainer: Explainer;
  private readonly steps = new Map<Signal, Map<string, Step>>();
  /** Connections that only join two wires into one net, and so have no step: by the signal that gets the value. */
  private readonly joints = new Map<Signal, [Driver, from: Signal][]>();

  constructor(readonly history: History) {
    this.explainer = new Explainer(history);
    const { netlist } = history;
    for (const driver of netlist.design.drivers) {
      const [to, from] = (driver.port && copyOf(driver)) ?? [];
      if (to && from && netlist.netOf(to) === netlist.netOf(from)) addTo(this.joints, to, [driver, from]);
    }
  }

  slice(starts: readonly (Fact | Step)[], limits: SliceLimits): Slice {
    const [covered, facts] = [[] as Covered[], [] as Slice["facts"][number][]];
    const seen = new Set<Step>();
    const queue = [...starts];
    for (const next of queue) {
      const step = "operands" in next ? next : this.stepOf(next);
      if (!("operands" in next)) this.coverJoints(next, covered);
      if (seen.has(step) || seen.size >= MAX_STEPS) continue;
      seen.add(step);
      if (!("operands" in next)) facts.push({ fact: next, step });
      for (const one of step.covered) covered.push(one);
      for (const operand of step.operands)
        if (operand.moment >= limits.earliest && !limits.isTrusted(operand)) queue.push(operand);
      if (step.kept && step.kept.moment >= limits.earliest) queue.push(step.kept);
    }
    return { covered, facts };
  }

  private stepOf(fact: Fact): Step {
    const net = this.history.netlist.netOf(fact.signal);
    const own = this.steps.get(net) ?? new Map<string, Step>();
    const key = `${fact.moment} ${fact.entry} ${fact.mask}`;
    const step = own.get(key) ?? this.explainer.explain(fact);
    this.steps.set(net, own.set(key, step));
    return step;
  }

  private coverJoints({ signal, moment }: Fact, covered: Covered[]): void {
    const chain = new Set([signal]);
    for (const link of chain)
      for (const [driver, from] of this.joints.get(link) ?? []) {
        const value = this.history.read(moment, from, 0);
        const places: Extent[] = [driver.at, driver.value.at];
        covered.push(...places.map((at) => ({ at, moment, value })));
        chain.add(from);
      }
  }
}
