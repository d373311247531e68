/** Finds the CPU in a waveform, and pairs its variables with the model's signals. */
import { InputError } from "../diagnostics";
import { pathOf, type VcdScope, type VcdVariable } from "../formats/vcd-header";
import { t } from "../l10n";
import { nearest } from "../suggest";
import type { CompareOptions, WaveformSummary } from "./comparison";
import { conventionsOf, PORT_PARTS, PORTS, type PortPart, type PortRule } from "./conventions";
import { findAlias, findBit, normalise, scopeAt, scopesIn, unitsOf, variableAt, variablesNamed } from "./hierarchy";
import { isPipelined, type Model } from "./model";
import { isNamed, probesOf, type Probe } from "./probes";

const CLOCKS = [/^(cpu_?)?cl(oc)?k$/i, /cl(oc)?k/i];
const RESETS = [/^n?_?(reset|rst)_?[nb]?$/i, /reset|(?<![a-z])n?rst|^clr/i];
const ACTIVE_LOW = /(reset|rst|clr)_?[nb](_i)?$|^n_?(reset|rst)/i;

/** A probe, by its index, and the bits of the variable that hold it. */
export interface Pair {
  readonly probe: number;
  readonly variable: VcdVariable;
  readonly lsb: number;
  /** False where the designer chooses the encoding: then it can only be a clue to another difference. */
  readonly isFixed: boolean;
}

export type Port = { readonly rule: PortRule } & Record<"place" | "value", VcdVariable> &
  Partial<Record<PortPart, VcdVariable>>;

export interface Binding {
  readonly clock: VcdVariable;
  readonly reset?: VcdVariable;
  /** The reset's level while the CPU runs, where its name or the user says. */
  readonly runningLevel?: string;
  readonly pairs: readonly Pair[];
  /** Whether the values that nothing uses must agree too. */
  readonly isExact: boolean;
  readonly ports: readonly Port[];
  /** Whether the ports write in the model's cycles, not merely in its order. */
  readonly isInStep: boolean;
  readonly summary: WaveformSummary;
  readonly notes: readonly string[];
}

/** The variables that might be the probe's signal, likeliest first. */
function candidatesFor(scope: VcdScope, { signal: { name }, rule }: Probe): VcdVariable[] {
  const [unit, port] = name.split(".");
  const aliases = [
    { names: [normalise(name)] },
    ...(port ? [{ unit: new RegExp(normalise(unit)), names: [normalise(port)] }] : []),
    ...(rule?.aliases ?? []),
  ];
  const exact = port ? scope.scopes.get(unit)?.variables.get(port) : scope.variables.get(name);
  return [...(exact ? [exact] : []), ...aliases.flatMap((alias) => findAlias(scope, alias))];
}

function findSignal(scope: VcdScope, probe: Probe): VcdVariable | undefined {
  const candidates = candidatesFor(scope, probe);
  // The kit brings `state` out to its display as a whole word.
  const isPadded = ({ name }: VcdVariable): boolean => name === "display_state";
  return candidates.find(({ width }) => width === probe.signal.width) ?? candidates.find(isPadded);
}

