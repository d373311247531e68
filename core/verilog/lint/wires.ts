/** Wires that lose bits, that nothing drives, or that two things drive. */
import { addTo } from "../../base/graph";
import { t } from "../../base/l10n";
import type { Driver, Expression, Signal } from "../elaborate/design";
import { overlap } from "../elaborate/driven-bits";
import { wholeSignalOf, type Netlist, type Write } from "../elaborate/netlist";
import { isVisible } from "../elaborate/paths";
import { Accesses, expressionsOf, forEachNode, forEachStatement, loopCountersOf } from "../elaborate/walk";
import { extentOf, quote, type Extent } from "../syntax/source";
import { finding, type Finding, type LintInput } from "./finding";

interface End {
  readonly at: Extent;
  readonly width: number;
}

/** What an expression is before an assignment or a comparison cuts or extends it. */
export function unresized(node: Expression): Expression {
  return node.kind === "resize" ? unresized(node.operand) : node;
}

export const bitsNeededFor = (node: Expression): number =>
  node.kind === "constant" ? node.value.aval.toString(2).length : 0;

function wholeTargetOf({ target }: Driver): Signal | undefined {
  return target.length === 1 && target[0].slices.length === 0 && target[0].entry.length === 0
    ? target[0].signal
    : undefined;
}

const MAX_CONTROL_WIDTH = 6;

function armsOf(node: Expression): Expression[] {
  const own = unresized(node);
  return own.kind === "conditional" ? [own.then, own.otherwise].flatMap(armsOf) : [node];
}

/** For each net: where it is cut from a wider signal, and where more bits are wanted of it than it has. */
function widerEnds({ netlist, live }: LintInput): [sources: Map<Signal, End[]>, sinks: Map<Signal, End[]>] {
  const [sources, sinks] = [new Map<Signal, End[]>(), new Map<Signal, End[]>()];
  const want = (node: Expression, at: Extent, width: number): void => {
    const signal = wholeSignalOf(unresized(node));
    if (signal && width > signal.type.width && !signal.type.isSigned)
      addTo(sinks, netlist.netOf(signal), { at, width });
  };
  const compare = (node: Expression): void => {
    if (node.kind === "binary" && node.operator === "==" && !node.right.isSigned)
      want(node.left, node.at, bitsNeededFor(node.right));
  };
  for (const element of netlist.elements.filter((one) => live.has(one))) {
    const { driver, process } = element;
    if (driver) {
      const [to, from] = [wholeTargetOf(driver), unresized(driver.value)];
      const isPlain = from.kind === "read" || from.kind === "select" || from.kind === "concatenation";
      if (to && from.width > to.type.width && isPlain)
        addTo(sources, netlist.netOf(to), { at: driver.at, width: from.width });
      if (to && driver.port) want(from, driver.at, to.type.width);
      // A wide datapath takes narrow values on purpose, but a register's number has one width.
      if (to && to.type.width <= MAX_CONTROL_WIDTH && from.kind === "conditional")
        for (const arm of armsOf(from)) want(arm, arm.at, to.type.width);
      forEachNode(driver.value, compare);
    }
    if (process)
      forEachStatement(process.body, (statement) => {
        for (const expression of expressionsOf(statement)) forEachNode(expression, compare);
        if (statement.kind === "case" && !statement.subject.isSigned)
          for (const label of statement.arms.flatMap(({ labels }) => labels))
            want(statement.subject, label.at, bitsNeededFor(label));
      });
  }
  return [sources, sinks];
}

