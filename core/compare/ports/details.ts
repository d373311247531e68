/** The rest of a port, once its enable, place and value are known: byte enables, inner multiplexers and the PC. */
import type { VcdScope, VcdVariable } from "../../formats/vcd-header";
import { isCall } from "../../isa/effects";
import { modelOf } from "../../sim/models/registry";
import { BUAA_WRITE_PORTS } from "../../machine/harnesses";
import { firstLane, lanesOf } from "../log/stores";
import { effectsOfWord } from "../semantics";
import type { Fit } from "./fit";
import { hasUsualName, isNamedAsLanes } from "./names";
import type { Multiplexer, Port, Source } from "./port";
import type { Candidate, Search } from "./scope-search";

type Pair = Fit["pairs"][number];
const RA = 31;

/** A port that is being completed, and the model's writes that it was lined up with. */
class Details {
  private readonly port: Port;
  private readonly pairs: readonly Pair[];
  private readonly wires: readonly VcdVariable[];

  constructor(
    private readonly search: Search,
    { port, fit }: Candidate,
    private readonly isUnit: boolean,
  ) {
    this.port = port;
    this.pairs = fit.pairs;
    this.wires = search.wiresIn(port.value.scope);
  }

  ofStores(): Partial<Port> {
    const { machine } = this.search;
    const [lanes, value] = [this.lanes(), this.mergedData() ?? this.port.value];
    const moved = this.pairs.filter(({ due }) => firstLane(machine, due) > 0);
    const isAt = (pair: Pair, lane: number): boolean =>
      !(((this.at(value, pair) >>> (8 * lane)) ^ (pair.due.value >>> (8 * firstLane(machine, pair.due)))) & 0xff);
    // Only a RAM that the student wrote, with a read port of its own, can move the data itself.
    const isOwnRam = this.isUnit && !modelOf(machine).comparison.isExact && this.ofWidth(32).length > 3;
    const [low, own] = [() => 0, (pair: Pair) => firstLane(machine, pair.due)].map(
      (laneOf) => moved.filter((pair) => isAt(pair, laneOf(pair))).length,
    );
    const shiftsData = lanes !== undefined && isOwnRam && low > own;
    return { lanes, value, shiftsData };
  }

  ofRegisterWrites(): Partial<Port> {
    if (!this.isUnit) return {};
    const { place, value } = this.port;
    const { machine } = this.search;
    const plain = (wire: VcdVariable): Source => ({ wire, plus: 0 });
    const links = this.ofWidth(32).flatMap((wire) => [0, 4, 8].map((plus) => ({ wire, plus })));
    const isLink = ({ due }: Pair): boolean => isCall(effectsOfWord(machine, due.by.word));
    return {
      placeMultiplexer: this.multiplexer(place, "place", (group) => [
        ...this.ofWidth(5).map(plain),
        ...(group.every(isLink) ? [{ plus: RA }] : []),
      ]),
      valueMultiplexer: this.multiplexer(value, "value", (group) => (group.every(isLink) ? links : [])),
    };
  }

  /** The wire that has each writer's address; in the port's own scope, it may be 4 or 8 ahead. */
  pc(scopes: readonly VcdScope[]): Port["pc"] {
    const { given, kind } = this.search;
    const wire = given.pc ?? this.wires.find(({ name }) => name === BUAA_WRITE_PORTS[kind].pc);
    if (wire) return { wire, plus: 0, isInferred: false };
    const wrong = this.pairs.findIndex(({ isRight }) => !isRight);
    const right = this.pairs.slice(0, wrong < 0 ? undefined : wrong);
    const everywhere = right.length > 0 ? scopes.flatMap((scope) => this.search.wiresIn(scope)) : [];
    const sources = [
      ...[...this.wires, ...everywhere].map((one) => ({ wire: one, plus: 0 })),
      ...[-4, -8].flatMap((plus) => this.wires.map((one) => ({ wire: one, plus }))),
    ].filter(({ wire: one }) => one.width === 32 && !this.search.opening.isConstant(one, this.port.edge));
    // After a wrong branch the writes are out of line, so the PC is the wire that fits for longest.
    const lengths = sources.map((source) => {
      const misfit = this.pairs.findIndex((pair) => this.read(source, pair) !== pair.due.by.pc);
      return misfit < 0 ? this.pairs.length : misfit;
    });
    const longest = lengths.reduce((a, b) => Math.max(a, b), 0);
    const isSure = longest >= Math.max(2, right.length);
    return isSure ? { ...sources[lengths.indexOf(longest)], isInferred: true } : undefined;
  }

  private at(wire: VcdVariable, { cycle }: Pair): number {
    return this.search.opening.column(wire, this.port.edge)[cycle];
  }

