/** A student's four buses, field by field, beside the model's for the same instruction. */
import { t } from "../base/l10n";
import type { BusField, FetchedInstruction, Latch } from "../sim/inspect/description";
import { formatSignal } from "../sim/inspect/signals";
import { pathOf } from "../verilog/elaborate/paths";
import { extentOf, spanOf } from "../verilog/syntax/source";
import { logic, selectBits } from "../verilog/values/logic";
import type { FieldView, LatchView } from "../view/snapshot";
import type { BusLayout, LaidField } from "./bus-layout";
import { digitsOf, radixFor, type Hierarchy } from "./hierarchy";
import type { OwnCpu } from "./own-cpu";
import { Reference, type ModelField } from "./reference";

/** A field that is not as in the model, where something depends on it. */
export interface Departure {
  readonly bus: string;
  readonly field: string;
  readonly fetched: FetchedInstruction;
  readonly isCutOff: boolean;
  readonly expected: string;
  readonly observed: string;
}

/** Stands for a bit that the bus is too narrow for. */
const LOST = "?";

const keptBits = ({ bottleneck, width }: BusLayout): number => bottleneck?.type.width ?? width;

function lostBits(bus: BusLayout, { lsb, width }: LaidField): number {
  return Math.max(0, Math.min(width, lsb + width - keptBits(bus)));
}

function radixOf(bus: BusLayout, field: LaidField): "bin" | "hex" {
  const isControl = field.name.endsWith("_control") || lostBits(bus, field) > 0;
  return isControl && field.width <= 16 ? "bin" : radixFor(field.width);
}

function digitsOfModel(bus: BusLayout, field: LaidField, { width, value }: ModelField): string {
  return digitsOf(logic(width, value), radixOf(bus, field));
}

export class Buses {
  readonly latches: readonly Latch[];
  private readonly reference: Reference;

  constructor(
    private readonly cpu: OwnCpu,
    private readonly hierarchy: Hierarchy,
    private readonly layouts: readonly BusLayout[],
  ) {
    this.reference = new Reference(cpu.program);
    this.latches = layouts.map((bus, index) => ({
      name: bus.name,
      signal: { ...hierarchy.netOf(bus.register), fields: bus.fields.map((field) => this.wireOf(bus, field)) },
      fetched: () => this.holds(index),
      isLive: () => this.holds(index) !== undefined && (this.isPipeline || this.holds(index + 1) === undefined),
    }));
  }

  private get isPipeline(): boolean {
    return this.cpu.map.stages.length > 1;
  }

  /** Oldest instruction first, and for one instruction in the order in which its values flow. */
  departures(): Departure[] {
    const found = this.layouts.flatMap((bus, index) => {
      const [fetched, expected] = [this.holds(index), this.expected(index)];
      return bus.fields.flatMap((field): Departure[] => {
        const model = expected?.get(field.counterpart ?? "");
        if (!fetched || !model || !this.departs(bus, field, model)) return [];
        const digits = { expected: digitsOfModel(bus, field, model), observed: formatSignal(this.wireOf(bus, field)) };
        return [{ bus: bus.name, field: field.name, fetched, isCutOff: lostBits(bus, field) > 0, ...digits }];
      });
    });
    return found.sort((a, b) => a.fetched.serial - b.fetched.serial || Number(b.isCutOff) - Number(a.isCutOff));
  }

  /** A CPU is judged by its results, so a field is marked only if `isWrong` says that those are. */
  compared(views: readonly LatchView[], isWrong: boolean): LatchView[] {
    const first = isWrong ? this.departures().at(0) : undefined;
    return views.map((view, index) => {
      const [bus, expected] = [this.layouts[index], this.expected(index)];
      const fields = view.signal.fields?.map((shown, at): FieldView => {
        const field = bus.fields[at];
        const model = expected?.get(field.counterpart ?? "");
        return {
          ...shown,
          expected: model && digitsOfModel(bus, field, model),
          meaning: model?.meaning,
          dontCare: model?.counts === false || undefined,
          departs: (first?.bus === bus.name && first.field === field.name) || undefined,
          isCutOff: lostBits(bus, field) > 0 || undefined,
        };
      });
      return { ...view, signal: { ...view.signal, fields }, isCompared: true, warning: warningOf(bus) };
    });
  }

  /** Without a pipeline, a bus has the instruction from the cycle in which the probe's instructions reached it. */
  private holds(index: number): FetchedInstruction | undefined {
    const { occupancy, map } = this.cpu;
    if (this.isPipeline) return occupancy.stages.at(index + 1)?.fetched;
    const carrier = map.carriers.find(({ tap }) => tap.signal === this.layouts.at(index)?.register);
    const [running] = occupancy.stages;
    if (!carrier || !running || running.age < carrier.delay) return undefined;
    const { signal, lsb, width, scale, offset } = carrier.tap;
    return this.cpu.rig.reader(signal, lsb, width)() * scale + offset === running.fetched.pc
      ? running.fetched
      : undefined;
  }

  private expected(index: number): ReadonlyMap<string, ModelField> | undefined {
    const { instructions, occupancy } = this.cpu;
    const fetched = this.holds(index);
    const older = occupancy.stages.slice(index + 2).filter(Boolean).length;
    return fetched && this.reference.at(instructions + older, fetched.pc)?.buses.get(this.layouts[index].name);
  }

  private departs(bus: BusLayout, field: LaidField, model: ModelField): boolean {
    if (!model.counts) return false;
    const lost = lostBits(bus, field);
    const kept = selectBits(this.cpu.rig.simulation.read(bus.register), field.lsb, field.width - lost);
    if (model.width === field.width) return kept.bval !== 0n || kept.aval !== BigInt(model.value);
    // A field that has been widened has codes of its own, but none of them is made of zeros alone.
    return lost > 0 && kept.aval === 0n && model.value !== 0;
  }

  private wireOf(bus: BusLayout, field: LaidField): BusField {
    const { name, lsb, width } = field;
    const [lost, radix, { register: signal }] = [lostBits(bus, field), radixOf(bus, field), bus];
    const whole = this.hierarchy.netOf(signal);
    const indexOf = (bit: number): number => (whole.left >= whole.right ? whole.right + bit : whole.right - bit);
    const range = [...new Set([lsb + width - lost - 1, lsb])].map(indexOf).join(":");
    const kept = lost < width ? this.hierarchy.net(`${whole.name}[${range}]`) : undefined;
    const length = radix === "bin" ? width : Math.ceil(width / 4);
    return {
      name,
      width,
      radix,
      msb: lsb + width - 1,
      lsb,
      path: kept?.name,
      read: () => kept?.read() ?? 0,
      digits: () => (kept?.digits(radix) ?? "").padStart(length, LOST),
    };
  }
}

function warningOf(bus: BusLayout): LatchView["warning"] {
  const { bottleneck, width, fields } = bus;
  if (!bottleneck) return undefined;
  const cut = fields.filter((field) => lostBits(bus, field) > 0).map(({ name }) => name);
  const { file, line } = spanOf(extentOf(bottleneck.declaration));
  const facts = [pathOf(bottleneck), bottleneck.type.width, width, cut.join(", ")];
  return {
    text: t("{0} has {1} bits, but {2} are put into it. That cuts off {3}.", ...facts),
    source: { path: file, line },
  };
}
