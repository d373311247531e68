/** The wires of one scope that best fit a write port. */
import type { VcdScope, VcdVariable } from "../../formats/vcd-header";
import type { Machine } from "../../machine/machine";
import { firstLane, lanesOf } from "../log/stores";
import type { WriteKind } from "../log/writes";
import { isFlawless } from "./evidence";
import { fitOf, showsPlace, showsValue, type Expectation, type Fit, type Shows } from "./fit";
import { hasFullName, hasUsualName, ROLES, type Role } from "./names";
import type { Opening } from "./opening";
import type { Edge, Port } from "./port";

/** How many sets of three wires are tried in a scope, after those with the wrong places are left out. */
const MOST_TRIALS = 1200;
/** An enable that fits nearly as well as none is the enable, and the rest is a fault. */
const NEARLY = 0.7;

export interface Search {
  readonly kind: WriteKind;
  readonly machine: Machine;
  /** No two instructions write in two cycles running. */
  readonly isMultiCycle: boolean;
  readonly opening: Opening;
  readonly expectation: Expectation;
  /** The wires that the user has named. */
  readonly given: Partial<Record<Role | "pc" | "lanes", VcdVariable>>;
  /** A scope's variables, without the reset and those that are not being read. */
  wiresIn(scope: VcdScope): VcdVariable[];
}

export interface Candidate {
  readonly port: Port;
  readonly fit: Fit;
  /** In how many cycles it is enabled. The wrong polarity can fit too, where the wires keep their last values. */
  readonly onCycles: number;
  /** Chance may give other wires more points, but a CPU is not blamed while wires of the same standing find no fault. */
  readonly isFlawless: boolean;
  /** How many of its three wires have a usual name. */
  readonly names: number;
  /** Its enable has four bits, which are the right byte enables more often than not. */
  readonly hasLanes: boolean;
  /** How many stores have their data in their own lanes already, as it is only near the RAM. */
  readonly shifted: number;
  /** Its place never changes though it should: an idle wire, which is right by chance when address 0 is due. */
  readonly isStill: boolean;
}

export function fitsRole(kind: WriteKind, role: Role, { width }: VcdVariable): boolean {
  if (role === "enable") return width === 1 || width === 4;
  return role === "value" ? width === 32 : kind === "register" ? width === 5 : width >= 5 && width <= 32;
}

function wiresFor(search: Search, scope: VcdScope, role: Role, isUnit: boolean): VcdVariable[] {
  const { kind, opening, given } = search;
  if (given[role]) return [given[role]];
  const wires = search.wiresIn(scope);
  // A table of a unit's data ports, as a trace has, leaves the enable to the controller.
  if (role === "enable" && isUnit && scope.parent && wires.every(({ width }) => width > 4))
    return search.wiresIn(scope.parent).filter((wire) => wire.width === 1 && hasFullName(kind, role, wire));
  // A register's number is sometimes kept in a whole word.
  const isPadded = (wire: VcdVariable): boolean =>
    isUnit && role === "place" && wire.width > 5 && wires.filter(({ width }) => width === 5).length >= 2;
  const fitting = wires.filter((wire) => (fitsRole(kind, role, wire) || isPadded(wire)) && !opening.isClock(wire));
  // If a unit's enable is faulty, another of its inputs may still fit, such as the decoder's flag for sw.
  const named = role === "enable" && isUnit ? fitting.filter((wire) => hasUsualName(kind, role, wire)) : [];
  return named.length > 0 ? named : fitting;
}

type Trigger = Pick<Port, "enable" | "isActiveLow"> & { readonly cycles: readonly number[] };

