/** A wrong operator, operands or arms the wrong way round, a lost `!` or `$signed`, and brackets that were left out. */
import { extentOf } from "../../syntax/source";
import type { ExpressionSyntax } from "../../syntax/tree";
import { Tightness, tightnessOf, tightnessOfNode, type Editor, type Suspect } from "./editor";
import { junctionOf } from "./terms";

type Binary = ExpressionSyntax & { kind: "binary" };

/** The likeliest first. */
// prettier-ignore
const MISTAKEN_FOR: Readonly<Record<string, string | undefined>> = {
  "+": "- | ^ & *", "-": "+ ^ |", "*": "+ / -", "/": "% *", "%": "/ *",
  "&": "| ^ && + ~^", "|": "& ^ || + -", "^": "| & ~^ + -", "~^": "^ | &", "&&": "|| &", "||": "&& | ^",
  "==": "!= >= <= > < ===", "!=": "== > < >= <=", "===": "!== ==", "!==": "=== !=",
  "<": "<= > >= == !=", "<=": "< >= > ==", ">": ">= < <= != ==", ">=": "> <= < ==",
  "<<": ">> >>>", ">>": ">>> <<", ">>>": ">> <<",
};
const MINDS_SIGN = new Set(["<", "<=", ">", ">=", "*", "/", "%", ">>", ">>>"]);
const MINDS_ORDER = new Set(["<", "<=", ">", ">=", "-", "/", "%", "<<", ">>", ">>>"]);

const castOperand = (node: ExpressionSyntax): ExpressionSyntax | undefined =>
  node.kind === "system" && (node.name === "$signed" || node.name === "$unsigned") ? node.args[0] : undefined;

function editSigns(editor: Editor, site: Suspect, { operator, left, right }: Binary): void {
  const signed = (node: ExpressionSyntax): string => `$signed(${editor.text(castOperand(node) ?? node)})`;
  const [a, b] = [left, right].map(castOperand);
  if (operator.startsWith(">>")) {
    const shift = `${signed(left)} >>> ${editor.text(right, tightnessOf("+"))}`;
    editor.put(site, a || operator === ">>>" ? 0.8 : 2, shift, tightnessOf(operator));
    // Beside an unsigned arm of ?:, the shift is signed only if it is computed by itself.
    editor.put(site, a ? 1.2 : 2.6, `$signed(${shift})`);
    return;
  }
  const unsigned = [left, right].filter(
    (node) => node.kind !== "number" && !(node.kind === "system" && node.name === "$signed"),
  );
  if (unsigned.length > 0) {
    editor.replace(site, unsigned.length === 1 ? 0.8 : 1.6, ...unsigned.map((node) => [node, signed(node)] as const));
    if (right.kind === "number" && !right.isSigned)
      editor.replace(site, 1.8, [left, signed(left)], [right, `${right.value.aval}`]);
  }
  if (a && b)
    editor.replace(site, 1.4, [left, editor.text(a, Tightness.Unary)], [right, editor.text(b, Tightness.Unary)]);
}

/** `a | b & c` may be meant as `(a | b) & c`, and `a + b << 2` as `a + (b << 2)`. */
function editBrackets(editor: Editor, site: Suspect, { operator, left, right }: Binary): void {
  const { view } = editor;
  const enclose = (inner: Binary, from: ExpressionSyntax, to: ExpressionSyntax): void => {
    const [start, end] = [editor.bracketed(from), editor.bracketed(to)];
    // The bracket beside the operator that changes its meaning comes first, as that is the line to look at.
    const pieces = [
      [start, `(${view.textOf(start)}`],
      [end, `${view.textOf(end)})`],
    ] as const;
    if (!editor.isBracketed(inner)) editor.replace(site, 1.6, ...(inner === right ? pieces.toReversed() : pieces));
  };
  const text = (node: ExpressionSyntax): string => view.textOf(editor.bracketed(node));
  if (right.kind === "binary" && right.operator !== operator) {
    enclose(right, left, right.left);
    editor.put(
      site,
      3.2,
      `(${text(left)} ${operator} ${text(right.left)}) ${right.operator} ${text(right.right)}`,
      tightnessOf(right.operator),
    );
  }
  if (left.kind === "binary" && (left.operator !== operator || operator === "-")) {
    enclose(left, left.right, right);
    editor.put(
      site,
      3.2,
      `${text(left.left)} ${left.operator} (${text(left.right)} ${operator} ${text(right)})`,
      tightnessOf(left.operator),
    );
  }
}

