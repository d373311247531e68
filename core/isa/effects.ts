/**
 * The one reader of an instruction's `does`. The text is parsed once into effects, one for each place that is written.
 * Names that mean the same become one name here, so whatever asks what an instruction does looks at these trees and never
 * at the text: `offset` is `imm`, except that `pc = offset` and `pc = target` mean the addresses that those fields name.
 */
import { t } from "../base/l10n";
import { dependsOnSign } from "../expression/compile";
import { parseExpression } from "../expression/parse";
import { parseStatements, type Statements } from "../expression/statements";
import {
  childrenOf,
  ExpressionError,
  isName,
  isNumber,
  nodesOf,
  rewrite,
  worksSigned,
  type Assignment,
  type Expression,
} from "../expression/tree";
import { CHOSEN, REGISTER_NUMBERS } from "./chosen-registers";
import { generalRegister } from "./registers";

/** Whether a place is written this time, and with what. In `x = c ? v : x` the second arm keeps it as it is. */
export type Update =
  | { readonly kind: "keep" }
  | { readonly kind: "write"; readonly value: Expression }
  | { readonly kind: "choice"; readonly condition: Expression; readonly yes: Update; readonly no: Update };

/** One assignment of a `does`. */
export interface Effect extends Assignment {
  readonly update: Update;
  /** The parts of `value` that are really evaluated. */
  readonly inputs: readonly Expression[];
}

/** The fields of a word that a `does` may name, and that are narrower than a word. */
export const FIELD_WIDTHS: ReadonlyMap<string, number> = new Map(Object.entries({ imm: 16, sa: 5, target: 26 }));

/** What an instruction writes. All of it is worked out from the old values, as in hardware. */
export type Effects = { readonly [Target in "register" | "hi" | "lo" | "pc" | "memory" | "nullify"]?: Effect };

