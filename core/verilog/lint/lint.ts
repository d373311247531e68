/** Warnings about a design: only what is nearly always a bug, and only where it can change what the design does. */
import type { Signal } from "../elaborate/design";
import type { Element, Netlist } from "../elaborate/netlist";
import { forEachStatement } from "../elaborate/walk";
import { races, sensitivityLists } from "./blocks";
import { deadCaseItems } from "./cases";
import { LINT_CODES, type Finding, type LintInput } from "./finding";
import { latches } from "./latches";
import { doubleDrivers, narrowWires, undrivenWires } from "./wires";

const RULES = [narrowWires, undrivenWires, doubleDrivers, deadCaseItems, races, sensitivityLists, latches];

function prints({ process }: Element): boolean {
  let found = false;
  if (process) forEachStatement(process.body, ({ kind }) => (found ||= kind === "system"));
  return found;
}

function liveParts(netlist: Netlist): LintInput["live"] {
  const { instances, signals } = netlist.design;
  const outputs = instances[0].ports
    .filter(({ direction }) => direction !== "input")
    .map((port) => netlist.netOf(port));
  const arrays = signals.filter(({ length, netType }) => length > 1 && !netType);
  const live = new Set<Signal | Element>([...outputs, ...arrays, ...netlist.elements.filter(prints)]);
  for (const part of live) {
    if (!("writes" in part)) for (const { element } of netlist.writesTo(part)) live.add(element);
    else
      for (const net of [...part.reads, ...(part.wait?.triggers.map(({ signal }) => netlist.netOf(signal)) ?? [])])
        live.add(net);
  }
  return live;
}

/** The design must have no errors. A module that is used twice has each warning once. */
export function lint(netlist: Netlist): Finding[] {
  const input = { netlist, live: liveParts(netlist) };
  const found = RULES.flatMap((rule) => rule(input)).reverse();
  const distinct = new Map(found.map((one) => [JSON.stringify([one.warning.code, one.warning.span]), one]));
  return [...distinct.values()].sort(
    ({ warning: a }, { warning: b }) =>
      LINT_CODES.indexOf(a.code) - LINT_CODES.indexOf(b.code) ||
      a.span.file.localeCompare(b.span.file, "en") ||
      a.span.line - b.span.line,
  );
}
