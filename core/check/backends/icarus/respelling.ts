/** Edits that turn what other tools accept into what a stricter simulator does. Each keeps the numbers of all lines. */
import type { Design, Signal } from "../../../verilog/elaborate/design";
import { escapeName, LATER_KEYWORDS, spell } from "../../../verilog/syntax/lexer";
import {
  extentOf,
  insertingAfter,
  insertingBefore,
  outsideMacros,
  replacing,
  type Extent,
  type TextEdit,
  type Token,
} from "../../../verilog/syntax/source";
import type {
  DeclaratorSyntax,
  ItemSyntax,
  Liberty,
  LibertyKind,
  ModuleSyntax,
  SignalsSyntax,
} from "../../../verilog/syntax/tree";

class ModuleText {
  private readonly positions: ReadonlyMap<Token, number>;

  constructor(readonly module: ModuleSyntax) {
    this.positions = new Map(module.tokens.map((token, at) => [token, at]));
  }

  positionOf(token: Token): number {
    return this.positions.get(token) ?? 0;
  }

  tokensOf({ first, last }: Extent): Token[] {
    return this.module.tokens.slice(this.positionOf(first), this.positionOf(last) + 1);
  }

  /** All that comes before the first name. */
  headOf({ first, names }: SignalsSyntax): Token[] {
    return this.tokensOf({ first, last: names[0].first }).slice(0, -1);
  }

  after(token: Token): Token {
    return this.module.tokens[this.positionOf(token) + 1];
  }

  isInHeader({ first }: Extent): boolean {
    return this.positionOf(first) < this.positionOf(this.module.headerEnd);
  }
}

const withoutValue = ({ first, dimensions }: DeclaratorSyntax): Extent => ({
  first,
  last: dimensions.at(-1)?.last ?? first,
});

/** The header lists only the names, and the ports are declared after it. */
function withPortsInBody(text: ModuleText): TextEdit[] {
  const { module } = text;
  const signals = module.items.filter((item) => item.kind === "signals");
  const header = signals.filter((item) => text.isInHeader(item));
  const inBody = new Set(
    signals.flatMap((item) => (text.isInHeader(item) ? [] : item.names.map(({ name }) => name.text))),
  );
  if (header.length === 0 || !module.ports.some(({ text: name }) => inBody.has(name))) return [];
  const declarations = header.flatMap((group) =>
    group.names.map((declarator) => {
      const dropped = [
        "input",
        "output",
        "inout",
        ...(inBody.has(declarator.name.text) ? ["reg", "wire", "logic"] : []),
      ];
      return ` ${group.direction} ${spell(text.headOf(group).filter((token) => !dropped.includes(token.text)))} ${spell(text.tokensOf(declarator))};`;
    }),
  );
  const list = { first: header[0].first, last: header[header.length - 1].last };
  return [
    replacing(list, module.ports.map((port) => escapeName(port.text)).join(", ")),
    insertingAfter(module.headerEnd, declarations.join("")),
  ];
}

/** Of two declarations of a wire, one without a value gets a name that nothing uses. */
function withWiresOnce({ items }: ModuleSyntax): TextEdit[] {
  const seen = new Map<string, DeclaratorSyntax>();
  const wires = items.flatMap((item) => (item.kind === "signals" && item.netType && !item.direction ? item.names : []));
  return wires.flatMap((declarator) => {
    const earlier = seen.get(declarator.name.text);
    seen.set(declarator.name.text, declarator);
    const spare = earlier && [declarator, earlier].find(({ value }) => !value)?.name;
    return spare ? replacing(extentOf(spare), escapeName(`${spare.text}_again_`)) : [];
  });
}

/** The text to put further up, and the edits that take it from its place. The value of a wire stays, as an `assign`. */
function lifted(text: ModuleText, item: ItemSyntax): [Token[], TextEdit[]] {
  if (item.kind !== "signals" || !item.netType || !item.names.some(({ value }) => value))
    return [text.tokensOf(item), [replacing(item, "")]];
  const head = text.headOf(item);
  const tokens = [
    ...head,
    ...item.names.flatMap((declarator) => [...text.tokensOf(withoutValue(declarator)), text.after(declarator.last)]),
  ];
  const edits = item.names.flatMap((declarator, at) => {
    // A value in brackets ends after its last token.
    const separator =
      at + 1 < item.names.length ? text.module.tokens[text.positionOf(item.names[at + 1].first) - 1] : item.last;
    return declarator.value
      ? [insertingBefore(declarator.first, "assign "), replacing(extentOf(separator), ";")]
      : replacing({ first: declarator.first, last: separator }, "");
  });
  return [tokens, [replacing({ first: head[0], last: head[head.length - 1] }, ""), ...edits]];
}

