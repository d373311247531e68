/** One module as the edits see it: its sites, its text, and the names that an edit may use. */
import { addTo } from "../../base/graph";
import type { Driver, Signal } from "../elaborate/design";
import type { Netlist } from "../elaborate/netlist";
import { instanceOf } from "../elaborate/paths";
import { widthOf } from "../elaborate/sizing";
import { forEachStatement } from "../elaborate/walk";
import type { Macro } from "../syntax/macros";
import type { Extent, Token } from "../syntax/source";
import type { ExpressionSyntax, ModuleSyntax, StatementSyntax } from "../syntax/tree";
import { Multiplexers } from "./multiplexers";
import { numberIn } from "./numbers";
import { Sites } from "./sites";
import { wordsOf } from "./words";
import { placesOf, textOf, type Written } from "./written";

export interface Wire {
  readonly name: string;
  readonly width: number;
  readonly isArray: boolean;
  /** One for each instance of the module. */
  readonly signals: readonly Signal[];
  /** Nothing in the module reads it. A slip often leaves the right wire so. */
  readonly isUnused: boolean;
  /** An edit that takes it away leaves it unused. */
  readonly isReadOnce: boolean;
  /** The index of the token that declares it. */
  readonly position: number;
}

/** A parameter, or a macro without arguments, whose name then has its backtick. */
export interface NamedConstant {
  readonly name: string;
  readonly body: readonly Token[];
  /** Where its definition is a plain number. */
  readonly number?: ExpressionSyntax & { kind: "number" };
  readonly isUnused: boolean;
}

/** What is looked up for every module of a design. */
export class DesignIndex {
  readonly signals = new Map<ModuleSyntax | undefined, Signal[]>();
  /** By the first token of each connection, one for each instance of its module. */
  readonly connections = new Map<Token, Driver[]>();
  /** By the last token of each assignment and connection: the most bits that it assigns in any instance. */
  readonly assignedWidths = new Map<Token, number>();
  readonly multiplexers: Multiplexers;

  constructor(readonly netlist: Netlist) {
    this.multiplexers = new Multiplexers(netlist);
    const { signals, drivers, processes } = netlist.design;
    const note = ({ at, target }: Pick<Driver, "at" | "target">): void =>
      void this.assignedWidths.set(at.last, Math.max(widthOf(target), this.assignedWidths.get(at.last) ?? 0));
    for (const signal of signals)
      if (signal.origin === "declared" || signal.origin === "implicit")
        addTo(this.signals, instanceOf(signal.place).module, signal);
    for (const driver of drivers) {
      note(driver);
      if (driver.port) addTo(this.connections, driver.at.first, driver);
    }
    for (const { body } of processes) forEachStatement(body, (one) => one.kind === "assign" && note(one));
  }
}

export class ModuleView {
  readonly sites: Sites;
  readonly wires = new Map<string, Wire>();
  /** In the order of their definitions. */
  readonly constants = new Map<string, NamedConstant>();
  private readonly positions: ReadonlyMap<Token, number>;
  private readonly byWords = new Map<string, string>();

  constructor(
    readonly module: ModuleSyntax,
    readonly macros: ReadonlyMap<string, Macro>,
    readonly index: DesignIndex,
  ) {
    const { tokens } = module;
    this.positions = new Map(tokens.map((token, at) => [token, at]));
    this.sites = new Sites(module.items, ({ first }) => index.connections.get(first)?.[0].kind === "input");
    const read = new Map<string, number>();
    const note = (name: string): void => void read.set(name, (read.get(name) ?? 0) + 1);
    for (const { node, role, parent } of this.sites.expressions)
      if (node.kind === "name" && role !== "target" && (role !== "fixed" || parent?.role !== "target")) note(node.name);
    for (const { text, call } of tokens)
      if (call) for (const name of [call.first.text, text]) if (!read.has(name)) note(name);
    this.addWires(read);
    const add = (name: string, body: readonly Token[]): void =>
      void this.constants.set(name, { name, body, number: numberIn(body), isUnused: !read.has(name) });
    for (const [name, { body, parameters }] of macros) if (!parameters && body.length > 0) add(`\`${name}`, body);
    for (const { name, value } of this.sites.parameters) if (value) add(name.text, this.tokensOf(value));
    for (const name of [...this.wires.keys(), ...this.constants.keys()])
      this.byWords.set(this.keyOf(name, wordsOf(name)), name);
  }

