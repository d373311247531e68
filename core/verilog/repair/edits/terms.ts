/** A term too many or too few, in a condition or in a chain of `?:`. */
import type { ExpressionSyntax } from "../../syntax/tree";
import { truthOf } from "../../values/logic";
import type { Wire } from "../module-view";
import { respell } from "../numbers";
import { operandsOfSyntax } from "../sites";
import { likenessOf } from "../words";
import { oneLine } from "../written";
import { constantAt, siblingsOf, valuesSeen } from "./constants";
import { takerOf } from "./names";
import { asOmission, Tightness, tightnessOf, tightnessOfNode, wasEver, type Editor, type Suspect } from "./editor";

/** A reset or an enable often needs a second reason. */
const CONTROL = /re?se?t|cl(?:ea)?r|flush|enable|(?:\b|_)(?:en|we)\b/i;

export type Junction = "and" | "or";

export function junctionOf(node: ExpressionSyntax | undefined): Junction | undefined {
  const operator = node?.kind === "binary" ? node.operator : "";
  return operator === "&&" || operator === "&" ? "and" : operator === "||" || operator === "|" ? "or" : undefined;
}

export function termsOf(node: ExpressionSyntax, junction: Junction): ExpressionSyntax[] {
  return node.kind === "binary" && junctionOf(node) === junction
    ? [node.left, node.right].flatMap((one) => termsOf(one, junction))
    : [node];
}

export const nodesIn = (node: ExpressionSyntax): ExpressionSyntax[] => [
  node,
  ...operandsOfSyntax(node).flatMap(([one]) => nodesIn(one)),
];

/** What it costs to make a site the start of a longer chain, or undefined where that is of no use. */
export function costOfExtending(editor: Editor, site: Suspect, junction: Junction): number | undefined {
  const { node, role, parent } = site;
  const isBit = role === "truth" || (["value", "arm", "operand"].includes(role) && editor.view.widthOf(node) === 1);
  const isWideChain = junction === "or" && junctionOf(node) === "or" && role !== "target";
  if (junctionOf(parent?.node) === junction || node.kind === "number" || node.kind === "conditional") return undefined;
  if (!isBit) return isWideChain ? 0.5 : undefined;
  if (!wasEver(site, junction === "and")) return undefined;
  if (junctionOf(node) === junction) return 0;
  // A wire that is only passed on, or is one of many terms, has seldom lost a term itself.
  const isPassedOn =
    node.kind === "name" &&
    (parent ? junctionOf(parent.node) !== undefined : editor.view.index.connections.has(site.owner.first));
  const isControl = CONTROL.test(`${editor.view.textOf(node)} ${takerOf(editor, site)}`);
  return isControl ? 0 : isPassedOn ? 1.3 : 0.5;
}

/** `term` is no looser than `tightness`. The new term is written in the style of those that are there. */
export function addTerm(
  editor: Editor,
  site: Suspect,
  junction: Junction,
  cost: number,
  term: string,
  tightness: number,
): void {
  const { node, role } = site;
  const near = [node, site.parent?.node].find((one) => junctionOf(one));
  const isLogical = near?.kind === "binary" ? near.operator.length === 2 : role === "truth" || node.kind === "binary";
  const operator = (junction === "and" ? "&" : "|").repeat(isLogical ? 2 : 1);
  const own = tightnessOf(operator);
  const bracketsTerms = node.kind === "binary" && junctionOf(node) === junction && editor.isBracketed(node.right);
  const isBracketed = tightness <= own || (tightness < Tightness.Unary && (bracketsTerms || !isLogical));
  editor.put(site, cost, `${editor.text(node, own)} ${operator} ${isBracketed ? `(${term})` : term}`, own);
}

/** A list of several lines is mostly in the order of its declarations, so a new term goes beside the one declared nearest to it. */
function neighbourFor(
  { view }: Editor,
  { node }: Suspect,
  wire: Wire,
): { term: ExpressionSyntax; operator: string } | undefined {
  if (node.kind !== "binary" || junctionOf(node) !== "or" || !view.textOf(node).includes("\n")) return undefined;
  const distanceOf = (term: ExpressionSyntax): number =>
    Math.abs(
      wire.position - 0.5 - ((term.kind === "name" ? view.wires.get(term.name)?.position : undefined) ?? Infinity),
    );
  const term = termsOf(node, "or").reduce((a, b) => (distanceOf(b) < distanceOf(a) ? b : a));
  return distanceOf(term) < Infinity ? { term, operator: node.operator } : undefined;
}

function addWires(editor: Editor, site: Suspect, junction: Junction, base: number): void {
  const { view } = editor;
  const present = nodesIn(site.node).flatMap((node) => (node.kind === "name" ? (view.wires.get(node.name) ?? []) : []));
  const peers = termsOf(site.node, junction).flatMap((node) =>
    node.kind === "name" ? (view.wires.get(node.name) ?? []) : [],
  );
  for (const wire of view.wires.values()) {
    if (wire.width !== 1 || wire.isArray || present.includes(wire)) continue;
    const truths = editor.valuesOf(wire, site).map(truthOf);
    // Terms of one chain have like names, or are declared together.
    const kinship = Math.max(
      0,
      ...peers.map((peer) =>
        Math.max(likenessOf(peer.name, wire.name), Math.abs(peer.position - wire.position) < 40 ? 0.5 : 0),
      ),
    );
    const cost = base + 3.3 - Math.max(1.5 * kinship, editor.suspicionOf(wire)) + editor.costOfReading(wire, site);
    // A spare wire that is nearly always 0 would switch the whole condition off.
    const switchesOff = junction === "and" && wire.isUnused && !truths.includes(true);
    const neighbour = junction === "or" ? neighbourFor(editor, site, wire) : undefined;
    if (neighbour && truths.includes(true))
      editor.replace(site, cost, [neighbour.term, `${editor.text(neighbour.term)} ${neighbour.operator} ${wire.name}`]);
    else if (truths.includes(junction === "or"))
      addTerm(editor, site, junction, cost + 0.8 * Number(switchesOff), wire.name, Tightness.Primary);
    if (truths.includes(junction === "and"))
      addTerm(editor, site, junction, cost + (junction === "or" ? 1.5 : 0.2), `!${wire.name}`, Tightness.Unary);
  }
}

