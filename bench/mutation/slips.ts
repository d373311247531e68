/** The slips that can be made in one module, found in its syntax tree. */
import type { Random } from "../../core/testgen/random";
import { extentOf, replacing, type Extent, type TextEdit, type Token } from "../../core/verilog/syntax/source";
import type { SourceSet } from "../../core/verilog/syntax/source-set";
import type { ExpressionSyntax, ItemSyntax, ModuleSyntax, StatementSyntax } from "../../core/verilog/syntax/tree";
import { Names } from "./names";

export type SlipKind =
  | "operator"
  | "constant"
  | "name"
  | "negation"
  | "dropped term"
  | "dropped arm"
  | "dropped statement"
  | "swapped operands"
  | "bit range"
  | "width"
  | "port"
  | "sign"
  | "timing";

export interface Slip {
  readonly kind: SlipKind;
  readonly edit: TextEdit;
}

type Node = ExpressionSyntax | StatementSyntax | ItemSyntax;
type NodeOf<Kind> = Extract<Node, { kind: Kind }>;

/** What each operator is mistaken for. */
const OPERATORS: Readonly<Record<string, readonly string[] | undefined>> = {
  "+": ["-", "|"],
  "-": ["+"],
  "*": ["+"],
  "/": ["%"],
  "%": ["/"],
  "&": ["|", "&&"],
  "|": ["&", "^", "||"],
  "^": ["|", "&"],
  "&&": ["||"],
  "||": ["&&"],
  "==": ["!=", ">="],
  "!=": ["==", ">"],
  "===": ["!=="],
  "!==": ["==="],
  "<": ["<=", ">"],
  "<=": ["<", ">="],
  ">": [">=", "<"],
  ">=": [">", "<="],
  "<<": [">>"],
  ">>": ["<<", ">>>"],
  ">>>": ["<<"],
};
const HAS_TERMS = ["&&", "||", "&", "|", "+", "^"];
const IS_ORDERED = ["-", "<", ">", "<<", ">>", ">>>", "/", "%"];
const RADIXES: Readonly<Record<string, number>> = { b: 2, o: 8, d: 10, h: 16 };

const valueOf = (node?: ExpressionSyntax): number | undefined =>
  node?.kind === "number" && node.value.bval === 0n ? Number(node.value.aval) : undefined;

function textOf(extent: Extent): string {
  const { file, offset, end } = replacing(extent, "");
  return file.text.slice(offset, end);
}

class SlipFinder {
  readonly slips: Slip[] = [];
  private readonly positions: ReadonlyMap<Token, number>;
  private readonly names: Names;

  constructor(
    private readonly module: ModuleSyntax,
    sourceSet: SourceSet,
    private readonly random: Random,
  ) {
    this.positions = new Map(module.tokens.map((token, index) => [token, index]));
    this.names = new Names(module, sourceSet, random);
    this.visit(module.items);
    for (const token of module.tokens) {
      const other = this.names.otherMacro(token);
      if (other && token.call) this.add("name", token.call, other);
      if (token.kind === "posedge") this.add("timing", extentOf(token), "negedge");
      if (token.kind === "negedge") this.add("timing", extentOf(token), "posedge");
      if (token.kind === ">>>") this.add("sign", extentOf(token), ">>");
    }
  }

  private add(kind: SlipKind, at: Extent, text: string): void {
    this.slips.push({ kind, edit: replacing(at, text) });
  }

  private beside(token: Token, step: number): Token {
    return this.module.tokens[(this.positions.get(token) ?? 0) + step] ?? token;
  }

  /** The operator after an operand, which may be in brackets. */
  private tokenAfter({ last }: Extent): Token {
    let token = this.beside(last, 1);
    while (token.kind === ")") token = this.beside(token, 1);
    return token;
  }

  private visit(part: unknown): void {
    if (typeof part !== "object" || part === null || "gap" in part) return;
    if ("kind" in part && "first" in part && !this.enter(part as Node)) return;
    for (const child of Object.values(part)) this.visit(child);
  }

  /** Gives whether its parts are to be edited too. */
  private enter(node: Node): boolean {
    switch (node.kind) {
      case "process":
        return node.keyword !== "initial";
      case "opaque":
        return false;
      case "number":
        this.changeNumber(node);
        return false;
      case "name":
        this.changeName("name", node);
        return false;
      case "unary":
        if ("!~".includes(node.operator)) this.add("negation", extentOf(node.first), "");
        return true;
      case "binary":
        this.changeBinary(node);
        return true;
      case "conditional":
        this.changeConditional(node);
        return true;
      case "concatenation":
        this.changeConcatenation(node);
        return true;
      case "system":
        if (node.name === "$signed") this.add("sign", extentOf(node.first), "");
        return true;
      case "slice":
      case "index":
        return this.changeSelect(node);
      case "signals":
        this.changeWidth(node);
        this.visit(node.names.map(({ value }) => value));
        return false;
      case "instances":
        this.changePorts(node);
        return false;
      default:
        this.changeStatement(node);
        return true;
    }
  }

