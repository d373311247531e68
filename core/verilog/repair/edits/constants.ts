/** A wrong number, a wrong named constant, or a wrong definition of one. */
import { lineAt } from "../../syntax/source";
import type { ExpressionSyntax } from "../../syntax/tree";
import { isKnown } from "../../values/logic";
import type { NamedConstant } from "../module-view";
import { respell, type NumberSyntax } from "../numbers";
import type { Site } from "../sites";
import { likenessOf } from "../words";
import type { Editor, Suspect } from "./editor";

/** Up to this width, every value is tried. */
const NARROW = 4;
/** Up to this cost, a sibling is taken to be of one family. */
const KINDRED = 1;
const MAX_SIBLINGS = 12;

/** What a site is compared with for equality. */
export function counterpartOf({ node, parent, subject }: Site): ExpressionSyntax | undefined {
  const around = parent?.node;
  if (around?.kind !== "binary" || !/^[=!]=/.test(around.operator)) return subject;
  return around.left === node ? around.right : around.left;
}

/** The values that an expression had on the way to the wrong value. */
export function valuesSeen({ evidence }: Editor, node: ExpressionSyntax | undefined): bigint[] {
  const values = (node && evidence.sightingOf(node)?.values) ?? [];
  return values.filter(isKnown).map(({ aval }) => aval);
}

export const constantAt = ({ view }: Editor, node: ExpressionSyntax): NamedConstant | undefined =>
  view.constants.get(view.textOf(node));

/** Constants that could be mistaken for this one, each with a cost from 0 to 2. `width` is that of its place. */
export function siblingsOf(editor: Editor, own: NamedConstant, width?: number): [NamedConstant, number][] {
  const shapeOf = ({ body, number }: NamedConstant): string =>
    number ? `${number.value.width}` : body.map(({ kind }) => kind).join();
  const lineOf = ({ body: [{ file, offset }] }: NamedConstant): number => lineAt(file, offset);
  return [...editor.view.constants.values()]
    .filter((other) => other !== own && [shapeOf(own), `${width}`].includes(shapeOf(other)))
    .map((other): [NamedConstant, number] => {
      const apart = other.body[0].file === own.body[0].file ? Math.abs(lineOf(other) - lineOf(own)) : Infinity;
      const likeness = likenessOf(own.name, other.name);
      return [other, 1.5 * (1 - likeness) + 0.5 * Math.min(1, apart / 12) - 0.8 * Number(editor.isTopical(other.name))];
    })
    .sort((a, b) => a[1] - b[1]);
}

/** Each with its cost. `width` is how many of its bits can matter. */
function otherValues(editor: Editor, { value, last }: NumberSyntax, width: number): Map<bigint, number> {
  const { aval: old, bval } = value;
  const costs = new Map<bigint, number>();
  const add = (other: bigint, cost: number): void => {
    if (other !== old && other >= 0n && other >> BigInt(width) === 0n)
      costs.set(other, Math.min(cost, costs.get(other) ?? cost));
  };
  const isBinary = /^'s?b/i.test(last.text);
  const isSmall = old <= 32n;
  for (const step of [1n, -1n]) add(old + step, width === 1 ? 1.3 : isSmall && width <= 8 ? 1.7 : 2.4);
  for (const other of [old * 2n, old / 2n, old + 4n, old - 4n]) add(other, old % 4n === 0n && old > 0n ? 1.8 : 3);
  for (const other of [0n, old + 2n, old - 2n]) add(other, 2.8);
  for (let bit = 0n; bit < Math.min(width, 32); bit++)
    if (((bval >> bit) & 1n) === 0n && (isBinary || width <= 8 || !isSmall)) add(old ^ (1n << bit), isBinary ? 2 : 3.8);
  if (width <= NARROW) for (let other = 0n; other < 1 << width; other++) add(other, 1.6 + 0.3 * width);
  for (const usual of editor.evidence.usualNumbers)
    if (width > NARROW && usual <= 32 === isSmall) add(BigInt(usual), 3.3);
  return costs;
}

function widthOfPlace(editor: Editor, site: Site): number {
  const other = counterpartOf(site);
  let root = site;
  while (root.role === "arm" && root.parent) root = root.parent;
  const assigned = root.role === "value" ? editor.view.index.assignedWidths.get(root.owner.last) : undefined;
  return (other ? editor.view.widthOf(other) : assigned) || 32;
}

/** The numbers that other statements compare the same subject with, if this one's only work is to test for a code. */
function codesTestedElsewhere(editor: Editor, site: Site): bigint[] {
  const { view } = editor;
  const subject = counterpartOf(site);
  if (!subject || view.index.assignedWidths.get(site.owner.last) !== 1 || view.widthOf(subject) <= NARROW) return [];
  const text = editor.text(subject);
  return view.sites.expressions.flatMap((other) => {
    const tested = other.node.kind === "number" && other.owner !== site.owner ? counterpartOf(other) : undefined;
    return other.node.kind === "number" && tested && editor.text(tested) === text ? other.node.value.aval : [];
  });
}

export function editConstant(editor: Editor, site: Suspect): void {
  const { node, role } = site;
  const named = constantAt(editor, node);
  const number = node.kind === "number" ? node : named?.number;
  const seen = valuesSeen(editor, counterpartOf(site));
  // A constant that did not match can only help by matching.
  const mustMatch = seen.length > 0 && number?.value.bval === 0n && !seen.includes(number.value.aval);
  if (named && role !== "loop") {
    const siblings = siblingsOf(editor, named, widthOfPlace(editor, site)).filter(
      ([{ number: own }]) => !mustMatch || (own && seen.includes(own.value.aval)),
    );
    for (const [at, [{ name, isUnused }, cost]] of siblings.entries())
      editor.put(site, 1 + cost + 1.5 * Number(at >= MAX_SIBLINGS) - 0.5 * Number(isUnused), name);
  }
  if (!number) return;
  const old = number.value.aval;
  const width = number.isSized ? number.value.width : widthOfPlace(editor, site);
  const near =
    role === "loop"
      ? new Map([old + 1n, old - 1n, old * 2n, old * 4n, 0n].map((other) => [other, 2]))
      : otherValues(editor, number, width);
  const values = mustMatch ? new Map(seen.map((other) => [other, Math.min(near.get(other) ?? 2.4, 2.4) - 0.4])) : near;
  if (!mustMatch) for (const other of seen) if (!values.has(other)) values.set(other, 2.4);
  // Nobody writes `+ 0`. That change is made by dropping the term.
  if (site.parent?.node.kind === "binary" && /^(?:[-+|^]|<<|>>>?)$/.test(site.parent.node.operator) && !named)
    values.delete(0n);
  // A constant that is written in several places is defined once, and usually with care.
  const bonus = named ? 0.3 - 0.6 * Number(editor.isTopical(named.name)) : 0;
  // Codes of one family differ from each other.
  const taken = (named ? siblingsOf(editor, named) : []).flatMap(([{ number: own }, cost]) =>
    own && cost < KINDRED ? own.value.aval : [],
  );
  const decoded = named ? [] : codesTestedElsewhere(editor, site);
  const clashOf = (other: bigint): number => {
    if (taken.includes(old) && !taken.includes(other)) return -1.2;
    // A decoder has one wire for each code. A code that many test for is a class, such as the R type.
    return !decoded.includes(old) && decoded.filter((code) => code === other).length === 1 ? 1.2 : 0;
  };
  for (const [other, cost] of values)
    if (other !== old && other >= 0n && other >> BigInt(width) === 0n)
      editor.respell(site, cost + bonus + clashOf(other), number, respell(number, other));
}
