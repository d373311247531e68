/**
 * From source text to a program, in passes:
 *
 * - syntax/ carries out includes and macros, and parses each resulting line into a statement;
 * - dialects/ says how SPIM and GNU as differ from MARS, and translates their own directives on the way to the parser;
 * - encode/ gives the statements sizes, addresses and words;
 * - checks/ explains errors, and warns of code that assembles but is probably wrong.
 *
 * Sizes and addresses depend on each other: an instruction may need more words when its label is far away, and that
 * moves the labels after it. So `link` repeats the layout until no statement grows. Statements never shrink, and the
 * last round lengthens all that are still in doubt, so this always ends.
 *
 * The editor assembles on every keystroke, so bad input is the normal case. An error goes to the report and the work
 * goes on. Only passing one of the limits on input stops it early.
 */
import type { Diagnostic } from "../base/diagnostics";
import type { Files } from "../base/files";
import type { Machine } from "../machine/machine";
import type { Label, Program } from "../machine/program";
import { checkHiddenValue } from "./checks/hidden-operand";
import { mergePastedRows } from "./checks/pasted-rows";
import { reportUnknown } from "./checks/unknown-statement";
import { checkProgram } from "./checks/warnings";
import type { Dialect } from "./dialects/dialect";
import { dialectOf } from "./dialects/dialects";
import { isMadeUp } from "./dialects/local-names";
import { Translator } from "./dialects/translator";
import { DataWriter } from "./encode/data";
import { fillDelaySlots, planDelaySlots } from "./encode/delay-slots";
import { Encoder } from "./encode/encoder";
import { entryOf } from "./encode/entry";
import { Vocabulary } from "./encode/forms";
import { Layout } from "./encode/layout";
import { buildSegments } from "./encode/segments";
import { Symbols } from "./encode/symbols";
import { LimitReached, Report } from "./report";
import { DefinedNames, inFileScope } from "./syntax/file-scopes";
import { reportMisplaced } from "./syntax/misplaced";
import { Parser } from "./syntax/parser";
import { Preprocessor } from "./syntax/preprocessor";
import type { Statement } from "./syntax/statements";
import type { Token } from "./syntax/tokens";

/** A program, with all that an editor needs to know about its source. */
export interface Assembly extends Pick<Preprocessor, "sources" | "includes" | "aliases" | "macros"> {
  readonly program: Program;
  readonly diagnostics: Diagnostic[];
  readonly statements: readonly Statement[];
  readonly symbols: Symbols["byName"];
}

/** Each round lengthens the statements whose labels turned out not to fit. Real programs need one or two. */
const MOST_ROUNDS = 8;

export interface SourceText {
  readonly file: string;
  readonly text: string;
}

/** Other files of the program, to go before and after its own in memory. */
export interface LinkedFiles {
  readonly before?: readonly SourceText[];
  readonly after?: readonly SourceText[];
}

function definedNames({ file, text }: SourceText, { spelling }: Dialect, files: Files): DefinedNames {
  const names = new DefinedNames();
  try {
    new Preprocessor(files, new Report(), spelling, names).run(file, text);
  } catch (error) {
    // The real reading of the file reports it.
    if (!(error instanceof LimitReached)) throw error;
  }
  return names;
}

