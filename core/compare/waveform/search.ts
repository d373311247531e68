/** Finds a CPU, its signals and its write ports in a waveform, by their names. */
import type { VcdScope, VcdVariable } from "../../formats/vcd-header";
import { findAlias, normalise, scopesIn, unitsOf, variablesNamed } from "./hierarchy";
import { PORT_PARTS, PORTS, type PortPart, type PortRule } from "./port-names";
import type { Probe } from "./probes";

export const CLOCKS = [/^(cpu_?)?cl(oc)?k$/i, /cl(oc)?k/i];
export const RESETS = [/^n?_?(reset|rst)_?[nb]?$/i, /reset|(?<![a-z])n?rst|^clr/i];

export type Port = { readonly rule: PortRule } & Record<"place" | "value", VcdVariable> &
  Partial<Record<PortPart, VcdVariable>>;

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

export function findPort(
  scope: VcdScope,
  rule: PortRule,
  given: (name: string) => VcdVariable | undefined,
): Port | undefined {
  const widths = { enable: [1, 4], place: [rule.kind === "register" ? 5 : 32], value: [32], pc: [32] };
  const choices = rule.spellings.flatMap((spelling) =>
    unitsOf(scope, spelling.unit).map((unit) => ({ spelling, unit })),
  );
  for (const choice of [...choices, undefined]) {
    const [enable, place, value, pc] = PORT_PARTS.map((part) => {
      const found = choice && variablesNamed(choice.unit, choice.spelling[part].split(" "), choice.unit !== scope);
      return given(rule.names[part]) ?? found?.find(({ width }) => widths[part].includes(width));
    });
    if (place && value && (enable || (rule.kind === "register" && hasNoEnable(place.scope))))
      return { rule, enable, place, value, pc };
  }
  return undefined;
}

/** Some register files write in every cycle, to $0 when there is nothing to write. */
function hasNoEnable({ variables }: VcdScope): boolean {
  const bits = [...variables.values()].filter(({ width }) => width === 1);
  return bits.length > 0 && bits.every(({ name }) => [...CLOCKS, ...RESETS].some((pattern) => pattern.test(name)));
}

/** The scope with the most of the CPU's signals; of a CPU and the test bench around it, the CPU. */
export function findScopes(root: VcdScope, signals: readonly Probe[]): VcdScope[] {
  let [best, most] = [[] as VcdScope[], 1];
  for (const scope of [root, ...scopesIn(root)]) {
    if (scope.variables.size + scope.scopes.size === 0) continue;
    const ports = PORTS.flatMap((rule) => findPort(scope, rule, () => undefined) ?? []);
    const score = signals.filter((probe) => findSignal(scope, probe)).length + 3 * ports.length;
    if (score > most) [best, most] = [[], score];
    if (score === most) best.push(scope);
  }
  const outer = new Set(best.map(({ parent }) => parent));
  return best.filter((scope) => !outer.has(scope));
}
