/**
 * Finds the port through which one kind of write enters the register file or the RAM, whatever its wires are called.
 *
 * The trap is to take the wires that agree best with the model. In a faulty CPU those are the wires before the fault, and
 * the CPU would pass. So agreement only says which scopes carry the writes at all. Among those, the choice goes by what
 * the scope is: a small clocked unit that is no pipeline register stores what it is given, and is taken even though
 * another scope agrees better. Loose wires in a larger scope are the last resort, and must agree well to be believed.
 * Where the evidence is weak there is no port, and so no pass. In a waveform that ends before the first write, only
 * names are evidence.
 */
import type { VcdScope, VcdVariable } from "../../formats/vcd-header";
import type { Write } from "../../formats/write-log";
import { BUAA_WRITE_PORTS } from "../../machine/harnesses";
import { scopesIn } from "../waveform/hierarchy";
import { isProven, isTimely } from "./evidence";
import { showsPlace, showsValue } from "./fit";
import { hasFullName, hasUsualName, isNamedAsUnit, ROLES } from "./names";
import type { Port } from "./port";
import { bestIn, byFit, fitsRole, preferringLanes, type Candidate, type Search } from "./scope-search";

/** More wires than a register file or a RAM has. */
const LARGEST_UNIT = 32;
/** A scope carries the writes if it earns this share of the best scope's points: right places alone earn half. */
const CARRIES = 0.4;
/** Loose wires with unusual names must get this much of the first few writes right. */
const BELIEVABLE = 0.7;

export interface Choice {
  readonly chosen?: Candidate;
  /** The chosen wires enter a unit that stores them, or have the course's names, or the user named them. */
  readonly isCertain: boolean;
  readonly isUnit: boolean;
  /** The best wires of each scope, best first. */
  readonly candidates: readonly Candidate[];
}

const scopeOf = ({ port }: Candidate): VcdScope => port.value.scope;

function isClocked(search: Search, scope: VcdScope): boolean {
  return search.wiresIn(scope).some((wire) => search.opening.isClock(wire));
}

function isUnit(search: Search, scope: VcdScope): boolean {
  if (scope.variables.size > LARGEST_UNIT) return false;
  const inner = scopesIn(scope);
  return (
    !inner.some((one) => isClocked(search, one)) && inner.filter((one) => countOf(search, one, 32) > 1).length <= 2
  );
}

function countOf(search: Search, scope: VcdScope, bits: number): number {
  return search.wiresIn(scope).filter(({ width }) => width === bits).length;
}

/** Two read ports and a write port. */
function hasShapeOfRegisterFile(search: Search, scope: VcdScope): boolean {
  return countOf(search, scope, 5) >= 3 && countOf(search, scope, 32) >= 3;
}

/** Whether the scope has the wire's values a cycle earlier or later too, on another wire than `beside`. */
function passesOn(search: Search, wire: VcdVariable, beside?: VcdVariable): boolean {
  const { opening } = search;
  const others = search.wiresIn(wire.scope).filter((other) => other.width === wire.width && other !== beside);
  return others.some((other) => opening.follows(other, wire) || opening.follows(wire, other));
}

function isPipelineRegister(search: Search, { place, value }: Pick<Port, "place" | "value">): boolean {
  return !search.isMultiCycle && passesOn(search, place, value) && passesOn(search, value, place);
}

/** The PC or a latch, whose output is its input of the cycle before, holds one word only. */
function isLatch({ opening }: Search, { place, value }: Port): boolean {
  return place.width === 32 && (opening.follows(place, value) || opening.follows(value, place));
}

function isStorage(search: Search, scope: VcdScope): boolean {
  if (!isUnit(search, scope)) return false;
  if (isNamedAsUnit(search.kind, scope)) return true;
  return isClocked(search, scope) && hasShapeOfRegisterFile(search, scope) === (search.kind === "register");
}

/**
 * Some RAMs have no clock. Such a unit has few wires, one of them for what it reads, and its enable is on just once for
 * each store. An ALU or a multiplexer looks much the same, so it takes usual names or right stores as well.
 */
function isUnclockedRam(search: Search, candidate: Candidate): boolean {
  const { fit, names, port } = candidate;
  const scope = scopeOf(candidate);
  const isSmall = isUnit(search, scope) && countOf(search, scope, 32) <= 6 && countOf(search, scope, 5) === 0;
  const canBeRead = search
    .wiresIn(scope)
    .some((wire) => wire.width === 32 && wire !== port.place && wire !== port.value);
  const isOnForStores = fit.surplus === 0 && fit.pairs.length === search.expectation.reachable;
  return search.kind === "memory" && isSmall && isOnForStores && (names >= 2 || (canBeRead && isProven(fit)));
}

/** The address and data of a RAM that is given each store, though no wire enables it. Wires before it would hide that. */
function idleRamWires(search: Search, scope: VcdScope): Search["given"] | undefined {
  const { kind, machine, opening, expectation } = search;
  const stores = expectation.writes.filter(({ value }) => value !== 0).slice(0, 4);
  if (kind !== "memory" || stores.length === 0 || !isStorage(search, scope)) return undefined;
  const wires = search.wiresIn(scope).filter((wire) => fitsRole(kind, "place", wire));
  for (const place of wires) {
    const isPlace = showsPlace(machine, opening.column(place, "rising"), place.width, place.width < 32);
    const value = wires.find((data) => {
      const isValue = showsValue(machine, opening.column(data, "rising"));
      const isShown = (due: Write): boolean => opening.cycles.some((_, at) => isPlace(due, at) && isValue(due, at));
      return data !== place && stores.every(isShown);
    });
    if (value && !isPipelineRegister(search, { place, value })) return { place, value };
  }
  return undefined;
}

