/** The signals of a simulation by their paths, and as a tree. */
import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import { DESIGN_PREFIX, pathIn, UnknownValue, type Net, type NetArray, type Unit } from "../sim/inspect/design";
import type { Place, Signal } from "../verilog/elaborate/design";
import { lowestOf, namesOf, pathOf } from "../verilog/elaborate/paths";
import { formatDigits } from "../verilog/values/digits";
import { selectBits, type Logic } from "../verilog/values/logic";
import type { Rig } from "./rig";

/** Some bits of one entry of a signal. */
export interface Bits {
  readonly signal: Signal;
  readonly entry: number;
  readonly lsb: number;
  readonly width: number;
}

export interface SimulatedNet extends Net {
  readonly bits: Bits;
}

interface OpenUnit extends Unit {
  readonly nets: Net[];
  readonly arrays: NetArray[];
  readonly units: Unit[];
}

/** Control signals are short, and are read bit by bit. */
const WIDEST_BINARY = 4;

export function radixFor(width: number): Net["radix"] {
  return width <= WIDEST_BINARY ? "bin" : "hex";
}

export function digitsOf(value: Logic, radix = radixFor(value.width)): string {
  return formatDigits(value, radix === "bin" ? "b" : "h").toLowerCase();
}

export function unitPathOf(place: Place): string {
  return namesOf(place).slice(1).join(".");
}

/** With the index of an entry, as Verilog writes it. */
export function entryName(name: string, { dimensions }: Signal, entry: number): string {
  return dimensions.length === 0 ? name : `${name}[${entry + (dimensions.length === 1 ? lowestOf(dimensions[0]) : 0)}]`;
}

export class Hierarchy {
  readonly root: Unit;
  private readonly nets = new Map<string, SimulatedNet>();
  private readonly arrays = new Map<string, Omit<NetArray, "at"> & { at(index: number): SimulatedNet | undefined }>();
  private readonly units = new Map<string, OpenUnit>();

  constructor(private readonly rig: Rig) {
    this.root = this.unitAt(rig.netlist.design.instances[1].place);
    for (const signal of rig.signals) {
      const [name, unit] = [pathOf(signal), this.unitAt(signal.place)];
      if (signal.dimensions.length === 0) {
        const net = this.netOf(signal);
        this.nets.set(name, net);
        unit.nets.push(net);
        continue;
      }
      const { length, dimensions } = signal;
      const lowest = dimensions.length === 1 ? lowestOf(dimensions[0]) : 0;
      const at = (index: number): SimulatedNet | undefined =>
        index >= lowest && index < lowest + length ? this.netOf(signal, index - lowest) : undefined;
      const array = { name, lowest, length, at };
      this.arrays.set(name, array);
      unit.arrays.push(array);
    }
  }

  readonly array = (path: string): NetArray | undefined => this.arrays.get(path);
  readonly unit = (path: string): Unit | undefined => this.units.get(path);

  readonly net = (path: string): SimulatedNet | undefined => {
    const [, whole, first, second] = /^(.+)\[(\d+)(?::(\d+))?\]$/.exec(path) ?? [];
    if (whole === undefined || this.nets.has(path)) return this.nets.get(path);
    const array = this.arrays.get(whole);
    if (array) return second === undefined ? array.at(Number(first)) : undefined;
    const net = this.net(whole);
    if (!net) return undefined;
    const [left, right] = [Number(first), Number(second ?? first)];
    const [high, low] = [left, right].map((index) => (net.left >= net.right ? index - net.right : net.right - index));
    if (low < 0 || high < low || high >= net.width)
      throw new InputError(t("{0} has the bits [{1}:{2}].", whole, net.left, net.right));
    return this.select(path, { ...net.bits, lsb: net.bits.lsb + low, width: high - low + 1 }, left, right);
  };

  netOf(signal: Signal, entry = 0): SimulatedNet {
    const { width, vector } = signal.type;
    const { left, right } = vector?.element.width === 1 ? vector.range : { left: width - 1, right: 0 };
    return this.select(entryName(pathOf(signal), signal, entry), { signal, entry, lsb: 0, width }, left, right);
  }

  /** Bits that lie beyond the signal are x. */
  select(name: string, bits: Bits, left = bits.width - 1, right = 0): SimulatedNet {
    const { signal, entry, lsb, width } = bits;
    const value = (): Logic => selectBits(this.rig.simulation.read(signal, entry), lsb, width);
    const read = (): number => {
      if (width > 32) {
        const example = `${DESIGN_PREFIX}${name}[31:0]`;
        throw new InputError(
          t("{0} has {1} bits, and expressions have 32. Use a part, such as {2}.", name, width, example),
        );
      }
      const now = value();
      if (now.bval !== 0n) throw new UnknownValue(t("{0} is {1}, which is not a number.", name, digitsOf(now)));
      return Number(now.aval);
    };
    return {
      name,
      width,
      radix: radixFor(width),
      left,
      right,
      bits,
      read,
      digits: (radix) => digitsOf(value(), radix),
    };
  }

  private unitAt(place: Place): OpenUnit {
    const path = unitPathOf(place);
    let unit = this.units.get(path);
    if (unit) return unit;
    const parent = path && place.parent ? this.unitAt(place.parent) : undefined;
    const module = place.kind === "module" ? place.module?.name.text : undefined;
    unit = {
      path: parent ? pathIn(parent.path, place.name) : "",
      name: place.name,
      module,
      nets: [],
      arrays: [],
      units: [],
    };
    this.units.set(path, unit);
    parent?.units.push(unit);
    return unit;
  }
}