function triggersOf(search: Search, enables: readonly VcdVariable[], edge: Edge): Trigger[] {
  const { kind, opening, given } = search;
  const every = opening.cycles.map((_, cycle) => cycle);
  const triggers = enables.flatMap((enable) => {
    const column = opening.column(enable, edge);
    const [high, low] = [false, true].map((isActiveLow) => ({
      enable,
      isActiveLow,
      cycles: every.filter((cycle) => (isActiveLow ? column[cycle] === 0 : column[cycle] > 0)),
    }));
    if (!opening.isConstant(enable, edge)) return enable.width === 1 ? [high, low] : [high];
    if (enable !== given.enable && !hasUsualName(kind, "enable", enable)) return [];
    // A RAM whose enable never changes is never written.
    return kind === "memory" && enable.width === 1 && high.cycles.length > 1 ? [low] : [high];
  });
  const mayHaveNone = kind === "register" && !triggers.some(({ enable }) => enable === given.enable);
  return mayHaveNone ? [...triggers, { isActiveLow: false, cycles: every }] : triggers;
}

type Placed = Trigger &
  Pick<Port, "place" | "isWordIndex" | "counted"> &
  Pick<Candidate, "onCycles"> & { readonly shows: Shows };

function placesOf(search: Search, wires: readonly VcdVariable[], trigger: Trigger, edge: Edge): Placed[] {
  const { kind, machine, isMultiCycle, opening, expectation } = search;
  return wires.flatMap((place) => {
    const column = opening.column(place, edge);
    const isWrite = (cycle: number): boolean => column[cycle] >= (kind === "register" ? 1 : 0);
    const all = trigger.cycles.filter(isWrite);
    const isJoined = (a: number, b: number): boolean => b === a + 1 && (kind === "memory" || column[a] === column[b]);
    const stretches = {
      last: all.filter((cycle, index) => !isJoined(cycle, all[index + 1])),
      first: all.filter((cycle, index) => !isJoined(all[index - 1], cycle)),
    };
    const ways: Port["counted"][] =
      !isMultiCycle || !trigger.enable
        ? [undefined]
        : kind === "memory" && stretches.last.length < all.length
          ? ["last", "first"]
          : ["last"];
    return ways.flatMap((counted) => {
      const cycles = (counted ? stretches[counted] : all).slice(0, 4 * expectation.writes.length + 32);
      return (kind === "memory" && place.width < 32 ? [true, false] : [false]).map((isWordIndex) => {
        const shows = showsPlace(machine, column, place.width, isWordIndex);
        return { ...trigger, cycles, onCycles: all.length, counted, place, isWordIndex, shows };
      });
    });
  });
}

function candidateOf(search: Search, placed: Placed, value: VcdVariable, edge: Edge): Candidate {
  const { kind, machine, opening, expectation } = search;
  const { enable, isActiveLow, place, isWordIndex, counted, cycles, onCycles, shows } = placed;
  const fit = fitOf(expectation, cycles, shows, showsValue(machine, opening.column(value, edge)));
  const lanes = kind === "memory" && enable?.width === 4 ? opening.column(enable, edge) : undefined;
  const right = lanes ? fit.pairs.filter(({ due, cycle }) => lanes[cycle] === lanesOf(machine, due)).length : 0;
  const port = { kind, edge, enable, isActiveLow, place, isWordIndex, counted, value };
  const names = ROLES.filter((role) => port[role] && hasUsualName(kind, role, port[role])).length;
  const data = opening.column(value, edge);
  const isShifted = ({ due, cycle }: Fit["pairs"][number]): boolean =>
    due.kind === "memory" && !(((data[cycle] ^ due.value) >>> (8 * firstLane(machine, due))) & 0xff);
  const shifted = fit.pairs.filter(isShifted).length;
  const places = opening.column(place, edge);
  const [first] = fit.pairs;
  const isStill =
    names < ROLES.length &&
    fit.pairs.every(({ cycle }) => places[cycle] === places[first.cycle]) &&
    fit.pairs.some(({ due }) => due.place !== first.due.place);
  const hasLanes = 2 * right > fit.pairs.length;
  return { port, fit, onCycles, names, shifted, isStill, hasLanes, isFlawless: isFlawless(expectation, fit) };
}

/** How many of its wires begin as its enable does: `dm_addr` goes with `dm_wen`, and `mem_addr` does not. */
function kinship({ port: { enable, place, value } }: Candidate): number {
  return [place, value].filter(({ name }) => name.slice(0, 2) === enable?.name.slice(0, 2)).length;
}

