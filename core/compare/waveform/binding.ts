/**
 * Decides what can be told from a waveform's declarations alone: the CPU's scope, its clock and reset, which variable holds
 * each of the model's signals, and where to look for the write ports. Names that the user gives win over those found.
 *
 * The signals are part of the verdict only where the course gives everyone the same Verilog, or the user asks for it.
 * Elsewhere each student chooses names, edges and encodings, and a signal can only explain a wrong write. The exception
 * is a single-cycle CPU's PC, which leaves its designer no choice.
 */
import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import { nearest } from "../../base/suggest";
import { pathOf, type VcdHeader, type VcdScope, type VcdVariable } from "../../formats/vcd-header";
import { modelOf } from "../../sim/models/registry";
import { PORT_NAMES } from "../ports/names";
import { firstWrites } from "../ports/opening";
import { isPipelined, type Reference } from "../reference";
import { findBit, scopeAt, scopesIn, variableAt } from "./hierarchy";
import { isNamed, probesOf, type Probe } from "./probes";
import { areTwins, candidatesFor, CLOCKS, findScopes, findSignal, RESETS } from "./search";

/** The opening of a run is kept in memory to find the ports in. These bound its size, in values and in variables. */
const OPENING = { values: 2_000_000, wires: 8000, spareCycles: 200, slowdown: 4 };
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
  readonly scope: VcdScope;
  /** Absent where no name tells. */
  readonly clock?: VcdVariable;
  readonly reset?: VcdVariable;
  /** The reset's level while the CPU runs, where its name or the user says. */
  readonly runningLevel?: string;
  readonly pairs: readonly Pair[];
  /** The model's name for each signal that has a fixed meaning, and its variable. */
  readonly signals: ReadonlyMap<string, VcdVariable>;
  /** The PC's variable, where the model runs one instruction a cycle. */
  readonly pc?: VcdVariable;
  /** Whether every signal must agree, even where nothing uses its value. */
  readonly isExact: boolean;
  /** False for the model's own waveform, whose signals show every result. */
  readonly needsPorts: boolean;
  /** Where the ports may be, the variables that are read to find them, and for how many cycles. */
  readonly scopes: readonly VcdScope[];
  readonly watched: ReadonlySet<VcdVariable>;
  readonly openingCycles: number;
  readonly due: ReturnType<typeof firstWrites>;
  /** The variables that the user named with --signal, by the model's name. */
  readonly given: ReadonlyMap<string, VcdVariable>;
  readonly notes: readonly string[];
}

/** A variable's path as seen from the CPU's scope. */
export function relativePath(scope: VcdScope, variable: VcdVariable): string {
  const [path, prefix] = [pathOf(variable), `${pathOf(scope)}.`];
  return path.startsWith(prefix) ? path.slice(prefix.length) : path;
}

export class Binder {
  private readonly root: VcdScope;
  private readonly probes: readonly Probe[];
  private readonly scope: VcdScope;
  private readonly given: ReadonlyMap<string, VcdVariable>;
  private readonly notes = new Set<string>();
  private readonly isExact: boolean;
  private readonly isInStep: boolean;
  private readonly needsPorts: boolean;

  constructor(
    private readonly model: Reference,
    { root, version, unreadable }: VcdHeader,
    private readonly file: string,
  ) {
    const { options, program } = model;
    const cpu = model.start();
    this.root = root;
    for (const note of unreadable) this.notes.add(note);
    const probes = (this.probes = probesOf(cpu));
    const signals = probes.filter(
      (probe, index) => probes.findIndex(({ signal }) => signal === probe.signal) === index,
    );
    const mappings = [...(options.signals ?? [])];
    for (const name of [...mappings.map(([ours]) => ours), ...(options.ignore ?? [])]) this.checkName(name);

    const [found] = options.scope
      ? [scopeAt(root, options.scope) ?? this.missing(options.scope)]
      : findScopes(root, signals);
    const outermost = root.scopes.size === 1 && root.variables.size === 0 ? [...root.scopes.values()][0] : root;
    this.scope = found ?? outermost;
    this.given = new Map(mappings.map(([name, path]) => [name, this.lookUp(path)]));

    const rules = modelOf(program.machine).comparison;
    const isOwn = version === "MIPS Lab" && signals.every((probe) => findSignal(this.scope, probe));
    this.isExact = !options.writesOnly && (rules.isExact || options.allSignals === true || isOwn);
    this.isInStep = this.isExact || (!options.writesOnly && !isPipelined(cpu));
    this.needsPorts = !(isOwn && this.isExact && !rules.isExact);
  }