/** Each declaration goes just above the first item that uses it. One that gives values to only some of its wires is split. */
function movedDeclarations(text: ModuleText): Liberty[] {
  const items = text.module.items.filter((item) => !text.isInHeader(item));
  const declared = new Set(items.flatMap((item) => ("names" in item ? item.names.map(({ name }) => name) : [])));
  const firstUser = new Map<string, number>();
  const noteUses = (tokens: readonly Token[], user: number): void =>
    tokens.forEach((token, at) => {
      if (token.kind === "<name>" && tokens[at - 1]?.kind !== "." && !declared.has(token))
        firstUser.set(token.text, Math.min(user, firstUser.get(token.text) ?? user));
    });
  items.forEach((item, at) => noteUses(text.tokensOf(item), at));
  const moves = [...items.entries()].reverse().map(([own, item]): Liberty[] => {
    if (
      (item.kind !== "signals" && item.kind !== "parameters") ||
      outsideMacros(item.first).file !== text.module.first.file
    )
      return [];
    const user = Math.min(own, ...item.names.map(({ name }) => firstUser.get(name.text) ?? own));
    const isMixed = item.kind === "signals" && item.netType && new Set(item.names.map(({ value }) => !value)).size > 1;
    const kinds: LibertyKind[] = [
      ...(user < own ? ["use-before-declaration" as const] : []),
      ...(isMixed ? ["wires-with-and-without-values" as const] : []),
    ];
    if (kinds.length === 0) return [];
    const [tokens, removal] = lifted(text, item);
    noteUses(tokens, user);
    return kinds.map((kind) => ({
      kind,
      edits: [insertingBefore(items[user].first, `${spell(tokens)} `), ...removal],
    }));
  });
  return moves.reverse().flat();
}

/** A wire that is never declared comes into being at a port or an `assign`. It is declared if it is read before that. */
function withImplicitWiresDeclared({ tokens, headerEnd }: ModuleSyntax, implicit: readonly Signal[]): TextEdit[] {
  const firstUseOf = (name: string): Token | undefined =>
    tokens.find((token, at) => token.kind === "<name>" && token.text === name && tokens[at - 1].kind !== ".");
  const early = implicit.filter(({ name, declaration }) => firstUseOf(name) !== declaration);
  const declarations = new Set(early.map(({ name, netType }) => ` ${netType} ${escapeName(name)};`));
  return declarations.size > 0 ? [insertingAfter(headerEnd, [...declarations].join(""))] : [];
}

export function libertiesOf(modules: readonly ModuleSyntax[], design: Design): Liberty[] {
  const implicit = design.signals.filter(({ origin, place }) => origin === "implicit" && place.kind === "module");
  const found = modules.flatMap((module): Liberty[] => {
    const text = new ModuleText(module);
    const ownImplicit = implicit.filter(({ place }) => place.module === module);
    return [
      { kind: "port-declared-again", edits: withPortsInBody(text) },
      { kind: "wire-declared-again", edits: withWiresOnce(module) },
      { kind: "use-before-declaration", edits: withImplicitWiresDeclared(module, ownImplicit) },
      ...movedDeclarations(text),
      ...module.liberties,
    ];
  });
  return [...found, ...design.liberties].filter(({ edits }) => edits.length > 0);
}

/** For a simulator that is told to read SystemVerilog: names that are its keywords are escaped. */
export function escapedKeywords(modules: readonly ModuleSyntax[], { signals, instances }: Design): TextEdit[] {
  const declared = [
    ...signals.map(({ name }) => name),
    ...instances.flatMap(({ place, module }) => [place.name, module.name.text]),
  ];
  const names = new Set(declared.filter((name) => LATER_KEYWORDS.has(name)));
  const types = new Set(
    modules.flatMap(({ items }) =>
      items.flatMap((item) => (item.kind === "signals" && item.type.kind === "named" ? item.type.name.first : [])),
    ),
  );
  return modules
    .flatMap(({ tokens }) => tokens)
    .flatMap((token) =>
      token.kind === "<name>" && names.has(token.text) && !types.has(token)
        ? replacing(extentOf(token), `\\${token.text} `)
        : [],
    );
}
