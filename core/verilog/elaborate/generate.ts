/** Which blocks a `generate` construct makes. */
import { t } from "../../base/l10n";
import { escapeName } from "../syntax/lexer";
import type { GenerateBlockSyntax, GenerateSyntax, ItemSyntax } from "../syntax/tree";
import { logic, truthOf } from "../values/logic";
import { matchesCase } from "../values/operators";
import { valueOf } from "./constants";
import { bind, bindNumber, bindSettled } from "./expressions";
import type { Scope } from "./scope";
import { wrongUse } from "./selections";
import { fitTogether, vectorType } from "./sizing";

export type Populate = (items: readonly ItemSyntax[], scope: Scope) => void;

const GENVAR = vectorType(32, true);

export const isGenerate = (item: ItemSyntax): item is GenerateSyntax => item.kind.startsWith("generate");

function chosenBlock(
  syntax: Exclude<GenerateSyntax, { kind: "generate-for" }>,
  scope: Scope,
): GenerateBlockSyntax | undefined {
  if (syntax.kind === "generate-block") return syntax;
  if (syntax.kind === "generate-if")
    return truthOf(valueOf(bindSettled(syntax.condition, scope), scope)) ? syntax.then : syntax.otherwise;
  const given = [syntax.subject, ...syntax.arms.flatMap(({ labels }) => labels)];
  const [subject, ...values] = fitTogether(given.map((one) => bind(one, scope))).map((one) => valueOf(one, scope));
  const matching = given[1 + values.findIndex((value) => matchesCase("case", subject, value))];
  return (
    syntax.arms.find(({ labels }) => labels.includes(matching)) ?? syntax.arms.find(({ labels }) => labels.length === 0)
  )?.body;
}

/** A block without a name is called after the number of its construct in the scope, from 1. */
function nameOf({ name }: GenerateBlockSyntax, number: number, scope: Scope): string {
  let made = `genblk${number}`;
  while (scope.has(made)) made = made.replace("genblk", "genblk0");
  return name?.text ?? made;
}

function expandLoop(
  syntax: GenerateSyntax & { kind: "generate-for" },
  number: number,
  scope: Scope,
  populate: Populate,
): void {
  const { counter, body } = syntax;
  const name = nameOf(body, number, scope);
  const scopes = new Map<number, Scope>();
  scope.declare(body.name ?? syntax.first, () => ({ kind: "scopes", scopes }), name);
  for (let value = bindNumber(syntax.start, scope) | 0; ;) {
    const inner = scope.inner("generate", `${escapeName(name)}[${value}]`);
    const meaning = { kind: "constant", value: logic(32, value), type: GENVAR } as const;
    inner.declare(counter, () => meaning);
    if (!truthOf(valueOf(bindSettled(syntax.condition, inner), inner))) break;
    if (scopes.has(value))
      throw wrongUse(
        syntax,
        t("This loop comes to {0} = {1} twice, so it never ends. Check its step.", counter.text, value),
      );
    scope.design.countScope(syntax);
    scopes.set(value, inner);
    value = bindNumber(syntax.step, inner) | 0;
  }
  for (const inner of scopes.values()) populate(body.items, inner);
}

export function expandGenerate(syntax: GenerateSyntax, number: number, scope: Scope, populate: Populate): void {
  if (syntax.kind === "generate-for") return expandLoop(syntax, number, scope, populate);
  const block = chosenBlock(syntax, scope);
  if (!block) return;
  // `else if` is one construct, not a block inside a block.
  const [only] = block.items;
  if (block.isBare && (only?.kind === "generate-if" || only?.kind === "generate-case"))
    return expandGenerate(only, number, scope, populate);
  const name = nameOf(block, number, scope);
  const inner = scope.inner("generate", escapeName(name));
  scope.design.countScope(syntax);
  scope.declare(block.name ?? syntax.first, () => ({ kind: "scope", scope: inner }), name);
  populate(block.items, inner);
}
