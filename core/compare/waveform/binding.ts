/**
 * Decides, from a waveform's declarations alone, what will be compared: the CPU's scope, its clock and reset, and which
 * variable holds each of the model's signals. Names that the user gives win over those found by searching.
 *
 * How much can be compared depends on how much the course fixes. A CPU with all of the model's signals is held to every
 * one. A pipeline of the student's own design has its own timing, so only the order of its writes is checked, at the
 * ports of the register file and the memory.
 *
 * A pass must not be empty: a required signal of the wrong width, or a missing write port, gets a note, and having
 * nothing to compare is an error.
 */
import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import { nearest } from "../../base/suggest";
import { pathOf, type VcdScope, type VcdVariable } from "../../formats/vcd-header";
import { modelOf } from "../../sim/models/registry";
import type { WaveformSummary } from "../comparison";
import { isPipelined, type Reference } from "../reference";
import { findBit, scopeAt, variableAt, variablesNamed } from "./hierarchy";
import { PORT_PARTS, PORTS } from "./port-names";
import { isNamed, probesOf, type Probe } from "./probes";
import { candidatesFor, CLOCKS, findPort, findScopes, findSignal, RESETS, type Port } from "./search";

const PORT_NAMES = PORTS.flatMap(({ names }) => Object.values(names));
const ACTIVE_LOW = /(reset|rst|clr)_?[nb](_i)?$|^n_?(reset|rst)/i;

/** A probe, by its index, and the bits of the variable that hold it. */
export interface Pair {
  readonly probe: number;
  readonly variable: VcdVariable;
  readonly lsb: number;
  /** False where the designer chooses the encoding: then it can only be a clue to another difference. */
  readonly isFixed: boolean;
}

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

export class Binder {
  private readonly probes: readonly Probe[];
  /** One probe for each signal. */
  private readonly signals: readonly Probe[];
  private readonly scope: VcdScope;
  /** The variables that the user named with --signal, by the model's name. */
  private readonly given: ReadonlyMap<string, VcdVariable>;
  private readonly notes = new Set<string>();
  private readonly isExact: boolean;
  private readonly isInStep: boolean;
  private readonly hasPorts: boolean;

  constructor(
    private readonly model: Reference,
    private readonly root: VcdScope,
    private readonly file: string,
  ) {
    const { options, program } = model;
    const cpu = model.start();
    const probes = (this.probes = probesOf(cpu));
    this.signals = probes.filter((probe, index) => probes.findIndex(({ signal }) => signal === probe.signal) === index);
    const mappings = [...(options.signals ?? [])];
    for (const name of [...mappings.map(([ours]) => ours), ...(options.ignore ?? [])]) this.checkName(name);

    const [found, rival] = options.scope
      ? [scopeAt(root, options.scope) ?? this.missing(options.scope)]
      : findScopes(root, this.signals);
    this.scope = found ?? (mappings.length > 0 ? this.lookUp(mappings[0][1], root).scope : root);
    this.given = new Map(mappings.map(([name, path]) => [name, this.lookUp(path)]));
    if (rival) this.notes.add(t("{0} looks like a CPU too. Choose it with --scope.", pathOf(rival)));

    // Only a CPU that is built to the course's own table has every one of the model's signals.
    const hasAll = this.signals.every((probe) => findSignal(this.scope, probe));
    this.isExact = modelOf(program.machine).comparison.isExact || options.allSignals === true || hasAll;
    this.isInStep = !options.writesOnly && (this.isExact || !isPipelined(cpu));
    this.hasPorts = !this.isInStep || (!hasAll && cpu.describe().stages().length === 1);
  }

  bind(): Binding {
    const { scope, isExact, isInStep } = this;
    const { options } = this.model;
    const pairs = isInStep ? this.probes.flatMap((probe, index) => this.pair(probe, index) ?? []) : [];
    const ports = this.hasPorts ? this.ports() : [];
    const signals = this.listOf(pairs, ports);
    if (signals.length === 0) throw this.nothingInCommon();

    const clock = options.clock ? this.bitAt(options.clock) : findBit(scope, CLOCKS);
    if (!clock)
      throw new InputError(t("Nothing was compared: no clock was found in {0}. Name it with --clock.", this.file));
    const reset = options.reset ? this.bitAt(options.reset.replace(/^!/, "")) : findBit(scope, RESETS);
    if (!reset)
      this.notes.add(t("No reset was found, so the cycles were lined up by their values. Name it with --reset."));
    const runningLevel = options.reset?.startsWith("!") || ACTIVE_LOW.test(reset?.name ?? "") ? "1" : undefined;

    const summary = {
      scope: pathOf(scope),
      clock: this.relative(clock),
      reset: reset && this.relative(reset),
      signals,
    };
    return { clock, reset, runningLevel, pairs, isExact, ports, isInStep, summary, notes: [...this.notes] };
  }