/** Register 0 is never written, so a comparison of two register numbers often needs this beside it. */
function addZeroGuards(editor: Editor, site: Suspect, base: number): void {
  const { view } = editor;
  const own = nodesIn(site.node).filter(
    (node) => node.kind !== "number" && node.kind !== "conditional" && view.widthOf(node) === 5,
  );
  const others = [...view.wires.values()].filter(
    (wire) =>
      wire.width === 5 && !wire.isArray && editor.valuesOf(wire, site).some((value) => truthOf(value) === false),
  );
  const subject = view.textOf(site.owner).slice(0, 16);
  for (const node of own)
    addTerm(editor, site, "and", base + 2.2, `${oneLine(editor.text(node, Tightness.Unary))} != 0`, tightnessOf("!="));
  for (const wire of others)
    addTerm(
      editor,
      site,
      "and",
      base + 3.6 - 2 * likenessOf(subject, wire.name) + editor.costOfReading(wire, site),
      `${wire.name} != 0`,
      tightnessOf("!="),
    );
}

/** Texts of constants for the values that `subject` had, in the style of `like`. */
export function constantsFor(editor: Editor, subject: ExpressionSyntax, like: ExpressionSyntax): [string, number][] {
  const [seen, named] = [valuesSeen(editor, subject), constantAt(editor, like)];
  if (!named)
    return like.kind === "number"
      ? seen.filter((one) => one !== like.value.aval).map((one) => [respell(like, one), 0.8])
      : [];
  return siblingsOf(editor, named).flatMap(([{ name, number }, cost]) =>
    number && seen.includes(number.value.aval) ? [[name, cost]] : [],
  );
}

/** `op == LW` may have lost `|| op == SW`. */
function addAlternatives(editor: Editor, site: Suspect, base: number): void {
  for (const term of termsOf(site.node, "or").slice(-6)) {
    const named = constantAt(editor, term);
    if (named && !named.number)
      for (const [{ name }, cost] of siblingsOf(editor, named))
        addTerm(editor, site, "or", base + 2 + cost, name, Tightness.Primary);
    const place = editor.view.placesOf(term).at(0);
    for (const node of named ? [] : termsOf(term, "and")) {
      const inner =
        node.kind === "binary" && node.operator === "==" ? editor.view.placesOf(node.right).at(0) : undefined;
      if (!place || inner?.file !== place.file || node.kind !== "binary") continue;
      // The second comparison of an `&&` that failed at its first has no values of its own.
      for (const [text, cost] of constantsFor(editor, node.left, node.right)) {
        const copy =
          place.file.text.slice(place.offset, inner.offset) + text + place.file.text.slice(inner.end, place.end);
        addTerm(editor, site, "or", base + 1.8 + cost, oneLine(copy), tightnessOfNode(term));
        // As bne is to beq.
        const opposite = oneLine(copy).replace(
          /(&+\s*)([!~]?)(?=[a-z_][\w$]*\s*$)/i,
          (_, and: string, not: string) => and + (not ? "" : "!"),
        );
        addTerm(editor, site, "or", base + 2.2 + cost, opposite, tightnessOfNode(term));
      }
    }
  }
}

function dropTerm(editor: Editor, site: Suspect): void {
  const { node, parent } = site;
  const around = parent?.node;
  const keep = (other: ExpressionSyntax, cost: number): void => {
    if (around) editor.replace(site, cost, [around, editor.view.textOf(editor.bracketed(other))]);
  };
  // Dropping a condition mends much by luck, so it is the last thing to believe.
  if (
    around?.kind === "binary" &&
    !/^(?:[<>]=?|[=!]=.?)$/.test(around.operator) &&
    (junctionOf(around) || node === around.right || around.operator === "+")
  )
    if (!junctionOf(node) || junctionOf(node) !== junctionOf(around))
      keep(around.left === node ? around.right : around.left, junctionOf(around) === "or" ? 2.1 : 2.6);
  if (around?.kind === "conditional" && around.then === node) keep(around.otherwise, 3.2);
}

export function editTerms(editor: Editor, site: Suspect): void {
  if (site.role === "loop" || site.role === "fixed" || site.role === "target") return;
  dropTerm(editor, site);
  const [and, or] = (["and", "or"] as const).map((junction) => costOfExtending(editor, site, junction));
  const lacking = asOmission(site);
  if (and !== undefined) {
    addWires(editor, lacking, "and", and);
    addZeroGuards(editor, lacking, and);
  }
  if (or !== undefined) {
    addWires(editor, lacking, "or", or);
    addAlternatives(editor, lacking, or);
  }
}
