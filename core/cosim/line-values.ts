/** The signals that each line of a file of Verilog names, for showing their values beside it. */
import { addTo } from "../base/graph";
import type { Expression, Instance, Place, Signal, Target } from "../verilog/elaborate/design";
import { instanceOf, isVisible } from "../verilog/elaborate/paths";
import { expressionsOf, forEachNode, forEachStatement, loopCountersOf } from "../verilog/elaborate/walk";
import { lineAt, outsideMacros, type Token } from "../verilog/syntax/source";
import { unitPathOf } from "./hierarchy";
import type { Rig } from "./rig";

const lineOf = (token: Token): number => lineAt(outsideMacros(token).file, outsideMacros(token).offset);

/** Of a module with several instances: `preferred` if that is one of them, and else the first. */
export function instancesIn(
  { netlist }: Rig,
  isFile: (path: string) => boolean,
  preferred?: string,
): (Instance & { others: number })[] {
  const byModule = new Map<unknown, Instance[]>();
  for (const instance of netlist.design.instances)
    if (isFile(instance.module.name.file.path)) addTo(byModule, instance.module, instance);
  return [...byModule.values()].map((all) => ({
    ...(all.find(({ place }) => unitPathOf(place) === preferred) ?? all[0]),
    others: all.length - 1,
  }));
}

export function instanceAt<One extends Instance>(instances: readonly One[], line: number): One | undefined {
  return instances.find(({ module }) => lineOf(module.first) <= line && line <= lineOf(module.last));
}

/** By line, with what is assigned first. Arrays, the clock and the counters of loops are left out. */
export function signalsByLine(rig: Rig, { place, module }: Instance): Map<number, Set<Signal>> {
  const { drivers, processes, signals } = rig.netlist.design;
  const counters = new Set(processes.flatMap(({ body }) => [...loopCountersOf(body)]));
  const lines = new Map<number, Set<Signal>>();
  const isHere = (inner: Place): boolean => instanceOf(inner) === place;
  const add = (signal: Signal, token: Token): void => {
    const isShown =
      isVisible(signal) && signal.dimensions.length === 0 && !rig.isClock(signal) && !counters.has(signal);
    const line = lineOf(token);
    const isInModule =
      outsideMacros(token).file === module.name.file && lineOf(module.first) <= line && line <= lineOf(module.last);
    if (isShown && isInModule && isHere(signal.place))
      lines.set(line, (lines.get(line) ?? new Set<Signal>()).add(signal));
  };
  const addTarget = (target: Target, token: Token): void => target.forEach(({ signal }) => add(signal, token));
  const addReads = (root: Expression): void =>
    forEachNode(root, (node) => node.kind === "read" && add(node.signal, node.at.first));
  for (const signal of signals) add(signal, signal.declaration);
  for (const { at, target, value } of drivers) {
    addTarget(target, at.first);
    addReads(value);
  }
  for (const process of processes.filter((one) => isHere(one.place)))
    forEachStatement(process.body, (statement) => {
      if (statement.kind === "assign") addTarget(statement.target, statement.at.first);
      expressionsOf(statement).forEach(addReads);
    });
  return lines;
}

export const firstLineOf = ({ module }: Instance): number => lineOf(module.name);