export function narrowWires(input: LintInput): Finding[] {
  const { netlist, live } = input;
  const [sources, sinks] = widerEnds(input);
  return [...new Set([...sources.keys(), ...sinks.keys()])].flatMap((net) => {
    const [source, sink] = [sources.get(net)?.at(0), sinks.get(net)?.at(0)];
    const { name, declaration, type, origin } = net;
    const end = source ?? sink;
    if (!end || !live.has(net) || netlist.writesTo(net).length === 0) return [];
    if (origin === "implicit")
      return finding(
        "undeclared-wire",
        extentOf(declaration),
        t(
          "{0} is never declared, so it has only 1 bit, and {1} are needed. Declare it: wire [{2}:0] {0};",
          name,
          end.width,
          end.width - 1,
        ),
      );
    if (!source || !sink) return [];
    return finding(
      "narrow-wire",
      extentOf(declaration),
      t(
        "{0} is narrower than both its ends, so only {1} of {2} bits get through. Declare it as [{3}:0].",
        name,
        type.width,
        source.width,
        source.width - 1,
      ),
      [
        [source.at, t("It gets {0} bits here.", source.width)],
        [sink.at, t("{0} bits are wanted of it here.", sink.width)],
      ],
    );
  });
}

export function undrivenWires({ netlist, live }: LintInput): Finding[] {
  const { design } = netlist;
  const initialized = new Accesses(true);
  for (const statement of design.initializers) initialized.addStatement(statement);
  const given = new Set([
    ...initialized.written,
    ...design.instances[0].ports.filter(({ direction }) => direction !== "output"),
  ]);
  return design.signals.flatMap((net) => {
    const reader = netlist.readersOf(net).find((one) => live.has(one));
    const isPulled = (netlist.typeOf(net) ?? "wire") !== "wire";
    if (!reader || given.has(net) || isPulled || net.length > 1 || !isVisible(net) || netlist.writesTo(net).length > 0)
      return [];
    const message =
      net.direction === "input"
        ? t("The input {0} is read, but nothing is connected to it in {1}. Connect it.", net.name, net.place.name)
        : t(
            "{0} is read, but nothing gives it a value. Check its spelling, and the port that should drive it.",
            net.name,
          );
    return finding("undriven-wire", extentOf(net.declaration), message, [[reader.at, t("It is read here.")]]);
  });
}

function hasZ(value: Expression): boolean {
  let found = false;
  forEachNode(value, (node) => (found ||= node.kind === "constant" && (node.value.bval & ~node.value.aval) !== 0n));
  return found;
}

/** A driver that can let go of the wire is meant to share it. */
function canFloat(netlist: Netlist, { value }: Driver): boolean {
  const source = wholeSignalOf(value);
  const writes = source ? netlist.writesTo(netlist.netOf(source)) : [];
  const values = writes.flatMap(({ element, statement }) =>
    statement?.kind === "assign" ? statement.value : (element.driver?.value ?? []),
  );
  return [value, ...values].some(hasZ);
}

export function doubleDrivers({ netlist, live }: LintInput): Finding[] {
  const counters = new Set(netlist.design.processes.flatMap(({ body }) => [...loopCountersOf(body)]));
  const drives = ({ element, bits }: Write): boolean =>
    element.driver
      ? bits !== undefined && !canFloat(netlist, element.driver)
      : element.wait !== undefined && element.process?.keyword !== "assign";
  const isRepeat = (a: Write, b: Write): boolean =>
    a.element.driver?.kind === "assign" &&
    a.element.at.first.file === b.element.at.first.file &&
    quote(a.element.at) === quote(b.element.at);
  return netlist.design.signals.flatMap((net) => {
    if (!live.has(net) || !isVisible(net) || counters.has(net) || (netlist.typeOf(net) ?? "wire") !== "wire") return [];
    const writes = netlist.writesTo(net).filter((write) => write.bits && drives(write));
    writes.sort((a, b) => (a.bits?.entry ?? 0) - (b.bits?.entry ?? 0) || (a.bits?.low ?? 0) - (b.bits?.low ?? 0));
    const at = writes.findIndex((write, index) => {
      const before = writes[index - 1] as Write | undefined;
      return (
        before?.bits &&
        write.bits &&
        before.element !== write.element &&
        overlap(before.bits, write.bits) &&
        !isRepeat(before, write)
      );
    });
    if (at < 0) return [];
    const [first, second] = [writes[at - 1], writes[at]].map(({ statement, element }) => statement?.at ?? element.at);
    return finding(
      "two-drivers",
      second,
      t("{0} is driven from two places. Keep one, or choose between them with ?: or if.", net.name),
      [[first, t("It is assigned here.")]],
    );
  });
}
