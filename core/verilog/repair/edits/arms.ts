/** An input of a multiplexer that was left out, in a chain of `?:` or in a `case`; and a term that a sum has lost. */
import type { Extent } from "../../syntax/source";
import type { ExpressionSyntax, StatementSyntax } from "../../syntax/tree";
import { truthOf } from "../../values/logic";
import type { Wire } from "../module-view";
import { assignmentsIn } from "../sites";
import { likenessOf } from "../words";
import { oneLine } from "../written";
import { constantAt, siblingsOf } from "./constants";
import { asOmission, Tightness, tightnessOf, type Editor, type Suspect } from "./editor";
import { constantsFor } from "./terms";

/** A text, with what it adds to the cost. */
type Choice = readonly [text: string, cost: number];

const MAX_CONDITIONS = 6;
const MAX_VALUES = 10;
/** Up to this width, a value may be any number. */
const NARROW = 5;

const cheapest = (choices: readonly Choice[], count: number): Choice[] =>
  choices.toSorted((a, b) => a[1] - b[1]).slice(0, count);

/** What an arm could give, beside arms that give `others`. */
function valuesBeside(editor: Editor, owner: Extent, others: readonly ExpressionSyntax[], width: number): Choice[] {
  const { view } = editor;
  const present = others.map((one) => editor.text(one));
  const named = others.map((one) => constantAt(editor, one)).find(Boolean);
  const kinship = ({ name }: Wire): number => Math.max(...present.map((text) => likenessOf(text, name)));
  const wires = [...view.wires.values()]
    .filter((wire) => wire.width === width && !wire.isArray)
    .map((wire): Choice => [wire.name, 1.5 - kinship(wire) + editor.costOfReading(wire, { owner })]);
  const constants = named
    ? siblingsOf(editor, named).map(([{ name, isUnused }, cost]): Choice => [name, cost - Number(isUnused)])
    : width <= NARROW && others.some(({ kind }) => kind === "number")
      ? Array.from({ length: 1 << width }, (_, value): Choice => [`${value}`, 0.15 * width])
      : [];
  const all = [...cheapest(wires, MAX_VALUES), ...(named ? cheapest(constants, MAX_VALUES) : constants)];
  return all.map(([text, cost]) => [text, cost + Number(present.includes(text))]);
}

/** The chain that a site is the rest of, from its first arm. */
function chainAround(site: Suspect): (ExpressionSyntax & { kind: "conditional" })[] {
  let root: Pick<Suspect, "node" | "parent"> = site;
  while (root.parent?.node.kind === "conditional" && root.parent.node.otherwise === root.node) root = root.parent;
  const chain = [];
  for (let { node } = root; node.kind === "conditional"; node = node.otherwise) chain.push(node);
  return chain;
}

function addArm(editor: Editor, site: Suspect): void {
  const { view } = editor;
  const { node, owner } = site;
  const chain = chainAround(site);
  const width = view.index.assignedWidths.get(owner.last) ?? view.widthOf(node);
  const hasSpareValue =
    chain.length > 0 && [...view.wires.values()].some((wire) => wire.isUnused && wire.width === width);
  const present = chain.map(({ condition }) => editor.text(condition));
  const flags = [...view.wires.values()]
    .filter((wire) => wire.width === 1 && !wire.isArray && editor.valuesOf(wire, site).some((value) => truthOf(value)))
    // An arm with the condition of another would only hide that one.
    .filter(({ name }) => !present.includes(name))
    .filter((wire) => hasSpareValue || wire.isUnused || editor.isTopical(wire.name))
    .map((wire): Choice => [wire.name, 1.2 - editor.suspicionOf(wire) + editor.costOfReading(wire, site)]);
  const test = chain.map(({ condition }) => condition).find((one) => one.kind === "binary" && one.operator === "==");
  const codes =
    test?.kind === "binary"
      ? constantsFor(editor, test.left, test.right)
          .map(([text, cost]): Choice => {
            const condition = `${editor.text(test.left, tightnessOf("=="))} == ${text}`;
            return [editor.isBracketed(test) ? `(${condition})` : condition, cost - 0.8];
          })
          .filter(([text]) => !present.some((other) => text.replace(/[\s()]/g, "") === other.replace(/[\s()]/g, "")))
      : [];
  const others = [...chain.map(({ then }) => then), chain.at(-1)?.otherwise ?? node];
  const conditions = cheapest([...flags, ...codes], MAX_CONDITIONS);
  const base = 2 + (chain.length > 0 ? 0 : 0.8) + (node.kind === "conditional" ? 0.3 : 0);
  for (const [value, own] of conditions.length > 0 ? valuesBeside(editor, owner, others, width) : [])
    for (const [condition, cost] of conditions.filter(([text]) => text !== value))
      editor.put(
        asOmission(site),
        base + cost + own,
        `${oneLine(condition)} ? ${value} : ${editor.text(node)}`,
        Tightness.Conditional,
      );
}

/** An address is a sum, such as a PC and an offset. */
function addSummand(editor: Editor, site: Suspect): void {
  const { node } = site;
  const isSum = node.kind === "binary" && /^(?:\+|<<)$/.test(node.operator);
  const isOffset = node.kind === "number" && [4n, 8n].includes(node.value.aval);
  const wires = [...editor.view.wires.values()].filter(({ width, isArray }) => width === 32 && !isArray);
  const choices = wires.map((wire): Choice => [
    wire.name,
    editor.costOfReading(wire, site) - Number(/pc/i.test(wire.name)),
  ]);
  for (const [name, cost] of cheapest(
    choices.filter(([name, cost]) => isSum || cost < -1 || (isOffset && /pc/i.test(name))),
    MAX_VALUES,
  ))
    editor.put(
      site,
      (isOffset ? 2.8 : 4.2) + cost,
      `${name} + ${editor.text(node, tightnessOf("+"))}`,
      tightnessOf("+"),
    );
}

export function editArms(editor: Editor, site: Suspect): void {
  const { node, role, parent, owner } = site;
  const isPassedOn = editor.view.index.connections.has(owner.first);
  if (isPassedOn || (role !== "value" && role !== "arm")) return;
  if (role === "value" || (parent?.node.kind === "conditional" && parent.node.otherwise === node)) addArm(editor, site);
  if (node.kind !== "conditional" && editor.view.index.assignedWidths.get(owner.last) === 32) addSummand(editor, site);
}

/** For a `case` whose arms each assign one variable. */
export function addCaseArm(
  editor: Editor,
  place: { owner: Extent; cost: number },
  { subject, arms }: StatementSyntax & { kind: "case" },
): void {
  const { view } = editor;
  const labelled = arms.filter(({ labels }) => labels.length > 0);
  const [last, assignments] = [labelled.at(-1), labelled.flatMap(({ body }) => assignmentsIn(body))];
  if (!last || assignments.length !== labelled.length) return;
  const present = labelled.flatMap(({ labels }) => labels.map((label) => editor.text(label)));
  const labels = constantsFor(editor, subject, last.labels[0]).filter(([text]) => !present.includes(text));
  const [{ target, operator }] = assignments;
  const end = view.withSemicolon(last.body);
  const values =
    labels.length > 0
      ? valuesBeside(
          editor,
          assignments[0],
          assignments.map(({ value }) => value),
          view.widthOf(target),
        )
      : [];
  for (const [label, cost] of labels)
    for (const [value, own] of values)
      editor.replace(place, 1.8 + cost + own, [
        end,
        `${view.textOf(end)} ${label}: ${editor.text(target)} ${operator.text} ${value};`,
      ]);
}
