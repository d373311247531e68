/** Pairs of clocked blocks whose order may matter: one assigns with `=` what the other reads at the same edge. */
import type { Signal, Trigger } from "./design";
import { wholeSignalOf, type Element, type Netlist, type Write } from "./netlist";

export interface Race {
  readonly write: Write;
  readonly reader: Element;
  /** The two have one edge of one clock. Otherwise their clocks are different signals, which may yet change together. */
  readonly isSameEdge: boolean;
  /** Otherwise an `always` is on the way, and simulators run that only after the reader. */
  readonly isThroughWires: boolean;
}

/** The signal that a clock is a copy or the inverse of, and the edge that it then has. */
function sourceOf(netlist: Netlist, { signal, edge }: Trigger): [Signal, Trigger["edge"]] {
  let [net, isInverted] = [netlist.netOf(signal), false];
  for (const seen = new Set<Signal>(); !seen.has(net);) {
    seen.add(net);
    const value = netlist.writesTo(net).at(0)?.element.driver?.value;
    const inverts = value?.kind === "unary" && (value.operator === "~" || value.operator === "!");
    const from = value && wholeSignalOf(inverts ? value.operand : value);
    if (from) [net, isInverted] = [netlist.netOf(from), isInverted !== inverts];
  }
  return [net, !isInverted || edge === "change" ? edge : edge === "posedge" ? "negedge" : "posedge"];
}

/** The clocked blocks that can see a change of this net before the non-blocking assignments are made. */
function clockedReadersOf(netlist: Netlist, net: Signal, through: readonly Element["kind"][]): Set<Element> {
  const [nets, clocked] = [new Set([net]), new Set<Element>()];
  for (const reached of nets) {
    for (const reader of netlist.readersOf(reached)) {
      if (reader.kind === "clocked") clocked.add(reader);
      else if (through.includes(reader.kind))
        for (const write of reader.writes) if (write.isImmediate) nets.add(write.net);
    }
  }
  return clocked;
}

export function racesOf(netlist: Netlist): Race[] {
  const clocked = netlist.elements.filter(({ kind }) => kind === "clocked");
  const clocks = new Map(
    clocked.map((block) => [block, block.wait?.triggers.map((one) => sourceOf(netlist, one)) ?? []]),
  );
  const readers = new Map<Signal, Record<"all" | "wired", Set<Element>>>();
  return clocked.flatMap((writer) =>
    writer.writes.flatMap((write): Race[] => {
      if (!write.isImmediate) return [];
      const { net: written } = write;
      const { all, wired } = readers.get(written) ?? {
        all: clockedReadersOf(netlist, written, ["driver", "level"]),
        wired: clockedReadersOf(netlist, written, ["driver"]),
      };
      readers.set(written, { all, wired });
      const pairsWith = (reader: Element): boolean[] =>
        (clocks.get(writer) ?? []).flatMap(([net, edge]) =>
          (clocks.get(reader) ?? []).flatMap(([otherNet, otherEdge]) =>
            net !== otherNet ? false : edge === otherEdge || [],
          ),
        );
      return [...all].flatMap((reader) => {
        const pairs = reader === writer ? [] : pairsWith(reader);
        return pairs.length > 0
          ? { write, reader, isSameEdge: pairs.includes(true), isThroughWires: wired.has(reader) }
          : [];
      });
    }),
  );
}
