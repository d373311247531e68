/** One wire was written for another. */
import { isIdentical } from "../../values/logic";
import type { Wire } from "../module-view";
import type { Site } from "../sites";
import { likenessOf } from "../words";
import { counterpartOf, valuesSeen } from "./constants";
import { Tightness, type Editor, type Suspect } from "./editor";

/** Each further name that is tried at one place costs a little more. */
const COST_OF_A_RANK = 0.06;
/** Taking a value from before its multiplexer is how a forward gets lost, whatever the two wires are called. */
const LIKENESS_OF_A_CHOICE = 0.8;

/** The same, for a name that the author writes between the same tokens elsewhere. */
const LIKENESS_OF_A_HABIT = 0.6;
const CONTEXT = [-2, -1, 1, 2];

/** The port or the first variable that a site's statement gives its value to. */
export function takerOf({ view }: Editor, { owner }: Site): string {
  const port = view.index.connections.get(owner.first)?.[0].port?.signal;
  return port?.name ?? view.tokensOf(owner).find(({ kind }) => kind === "<name>")?.text ?? "";
}

function namesInLikePlaces({ view }: Editor, { node }: Site): Set<string> {
  const { tokens } = view.module;
  const own = view.positionOf(node.first);
  const names = new Set<string>();
  for (let at = 0; node.kind === "name" && at < tokens.length; at++)
    if (tokens[at].kind === "<name>" && CONTEXT.every((step) => tokens[at + step]?.text === tokens[own + step]?.text))
      names.add(tokens[at].text);
  return names;
}

function rankedWires(editor: Editor, site: Suspect, fits: (wire: Wire) => boolean, like: string): [string, number][] {
  // A wire is often named after the port or the variable that it goes to.
  const taker = site.role === "value" || site.role === "arm" ? takerOf(editor, site) : "";
  const { wires, index } = editor.view;
  const own = site.node.kind === "name" ? wires.get(like) : undefined;
  const usual = namesInLikePlaces(editor, site);
  const isChosenFromOwn = ({ signals, width }: Wire): boolean =>
    own !== undefined && width > 1 && index.multiplexers.passes(own.signals[0], signals[0]);
  const likeness = (wire: Wire): number =>
    Math.max(
      likenessOf(like, wire.name),
      taker ? 0.85 * likenessOf(taker, wire.name) : 0,
      isChosenFromOwn(wire) ? LIKENESS_OF_A_CHOICE : 0,
      usual.has(wire.name) ? LIKENESS_OF_A_HABIT : 0,
    );
  const differs = (wire: Wire): boolean =>
    site.values.length !== 1 ||
    wire.isArray ||
    editor.valuesOf(wire, site).some((value) => !isIdentical(value, site.values[0]));
  return [...wires.values()]
    .filter((wire) => wire.name !== like && fits(wire) && differs(wire))
    .map((wire): [string, number] => [wire.name, 3 * (1 - likeness(wire)) + editor.costOfReading(wire, site)])
    .sort((a, b) => a[1] - b[1])
    .map(([name, cost], rank) => [name, cost + COST_OF_A_RANK * rank]);
}

/** The width that the place of a name suggests: that of its other operand, of what it is assigned to, or of an index. */
function widthWantedAt(editor: Editor, site: Site): number | undefined {
  const { view } = editor;
  const { node, role, parent, owner } = site;
  const other = counterpartOf(site);
  if (other) return view.widthOf(other);
  if (role === "value") return view.index.assignedWidths.get(owner.last);
  if (role === "arm" && parent) return widthWantedAt(editor, parent);
  const around = parent?.node;
  if (around?.kind === "binary") return view.widthOf(around.left === node ? around.right : around.left);
  const array = around?.kind === "index" && around.target.kind === "name" && view.wires.get(around.target.name);
  return array && array.isArray ? Math.ceil(Math.log2(array.signals[0].length)) : undefined;
}

export function editName(editor: Editor, site: Suspect): void {
  const { view } = editor;
  const { node, role, parent, owner } = site;
  if (role === "target" || role === "loop" || (role === "fixed" && (node.kind !== "name" || parent?.role === "target")))
    return;
  const own = node.kind === "name" ? view.wires.get(node.name) : undefined;
  if (own) {
    const [{ origin }] = own.signals;
    const writes = view.index.netlist.writesTo(view.index.netlist.netOf(own.signals[0]));
    const readsItself =
      parent?.node.kind !== "slice" &&
      parent?.node.kind !== "index" &&
      writes.some(({ element: { driver } }) => driver?.at.last === owner.last);
    const isMisspelt = readsItself || (origin === "implicit" && writes.length === 0);
    const other = counterpartOf(site);
    const widths = [
      own.width,
      widthWantedAt(editor, site),
      view.index.assignedWidths.get(owner.last),
      Number(role === "truth"),
    ];
    // The arms of one multiplexer test one selector.
    const isTestedBeside = (name: string): boolean =>
      other?.kind === "number" &&
      view.sites.expressions.some(
        (one) => one.owner === owner && one.node.kind === "name" && one.node.name === name && counterpartOf(one),
      );
    const fits = ({ name, width, isArray, isUnused }: Wire): boolean =>
      isArray === own.isArray &&
      (isMisspelt || (isUnused && role !== "fixed") || widths.includes(width) || isTestedBeside(name));
    for (const [name, cost] of rankedWires(editor, site, fits, own.name))
      editor.put(site, (isMisspelt ? -1 : 0.9) + cost, name);
    return;
  }
  // A wire that should stand in the place of a number, or of some bits of another wire.
  const isConstant = node.kind === "number" && valuesSeen(editor, counterpartOf(site)).length === 0;
  const width = (role === "value" ? widthWantedAt(editor, site) : undefined) ?? view.widthOf(node);
  if (isConstant || node.kind === "slice" || node.kind === "index")
    for (const [name, cost] of rankedWires(
      editor,
      site,
      (wire) => !wire.isArray && wire.width === width,
      takerOf(editor, site),
    )) {
      // A lone bit that is tied to a constant has no name to be like.
      const own = isConstant && width === 1 ? 1.6 + cost / 2 : 2.2 + cost;
      editor.put(site, own, name);
      if (width === 1) editor.put(site, own + 0.2, `!${name}`, Tightness.Unary);
    }
}