  private read({ wire, plus }: Source, pair: Pair): number {
    return (wire ? this.at(wire, pair) : 0) + plus;
  }

  private ofWidth(bits: number): VcdVariable[] {
    return this.wires.filter(({ width }) => width === bits);
  }

  private lanes(): VcdVariable | undefined {
    const { given, machine } = this.search;
    const { enable } = this.port;
    const isRight = (wire: VcdVariable): boolean => {
      const right = this.pairs.filter((pair) => this.at(wire, pair) === lanesOf(machine, pair.due));
      const words = this.pairs.filter(({ due }) => due.bytes.size === 4);
      const isOnForWords = words.length > 0 && words.every((pair) => right.includes(pair));
      if (this.isUnit && isOnForWords) return true;
      return 2 * right.length > this.pairs.length && right.some(({ due }) => due.bytes.size < 4);
    };
    // Four bits may also be a code for the kind of store.
    const isEnable = (wire: VcdVariable): boolean => wire === enable && hasUsualName("memory", "enable", wire);
    const isCode = (wire: VcdVariable): boolean =>
      this.isUnit &&
      !modelOf(machine).comparison.isExact &&
      this.pairs.filter((pair) => pair.due.bytes.size === 4 && this.at(wire, pair) !== 15).length > 1 &&
      this.pairs.every((pair) => this.at(wire, pair) !== 15);
    const wires = [...(enable?.width === 4 ? [enable] : []), ...this.ofWidth(4)];
    return (
      given.lanes ??
      wires.find(isRight) ??
      wires.find((wire) => (isEnable(wire) || isNamedAsLanes(wire)) && !isCode(wire))
    );
  }

  /** A wire in the RAM that is the data for sw, but not for sb and sh, is that data on its way into the right lanes. */
  private mergedData(): VcdVariable | undefined {
    const { value } = this.port;
    const words = this.pairs.filter(({ due }) => due.bytes.size === 4);
    const parts = this.pairs.filter(({ due }) => due.bytes.size < 4);
    if (!this.isUnit || this.search.given.value || !words.some(({ due }) => due.value !== 0)) return undefined;
    const isTwin = (wire: VcdVariable): boolean => words.every((pair) => this.at(wire, pair) === this.at(value, pair));
    const twins = this.ofWidth(32).filter(isTwin);
    const isRaw = (wire: VcdVariable): boolean =>
      parts.every(
        (pair) => !((this.at(wire, pair) ^ (pair.due.value >>> (8 * firstLane(this.search.machine, pair.due)))) & 0xff),
      );
    const differs = (wire: VcdVariable): boolean => parts.some((pair) => this.at(wire, pair) !== this.at(value, pair));
    return isRaw(value) ? twins.find((wire) => differs(wire) && !isRaw(wire)) : undefined;
  }

  /** Where `main` does not fit: a select wire, each of whose values goes with one source that always does. */
  private multiplexer(
    main: VcdVariable,
    part: "place" | "value",
    sourcesFor: (group: readonly Pair[]) => Source[],
  ): Multiplexer | undefined {
    const fits = (source: Source, group: readonly Pair[]): boolean =>
      group.every((pair) => this.read(source, pair) === pair.due[part]);
    const usual = { wire: main, plus: 0 };
    const wrong = this.pairs.findIndex((pair) => !fits(usual, [pair]));
    if (wrong < 0) return undefined;
    // A fault later on must not hide the multiplexer, so it need only explain the writes up to the first misfit.
    const pairs = this.pairs.slice(0, wrong + 1);
    for (const select of this.wires.filter((wire) => wire.width <= 2 && wire !== this.port.enable)) {
      const levels = [...new Set(this.pairs.map((pair) => this.at(select, pair)))];
      const level = this.at(select, this.pairs[wrong]);
      if (levels.length < 2 || levels.includes(NaN)) continue;
      const inputs = new Map<number, Source>();
      for (const one of levels) {
        const all = this.pairs.filter((pair) => this.at(select, pair) === one);
        const early = all.filter((pair, index) => index === 0 || pairs.includes(pair));
        const sources = [usual, ...sourcesFor(early)];
        const source = sources.find((from) => fits(from, all)) ?? sources.find((from) => fits(from, early));
        if (source && source !== usual) inputs.set(one, source);
      }
      if (inputs.has(level)) return { select, inputs };
    }
    return undefined;
  }
}

export function completePort(search: Search, chosen: Candidate, isUnit: boolean, scopes: readonly VcdScope[]): Port {
  const details = new Details(search, chosen, isUnit);
  const parts = search.kind === "memory" ? details.ofStores() : details.ofRegisterWrites();
  return { ...chosen.port, ...parts, pc: details.pc(scopes) };
}
