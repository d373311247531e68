/** Mistakes that students often make in a datapath, as changes to the tree of what an instruction does. */
import { msg } from "../../base/l10n";
import { dependsOnSign } from "../../expression/compile";
import { isName, operandOfCall, rewrite, type Expression } from "../../expression/tree";
import { effectsOfAssignments, type Effects } from "../../isa/effects";

export interface Mistake {
  /** What the node becomes in a CPU with this mistake; undefined where it stays. */
  change(node: Expression): Expression | undefined;
  /** Pass it through `t`, with the mnemonic. */
  readonly hint: string;
}

export const ZERO_EXTENDED = msg("This fits a zero-extended immediate. {0} extends the sign of its immediate.");
export const SIGN_EXTENDED = msg(
  "This fits a sign-extended immediate. {0} fills the upper half of its immediate with zeros.",
);

function call(name: string, operand: Expression): Expression {
  return { kind: "call", name, operands: [operand], offset: operand.offset, length: operand.length };
}

const isImmediate = (node: Expression): boolean => isName(node, "imm");
const isLoad = (node: Expression): boolean => node.kind === "memory";

function withoutSext(node: Expression, applies: (operand: Expression) => boolean): Expression | undefined {
  const operand = operandOfCall(node, "sext");
  return operand && applies(operand) ? operand : undefined;
}

/** Extending twice would change nothing, so a value that has its `sext` keeps just the one. */
function withSext(node: Expression, applies: (operand: Expression) => boolean): Expression | undefined {
  if (applies(node)) return call("sext", node);
  return withoutSext(node, (operand) => withoutSext(operand, applies) !== undefined);
}

const signed = (node: Expression): Expression => call("signed", node);
const unsigned = (node: Expression): Expression => operandOfCall(node, "signed") ?? node;

function withShifted(node: Expression, change: (operand: Expression) => Expression): Expression | undefined {
  return node.kind === "binary" && node.operator === ">>" ? { ...node, left: change(node.left) } : undefined;
}

/** For comparisons, divisions and products, whose result depends on whether their operands are signed. */
function withOperands(node: Expression, change: (operand: Expression) => Expression): Expression | undefined {
  if (node.kind === "call" && node.name === "mulhi") return { ...node, operands: node.operands.map(change) };
  const applies = node.kind === "binary" && node.operator !== ">>" && dependsOnSign(node.operator);
  return applies ? { ...node, left: change(node.left), right: change(node.right) } : undefined;
}

// prettier-ignore
export const KNOWN_MISTAKES: readonly Mistake[] = [
  { change: (node) => withoutSext(node, isImmediate), hint: ZERO_EXTENDED },
  { change: (node) => withSext(node, isImmediate), hint: SIGN_EXTENDED },
  { change: (node) => withoutSext(node, isLoad), hint: msg("This fits a zero-extended load. {0} extends the sign of what it loads.") },
  { change: (node) => withSext(node, isLoad), hint: msg("This fits a sign-extended load. {0} fills the upper bits with zeros.") },
  { change: (node) => withShifted(node, unsigned), hint: msg("This fits a shift that fills with zeros. {0} fills with the sign bit; in Verilog, >>> does so only on a $signed value.") },
  { change: (node) => withShifted(node, signed), hint: msg("This fits a shift that fills with the sign bit. {0} fills with zeros.") },
  { change: (node) => withOperands(node, unsigned), hint: msg("This fits unsigned operands. {0} takes its operands as signed.") },
  { change: (node) => withOperands(node, signed), hint: msg("This fits signed operands. {0} takes its operands as unsigned.") },
];

export function withMistake(effects: Effects, mistake: Mistake): Effects {
  const changed = (node: Expression): Expression => rewrite(node, (part) => mistake.change(part) ?? part);
  return effectsOfAssignments(
    Object.values(effects).map(({ target, value }) => ({
      target: target.kind === "memory" ? { ...target, address: changed(target.address) } : target,
      value: changed(value),
    })),
  );
}