  /** Of a token in `module.tokens`, or -1. */
  positionOf(token: Token): number {
    return this.positions.get(token) ?? -1;
  }

  tokensOf({ first, last }: Extent): Token[] {
    return this.module.tokens.slice(this.positionOf(first), this.positionOf(last) + 1);
  }

  neighboursOf({ first, last }: Extent): [before: Token | undefined, after: Token | undefined] {
    const { tokens } = this.module;
    return [tokens[this.positionOf(first) - 1], tokens[this.positionOf(last) + 1]];
  }

  /** An assignment or a call ends before its semicolon. */
  withSemicolon(statement: StatementSyntax): Extent {
    const [, after] = this.neighboursOf(statement);
    const isOpen = statement.kind === "assignment" || statement.kind === "system" || statement.kind === "call";
    return isOpen && after?.kind === ";" ? { first: statement.first, last: after } : statement;
  }

  /** From the running text down into macros. Empty if it is not written in one piece. */
  placesOf(extent: Extent): Written[] {
    return placesOf(extent, ...this.neighboursOf(extent));
  }

  /** As it is written, or else as its macros expand. */
  textOf(extent: Extent): string {
    const place = this.placesOf(extent).at(0);
    return place
      ? textOf(place)
      : this.tokensOf(extent)
          .map(({ text }) => text)
          .join(" ");
  }

  /** The name of the same kind as `like` that has these words. */
  nameWith(like: string, words: readonly string[]): string | undefined {
    return this.byWords.get(this.keyOf(like, words));
  }

  /** A guess, which is 0 where there is none. */
  widthOf(node: ExpressionSyntax): number {
    const numberOf = (one: ExpressionSyntax | undefined): number =>
      one?.kind === "number" ? Number(one.value.aval) : 0;
    switch (node.kind) {
      case "name":
        return this.wires.get(node.name)?.width ?? this.constants.get(node.name)?.number?.value.width ?? 0;
      case "number":
        return node.isSized ? node.value.width : 0;
      case "index":
        return node.target.kind === "name" && this.wires.get(node.target.name)?.isArray ? this.widthOf(node.target) : 1;
      case "slice":
        return node.mode === ":" ? Math.abs(numberOf(node.left) - numberOf(node.right)) + 1 : numberOf(node.right);
      case "unary":
        return "+-~".includes(node.operator) ? this.widthOf(node.operand) : 1;
      case "binary":
        if (/^(?:[<>]=?|[=!]=.?|&&|\|\|)$/.test(node.operator)) return 1;
        return Math.max(this.widthOf(node.left), /<<|>>/.test(node.operator) ? 0 : this.widthOf(node.right));
      case "conditional":
        return Math.max(this.widthOf(node.then), this.widthOf(node.otherwise));
      case "concatenation":
        return node.parts.reduce((sum, part) => sum + this.widthOf(part), 0) * (node.count ? numberOf(node.count) : 1);
      case "system":
        return node.args[0] ? this.widthOf(node.args[0]) : 0;
      default:
        return 0;
    }
  }

  private keyOf(like: string, words: readonly string[]): string {
    return `${like.startsWith("`") ? "`" : ""}${words.join(" ")}`;
  }

  private addWires(read: ReadonlyMap<string, number>): void {
    const byName = new Map<string, Signal[]>();
    for (const signal of this.index.signals.get(this.module) ?? []) addTo(byName, signal.name, signal);
    for (const [name, signals] of byName) {
      const [{ type, dimensions, direction, declaration }] = signals;
      const [isUnused, position] = [direction !== "output" && !read.has(name), this.positionOf(declaration)];
      this.wires.set(name, {
        name,
        width: type.width,
        isArray: dimensions.length > 0,
        signals,
        isUnused,
        isReadOnce: direction !== "output" && read.get(name) === 1,
        position,
      });
    }
  }
}
