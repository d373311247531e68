/** Finds a CPU and its signals in a waveform, by their names. */
import type { VcdScope, VcdVariable } from "../../formats/vcd-header";
import { findAlias, normalise, scopesIn } from "./hierarchy";
import type { Probe } from "./probes";

export const CLOCKS = [/^(cpu_?)?cl(oc)?k$/i, /cl(oc)?k/i];
export const RESETS = [/^n?_?(reset|rst)_?[nb]?$/i, /reset|(?<![a-z])n?rst|^clr/i];

/** The variables that might be the probe's signal, likeliest first. */
export function candidatesFor(scope: VcdScope, { signal: { name }, rule }: Probe): VcdVariable[] {
  const [unit, port] = name.split(".");
  const aliases = [
    { names: [normalise(name)] },
    ...(port ? [{ unit: new RegExp(normalise(unit)), names: [normalise(port)] }] : []),
    ...(rule?.aliases ?? []),
  ];
  const exact = port ? scope.scopes.get(unit)?.variables.get(port) : scope.variables.get(name);
  return [...(exact ? [exact] : []), ...aliases.flatMap((alias) => findAlias(scope, alias))];
}

export function findSignal(scope: VcdScope, probe: Probe): VcdVariable | undefined {
  const candidates = candidatesFor(scope, probe);
  // The Loongson kit brings `state` out to its display as a whole word.
  const isPadded = ({ name }: VcdVariable): boolean => name === "display_state";
  return candidates.find(({ width }) => width === probe.signal.width) ?? candidates.find(isPadded);
}

/** The scope with the most of the CPU's signals; of a CPU and the test bench around it, the CPU. */
export function findScopes(root: VcdScope, signals: readonly Probe[]): VcdScope[] {
  let [best, most] = [[] as VcdScope[], 1];
  for (const scope of [root, ...scopesIn(root)]) {
    if (scope.variables.size + scope.scopes.size === 0) continue;
    const score = signals.filter((probe) => findSignal(scope, probe)).length;
    if (score > most) [best, most] = [[], score];
    if (score === most) best.push(scope);
  }
  const outer = new Set(best.map(({ parent }) => parent));
  return best.filter((scope) => !outer.has(scope));
}

/** Whether two scopes are instances of one module. */
export function areTwins(a: VcdScope, b: VcdScope): boolean {
  const outline = ({ variables, scopes }: VcdScope): string => [...variables.keys(), "", ...scopes.keys()].join();
  return a !== b && a.scopes.size > 0 && outline(a) === outline(b);
}
