/**
 * A net whose parts have drivers of their own, such as the carries of an adder, is cut into segments. A driver then wakes only
 * what reads its bits, and a chain through one vector is not taken for a loop. Where drivers overlap, a node of its own
 * resolves their values.
 */
import { addTo } from "../../base/graph";
import type { Expression, Reference, Signal } from "../elaborate/design";
import { fixedBitsOf, overlap, type Bits } from "../elaborate/driven-bits";
import { operandsOf } from "../elaborate/walk";
import { isPulled, type Layout, type Slot } from "./layout";
import type { ResolvedNet } from "./nodes";

interface Segment {
  readonly bits: Bits;
  /** Another name for the net's slot, with listeners of its own. */
  readonly slot: Slot;
}

export class Segments {
  private readonly byReference = new Map<Reference, Slot>();
  /** By the net's slot, and then by entry. */
  private readonly nets = new Map<Slot, Map<number, Segment[]>>();

  readonly resolved: ResolvedNet[] = [];

  constructor(private readonly layout: Layout) {
    const { netlist } = layout;
    for (const net of netlist.design.signals)
      if (net === netlist.netOf(net) && (netlist.writesTo(net).length > 1 || isPulled(netlist.typeOf(net))))
        this.divide(net);
  }

  /** Where a driver puts this part of its value. A slot of one entry stands for the entry that it names. */
  drivenBy(reference: Reference): Slot {
    return this.byReference.get(reference) ?? this.layout.slotOf(reference.signal);
  }

  /** What to listen to for these bits of a slot, or for all of it. */
  within(slot: Slot, bits?: Bits): Slot[] {
    const entries = this.nets.get(slot);
    if (!entries) return [slot];
    const segments = bits
      ? (entries.get(bits.entry) ?? []).filter((one) => overlap(one.bits, bits))
      : [...entries.values()].flat();
    return segments.map((segment) => segment.slot);
  }

  /** What to listen to for an expression. */
  readBy(node: Expression, found = new Set<Slot>()): Set<Slot> {
    const isPart = node.kind === "select" && node.operand.kind === "read";
    const read = isPart ? node.operand : node;
    if (read.kind === "read") {
      const slices = isPart ? [{ offset: node.offset, width: node.width }] : [];
      const bits = fixedBitsOf({ signal: read.signal, entry: read.entry, slices, width: node.width });
      for (const slot of this.within(this.layout.slotOf(read.signal), bits)) found.add(slot);
    }
    for (const operand of isPart ? [...operandsOf(read), ...operandsOf(node).slice(1)] : operandsOf(node))
      this.readBy(operand, found);
    return found;
  }

  private divide(net: Signal): void {
    const { layout } = this;
    const [writes, whole] = [layout.netlist.writesTo(net), layout.slotOf(net)];
    const pulls = isPulled(layout.netlist.typeOf(net));
    const drivers = new Map(
      Array.from({ length: pulls ? net.length : 0 }, (_, entry) => [entry, [] as [Reference, Bits][]]),
    );
    for (const { element, reference, bits } of writes)
      if (element.driver && bits && bits.high > 0) addTo(drivers, bits.entry, [reference, bits]);
    const entries = new Map<number, Segment[]>();
    const isCut = writes.every(({ element }) => element.driver);
    const segmentOf = (bits: Bits): Slot => {
      const slot = isCut ? layout.addSegment(whole) : whole;
      addTo(entries, bits.entry, { bits, slot });
      return slot;
    };
    for (const [entry, own] of drivers) {
      own.sort(([, a], [, b]) => a.low - b.low);
      const isResolved = pulls || own.some(([, bits], at) => at > 0 && overlap(bits, own[at - 1][1]));
      const parts = own.map(([, bits]) => (isResolved ? layout.addSlot(whole.width, 1, "z") : segmentOf(bits)));
      own.forEach(([reference], at) => this.byReference.set(reference, parts[at]));
      if (isResolved)
        this.resolved.push({ net, entry, parts, result: segmentOf({ entry, low: 0, high: whole.width, skipped: 0 }) });
    }
    if (isCut) this.nets.set(whole, entries);
  }
}