function editBinary(editor: Editor, site: Suspect, node: Binary): void {
  const { operator, left, right } = node;
  const [, token] = editor.view.neighboursOf(editor.bracketed(left));
  const others = MISTAKEN_FOR[operator]?.split(" ") ?? [];
  for (const [rank, other] of (site.role === "loop" ? others.slice(0, Number(operator === "<")) : others).entries())
    if (token) editor.respell(site, 1.3 + 0.5 * Math.min(rank, 3), extentOf(token), other);
  if (site.role === "loop") return;
  if (MINDS_ORDER.has(operator)) {
    const [a, b] = [left, right].map((one) => editor.bracketed(one));
    editor.replace(site, 1.9, [a, editor.view.textOf(b)], [b, editor.view.textOf(a)]);
    if (left.kind === "system" && left.args[0] && operator.startsWith(">>") && right.kind === "name")
      editor.replace(site, 2.6, [left.args[0], right.name], [right, editor.text(left.args[0], Tightness.Unary)]);
  }
  if (MINDS_SIGN.has(operator)) editSigns(editor, site, node);
  editBrackets(editor, site, node);
}

function editConditional(editor: Editor, site: Suspect, node: ExpressionSyntax & { kind: "conditional" }): void {
  const { condition, then, otherwise } = node;
  const swap = (cost: number, ...pairs: (readonly [ExpressionSyntax, ExpressionSyntax])[]): void =>
    editor.replace(
      site,
      cost,
      ...pairs.flatMap(([a, b]) => [
        [a, editor.text(b, Number(a === condition))] as const,
        [b, editor.text(a, Number(a === condition))] as const,
      ]),
    );
  if (otherwise.kind !== "conditional") return swap(1.6, [then, otherwise]);
  // Which of two comes first matters where both can be true, as when two stages hold a register.
  swap(2, [condition, otherwise.condition], [then, otherwise.then]);
  swap(2.6, [then, otherwise.then]);
}

export function editOperator(editor: Editor, site: Suspect): void {
  const { node, role, parent } = site;
  if (role === "target" || role === "fixed") return;
  if (node.kind === "binary") editBinary(editor, site, node);
  if (role === "loop") return;
  if (node.kind === "conditional") editConditional(editor, site, node);
  const [width, cast] = [editor.view.widthOf(node), castOperand(node)];
  if (cast && node.kind === "system") {
    editor.put(site, 1.8, editor.text(cast), tightnessOfNode(cast));
    if (node.name === "$unsigned") editor.put(site, 1.2, `$signed(${editor.text(cast)})`);
  }
  if (node.kind === "unary") {
    editor.put(
      site,
      1.3,
      editor.view.textOf(editor.bracketed(node.operand)),
      editor.isBracketed(node.operand) ? Tightness.Primary : tightnessOfNode(node.operand),
    );
    const others = editor.view.widthOf(node.operand) === 1 ? [] : ["~", "!", "|", "&", "~|", "-"];
    for (const other of others) if (other !== node.operator) editor.respell(site, 2.2, extentOf(node.first), other);
  } else if (
    node.kind !== "number" &&
    parent?.node.kind !== "unary" &&
    !(node.kind === "binary" && /^[=!]=/.test(node.operator))
  ) {
    const isLeaf = node.kind === "name" || node.kind === "index";
    const negation = role === "truth" ? "!" : "~";
    if (node.kind !== "conditional")
      editor.put(
        site,
        (width === 1 || role === "truth" ? 2.1 : 3.4) +
          (isLeaf ? 0 : 0.8) +
          Number(role === "value" || junctionOf(parent?.node) === "or"),
        negation + editor.text(node, Tightness.Unary),
        Tightness.Unary,
      );
  }
  if (
    width < 16 ||
    (role !== "value" && role !== "arm" && parent?.node.kind !== "binary") ||
    node.kind === "conditional" ||
    node.kind === "number"
  )
    return;
  for (const [operator, amount, cost] of [
    ["+", 4, 3.6],
    ["<<", 2, 3.8],
    ["+", 8, 3.9],
    ["-", 4, 4.4],
    [">>", 2, 4.6],
    ["+", 1, 4.8],
    ["<<", 16, 4.4],
  ] as const)
    editor.put(
      site,
      cost,
      `${editor.text(node, tightnessOf("+") + Number(operator !== "+" && operator !== "-"))} ${operator} ${amount}`,
      tightnessOf(operator),
    );
}
