/** Finds both write ports in the opening of a run, and says what the reader must know about them. */
import { t } from "../../base/l10n";
import { pathOf, type VcdVariable } from "../../formats/vcd-header";
import type { WireChoice } from "../comparison";
import { SMALLEST_ROM, type WriteKind } from "../log/writes";
import type { Reference } from "../reference";
import type { Binding } from "../waveform/binding";
import type { Cycle } from "../waveform/sampler";
import { completePort } from "./details";
import { expectationOf } from "./evidence";
import { findPort, type Choice } from "./find-ports";
import type { Fit } from "./fit";
import { hasFullName, KINDS, ROLES, WIRE_NAMES } from "./names";
import { Opening } from "./opening";
import type { Port } from "./port";
import { fitsRole, type Candidate, type Search } from "./scope-search";

const MOST_CHOICES = 60;

export interface Discovery {
  readonly ports: readonly Port[];
  /** For each kind of write: the wires that could be its port, likeliest first. */
  readonly choices: Record<WriteKind, readonly WireChoice[]>;
  readonly notes: readonly string[];
  /** The wire that is named as the PC has the writer's address at a write, as it does on a single-cycle CPU. */
  readonly isPcInStep: boolean;
}

function searchFor(model: Reference, binding: Binding, opening: Opening, kind: WriteKind, ahead: Fit["pairs"]): Search {
  const { due, watched, reset, given } = binding;
  const names = WIRE_NAMES[kind];
  const [enable, place, value, pc, lanes] = [names.enable, names.place, names.value, names.pc, names.lanes].map(
    (name) => given.get(name ?? ""),
  );
  return {
    kind,
    machine: model.program.machine,
    isMultiCycle: model.start().describe().stateMachine !== undefined,
    opening,
    expectation: expectationOf(due[kind], due.isComplete, opening.cycles.length, ahead),
    given: { enable, place, value, pc, lanes },
    wiresIn: (scope) =>
      [...scope.variables.values()].filter((one) => watched.has(one) && one.codes[0] !== reset?.codes[0]),
  };
}

function choicesOf(search: Search, { scopes }: Binding, { chosen, candidates }: Choice): WireChoice[] {
  const { kind } = search;
  const likely = [...(chosen ? [chosen] : []), ...candidates];
  const nearby = [...likely.map(({ port }) => port.value.scope), ...scopes].flatMap((scope) => search.wiresIn(scope));
  return ROLES.map((role) => {
    const isPossible = (wire: VcdVariable): boolean => fitsRole(kind, role, wire) && !search.opening.isClock(wire);
    const possible = nearby.filter(isPossible);
    const wires = [
      chosen?.port[role] ?? [],
      candidates.flatMap(({ port, names }) => (names === ROLES.length && port[role]) || []),
      possible.filter((wire) => hasFullName(kind, role, wire)),
      candidates.flatMap(({ port }) => port[role] ?? []),
      possible,
    ].flat();
    return { name: WIRE_NAMES[kind][role], wires: [...new Set(wires)].slice(0, MOST_CHOICES).map(pathOf) };
  });
}

function notesOn(port: Port, { isCertain }: Choice, { expectation }: Search): string[] {
  const scope = pathOf(port.value.scope);
  const hasParts = expectation.writes.some(({ kind, bytes }) => kind === "memory" && bytes.size < 4);
  return [
    !isCertain &&
      t(
        "{0} was chosen by its values alone. A bug after that wire shows only when the value is read.",
        pathOf(port.value),
      ),
    port.valueMultiplexer &&
      t("{0} works out a call's link inside, so a wrong link shows only when it is read.", scope),
    hasParts &&
      (!port.lanes || port.shiftsData) &&
      t("{0} places the bytes of sb and sh inside, so a wrong byte shows only when it is loaded.", scope),
  ].flatMap((note) => note || []);
}

/** Only the first write is asked, and only the low bits, as the PC may go astray in either. */
function showsWriter(opening: Opening, pc: VcdVariable, { port, fit }: Candidate): boolean {
  const addresses = opening.column(pc, port.edge);
  const first = fit.lead > 0 ? fit.pairs[0] : undefined;
  return !first || (addresses[first.cycle] - first.due.by.pc) % SMALLEST_ROM === 0;
}

export function discoverPorts(model: Reference, binding: Binding, cycles: readonly Cycle[]): Discovery {
  const { ignore = [] } = model.options;
  const opening = new Opening(cycles);
  const found = {
    ports: [] as Port[],
    choices: { register: [], memory: [] } as Discovery["choices"],
    notes: [] as string[],
    isPcInStep: binding.pc !== undefined,
  };
  let { scopes } = binding;
  let ahead: Fit["pairs"] = [];
  for (const kind of KINDS) {
    const names = WIRE_NAMES[kind];
    if (ROLES.some((role) => ignore.includes(names[role]))) continue;
    const search = searchFor(model, binding, opening, kind, ahead);
    const choice = findPort(search, scopes);
    found.choices[kind] = choicesOf(search, binding, choice);
    if (!choice.chosen) continue;
    ahead = choice.chosen.fit.pairs;
    if (binding.pc) found.isPcInStep &&= showsWriter(opening, binding.pc, choice.chosen);
    const port = completePort(search, choice.chosen, choice.isUnit, binding.scopes);
    // In a short program, a register's number can pass for the index of a word.
    if (choice.isUnit) scopes = scopes.filter((scope) => scope !== port.value.scope || scope === binding.scope);
    found.ports.push(ignore.includes(names.pc) ? { ...port, pc: undefined } : port);
    found.notes.push(...notesOn(port, choice, search));
  }
  return found;
}