/** One spelling for expressions that mean the same, to compare them by. A signed operator ends in `s`. */
export function spell(node: Expression): string {
  switch (node.kind) {
    case "number":
      return `${node.value}`;
    case "name": {
      const register = generalRegister(node.name);
      return register !== undefined ? `$${register}` : node.name;
    }
    case "local":
      return node.name;
    case "loop": {
      const { index, first, last, accumulator, initial, body } = node;
      return `fold(${index} from ${first} to ${last}, ${accumulator} = ${spell(initial)}, ${spell(body)})`;
    }
    case "register":
      return `${CHOSEN}[${spell(node.number)}]`;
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
  if (node.kind === "register" || (node.kind === "name" && isRegisterName(node.name))) return "register";
  if (isName(node, "nullify")) return "nullify";
  if (node.kind === "name" && (node.name === "hi" || node.name === "lo" || node.name === "pc")) return node.name;
  throw new ExpressionError(t("Only a register, hi, lo, pc or memory can be assigned."), node);
}

const ADDRESS_NAMES = new Map(Object.entries({ offset: "branch_target", target: "jump_target" }));

function withFieldsAsAddresses(arm: Expression): Expression {
  if (arm.kind === "choice") return { ...arm, yes: withFieldsAsAddresses(arm.yes), no: withFieldsAsAddresses(arm.no) };
  return arm.kind === "name" ? { ...arm, name: ADDRESS_NAMES.get(arm.name) ?? arm.name } : arm;
}

function usualName(node: Expression): string | undefined {
  if (node.kind !== "register") return isName(node, "offset") ? "imm" : undefined;
  const { number } = node;
  if (number.kind === "number") return `$${number.value & 31}`;
  return number.kind === "name" ? REGISTER_NUMBERS.get(number.name) : undefined;
}

function withUsualNames(node: Expression): Expression {
  return rewrite(node, (part) => {
    const name = usualName(part);
    return name ? { ...part, kind: "name", name } : part;
  });
}

const KEEP: Update = { kind: "keep" };

/** `unchanged` spells the values that, as an arm of a choice, leave the place alone. */
function updateOf(value: Expression, unchanged: readonly string[]): Update {
  if (value.kind !== "choice") return { kind: "write", value };
  const [yes, no] = [value.yes, value.no].map((arm) =>
    unchanged.includes(spell(arm)) ? KEEP : updateOf(arm, unchanged),
  );
  return { kind: "choice", condition: value.condition, yes, no };
}

function inputsOf(update: Update): Expression[] {
  if (update.kind !== "choice") return update.kind === "write" ? [update.value] : [];
  return [update.condition, ...inputsOf(update.yes), ...inputsOf(update.no)];
}

/** In `pc + 4 + (c ? 8 : 0)` the test is inside the sum, so only the result can tell that the branch is not taken. */
function withInnerTests(update: Update): Update {
  if (update.kind === "choice") return { ...update, yes: withInnerTests(update.yes), no: withInnerTests(update.no) };
  if (update.kind === "keep" || !isConditional(update.value)) return update;
  const { value: left } = update;
  const { offset, length } = left;
  const condition: Expression = {
    kind: "binary",
    operator: "!=",
    left,
    right: parseExpression("pc + 4"),
    offset,
    length,
  };
  return { kind: "choice", condition, yes: update, no: KEEP };
}

/** Throws an ExpressionError. */
export function effectsOfAssignments(assignments: readonly Assignment[]): Effects {
  const effects: { -readonly [Target in keyof Effects]: Effect } = {};
  for (const written of assignments) {
    const kind = targetOf(written.target);
    if (effects[kind]) {
      const message = t(
        "An instruction can write one general register, one place in memory, hi, lo and pc, each once.",
      );
      throw new ExpressionError(message, written.target);
    }
    const isPc = kind === "pc";
    const target = withUsualNames(written.target);
    const value = withUsualNames(isPc ? withFieldsAsAddresses(written.value) : written.value);
    const update = updateOf(value, isPc ? ["pc", "next", "(pc + 4)"] : [spell(target)]);
    effects[kind] = {
      target,
      value,
      update: isPc ? withInnerTests(update) : update,
      inputs: inputsOf(update),
    };
  }
  return effects;
}

const OTHER_NAMES = "sa imm offset target pc next branch_target jump_target hi lo nullify let".split(" ");

/** Throws an ExpressionError. */
export function parseDoes(does: string): Statements {
  return parseStatements(
    does,
    (name) => isRegisterName(name) || REGISTER_NUMBERS.has(name) || name === CHOSEN || OTHER_NAMES.includes(name),
  );
}

const parsed = new WeakMap<object, Effects>();

/** None for an instruction with no `does`. Throws an ExpressionError for a machine file's that has not been checked. */
export function effectsOf(instruction: { readonly does?: string }): Effects {
  const effects = parsed.get(instruction) ?? effectsOfAssignments(parseDoes(instruction.does ?? "").assignments);
  parsed.set(instruction, effects);
  return effects;
}

/** Whether two instructions do the same, however it is written. */
export function haveSameEffects(a: Effects, b: Effects): boolean {
  const spelt = (effects: Effects): string =>
    Object.values(effects)
      .map(({ target, value }) => `${spell(target)} = ${spell(value)}`)
      .sort()
      .join();
  return spelt(a) === spelt(b);
}

/** Every node that is evaluated for these effects, a store's address and a chosen register's number included. */
export function evaluatedNodes(...effects: (Effect | undefined)[]): Expression[] {
  return effects.flatMap((effect) => {
    if (!effect) return [];
    return [...childrenOf(effect.target), ...effect.inputs].flatMap(nodesOf);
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

/** How the destination is named: `rd`, `$31`, or CHOSEN. */
export function destinationName({ register }: Effects): string | undefined {
  return register && (register.target.kind === "register" ? CHOSEN : spell(register.target));
}

/** The number of the register that is written, where a value chooses it. */
export function chosenDestination({ register }: Effects): Expression | undefined {
  return register?.target.kind === "register" ? register.target.number : undefined;
}

/** The numbers of the registers that are read, where a value chooses them. */
export function chosenSources(...effects: (Effect | undefined)[]): Expression[] {
  return evaluatedNodes(...effects).flatMap((node) => (node.kind === "register" ? [node.number] : []));
}

export function namesIn(nodes: readonly Expression[]): Set<string> {
  return new Set(nodes.flatMap((node) => (node.kind === "name" ? [node.name] : [])));
}

/** The names that the effects read, such as `rs`, `imm` and `hi`. */
export function namesReadBy(effects: Effects): Set<string> {
  return namesIn(evaluatedNodes(...Object.values(effects)));
}

function mentionsImmediate(node: Expression): boolean {
  return nodesOf(node).some((part) => isName(part, "imm"));
}

export function extendsSignOfImmediate(effects: Effects): boolean {
  return evaluatedNodes(...Object.values(effects)).some(
    (node) => node.kind === "call" && node.name === "sext" && isImmediate(node.operands[0]),
  );
}

/** `imm`, perhaps cut or shifted; not a word that is loaded from an address with `imm` in it. */
function isImmediate(node: Expression): boolean {
  if (node.kind === "slice") return isImmediate(node.operand);
  return node.kind === "binary" ? isImmediate(node.left) : isName(node, "imm");
}

/** Whether the immediate becomes an upper half, as in lui, so that its extension makes no difference. */
export function shiftsImmediateToTop(effects: Effects): boolean {
  return evaluatedNodes(...Object.values(effects)).some(
    (node) =>
      node.kind === "binary" && node.operator === "<<" && isNumber(node.right, 16) && mentionsImmediate(node.left),
  );
}

/** Whether an access drops bits of its address, so that an unaligned one may be meant. */
export function masksAddress(effects: Effects): boolean {
  return [...evaluatedNodes(...Object.values(effects)), effects.memory?.target]
    .flatMap((node) => (node?.kind === "memory" ? nodesOf(node.address) : []))
    .some((node) => node.kind === "binary" && ["&", ">>", ">>>"].includes(node.operator));
}

/** A jump or branch that leaves a return address in a register. */
export function isCall({ pc, register }: Effects): boolean {
  return pc !== undefined && register !== undefined;
}

const TESTS = new Set(["==", "!=", "<", "<=", ">", ">=", "&&", "||"]);

function decides(node: Expression): boolean {
  return node.kind === "choice" || (node.kind === "binary" && TESTS.has(node.operator));
}

/** Whether a next pc depends on a test, be it at the top or, as in `pc + 4 + (c ? 8 : 0)`, further in. */
export function isConditional(value: Expression): boolean {
  return nodesOf(value).some(decides);
}
