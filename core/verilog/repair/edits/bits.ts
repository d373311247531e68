/** The wrong bits of a wire, and the wrong extension of a value. */
import type { ExpressionSyntax } from "../../syntax/tree";
import { siblingsOf } from "./constants";
import type { Editor, Suspect } from "./editor";

type Slice = ExpressionSyntax & { kind: "slice" };
type Concatenation = ExpressionSyntax & { kind: "concatenation" };

const numberOf = (node: ExpressionSyntax | undefined): number =>
  node?.kind === "number" ? Number(node.value.aval) : NaN;

function editRange(editor: Editor, site: Suspect, { target, left, right }: Slice): void {
  const { view, evidence } = editor;
  const range = { first: left.first, last: right.last };
  const named = view.constants.get(view.textOf(range));
  if (named) for (const [{ name }, cost] of siblingsOf(editor, named)) editor.replace(site, 0.6 + cost, [range, name]);
  const [high, low] = [numberOf(left), numberOf(right)];
  if (!(high >= low)) return;
  const declared = target.kind === "name" ? view.wires.get(target.name)?.signals[0].type.vector?.range : undefined;
  const top = declared?.left ?? view.widthOf(target) - 1;
  const offer = (cost: number, newHigh: number, newLow: number): void => {
    if (newLow >= 0 && newHigh >= newLow && newHigh <= top && (newHigh !== high || newLow !== low))
      editor.respell(site, cost + (named ? 0.8 : 0), range, `${newHigh}:${newLow}`);
  };
  const width = high - low + 1;
  for (const [usualHigh, usualLow] of evidence.usualRanges) {
    const isAsWide = usualHigh - usualLow + 1 === width;
    if (isAsWide || usualHigh === high || usualLow === low) offer(isAsWide ? 1.4 : 2.2, usualHigh, usualLow);
  }
  for (const sign of [1, -1]) {
    offer(1.9, high + sign, low + sign);
    offer(sign > 0 ? 1.8 : 2.2, high + sign, low);
    offer(2.2, high, low + sign);
    offer(2.5, high + 2 * sign, low + 2 * sign);
    offer(2.8, high + 2 * sign, low);
    offer(2.8, high, low + 2 * sign);
    for (const times of [1, 2, 3]) offer(1.6 + 0.4 * times, high + sign * times * width, low + sign * times * width);
  }
  const assigned = site.role === "value" ? view.index.assignedWidths.get(site.owner.last) : undefined;
  if (assigned) offer(1.5, low + assigned - 1, low);
  editor.put(site, 3, editor.text(target));
}

function editIndex(editor: Editor, site: Suspect, { target, index }: ExpressionSyntax & { kind: "index" }): void {
  const [bit, width] = [numberOf(index), editor.view.widthOf(target)];
  if (Number.isNaN(bit)) return;
  // The sign of a byte, a half or a word is the bit that is most often wanted.
  const others = new Map([
    ...[bit - 1, bit + 1, 0].map((one) => [one, 2] as const),
    ...[7, 15, 23, 31, width - 1].map((one) => [one, 1.6] as const),
  ]);
  for (const [other, cost] of others)
    if (other !== bit && other >= 0 && other < width) editor.respell(site, cost, index, `${other}`);
}

/** Its top bit, if that can be written. */
function signOf(editor: Editor, node: ExpressionSyntax): string | undefined {
  if (node.kind === "slice" && node.mode === ":") {
    const high = numberOf(node.left);
    return `${editor.text(node.target)}[${Number.isNaN(high) ? editor.text(node.left) : high}]`;
  }
  if (node.kind === "slice")
    return `${editor.text(node.target)}[${editor.text(node.left)} + ${numberOf(node.right) - 1}]`;
  const width = editor.view.widthOf(node);
  return width > 1 && (node.kind === "name" || node.kind === "index")
    ? `${editor.text(node)}[${width - 1}]`
    : undefined;
}

function editConcatenation(editor: Editor, site: Suspect, node: Concatenation): void {
  const { view } = editor;
  const { parts, count } = node;
  if (count) {
    const times = numberOf(count);
    for (const other of [times + 1, times - 1, times + 2, times - 2, times + 8, times - 8, times * 2, 32])
      if (other > 0 && other !== times) editor.respell(site, 2.6, count, `${other}`);
    return;
  }
  for (let at = 1; at < parts.length; at++)
    editor.replace(site, 2.3, [parts[at - 1], editor.text(parts[at])], [parts[at], editor.text(parts[at - 1])]);
  if (parts.length < 2 || site.role === "target") return;
  const [[filler, value], last] = [parts, parts[parts.length - 1]];
  const [width, sign] = [view.widthOf(filler), signOf(editor, value)];
  if (width > 0 && (filler.kind === "number" || filler.kind === "concatenation")) {
    if (sign) editor.replace(site, 1.2, [filler, `{${width}{${sign}}}`]);
    if (filler.kind !== "number") editor.replace(site, 1.3, [filler, `${width}'b0`]);
  }
  if (last.kind !== "number") editor.replace(site, 3, [last, `${editor.text(last)}, 2'b00`]);
  else
    editor.replace(site, 3, [
      { first: parts[parts.length - 2].first, last: last.last },
      editor.text(parts[parts.length - 2]),
    ]);
  for (const part of parts)
    if (part.kind === "number" && part.isSized && part.value.aval === 0n)
      for (const other of [part.value.width + 1, part.value.width - 1])
        if (other > 0) editor.respell(site, 2.8, part, `${other}'b0`);
}

export function editBits(editor: Editor, site: Suspect): void {
  const { node, role, parent, owner } = site;
  const { view } = editor;
  if (role === "loop") return;
  if (node.kind === "slice" && node.mode === ":") editRange(editor, site, node);
  else if (node.kind === "index") editIndex(editor, site, node);
  else if (node.kind === "concatenation") editConcatenation(editor, site, node);
  if (role === "target" || role === "fixed") return;
  const [width, sign, around] = [view.widthOf(node), signOf(editor, node), parent?.node];
  if (
    node.kind === "name" &&
    width > 5 &&
    around?.kind === "binary" &&
    around.right === node &&
    /<<|>>/.test(around.operator)
  )
    editor.put(site, 1.4, `${node.name}[4:0]`);
  const isWidened =
    role === "arm" ||
    (role === "value" && (view.index.assignedWidths.get(owner.last) ?? 0) === 32) ||
    around?.kind === "binary";
  if (sign && isWidened && (width === 8 || width === 16))
    editor.put(site, 2.6, `{{${32 - width}{${sign}}}, ${editor.text(node)}}`);
}
