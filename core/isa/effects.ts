import { dependsOnSign } from "../expression/compile";
import { parseAssignments } from "../expression/parse";
import { ExpressionError, nodesOf, worksSigned, type Assignment, type Expression } from "../expression/tree";
import { t } from "../base/l10n";
import { generalRegister } from "./registers";

/** One assignment of a `does`. In `x = c ? v : x` the second arm writes nothing. */
export interface Effect extends Assignment {
  /** True for an arm of `value` that leaves the target alone. */
  keeps(arm: Expression): boolean;
  /** The parts of `value` that are really evaluated. */
  readonly inputs: readonly Expression[];
}

/** What an instruction writes. All of it is worked out from the old values, as in hardware. */
export type Effects = { readonly [Target in "register" | "hi" | "lo" | "pc" | "memory"]?: Effect };

/** One spelling for expressions that mean the same, to compare them by. A signed operator ends in `s`. */
export function spell(node: Expression): string {
  switch (node.kind) {
    case "number":
      return `${node.value}`;
    case "name": {
      const register = generalRegister(node.name);
      return register !== undefined ? `$${register}` : node.name === "offset" ? "imm" : node.name;
    }
    case "memory":
      return `mem${8 * node.size}[${spell(node.address)}]`;
    case "unary":
      return node.operator + spell(node.operand);
    case "binary": {
      const sign = dependsOnSign(node.operator) && worksSigned(node) ? "s" : "";
      const operands = [spell(node.left), spell(node.right)];
      if (["+", "&", "|", "^", "==", "!="].includes(node.operator)) operands.sort(leftOperandFirst);
      return `(${operands.join(` ${node.operator.replace(">>>", ">>")}${sign} `)})`;
    }
    case "choice": {
      const [condition, yes, no] = [node.condition, node.yes, node.no].map(spell);
      const isFlag = yes === "1" && no === "0" && node.condition.kind === "binary" && node.condition.operator === "<";
      return isFlag ? condition : `(${condition} ? ${yes} : ${no})`;
    }
    case "call":
      return node.name === "signed" ? spell(node.operands[0]) : `${node.name}(${node.operands.map(spell).join(", ")})`;
    case "slice":
      return `${spell(node.operand)}[${node.msb}:${node.lsb}]`;
  }
}

function leftOperandFirst(a: string, b: string): number {
  const isLeft = (text: string): number => +(text === "rs" || text === "pc");
  return isLeft(b) - isLeft(a);
}

export function isRegisterName(name: string): boolean {
  return name === "rs" || name === "rt" || name === "rd" || generalRegister(name) !== undefined;
}

function targetOf(node: Expression): keyof Effects {
  if (node.kind === "memory") return "memory";
  if (node.kind === "name" && isRegisterName(node.name)) return "register";
  if (node.kind === "name" && (node.name === "hi" || node.name === "lo" || node.name === "pc")) return node.name;
  throw new ExpressionError(t("Only a register, hi, lo, pc or memory can be assigned."), node);
}

function inputsOf(value: Expression, keeps: Effect["keeps"]): Expression[] {
  if (keeps(value)) return [];
  return value.kind === "choice"
    ? [value.condition, ...inputsOf(value.yes, keeps), ...inputsOf(value.no, keeps)]
    : [value];
}

export function effectsOf(does: string): Effects {
  const effects: { -readonly [Target in keyof Effects]: Effect } = {};
  for (const { target, value } of parseAssignments(does)) {
    const kind = targetOf(target);
    if (effects[kind]) {
      const message = t(
        "An instruction can write one general register, one place in memory, hi, lo and pc, each once.",
      );
      throw new ExpressionError(message, target);
    }
    const unchanged = kind === "pc" ? ["pc", "next", "(pc + 4)"] : [spell(target)];
    const keeps = (arm: Expression): boolean => arm !== value && unchanged.includes(spell(arm));
    effects[kind] = { target, value, keeps, inputs: inputsOf(value, keeps) };
  }
  return effects;
}

/** Every node that is evaluated for these effects, a store's address included. */
export function evaluatedNodes(...effects: (Effect | undefined)[]): Expression[] {
  return effects.flatMap((effect) => {
    if (!effect) return [];
    return [...(effect.target.kind === "memory" ? [effect.target.address] : []), ...effect.inputs].flatMap(nodesOf);
  });
}

export function readsMemory(...effects: (Effect | undefined)[]): boolean {
  return evaluatedNodes(...effects).some(({ kind }) => kind === "memory");
}

/** The access whose address the ALU works out. */
export function mainAccess(effects: Effects): (Expression & { kind: "memory" }) | undefined {
  const candidates = [...evaluatedNodes(...Object.values(effects)), effects.memory?.target];
  return candidates.find((node) => node?.kind === "memory");
}

export function namesIn(nodes: readonly Expression[]): Set<string> {
  return new Set(nodes.flatMap((node) => (node.kind === "name" ? [node.name] : [])));
}

function decides(node: Expression): boolean {
  return node.kind === "choice" || (node.kind === "binary" && /^(==|!=|[<>]=?|&&|\|\|)$/.test(node.operator));
}

/** Whether a next pc depends on a test, be it at the top or, as in `pc + 4 + (c ? 8 : 0)`, further in. */
export function isConditional(value: Expression): boolean {
  return nodesOf(value).some(decides);
}
