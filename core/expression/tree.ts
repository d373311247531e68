/** `offset` and `length` locate the node's own token in the text. */
export type Expression = Place & {
  /** As it was written, for a whole operand or condition. */
  readonly source?: string;
} & (
    | { readonly kind: "number"; readonly value: number }
    | { readonly kind: "name"; readonly name: string }
    | { readonly kind: "memory"; readonly size: 1 | 2 | 4; readonly address: Expression }
    | { readonly kind: "unary"; readonly operator: string; readonly operand: Expression }
    | { readonly kind: "binary"; readonly operator: string; readonly left: Expression; readonly right: Expression }
    | { readonly kind: "choice"; readonly condition: Expression; readonly yes: Expression; readonly no: Expression }
    | { readonly kind: "call"; readonly name: string; readonly operands: readonly Expression[] }
    | { readonly kind: "slice"; readonly operand: Expression; readonly msb: number; readonly lsb: number }
    /** `GPR[number]`, which only a `does` has. */
    | { readonly kind: "register"; readonly number: Expression }
    /** The index or the accumulator of a loop around it. */
    | { readonly kind: "local"; readonly name: string }
    | Loop
  );

/** For each `index` from `first` to `last`, `body` gives the accumulator's next value. The last one is the result. */
export interface Loop {
  readonly kind: "loop";
  readonly index: string;
  readonly first: number;
  readonly last: number;
  readonly accumulator: string;
  readonly initial: Expression;
  readonly body: Expression;
}

export interface Place {
  readonly offset: number;
  readonly length: number;
}

export interface Assignment {
  readonly target: Expression;
  readonly value: Expression;
}

export class ExpressionError extends Error implements Place {
  readonly offset: number;
  readonly length: number;

  constructor(message: string, place: Place) {
    super(message);
    this.offset = place.offset;
    this.length = place.length;
  }
}

export function childrenOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case "number":
    case "name":
    case "local":
      return [];
    case "register":
      return [node.number];
    case "loop":
      return [node.initial, node.body];
    case "memory":
      return [node.address];
    case "unary":
    case "slice":
      return [node.operand];
    case "binary":
      return [node.left, node.right];
    case "choice":
      return [node.condition, node.yes, node.no];
    case "call":
      return node.operands;
  }
}

/** The node and all below it, operands before their operator. */
export function nodesOf(node: Expression): Expression[] {
  return [...childrenOf(node).flatMap(nodesOf), node];
}

/** A copy with each node passed through `replace`, operands before their operator. */
export function rewrite(node: Expression, replace: (node: Expression) => Expression): Expression {
  const inner = (child: Expression): Expression => rewrite(child, replace);
  switch (node.kind) {
    case "number":
    case "name":
    case "local":
      return replace(node);
    case "register":
      return replace({ ...node, number: inner(node.number) });
    case "loop":
      return replace({ ...node, initial: inner(node.initial), body: inner(node.body) });
    case "memory":
      return replace({ ...node, address: inner(node.address) });
    case "unary":
    case "slice":
      return replace({ ...node, operand: inner(node.operand) });
    case "binary":
      return replace({ ...node, left: inner(node.left), right: inner(node.right) });
    case "choice":
      return replace({ ...node, condition: inner(node.condition), yes: inner(node.yes), no: inner(node.no) });
    case "call":
      return replace({ ...node, operands: node.operands.map(inner) });
  }
}

/** The values that a nest of `? :` chooses between. */
export function armsOf(node: Expression): Expression[] {
  return node.kind === "choice" ? [node.yes, node.no].flatMap(armsOf) : [node];
}

export function isName(node: Expression, ...names: string[]): boolean {
  return node.kind === "name" && names.includes(node.name);
}

export function isNumber(node: Expression, value: number): boolean {
  return node.kind === "number" && node.value === value;
}

/** The `x` of `name(x)`, if the node is such a call. */
export function operandOfCall(node: Expression, name: string): Expression | undefined {
  return node.kind === "call" && node.name === name && node.operands.length === 1 ? node.operands[0] : undefined;
}

const KEEP_SIGN = new Set(["+", "-", "*", "/", "%", "~"]);

/** `signed(x)` is signed, and so is arithmetic on it. */
export function isSigned(node: Expression): boolean {
  switch (node.kind) {
    case "call":
      return node.name === "signed" || ((node.name === "max" || node.name === "min") && node.operands.some(isSigned));
    case "loop":
      return isSigned(node.body);
    case "unary":
      return KEEP_SIGN.has(node.operator) && isSigned(node.operand);
    case "binary":
      return (KEEP_SIGN.has(node.operator) || node.operator === "<<" || node.operator === ">>") && worksSigned(node);
    case "choice":
      return isSigned(node.yes) || isSigned(node.no);
    default:
      return false;
  }
}

/** One signed operand makes the operation signed; a shift's count does not. */
export function worksSigned({ operator, left, right }: Expression & { kind: "binary" }): boolean {
  return isSigned(left) || (operator !== "<<" && operator !== ">>" && isSigned(right));
}

export function isComparison(node: Expression): boolean {
  return node.kind === "binary" && /^(?:[<>=!]=|[<>])$/.test(node.operator);
}
