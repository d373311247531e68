/** A CPU whose clock comes from a divider, or from its own test bench. Our bench then drives that signal itself. */
import type { Expression, Signal, Statement } from "../../verilog/elaborate/design";
import { Netlist, type Element } from "../../verilog/elaborate/netlist";
import { isVisible, pathOf } from "../../verilog/elaborate/paths";
import { forEachStatement } from "../../verilog/elaborate/walk";
import { replacing, type Extent, type TextEdit } from "../../verilog/syntax/source";
import { variantOf, type CpuSources } from "../project/sources";
import { registerViews, RESET_NAME } from "./candidates";
import type { InnerInput } from "./wiring";

const ENDS_SIMULATION = ["$finish", "$stop", "$fatal"];

/** The one bit that an expression passes on, inverted or not. */
function passedOn(node: Expression): Signal | undefined {
  if (node.kind === "resize" || node.kind === "unary") return passedOn(node.operand);
  return node.kind === "read" && node.entry.length === 0 && node.width === 1 ? node.signal : undefined;
}

function originOf(netlist: Netlist, signal: Signal, seen = new Set<Signal>()): Signal {
  const net = netlist.netOf(signal);
  const writes = netlist.writesTo(net);
  const value = writes.length === 1 ? writes[0].element.driver?.value : undefined;
  const from = value && passedOn(value);
  return from && !seen.has(net) ? originOf(netlist, from, seen.add(net)) : net;
}

/** What clocks the register file, where that is made inside the design. */
function innerClockOf(netlist: Netlist, { outline, design }: CpuSources): Signal | undefined {
  const path = registerViews(outline).at(0)?.lanes[0].array;
  const array = design.signals.find((signal) => signal.dimensions.length > 0 && pathOf(signal) === path);
  const edges = (array ? netlist.writesTo(array) : []).flatMap(({ element: { wait, reads } }) => {
    const all = wait?.triggers.filter(({ edge }) => edge !== "change") ?? [];
    const clocks = all.filter(({ signal }) => !RESET_NAME.test(signal.name));
    return reads.size > 0 ? (clocks.length > 0 ? clocks : all).slice(0, 1) : [];
  });
  return edges
    .map(({ signal }) => originOf(netlist, signal))
    .find((origin) => isVisible(origin) && origin.type.width === 1 && netlist.writesTo(origin).length > 0);
}

/** It keeps the line breaks, so that no line moves. */
function overwriting(extent: Extent, text: string): TextEdit {
  const edit = replacing(extent, text);
  return { ...edit, text: text + edit.file.text.slice(edit.offset, edit.end).replace(/[^\n]/g, "") };
}

const emptying = ({ at }: Statement): TextEdit => overwriting(at, at.last.text === ";" ? ";" : "");

function cutsIn({ driver, process, kind, writes }: Element, taken: readonly Signal[], isInBench: boolean): TextEdit[] {
  const own = writes.filter(({ net }) => taken.includes(net));
  if (driver)
    return own.length === 0
      ? []
      : [
          driver.kind === "output" && driver.port
            ? overwriting(driver.port.outside.at, "")
            : overwriting(driver.value.at, "1'bz"),
        ];
  if (!process || (own.length === 0 && !isInBench)) return [];
  if (kind === "thread" && own.length === writes.length) return [overwriting(process.at, "")];
  const statements = own.flatMap(({ statement }) => statement ?? []);
  forEachStatement(process.body, (statement) => {
    if (isInBench && statement.kind === "system" && ENDS_SIMULATION.includes(statement.name))
      statements.push(statement);
  });
  return statements.map(emptying);
}

/** The same CPU, with nothing that drives its inner clock and reset. Undefined if its clock is a port. */
export function withInnerClock(sources: CpuSources): CpuSources | undefined {
  const { design, outline } = sources;
  const netlist = new Netlist(design);
  const clock = innerClockOf(netlist, sources);
  if (!clock) return undefined;
  const top = design.instances[0].place;
  const isBench = !outline.ports.some(({ isInput }) => isInput);
  const timed = design.signals.filter(
    (signal) =>
      isBench &&
      signal !== clock &&
      signal.place === top &&
      signal.type.width === 1 &&
      isVisible(signal) &&
      netlist.writesTo(signal).some(({ element }) => element.kind === "thread"),
  );
  const resets = [timed.find(({ name }) => RESET_NAME.test(name)) ?? timed.at(0) ?? []].flat();
  const edits = netlist.elements.flatMap((element) =>
    cutsIn(element, [clock, ...resets], isBench && element.process?.place === top),
  );
  const cut = variantOf(sources, [
    ...new Map(edits.map((edit) => [`${edit.offset} ${edit.file.path}`, edit])).values(),
  ]);
  const inputOf = (signal: Signal): InnerInput => ({ path: pathOf(signal), isNet: signal.netType !== undefined });
  const inner = { clock: inputOf(clock), resets: resets.map(inputOf) };
  return cut.errors.length > 0 ? undefined : { ...cut, outline: { ...cut.outline, inner } };
}