/** Best first. Of two that fit alike, the one with usual names; then the later, since a value flows toward its port. */
export function byFit(a: Candidate, b: Candidate): number {
  const time = ({ fit }: Candidate): number => fit.pairs.at(0)?.cycle ?? 0;
  return (
    Number(b.isFlawless) - Number(a.isFlawless) ||
    b.fit.points - a.fit.points ||
    b.shifted - a.shifted ||
    b.names - a.names ||
    a.onCycles - b.onCycles ||
    Number(b.port.edge === "rising") - Number(a.port.edge === "rising") ||
    time(b) - time(a) ||
    b.port.place.width - a.port.place.width ||
    kinship(b) - kinship(a)
  );
}

/** The best of those that are `preferred`, unless another fits far better. */
function preferring(sorted: readonly Candidate[], preferred: (candidate: Candidate) => boolean): Candidate | undefined {
  const found = sorted.find(preferred);
  return found && found.fit.points >= NEARLY * sorted[0].fit.points ? found : undefined;
}

/** Byte enables that are on for loads too are gated by another enable, and are found later. */
export function preferringLanes(sorted: readonly Candidate[]): Candidate | undefined {
  return preferring(sorted, ({ hasLanes, fit }) => hasLanes && fit.surplus <= sorted[0].fit.surplus);
}

/** A RAM's read port shows the stores too, a little later, if the program loads what it has just stored. */
function readsBack(reader: Candidate, writer: Candidate): boolean {
  const isApart = reader.port.enable !== writer.port.enable && reader.port.value !== writer.port.value;
  const isAlike = writer.isFlawless && writer.fit.lead === reader.fit.lead && writer.names >= reader.names;
  return isApart && isAlike && writer.fit.pairs.every(({ cycle }, index) => cycle < reader.fit.pairs[index].cycle);
}

export function bestIn(search: Search, scope: VcdScope, isUnit: boolean): Candidate | undefined {
  const { kind, opening, expectation } = search;
  const [enables, places, values] = ROLES.map((role) => wiresFor(search, scope, role, isUnit));
  if (values.length === 0 || places.length === 0) return undefined;
  const changesMidway = (wire: VcdVariable): boolean => {
    const falling = opening.column(wire, "falling");
    return opening.column(wire, "rising").some((value, cycle) => falling[cycle] >= 0 && falling[cycle] !== value);
  };
  const edges: Edge[] = [...enables, ...places, ...values].some(changesMidway) ? ["rising", "falling"] : ["rising"];
  const leadOf = ({ fit, isFlawless }: Candidate): number => (isFlawless ? Number.MAX_SAFE_INTEGER : fit.lead);
  const sorted = edges
    .flatMap((edge) =>
      triggersOf(search, enables, edge)
        .flatMap((trigger) => placesOf(search, places, trigger, edge))
        .map((placed) => ({
          placed,
          points: fitOf(expectation, placed.cycles, placed.shows).points,
          isNamed: hasUsualName(kind, "place", placed.place),
        }))
        .sort((a, b) => b.points - a.points || Number(b.isNamed) - Number(a.isNamed))
        .slice(0, Math.ceil(MOST_TRIALS / values.length))
        .flatMap(({ placed }) =>
          values.flatMap((value) => (value === placed.place ? [] : candidateOf(search, placed, value, edge))),
        ),
    )
    .sort((a, b) => (isUnit ? Number(a.isStill) - Number(b.isStill) || leadOf(b) - leadOf(a) : 0) || byFit(a, b));
  const enabled = sorted.filter(({ port }) => port.enable);
  const isEnableNamed = isUnit && enables.some((wire) => hasUsualName(kind, "enable", wire));
  const best =
    preferringLanes(sorted) ??
    (isEnableNamed ? enabled.at(0) : undefined) ??
    (isUnit ? preferring(sorted, ({ port }) => port.enable !== undefined) : undefined) ??
    sorted.at(0);
  return best && kind === "memory" && isUnit ? (sorted.find((other) => readsBack(best, other)) ?? best) : best;
}