  bind(): Binding {
    const { scope, isExact, needsPorts, given } = this;
    const { options } = this.model;
    const pairs = this.isInStep ? this.probes.flatMap((probe, index) => this.pair(probe, index) ?? []) : [];
    const clock = options.clock ? this.bitAt(options.clock) : findBit(scope, CLOCKS);
    const reset = options.reset ? this.bitAt(options.reset.replace(/^!/, "")) : findBit(scope, RESETS);
    const runningLevel = options.reset?.startsWith("!") || ACTIVE_LOW.test(reset?.name ?? "") ? "1" : undefined;

    const scopes = this.portScopes();
    const wires = scopes.flatMap(({ variables }) =>
      [...variables.values()].filter(({ width }) => width > 0 && width <= 32),
    );
    const watched = new Set([...given.values(), ...wires.slice(0, OPENING.wires)]);
    const longest = Math.floor(OPENING.values / Math.max(OPENING.spareCycles, watched.size));
    const due = firstWrites(this.model, longest);
    const lastWrite = Math.max(due.register.at(-1)?.by.cycle ?? 0, due.memory.at(-1)?.by.cycle ?? 0);
    const openingCycles = Math.min(longest, OPENING.slowdown * lastWrite + OPENING.spareCycles);
    const ports = { needsPorts, scopes, watched, openingCycles, due, given };
    const signals = this.signalsOf(pairs);
    const isSingleCycle = this.model.start().describe().stages().length === 1;
    const pc = pairs.find(({ probe }) => isSingleCycle && this.probes[probe].rule?.decidedBy === "jump")?.variable;
    return { scope, clock, reset, runningLevel, pairs, signals, pc, isExact, ...ports, notes: [...this.notes] };
  }

  /** The CPU's scopes first, then the test bench's, which may hold the RAM. Never those of a second CPU beside it. */
  private portScopes(): VcdScope[] {
    const { root, scope } = this;
    const inside = [scope, ...scopesIn(scope)];
    const around: VcdScope[] = [];
    for (let outer = scope.parent; outer; outer = outer.parent) around.push(outer);
    if (this.model.options.scope) return [...inside, ...around];
    const all = [...new Set([...inside, ...around, ...scopesIn(root)])];
    const large = all.filter(({ scopes }) => scopes.size >= 2).slice(0, 200);
    const rivals = large.filter((one, index) => large.slice(0, index).some((other) => areTwins(one, other)));
    const isCpu = (one: VcdScope): boolean => 3 * scopesIn(one).length >= all.length - 4;
    const rival = rivals.find(isCpu);
    if (!rival) return all;
    this.notes.add(t("{0} looks like a CPU too. Choose it with --scope.", pathOf(rival)));
    const left = new Set([rival, ...scopesIn(rival)]);
    return all.filter((one) => !left.has(one));
  }

  private pair(probe: Probe, index: number): Pair | undefined {
    if (this.model.options.ignore?.some((name) => isNamed(probe, name))) return undefined;
    if (probe.wire.isUnmodelled)
      return void this.notes.add(t("{0} is not modelled, so it was NOT compared.", probe.name));
    const [name, mapped] = [...this.given].find(([ours]) => isNamed(probe, ours)) ?? [];
    if (name && mapped) {
      // The wires of a write port matter only while it writes, so the port reader compares them instead.
      if (this.needsPorts && PORT_NAMES.includes(name)) return undefined;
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
    const [misfit] = this.isExact ? candidatesFor(this.scope, probe) : [];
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

  private signalsOf(pairs: readonly Pair[]): Binding["signals"] {
    const compared = new Map<string, VcdVariable>();
    for (const { probe, variable, isFixed } of pairs) {
      const { signal, name } = this.probes[probe];
      if (isFixed) compared.set(variable.width < signal.width ? name : signal.name, variable);
    }
    return compared;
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

  private lookUp(path: string): VcdVariable {
    return variableAt(this.root, this.scope, path) ?? this.missing(path);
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