  private pair(probe: Probe, index: number): Pair | undefined {
    if (this.model.options.ignore?.some((name) => isNamed(probe, name))) return undefined;
    if (probe.wire.isUnmodelled)
      return void this.notes.add(t("{0} is not modelled, so it was NOT compared.", probe.name));
    const [name, mapped] = [...this.given].find(([ours]) => isNamed(probe, ours)) ?? [];
    if (name && mapped) {
      // The wires of a write port matter only while it writes, so the port checker compares them instead.
      if (this.hasPorts && PORT_NAMES.includes(name)) return undefined;
      const isField = isNamed(probe, name, true);
      const { width } = isField ? probe.wire : probe.signal;
      if (mapped.width === width)
        return { probe: index, variable: mapped, lsb: isField ? 0 : probe.lsb, isFixed: true };
      throw new InputError(t("{0} has {1} bits, but {2} has {3}.", pathOf(mapped), mapped.width, name, width));
    }
    const isFixed = this.isExact || probe.rule !== undefined;
    if (!isFixed && PORT_NAMES.includes(probe.name)) return undefined;
    const variable = findSignal(this.scope, probe);
    if (variable) return { probe: index, variable, lsb: probe.lsb, isFixed };
    const [misfit] = isFixed ? candidatesFor(this.scope, probe) : [];
    if (misfit) this.notes.add(this.widthNote(probe, misfit));
    return undefined;
  }

  private widthNote({ signal, wire, latch }: Probe, variable: VcdVariable): string {
    const facts = [pathOf(variable), variable.width, signal.width, this.model.program.machine.name];
    return latch && signal !== wire
      ? t(
          '{0} has {1} bits, but {2} on {3}, so it was NOT compared. If you added instructions, name a machine that has them: loongson-multi-ext, or your own machine file. If you added fields, list them under "buses" there.',
          ...facts,
        )
      : t("{0} has {1} bits, but {2} on {3}, so it was NOT compared.", ...facts);
  }

  private ports(): Port[] {
    const { ignore = [] } = this.model.options;
    return PORTS.flatMap((rule): Port[] => {
      const { enable, place, value, pc } = rule.names;
      if ([enable, place, value].some((name) => ignore.includes(name))) return [];
      const controls = this.isInStep ? variablesNamed(this.scope, rule.controls.split(" "), false) : [];
      const control = controls.find(({ width }) => width === 1);
      const port =
        findPort(this.scope, rule, (name) => this.given.get(name)) ??
        findPort(this.scope, rule, (name) => this.given.get(name) ?? (name === enable ? control : undefined));
      if (port) return [this.isInStep || ignore.includes(pc) ? { ...port, pc: undefined } : port];
      this.notes.add(
        t(
          "The write port {0}, {1}, {2} was not found, so it was NOT compared. Name its wires with --signal.",
          enable,
          place,
          value,
        ),
      );
      return [];
    });
  }

  private listOf(pairs: readonly Pair[], ports: readonly Port[]): WaveformSummary["signals"] {
    const compared = new Map<string, VcdVariable | undefined>();
    for (const { probe, variable, isFixed } of pairs) {
      const { signal, name } = this.probes[probe];
      if (isFixed) compared.set(variable.width < signal.width ? name : signal.name, variable);
    }
    for (const port of ports) for (const part of PORT_PARTS) compared.set(port.rule.names[part], port[part]);
    return [...compared].flatMap(([name, variable]) => (variable ? { name, observed: this.relative(variable) } : []));
  }

  private nothingInCommon(): InputError {
    const fixed = this.signals.filter(({ rule }) => this.isExact || rule).map(({ signal }) => signal.name);
    const message = t(
      "Nothing was compared: {0} has none of the signals of {1}, such as {2}. Check the machine, dump the whole CPU with $dumpvars, or map names with --signal.",
      this.file,
      this.model.program.machine.name,
      (this.isInStep ? fixed : PORT_NAMES).slice(0, 4).join(", "),
    );
    return new InputError([message, ...(this.hasPorts ? [] : this.notes)].join(" "));
  }

  private checkName(name: string): void {
    if (PORT_NAMES.includes(name) || this.probes.some((probe) => isNamed(probe, name))) return;
    const guess = nearest(name, [...this.probes.flatMap((probe) => [probe.name, probe.signal.name]), ...PORT_NAMES]);
    throw new InputError(
      guess
        ? t("The model has no signal called {0}. Did you mean {1}?", name, guess)
        : t("The model has no signal called {0}. mips-lab trace lists its signals.", name),
    );
  }

  private relative(variable: VcdVariable): string {
    const [path, prefix] = [pathOf(variable), `${pathOf(this.scope)}.`];
    return path.startsWith(prefix) ? path.slice(prefix.length) : path;
  }

  private lookUp(path: string, near = this.scope): VcdVariable {
    return variableAt(this.root, near, path) ?? this.missing(path);
  }

  private bitAt(path: string): VcdVariable {
    const variable = this.lookUp(path);
    if (variable.width === 1) return variable;
    throw new InputError(t("{0} has {1} bits, but a clock or a reset has one.", pathOf(variable), variable.width));
  }

  private missing(path: string): never {
    const tops = [...this.root.scopes.keys()].slice(0, 8).join(", ");
    throw new InputError(t("{0} has nothing called {1}. Its top scopes are: {2}.", this.file, path, tops));
  }
}