/** Always gives a program. A statement with an error leaves zeros, so that the addresses after it stay put. */
export function assemble(
  file: string,
  text: string,
  machine: Machine,
  files: Files,
  { before = [], after = [] }: LinkedFiles = {},
): Assembly {
  const report = new Report();
  const vocabulary = Vocabulary.of(machine);
  const symbols = new Symbols(report);
  const parser = new Parser(vocabulary, symbols, report);
  const { dialect } = vocabulary;
  const translator = dialect.handlers && new Translator(dialect, parser, report);
  const reader = translator ?? parser;
  const preprocessor = new Preprocessor(files, report, dialect.spelling, reader);
  const { sources, includes, aliases, macros } = preprocessor;
  const entry = machine.memory.resetPc ?? machine.memory.text.base;
  let program: Program = {
    machine,
    file,
    isImage: false,
    text: [],
    data: [],
    entry,
    labels: new Map(),
    constants: new Map(),
  };
  let statements: readonly Statement[] = [];
  try {
    const all = [...before, { file, text }, ...after];
    const scopes = all.length > 1 ? all.map((source) => definedNames(source, dialect, files)) : undefined;
    for (const [index, source] of all.entries()) {
      preprocessor.run(source.file, source.text, scopes && inFileScope(reader, scopes, index));
      translator?.finish();
      reportUnknown(parser.unknown.splice(0), { vocabulary, macros, symbols, statements: parser.statements }, report);
      if (index < all.length - 1) parser.backToText();
    }
    symbols.aliases = aliases;
    reportMisplaced(parser.misplaced, report);
    for (const last of parser.unfinishedData) checkHiddenValue(last, symbols, report);
    const declared = withExterns(parser.statements, symbols);
    program = link(program, declared, symbols, report);
    statements = declared;
    checkProgram(
      program,
      declared.filter((statement) => statement.kind === "instruction"),
      report,
    );
  } catch (error) {
    if (!(error instanceof LimitReached)) throw error;
  }
  // The program's own file is first, even if another goes before it in memory.
  sources.sort((a, b) => Number(b.file === file) - Number(a.file === file));
  const order = new Map(sources.map((source, index) => [source.file, index]));
  const diagnostics = mergePastedRows(report.diagnostics, sources, vocabulary).sort(
    ({ span: a }, { span: b }) =>
      (order.get(a.file) ?? 0) - (order.get(b.file) ?? 0) || a.line - b.line || a.column - b.column,
  );
  return { program, diagnostics, statements, symbols: symbols.byName, sources, includes, aliases, macros };
}

/** As in MARS, a label of the same name hides an `.extern`, and a second `.extern` changes nothing. */
function withExterns(statements: readonly Statement[], symbols: Symbols): Statement[] {
  const seen = new Set<string>();
  return statements.filter((statement) => {
    if (statement.kind !== "extern") return true;
    const name = statement.symbol.name.text;
    if (!symbols.byName.has(name)) symbols.define(statement.symbol);
    return seen.size < seen.add(name).size;
  });
}

function link(empty: Program, statements: Statement[], symbols: Symbols, report: Report): Program {
  const { machine } = empty;
  symbols.refresh(false);
  const instructions = statements.filter((statement) => statement.kind === "instruction");
  const encoder = new Encoder(instructions, Vocabulary.of(machine), symbols, report);
  const dialect = dialectOf(machine);
  if (dialect.fillsDelaySlots && machine.delaySlot) planDelaySlots(statements, encoder, machine);
  let layout: Layout;
  let round = 0;
  do {
    symbols.forgetAddresses();
    layout = new Layout(statements, machine, symbols, report);
    symbols.refresh(false);
  } while (encoder.widen(++round >= MOST_ROUNDS));
  const constants = symbols.refresh(true);
  encoder.encode();
  fillDelaySlots(instructions);
  const labels = new Map<string, Label>();
  for (const [name, symbol] of symbols.byName) {
    if (symbol.kind !== "label" || symbol.address === undefined || isMadeUp(name)) continue;
    const { address, segment, directive, size } = symbol;
    labels.set(name, { name, address, segment, directive, size });
  }
  for (const [name, { tokens }] of symbols.aliases) {
    const value = aliasValue(tokens);
    if (value !== undefined) constants.set(name, value);
  }
  const program = {
    ...empty,
    ...buildSegments(layout.runs, machine, new DataWriter(symbols, dialect, report), report),
    labels,
    constants,
  };
  return {
    ...program,
    entry: entryOf(
      program,
      symbols.globals.some(({ text }) => text === "main"),
    ),
  };
}

/** The number that an `.eqv` name plainly stands for, so that a watch can use it. */
function aliasValue(tokens: readonly Token[]): number | undefined {
  const last = tokens[tokens.length - 1];
  if (last.kind !== "integer") return undefined;
  return tokens.length === 1 ? last.value : tokens.length === 2 && tokens[0].text === "-" ? -last.value : undefined;
}