  private changeNumber(node: NodeOf<"number">): void {
    const [, prefix = "", base = "d", digits] = /^(\d*\s*'s?([bodh])\s*)?([\da-f_]+)$/i.exec(textOf(node)) ?? [];
    if (digits === undefined) return;
    const { aval, width } = node.value;
    const radix = RADIXES[base.toLowerCase()];
    const length = digits.replaceAll("_", "").length;
    const bits = Math.min(width, radix === 10 ? aval.toString(2).length : length * Math.log2(radix));
    const near = [aval + 1n, aval - 1n, aval ^ (1n << BigInt(this.random.below(bits)))];
    const value = this.random.pick(near.filter((one) => one >= 0n && one < 1n << BigInt(width)));
    this.add("constant", node, prefix + value.toString(radix).padStart(radix === 10 ? 1 : length, "0"));
  }

  private changeName(kind: SlipKind, node: NodeOf<"name">): void {
    const other = this.names.otherThan(node.name);
    if (other) this.add(kind, node, other);
  }

  private changeBinary(node: NodeOf<"binary">): void {
    const operator = this.tokenAfter(node.left);
    const left = textOf({ first: node.first, last: this.beside(operator, -1) });
    const right = textOf({ first: this.beside(operator, 1), last: node.last });
    const others = OPERATORS[operator.kind];
    if (others) this.add("operator", extentOf(operator), this.random.pick(others));
    if (IS_ORDERED.includes(operator.kind)) this.add("swapped operands", node, `${right} ${operator.text} ${left}`);
    if (!HAS_TERMS.includes(operator.kind)) return;
    this.add("dropped term", { first: operator, last: node.last }, "");
    const isChain = node.left.kind === "binary" && node.left.operator === node.operator;
    if (!isChain) this.add("dropped term", { first: node.first, last: operator }, "");
  }

  private changeConditional(node: NodeOf<"conditional">): void {
    const [question, colon] = [this.tokenAfter(node.condition), this.tokenAfter(node.then)];
    this.add("dropped arm", { first: node.first, last: colon }, "");
    if (node.otherwise.kind === "conditional") return;
    const arms = [
      { first: this.beside(colon, 1), last: node.last },
      { first: this.beside(question, 1), last: this.beside(colon, -1) },
    ];
    this.add("swapped operands", { first: arms[1].first, last: node.last }, arms.map(textOf).join(" : "));
  }

  private changeConcatenation(node: NodeOf<"concatenation">): void {
    const { count, parts } = node;
    if (count && parts.length === 1 && parts[0].kind === "index") this.add("sign", parts[0], "1'b0");
    if (parts.length < 2) return;
    const at = this.random.below(parts.length - 1);
    const [first, second] = parts.slice(at);
    if (this.beside(first.last, 2) === second.first)
      this.add("swapped operands", { first: first.first, last: second.last }, `${textOf(second)}, ${textOf(first)}`);
  }

  private changeSelect(node: NodeOf<"slice" | "index">): boolean {
    const [first, last] = node.kind === "slice" ? [node.left, node.right] : [node.index, node.index];
    const [high, low] = [valueOf(first), valueOf(last)];
    if (high === undefined || low === undefined || (node.kind === "slice" && node.mode !== ":")) return true;
    const step = low > 0 && (high === 31 || this.random.chance(0.5)) ? -1 : 1;
    const ranges = [`${high + step}:${low + step}`, `${high - 1}:${low}`, `${high}:${low + 1}`];
    const text = high <= low ? `${high + step}` : this.random.pick(ranges);
    this.add("bit range", { first: first.first, last: last.last }, text);
    this.visit(node.target);
    return false;
  }

  /** An array is left alone: with another shape, it is no longer found as the register file or a memory. */
  private changeWidth({ type, names }: NodeOf<"signals">): void {
    const range = type.dimensions.at(0);
    const high = valueOf(range?.left);
    if (!range || !high || names.some(({ dimensions }) => dimensions.length > 0)) return;
    if (this.random.chance(0.3)) this.add("width", range, "");
    else this.add("width", range.left, `${high === 31 && this.random.chance(0.3) ? 15 : high - 1}`);
  }

  private changePorts({ instances }: NodeOf<"instances">): void {
    for (const { connections } of instances)
      connections.forEach(({ name, value }, index) => {
        if (value?.kind !== "name") return this.visit(value);
        const next = connections.at(index + 1)?.value;
        if (name && this.random.chance(0.15)) return this.add("port", value, "");
        if (next?.kind !== "name" || !this.names.areAlike(value.name, next.name)) return this.changeName("port", value);
        const both = { first: value.first, last: next.last };
        const between = textOf(both).slice(value.name.length, -next.name.length);
        if (between.includes("\n")) this.add("port", value, next.name);
        else this.add("port", both, next.name + between + value.name);
      });
  }

  private changeStatement(node: Node): void {
    if (node.kind === "if") this.add("negation", node.condition, `!(${textOf(node.condition)})`);
    if (node.kind === "assignment" && node.operator.kind === "<=") this.add("timing", extentOf(node.operator), "=");
    const inner =
      node.kind === "block"
        ? node.statements
        : node.kind === "if"
          ? [node.then, node.otherwise]
          : node.kind === "case"
            ? node.arms.map(({ body }) => body)
            : [];
    for (const statement of inner)
      if (statement?.kind === "assignment")
        this.add("dropped statement", statement, statement.last.kind === ";" && node.kind !== "block" ? ";" : "");
    for (const { labels } of node.kind === "case" ? node.arms : [])
      for (const label of labels.slice(1))
        this.add("dropped arm", { first: this.beside(label.first, -1), last: label.last }, "");
  }
}

export function slipsIn(module: ModuleSyntax, sourceSet: SourceSet, random: Random): Slip[] {
  return new SlipFinder(module, sourceSet, random).slips;
}
