/** The course's four buses in a student's CPU. Their fields are read off the student's own concatenations. */
import type { Bus, BusField, Latch } from "../sim/inspect/description";
import { isBus } from "../sim/inspect/signals";
import type { Expression, Signal } from "../verilog/elaborate/design";
import { wholeSignalOf } from "../verilog/elaborate/netlist";
import { quote } from "../verilog/syntax/source";
import type { Rig } from "./rig";
import type { StageMap } from "./stage-map";

export interface LaidField {
  readonly name: string;
  readonly lsb: number;
  readonly width: number;
  /** The name of the model's field that stands for it. */
  readonly counterpart?: string;
}

export interface BusLayout {
  /** The model's name for it: `ID_EXE`. */
  readonly name: string;
  readonly register: Signal;
  /** Most significant first. */
  readonly fields: readonly LaidField[];
  /** The bits that are put into it, and the wire or register on their way that cuts them off, if one does. */
  readonly width: number;
  readonly bottleneck?: Signal;
}

/** More than an address with a few flags. */
const NARROWEST_BUS = 39;
const LONGEST_WAY = 16;

export const unsized = (node: Expression): Expression => (node.kind === "resize" ? unsized(node.operand) : node);

/** The concatenation that a register is loaded from, and the signals between the two. */
function sourceOf({ netlist }: Rig, register: Signal): [parts: readonly Expression[], way: Signal[]] | undefined {
  const way = [register];
  while (way.length < LONGEST_WAY) {
    const values = netlist.writesTo(netlist.netOf(way[way.length - 1])).flatMap(({ statement, element, reference }) => {
      const source = statement?.kind === "assign" ? statement : element.driver;
      return source?.target.length === 1 && reference.slices.length === 0 ? unsized(source.value) : [];
    });
    const joined = values.find(
      (value) => value.kind === "concatenation" && value.count === 1 && value.parts.length > 1,
    );
    if (joined?.kind === "concatenation") return [joined.parts, way];
    const next = values.map(wholeSignalOf).find((signal) => signal && !way.includes(signal));
    if (!next) break;
    way.push(next);
  }
  return undefined;
}

function counterpartOf(name: string, fields: readonly BusField[]): string | undefined {
  const own = name
    .toLowerCase()
    .replace(/^inst$/, "instruction")
    .replace(/^alu_(?=operand)/, "");
  return fields.find((field) => field.name.toLowerCase() === own)?.name;
}

function layOut(rig: Rig, register: Signal, name: string, model: Bus): BusLayout {
  const [parts, way] = sourceOf(rig, register) ?? [];
  if (!parts || !way) {
    const { width } = register.type;
    const fields = width === model.width ? model.fields : [];
    return {
      name,
      register,
      width,
      fields: fields.map(({ name: own, lsb, width: bits }) => ({ name: own, lsb, width: bits, counterpart: own })),
    };
  }
  const width = parts.reduce((sum, part) => sum + part.width, 0);
  const hasModelsShape =
    parts.length === model.fields.length && parts.every((part, at) => part.width === model.fields[at].width);
  let lsb = width;
  const fields = parts.map((part, at): LaidField => {
    const own = wholeSignalOf(part)?.name ?? quote(part.at);
    const counterpart = counterpartOf(own, model.fields) ?? (hasModelsShape ? model.fields[at].name : undefined);
    return { name: own, lsb: (lsb -= part.width), width: part.width, counterpart };
  });
  const [narrowest] = way.toSorted((a, b) => a.type.width - b.type.width);
  return { name, register, width, fields, bottleneck: narrowest.type.width < width ? narrowest : undefined };
}

/** None unless the model's buses are registers of a kit that the course gives out, and the CPU has all of them. */
export function findBuses(rig: Rig, { carriers }: StageMap, latches: readonly Latch[]): BusLayout[] {
  const models = latches.flatMap(({ name, signal }) => (isBus(signal) && signal.name !== name ? { name, signal } : []));
  const named = models.flatMap(
    ({ signal: { name } }) => rig.signals.find((signal) => signal.name === name && rig.isRegister(signal)) ?? [],
  );
  const carrying = [...new Set(carriers.map(({ tap }) => tap.signal))].filter(
    ({ type }) => type.width >= NARROWEST_BUS,
  );
  const registers = [named, carrying].find(({ length }) => length === models.length) ?? [];
  return registers.map((register, at) => layOut(rig, register, models[at].name, models[at].signal));
}