function benchPort(search: Search, scopes: readonly VcdScope[]): Candidate | undefined {
  const names = BUAA_WRITE_PORTS[search.kind];
  for (const scope of scopes) {
    const wires = search.wiresIn(scope);
    const [enable, place, value] = ROLES.map((role) => wires.find(({ name }) => name === names[role]));
    if (enable && place && value) return bestIn({ ...search, given: { enable, place, value } }, scope, false);
  }
  return undefined;
}

/** The wires that say in full what they are, as the Loongson kit's `rf_wdata` does, however they fit. */
function namedPort(search: Search, scopes: readonly VcdScope[], hasName = hasFullName): Candidate | undefined {
  const { kind } = search;
  const wiresIn = (scope: VcdScope): VcdVariable[] =>
    search.wiresIn(scope).filter((wire) => ROLES.some((role) => hasName(kind, role, wire)));
  const found = scopes.flatMap((scope) => bestIn({ ...search, wiresIn }, scope, true) ?? []);
  const isNamed = ({ port }: Candidate): boolean =>
    ROLES.every((role) => port[role] && hasName(kind, role, port[role]));
  return found.filter(isNamed).sort(byFit).at(0);
}

/** Of units that see the same writes, the smallest stores them, and the others work them out. */
function innermost(units: readonly Candidate[]): Candidate | undefined {
  const [best] = units;
  const start = ({ fit }: Candidate): number => fit.pairs.at(0)?.cycle ?? 0;
  return units
    .filter(({ fit }) => fit.pairs.length === best.fit.pairs.length && fit.surplus <= best.fit.surplus)
    .filter((one) => start(one) >= start(best))
    .sort((a, b) => scopeOf(a).variables.size - scopeOf(b).variables.size)
    .at(0);
}

function isPossible({ expectation }: Search, candidate: Candidate): boolean {
  const { names, fit } = candidate;
  if (names === ROLES.length) return true;
  // Another wire would stand in for the one that could not be read, and the CPU would be blamed for it.
  return isTimely(expectation, fit) && (!scopeOf(candidate).hasUnreadable || isProven(fit));
}

type Selection = Omit<Choice, "candidates">;

function select(search: Search, chosen: Candidate | undefined, isCertain = true): Selection {
  return { chosen, isCertain, isUnit: chosen !== undefined && isStorage(search, scopeOf(chosen)) };
}

function selectByNames(search: Search, scopes: readonly VcdScope[]): Selection {
  const bench = benchPort(search, scopes);
  if (bench) return { ...select(search, bench), isUnit: false };
  const units = scopes.filter((scope) => isNamedAsUnit(search.kind, scope) && isUnit(search, scope));
  return select(search, namedPort(search, units, hasUsualName) ?? namedPort(search, scopes));
}

function selectByValues(search: Search, scopes: readonly VcdScope[], candidates: readonly Candidate[]): Selection {
  const { kind } = search;
  const choose = (chosen: Candidate | undefined, isCertain = true): Selection => select(search, chosen, isCertain);
  const most = candidates.at(0)?.fit.points ?? 0;
  const carries = ({ fit }: Candidate): boolean => fit.points >= CARRIES * most && fit.start >= CARRIES;
  const stored = candidates
    .filter((one) => isStorage(search, scopeOf(one)) && !isPipelineRegister(search, one.port))
    .filter((one) => one.names >= 2 || isProven(one.fit) || !isLatch(search, one.port));
  const unit =
    stored.find((one) => one.names >= 2 && isNamedAsUnit(kind, scopeOf(one)) && (one.names === 3 || carries(one))) ??
    innermost(stored.filter(carries));
  const bench = benchPort(search, scopes);
  // The bench holds the RAM, but is only told of the register writes. Either may be wrong.
  if (bench && !(kind === "register" && unit && unit.fit.points < bench.fit.points))
    return { ...choose(bench), isUnit: false };
  if (unit) return choose(unit);
  const believable = candidates.filter(({ fit }) => fit.start >= BELIEVABLE && isProven(fit));
  // Where there are byte enables, a unit with no clock is the one that works them out.
  const withLanes = preferringLanes(believable);
  const unclocked = withLanes ? undefined : candidates.find((one) => carries(one) && isUnclockedRam(search, one));
  if (unclocked) return choose(unclocked);

  for (const scope of scopes) {
    const wires = idleRamWires(search, scope);
    const idle = wires && bestIn({ ...search, given: wires }, scope, true);
    const enable = idle?.port.enable;
    if (wires) return choose(enable && hasUsualName(kind, "enable", enable) ? idle : undefined);
  }
  const byName = namedPort(search, scopes);
  if (byName && byName.fit.points >= CARRIES * most) return choose(byName);
  return choose(withLanes ?? believable.at(0), false);
}

export function findPort(search: Search, scopes: readonly VcdScope[]): Choice {
  const { given, expectation } = search;
  const named = ROLES.flatMap((role) => given[role]?.scope ?? []);
  const candidates = (named.length > 0 ? [...new Set(named)] : scopes)
    .flatMap((scope) => bestIn(search, scope, isUnit(search, scope)) ?? [])
    .filter((one) => named.length > 0 || isPossible(search, one))
    .sort(byFit);
  if (named.length > 0) return { ...select(search, candidates.at(0)), candidates };

  const selection = selectByValues(search, scopes, candidates);
  const hasWritten = selection.chosen?.fit.pairs.some(({ isRight }) => isRight) === true;
  const isFounded = expectation.isOverdue || (hasWritten && (selection.isCertain || expectation.reachable > 0));
  return { ...(isFounded ? selection : selectByNames(search, scopes)), candidates };
}
