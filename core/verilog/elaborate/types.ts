/** Ranges and data types. */
import { t } from "../../base/l10n";
import { VERILOG_LIMITS } from "../limits";
import { tooWide } from "../syntax/literals";
import { unsupported } from "../syntax/problems";
import { quote, type Extent } from "../syntax/source";
import type { NameSyntax, RangeSyntax, TypeSyntax } from "../syntax/tree";
import { logic, toTwoState, type Logic } from "../values/logic";
import { valueOf } from "./constants";
import type { DataType, Range } from "./design";
import { bind, bindAssigned, bindNumber, realNumbers } from "./expressions";
import { lengthOf } from "./paths";
import type { Meaning, Scope } from "./scope";
import { resolve, wrongUse } from "./selections";
import { BIT, BUILT_IN_TYPES, vectorType } from "./sizing";

const REAL_TYPES = ["real", "realtime", "shortreal"];

export const isRealType = (type: TypeSyntax): boolean => type.kind === "named" && REAL_TYPES.includes(type.name.name);

export function rangeOf(syntax: RangeSyntax, scope: Scope): Range {
  const left = bindNumber(syntax.left, scope);
  if (syntax.right) return { left, right: bindNumber(syntax.right, scope) };
  if (left < 1) throw wrongUse(syntax, t("A width must be at least 1."));
  return { left: 0, right: left - 1 };
}

function namedType(syntax: NameSyntax, scope: Scope): DataType {
  const { name } = syntax;
  const builtIn = syntax.package === undefined ? BUILT_IN_TYPES.get(name) : undefined;
  if (builtIn) return builtIn;
  if (REAL_TYPES.includes(name)) throw realNumbers(syntax);
  if (syntax.package === undefined && !scope.knows(name)) {
    if (name === "string" || name === "chandle") throw unsupported(syntax, name);
    throw wrongUse(
      syntax,
      t("{0} is not a type. Write wire or reg; or, for an instance, add its ports in brackets.", name),
    );
  }
  const found = resolve(syntax, scope, bind);
  if (found.kind === "type") return found.type;
  throw wrongUse(
    syntax,
    t("{0} is not a type. Write wire or reg; or, for an instance, add its ports in brackets.", quote(syntax)),
  );
}

function structType(syntax: TypeSyntax & { kind: "struct" }, scope: Scope): DataType {
  const members = syntax.fields.flatMap(({ type, names }) =>
    names.map((declarator) => {
      if (declarator.dimensions.length > 0 || declarator.value)
        throw unsupported(declarator, t("a struct that is not packed"));
      return [declarator, typeOf(type, scope)] as const;
    }),
  );
  const width = members.reduce((sum, [, type]) => sum + type.width, 0);
  if (width > VERILOG_LIMITS.width) throw tooWide(members[0][0]);
  let offset = width;
  const fields = new Map(members.map(([{ name }, type]) => [name.text, { offset: (offset -= type.width), type }]));
  const isTwoState = members.every(([, type]) => type.isTwoState);
  return { ...vectorType(Math.max(1, width), false, isTwoState), fields };
}

function elementType(syntax: TypeSyntax, scope: Scope): DataType {
  if (syntax.kind === "named") return namedType(syntax.name, scope);
  if (syntax.kind === "struct") return structType(syntax, scope);
  return syntax.kind === "enum" ? typeOf(syntax.base, scope) : BIT;
}

export function typeOf(syntax: TypeSyntax, scope: Scope): DataType {
  let type = elementType(syntax, scope);
  if (syntax.kind === "struct") type = { ...type, isSigned: syntax.isSigned ?? false };
  for (let at = syntax.dimensions.length - 1; at >= 0; at--) {
    const dimension = syntax.dimensions[at];
    if (!dimension.right) throw wrongUse(dimension, t("A range needs both its ends here, such as [31:0]."));
    const range = rangeOf(dimension, scope);
    const width = lengthOf(range) * type.width;
    if (width > VERILOG_LIMITS.width) throw tooWide(dimension);
    type = { width, isSigned: false, isTwoState: type.isTwoState, vector: { range, element: type } };
  }
  return syntax.isSigned === undefined || syntax.kind === "struct" ? type : { ...type, isSigned: syntax.isSigned };
}

export function constantOfType(value: Logic, type: DataType): Meaning {
  return { kind: "constant", value: type.isTwoState ? toTwoState(value) : value, type };
}

/** The members of an enum are names of the scope in which its type is written. */
export function declareEnumMembers(syntax: TypeSyntax, scope: Scope): void {
  if (syntax.kind === "struct") for (const { type } of syntax.fields) declareEnumMembers(type, scope);
  if (syntax.kind !== "enum") return;
  syntax.members.forEach((member, index) => {
    const at: Extent = member;
    if (member.dimensions.length > 0) throw unsupported(at, t("a range of names in an enum"));
    scope.declare(member.name, () => {
      const type = typeOf(syntax.base, scope);
      // It counts on from the last member that has a value.
      const from = syntax.members.findLastIndex(({ value }, earlier) => earlier <= index && value);
      const { value } = syntax.members[Math.max(0, from)];
      const start = value ? valueOf(bindAssigned(value, type, scope), scope) : logic(type.width, 0);
      return constantOfType(logic(type.width, start.aval + BigInt(index - Math.max(0, from)), start.bval), type);
    });
  });
}
