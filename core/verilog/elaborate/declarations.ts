/** Puts the names of declarations into a scope. Their types and values are worked out later, when they are needed. */
import { t } from "../../base/l10n";
import { errorAt, unsupported } from "../syntax/problems";
import { extentOf, type Token } from "../syntax/source";
import type { DeclarationSyntax, DeclaratorSyntax, ExpressionSyntax, SignalsSyntax, TypeSyntax } from "../syntax/tree";
import { logic } from "../values/logic";
import { numberOf, valueOf } from "./constants";
import { realOf } from "./delays";
import type { DataType, Signal } from "./design";
import { bind, bindAssigned, bindSettled } from "./expressions";
import type { Meaning, Scope } from "./scope";
import { vectorType } from "./sizing";
import { constantOfType, declareEnumMembers, isRealType, rangeOf, typeOf } from "./types";

/** A value for a parameter, from an instance or a `defparam`. */
export interface Override {
  readonly value: ExpressionSyntax;
  readonly scope: Scope;
}

/** A port may be declared twice: with its direction, and as a wire or a reg. */
interface Declared {
  readonly head: SignalsSyntax;
  readonly declarator: DeclaratorSyntax;
  again?: Declared;
}

function parameterMeaning(syntax: TypeSyntax, own: Scope, { value, scope }: Override): Meaning {
  const isUntyped = syntax.kind === "implicit" && syntax.dimensions.length === 0;
  const real = realOf(value, scope);
  if (isRealType(syntax) || (isUntyped && real !== undefined))
    return { kind: "real", value: real ?? numberOf(bind(value, scope), scope) };
  if (isUntyped) {
    const bound = bindSettled(value, scope);
    const isString = bound.kind === "constant" && bound.form === "string";
    return {
      kind: "constant",
      value: valueOf(bound, scope),
      type: vectorType(bound.width, syntax.isSigned ?? bound.isSigned),
      isString,
    };
  }
  const type = typeOf(syntax, own);
  if (real !== undefined && Number.isFinite(real))
    return constantOfType(logic(type.width, Math.sign(real) * Math.round(Math.abs(real))), type);
  return constantOfType(valueOf(bindAssigned(value, type, scope), scope), type);
}

function mergedType({ head, declarator, again }: Declared, scope: Scope): DataType {
  const first = typeOf(head.type, scope);
  if (!again) return first;
  const second = typeOf(again.head.type, scope);
  const [type, other] = second.vector && !first.vector ? [second, first] : [first, second];
  if (other.vector && other.width !== type.width)
    throw errorAt(
      again.declarator,
      "verilog-declared-twice",
      t("{0} is declared with two widths. Give both the same range.", again.declarator.name.text),
      [[declarator, t("It is first declared here.")]],
    );
  const own = !head.direction ? first : !again.head.direction ? second : type;
  return { ...(own.vector ? own : type), isSigned: type.isSigned || other.isSigned, isTwoState: own.isTwoState };
}

const isEvent = ({ type }: SignalsSyntax): boolean => type.kind === "named" && type.name.first.kind === "event";

function signalOf(declared: Declared, scope: Scope): Signal {
  const { head, declarator, again = declared } = declared;
  const { name } = declarator;
  const direction = head.direction ?? again.head.direction;
  const isTyped = head.type.kind !== "implicit" || again.head.type.kind !== "implicit";
  const type = mergedType(declared, scope);
  const isNetPort =
    !scope.frame &&
    direction !== undefined &&
    (!isTyped || (direction !== "output" && !type.isTwoState && !head.isVariable));
  const netType =
    again.head.netType ?? head.netType ?? (isNetPort ? (scope.module?.implicitNets ?? "wire") : undefined);
  if (netType && type.isTwoState) throw unsupported(extentOf(name), t("a wire of a type with two states"));
  const ranges = declarator.dimensions.length > 0 ? declarator.dimensions : again.declarator.dimensions;
  const dimensions = ranges.map((range) => rangeOf(range, scope));
  const origin = isEvent(head) || isEvent(again.head) ? "event" : "declared";
  return scope.addSignal({
    name: name.text,
    declaration: name,
    type,
    dimensions,
    netType: scope.frame ? undefined : netType,
    direction,
    origin,
  });
}

export function signalNamed(name: Token, scope: Scope): Signal | undefined {
  const meaning = scope.own(name.text);
  return meaning?.kind === "signal" ? meaning.signal : undefined;
}

/** Vivado also lets a wire be declared a second time. */
function goTogether(one: SignalsSyntax, other: SignalsSyntax): boolean {
  return !one.direction !== !other.direction || (one.netType !== undefined && one.netType === other.netType);
}

/** Declares the names of one scope, one declaration at a time. */
export class Declarer {
  private readonly signals = new Map<string, Declared>();

  constructor(
    private readonly scope: Scope,
    private readonly overrides?: ReadonlyMap<string, Override>,
  ) {}

  declare(declaration: DeclarationSyntax): void {
    const { scope } = this;
    if (declaration.kind === "import") {
      for (const { package: from, name } of declaration.names) this.import(from, name);
      return;
    }
    const { type } = declaration;
    declareEnumMembers(type, scope);
    if (declaration.kind === "typedef")
      return scope.declare(declaration.name, () => ({ kind: "type", type: typeOf(type, scope) }));
    for (const declarator of declaration.names) {
      if (declaration.kind === "signals") this.declareSignal(declaration, declarator);
      else scope.declare(declarator.name, () => this.parameter(type, declarator));
      // Each is worked out even if nothing uses it, so that it is in the design, and its errors are found.
      scope.design.postpone(() => void scope.own(declarator.name.text));
    }
  }

  private import(from: Token, name: Token | undefined): void {
    const { scope } = this;
    const source = (): Scope => scope.elaboration.packageNamed(from.text, extentOf(from));
    if (!name) scope.imports.push({ declaration: from, source });
    else if (!scope.has(name.text))
      scope.declare(name, () => {
        const meaning = source().own(name.text);
        if (!meaning) throw source().notDeclared(name.text, extentOf(name));
        return meaning;
      });
  }

  private parameter(type: TypeSyntax, declarator: DeclaratorSyntax): Meaning {
    const { name, value, dimensions } = declarator;
    if (dimensions.length > 0) throw unsupported(declarator, t("a parameter that is an array"));
    const given = this.overrides?.get(name.text) ?? (value && { value, scope: this.scope });
    if (!given)
      throw errorAt(
        declarator,
        "verilog-constant",
        t("The parameter {0} has no value. Write = and its value.", name.text),
      );
    return parameterMeaning(type, this.scope, given);
  }

  private declareSignal(head: SignalsSyntax, declarator: DeclaratorSyntax): void {
    const { name } = declarator;
    const earlier = this.signals.get(name.text);
    const declared: Declared = { head, declarator, again: undefined };
    if (earlier && !earlier.again && goTogether(earlier.head, head)) return void (earlier.again = declared);
    this.scope.declare(name, () => ({ kind: "signal", signal: signalOf(declared, this.scope) }));
    this.signals.set(name.text, declared);
  }
}
