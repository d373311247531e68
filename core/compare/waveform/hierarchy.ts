/** Looking names up in a waveform's scopes. */
import type { VcdScope, VcdVariable } from "../../formats/vcd-header";
import type { Alias } from "../../sim/inspect/comparison-rules";

/** How deep inside the CPU's scope its units are looked for. */
const UNIT_DEPTH = 3;
/** As in `GRF_i_WAddr`. */
const UNIT_PREFIX = /^(grf|dm|ifu|im|alu|ext)_([io]_)?/i;

export function normalise(name: string): string {
  return name.toLowerCase().replace(/[_.]/g, "");
}

/** The scopes inside `scope`, nearest first. */
export function scopesIn(scope: VcdScope, depth = Infinity): VcdScope[] {
  const levels = [[...scope.scopes.values()]];
  while (levels.length < depth && levels[levels.length - 1].length > 0)
    levels.push(levels[levels.length - 1].flatMap(({ scopes }) => [...scopes.values()]));
  return levels.flat();
}

export function unitsOf(scope: VcdScope, unit: RegExp | undefined): VcdScope[] {
  if (!unit) return [scope];
  return scope.scopes.size === 0 ? [] : scopesIn(scope, UNIT_DEPTH).filter(({ name }) => unit.test(normalise(name)));
}

const indexes = new WeakMap<VcdScope, Map<string, VcdVariable[]>>();

/** The variables with any of these normalised names, in that order. A unit's ports may carry its name in front. */
export function variablesNamed(scope: VcdScope, names: readonly string[], isUnit: boolean): VcdVariable[] {
  let index = indexes.get(scope);
  if (!index) {
    indexes.set(scope, (index = new Map<string, VcdVariable[]>()));
    for (const variable of scope.variables.values()) {
      for (const key of [normalise(variable.name), `.${normalise(variable.name.replace(UNIT_PREFIX, ""))}`]) {
        if (!index.get(key)?.push(variable)) index.set(key, [variable]);
      }
    }
  }
  return names.flatMap((name) => index.get(name) ?? (isUnit ? index.get(`.${name}`) : undefined) ?? []);
}

export function findAlias(scope: VcdScope, { unit, names }: Alias): VcdVariable[] {
  return unitsOf(scope, unit).flatMap((inner) => variablesNamed(inner, names, unit !== undefined));
}

function endsWith(scope: VcdScope | undefined, parts: readonly string[]): boolean {
  return parts.length === 0 || (scope?.name === parts.at(-1) && endsWith(scope?.parent, parts.slice(0, -1)));
}

function partsOf(path: string): string[] {
  return path.split(/[./]/).filter((part) => part !== "");
}

/** The outermost scope whose path ends in `path`. */
export function scopeAt(root: VcdScope, path: string): VcdScope | undefined {
  const parts = partsOf(path);
  return scopesIn(root).find((scope) => endsWith(scope, parts));
}

/** The variable whose path ends in `path`: the outermost within `near`, or else the outermost of all. */
export function variableAt(root: VcdScope, near: VcdScope, path: string): VcdVariable | undefined {
  const parts = partsOf(path);
  const name = parts.pop() ?? "";
  const scopes = [near, ...scopesIn(near), root, ...scopesIn(root)];
  return scopes.find((scope) => scope.variables.has(name) && endsWith(scope, parts))?.variables.get(name);
}

/** The one-bit variable that fits the earliest pattern: in `scope`, or else around it, or else inside it. */
export function findBit(scope: VcdScope, patterns: readonly RegExp[]): VcdVariable | undefined {
  const outward: VcdScope[] = [];
  for (let outer: VcdScope | undefined = scope; outer; outer = outer.parent) outward.push(outer);
  for (const { variables } of [...outward, ...scopesIn(scope, UNIT_DEPTH)]) {
    const bits = [...variables.values()].filter(({ width }) => width === 1);
    const [found] = patterns.flatMap((pattern) => bits.filter(({ name }) => pattern.test(name)));
    if (found) return found;
  }
  return undefined;
}