function findPort(scope: VcdScope, rule: PortRule, given: (name: string) => VcdVariable | undefined): Port | undefined {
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
function findScopes(root: VcdScope, signals: readonly Probe[]): VcdScope[] {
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

function checkNames(probes: readonly Probe[], { signals, ignore = [] }: CompareOptions): void {
  const ports = PORTS.flatMap(({ names }) => Object.values(names));
  for (const name of [...(signals?.keys() ?? []), ...ignore]) {
    if (ports.includes(name) || probes.some((probe) => isNamed(probe, name))) continue;
    const guess = nearest(name, [...probes.flatMap((probe) => [probe.name, probe.signal.name]), ...ports]);
    throw new InputError(
      guess
        ? t("The model has no signal called {0}. Did you mean {1}?", name, guess)
        : t("The model has no signal called {0}. mips-lab trace lists its signals.", name),
    );
  }
}

function widthNote(probe: Probe, variable: VcdVariable, model: Model): string {
  const facts = [pathOf(variable), variable.width, probe.signal.width, model.program.machine.name];
  return probe.latch && probe.signal !== probe.wire
    ? t(
        "{0} has {1} bits, but {2} on {3}, so it was NOT compared. If you added instructions, name a machine that has them: loongson-multi-ext, or your own machine file.",
        ...facts,
      )
    : t("{0} has {1} bits, but {2} on {3}, so it was NOT compared.", ...facts);
}

export function bind(model: Model, root: VcdScope, file: string): Binding {
  const { options, program } = model;
  const cpu = model.start();
  const probes = probesOf(cpu);
  checkNames(probes, options);
  const signals = probes.filter((probe, index) => probes.findIndex(({ signal }) => signal === probe.signal) === index);
  const missing = (path: string): never => {
    throw new InputError(
      t(
        "{0} has nothing called {1}. Its top scopes are: {2}.",
        file,
        path,
        [...root.scopes.keys()].slice(0, 8).join(", "),
      ),
    );
  };
  const lookUp = (near: VcdScope, path: string): VcdVariable => variableAt(root, near, path) ?? missing(path);
  const mappings = [...(options.signals ?? [])];
  const [found, rival] = options.scope
    ? [scopeAt(root, options.scope) ?? missing(options.scope)]
    : findScopes(root, signals);
  const scope = found ?? (mappings.length > 0 ? lookUp(root, mappings[0][1]).scope : root);
  const given = new Map(mappings.map(([name, path]) => [name, lookUp(scope, path)]));
  const notes = new Set(rival ? [t("{0} looks like a CPU too. Choose it with --scope.", pathOf(rival))] : []);
  const isIgnored = (probe: Probe): boolean => options.ignore?.some((name) => isNamed(probe, name)) === true;

  // Only a CPU that is built to the course's own table has every one of the model's signals.
  const isExact =
    conventionsOf(program.machine).isExact ||
    options.allSignals === true ||
    signals.every((probe) => findSignal(scope, probe));
  const isInStep = !options.writesOnly && (isExact || !isPipelined(cpu));
  const hasPorts = !isInStep || (!isExact && cpu.describe().latches.length === 0);

  const pairs = probes.flatMap((probe, index): Pair[] => {
    if (!isInStep || isIgnored(probe)) return [];
    const named = (asField: boolean): VcdVariable | undefined =>
      [...given].find(([name]) => isNamed(probe, name, asField))?.[1];
    const [field, mapped] = [named(true), hasPorts && isPortName(probe.name) ? undefined : named(false)];
    const isFixed = isExact || probe.rule !== undefined || mapped !== undefined;
    const width = field ? probe.wire.width : probe.signal.width;
    if (mapped && (field ?? mapped).width !== width)
      throw new InputError(
        t(
          "{0} has {1} bits, but {2} has {3}.",
          pathOf(field ?? mapped),
          (field ?? mapped).width,
          field ? probe.name : probe.signal.name,
          width,
        ),
      );
    const variable = (mapped && field) ?? mapped ?? findSignal(scope, probe);
    if (variable) return [{ probe: index, variable, lsb: field ? 0 : probe.lsb, isFixed }];
    const [misfit] = isFixed ? candidatesFor(scope, probe) : [];
    if (misfit) notes.add(widthNote(probe, misfit, model));
    return [];
  });

  const ports = (hasPorts ? PORTS : []).flatMap((rule): Port[] => {
    const { enable, place, value, pc } = rule.names;
    if ([enable, place, value].some((name) => options.ignore?.includes(name))) return [];
    const port = findPort(scope, rule, (name) => given.get(name));
    if (port) return [isInStep || options.ignore?.includes(pc) ? { ...port, pc: undefined } : port];
    notes.add(
      t(
        "The write port {0}, {1}, {2} was not found, so it was NOT compared. Name its wires with --signal.",
        enable,
        place,
        value,
      ),
    );
    return [];
  });

  const relative = (variable: VcdVariable): string => {
    const [path, prefix] = [pathOf(variable), `${pathOf(scope)}.`];
    return path.startsWith(prefix) ? path.slice(prefix.length) : path;
  };
  const compared = new Map([
    ...pairs.flatMap(({ probe, variable, isFixed }): [string, VcdVariable][] => {
      const { signal, name } = probes[probe];
      return isFixed ? [[variable.width < signal.width ? name : signal.name, variable]] : [];
    }),
    ...ports.flatMap((port) =>
      PORT_PARTS.flatMap((part): [string, VcdVariable][] => (port[part] ? [[port.rule.names[part], port[part]]] : [])),
    ),
  ]);
  if (compared.size === 0) {
    const wanted = isInStep
      ? signals.filter(({ rule }) => isExact || rule).map(({ signal }) => signal.name)
      : Object.values(PORTS[0].names);
    const message = t(
      "Nothing was compared: {0} has none of the signals of {1}, such as {2}. Check the machine, dump the whole CPU with $dumpvars, or map names with --signal.",
      file,
      program.machine.name,
      wanted.slice(0, 4).join(", "),
    );
    throw new InputError([message, ...(hasPorts ? [] : notes)].join(" "));
  }

  const bitAt = (path: string): VcdVariable => {
    const variable = lookUp(scope, path);
    if (variable.width !== 1)
      throw new InputError(t("{0} has {1} bits, but a clock or a reset has one.", pathOf(variable), variable.width));
    return variable;
  };
  const clock = options.clock ? bitAt(options.clock) : findBit(scope, CLOCKS);
  if (!clock) throw new InputError(t("Nothing was compared: no clock was found in {0}. Name it with --clock.", file));
  const reset = options.reset ? bitAt(options.reset.replace(/^!/, "")) : findBit(scope, RESETS);
  if (!reset) notes.add(t("No reset was found, so the cycles were lined up by their values. Name it with --reset."));
  const isActiveLow = options.reset?.startsWith("!") || ACTIVE_LOW.test(reset?.name ?? "");

  const summary = {
    scope: pathOf(scope),
    clock: relative(clock),
    reset: reset && relative(reset),
    signals: [...compared].map(([name, variable]) => ({ name, observed: relative(variable) })),
  };
  return {
    clock,
    reset,
    runningLevel: isActiveLow ? "1" : undefined,
    pairs,
    isExact,
    ports,
    isInStep,
    summary,
    notes: [...notes],
  };
}

function isPortName(name: string): boolean {
  return PORTS.some(({ names }) => Object.values(names).includes(name));
}
