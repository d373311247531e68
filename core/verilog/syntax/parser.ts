/**
 * Reads one file of Verilog: lexer, preprocessor, then recursive descent.
 *
 * It always gives a result. An item that is wrong, or that is not supported, becomes an opaque item with its error, so the
 * rest of its module is still known, and a stale module that nothing uses harms nobody. Every node keeps its first and last
 * token, and so its place in the source.
 */
import type { Diagnostic } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import { Cursor, syntaxError } from "./cursor";
import { NET_TYPES, parseImport, parseParameterPorts, parsePortDeclarations } from "./declarations";
import { parseItemOrSkip, parseItems } from "./items";
import { TIME_UNITS } from "./literals";
import { preprocess, type Preprocessed, type Setting, type Surroundings } from "./preprocessor";
import { diagnosticOf, unsupported } from "./problems";
import { skipItem } from "./recovery";
import { extentOf, type SourceFile, type Token } from "./source";
import { skipSpareSemicolons } from "./statements";
import type { ItemSyntax, Liberty, ModuleSyntax, Timescale } from "./tree";

export interface ParsedFile extends Omit<Preprocessed, "tokens" | "settings"> {
  readonly file: SourceFile;
  /** With its packages, and those of the files that it includes. */
  readonly modules: readonly ModuleSyntax[];
  /** What stands outside its modules. */
  readonly items: readonly ItemSyntax[];
  readonly liberties: readonly Liberty[];
}

type Settings = Pick<ModuleSyntax, "timescale" | "implicitNets">;

const DEFAULT_SETTINGS: Settings = { implicitNets: "wire" };
const DECLARATIONS_OF_A_FILE = new Set(["parameters", "typedef", "import", "function", "task", "signals", "opaque"]);

function readTimescale({ directive, text }: Setting): Timescale {
  const [unit, precision] = text.split("/").map((part) => {
    const [, zeros, name] = /^1(0{0,2})([munpf]?s)$/.exec(part.replaceAll(" ", "")) ?? [];
    return name ? zeros.length + TIME_UNITS[name] : NaN;
  });
  if (precision <= unit) return { unit, precision };
  throw syntaxError(directive, t("`timescale needs a unit and a precision, such as 1ns / 1ps."));
}

function withSetting(settings: Settings, setting: Setting): Settings {
  const { directive, text } = setting;
  if (directive.text === "`resetall") return DEFAULT_SETTINGS;
  if (directive.text === "`timescale") return { ...settings, timescale: readTimescale(setting) };
  if (text !== "none" && !NET_TYPES.has(text)) throw unsupported(extentOf(directive), `${directive.text} ${text}`);
  return { ...settings, implicitNets: NET_TYPES.get(text) };
}

/** From the module's name to the `;`. It adds to the lists as it goes, so that they hold what came before an error. */
function parseHeader(cursor: Cursor, ports: Token[], items: ItemSyntax[]): void {
  while (cursor.isWord("import")) items.push(parseImport(cursor));
  if (cursor.accept("#")) items.push(...(cursor.expect("(") && parseParameterPorts(cursor)));
  if (cursor.accept("(") && !cursor.accept(")")) {
    const isListOfNames = cursor.is("<name>") && [",", ")"].includes(cursor.peek(cursor.pastBrackets(1)).kind);
    if (!isListOfNames && !cursor.is(".") && !cursor.is("{") && !cursor.is(",")) {
      const declarations = parsePortDeclarations(cursor);
      for (const declaration of declarations) items.push(declaration);
      for (const { name } of declarations.flatMap(({ names }) => names)) ports.push(name);
    } else {
      cursor.list(() => {
        if (cursor.is(")")) throw syntaxError(cursor.previous, t("No port follows this comma. Take it out."));
        if ([".", "{", ","].includes(cursor.token.kind) || cursor.peek(1).kind === "[")
          throw unsupported(extentOf(cursor.token), t("a port that is not a plain name"));
        ports.push(cursor.name());
      });
      cursor.closeList(")");
    }
  }
  cursor.expect(";");
}

function parseModule(cursor: Cursor, settings: Settings, fileItems: readonly ItemSyntax[]): ModuleSyntax {
  const start = cursor.position;
  const first = cursor.take();
  const kind = first.text === "package" ? "package" : "module";
  if (cursor.is("automatic")) throw unsupported(extentOf(cursor.token), `${kind} automatic`);
  if (cursor.peek(1).kind === "<name>") cursor.acceptWord("static");
  const name = cursor.name();
  const outer = { liberties: cursor.liberties, usedPackages: cursor.usedPackages, isInModule: false };
  Object.assign(cursor, { liberties: [], uses: [], usedPackages: new Set(outer.usedPackages), isInModule: true });
  const [ports, header]: [Token[], ItemSyntax[]] = [[], []];
  try {
    parseHeader(cursor, ports, header);
  } catch (error) {
    header.push({ kind: "opaque", first, last: name, problem: diagnosticOf(error) });
    cursor.depth = 0;
    if (!cursor.is("module") && !cursor.is("endmodule")) skipItem(cursor, cursor.position);
  }
  const headerEnd = cursor.previous;
  const items = [...header, ...parseItems(cursor, first, `end${kind}`)];
  const { liberties, uses } = cursor;
  const usedPackages = [...cursor.usedPackages];
  const tokens = cursor.tokens.slice(start, cursor.position);
  Object.assign(cursor, outer);
  const last = cursor.previous;
  return {
    kind,
    first,
    last,
    name,
    ports,
    items,
    headerEnd,
    fileItems,
    uses,
    usedPackages,
    liberties,
    tokens,
    ...settings,
  };
}

function parseFileItems(cursor: Cursor): ItemSyntax[] {
  const first = cursor.token;
  const opaque = (error: Error): ItemSyntax => ({
    kind: "opaque",
    first,
    last: cursor.previous,
    problem: diagnosticOf(error),
  });
  if (first.kind === "primitive") {
    skipItem(cursor, cursor.position);
    return [opaque(unsupported(extentOf(first), "primitive"))];
  }
  const outside = (): ItemSyntax =>
    opaque(syntaxError(first, t("{0} is outside any module. Look for an endmodule too many above.", first.text)));
  if (cursor.accept("endmodule")) return [outside()];
  return parseItemOrSkip(cursor).map((item) => (DECLARATIONS_OF_A_FILE.has(item.kind) ? item : outside()));
}

export function parseFile(file: SourceFile, surroundings: Surroundings): ParsedFile {
  const {
    tokens,
    settings: directives,
    includes,
    macros,
    borrowed,
    foundUndefined,
    errors: early,
  } = preprocess(file, surroundings);
  const cursor = new Cursor(tokens);
  const [modules, items, errors]: [ModuleSyntax[], ItemSyntax[], Diagnostic[]] = [[], [], [...early]];
  let [settings, applied] = [DEFAULT_SETTINGS, 0];
  for (skipSpareSemicolons(cursor); !cursor.is("<end>"); skipSpareSemicolons(cursor)) {
    try {
      while (directives[applied]?.position <= cursor.position) settings = withSetting(settings, directives[applied++]);
      if (cursor.is("module") || cursor.is("macromodule") || cursor.isWord("package"))
        modules.push(parseModule(cursor, settings, items));
      else for (const item of parseFileItems(cursor)) items.push(item);
    } catch (error) {
      errors.push(diagnosticOf(error));
    }
  }
  return { file, modules, items, liberties: cursor.liberties, includes, macros, borrowed, foundUndefined, errors };
}
