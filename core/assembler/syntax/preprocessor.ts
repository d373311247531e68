/**
 * The textual part of assembly: `.include`, `.eqv` and `.macro`. It makes one pass, so a name or a macro is known only
 * below its definition. The parser gets finished lines of tokens, and never sees these directives.
 *
 * Replacement works on tokens, not on text. A token that replaces a name takes that name's place in the source, and
 * remembers the macro call that it came from. That is how errors and the debugger point at what the user wrote. The
 * labels in a macro get a suffix for each call, so that two calls do not clash.
 *
 * A few lines of macros can expand without bound, so every line and token that is made is counted against a limit.
 *
 * The parser is asked one thing: whether a line still lacks an operand. Only that tells the number in `sw $5,#20($0)`
 * from a comment.
 */
import { InputError } from "../../base/diagnostics";
import type { Files } from "../../base/files";
import { t } from "../../base/l10n";
import { LIMITS } from "../../base/limits";
import type { Spelling } from "../dialects/spelling";
import { brief, type Report } from "../report";
import { commentMayBeNumber, createLexer, type Lex } from "./lexer";
import {
  addToBody,
  declareMacro,
  joinWords,
  leastLines,
  matchCall,
  substitute,
  type Expansion,
  type Macro,
} from "./macros";
import { linesOf, statementsOf } from "./source-lines";
import { checkPunctuation } from "./spelling";
import { appendMoved, skipLabels, spanIn, spanOf, type Line, type Source, type Token } from "./tokens";

const OWN_DIRECTIVES = new Set([".include", ".eqv", ".macro", ".end_macro"]);
const MACRO_ENDS = { "%": ".end_macro", "\\": ".endm" };

/** A name that `.eqv` gave to some text. */
export interface Alias {
  readonly name: Token;
  readonly tokens: readonly Token[];
}

export interface LineReader {
  /** Whether the line is an instruction that still lacks an operand. */
  isIncomplete(tokens: readonly Token[]): boolean;
  read(tokens: readonly Token[]): void;
}

/** Carries out `.include`, `.eqv` and `.macro`, and hands each resulting line to a reader. */
export class Preprocessor {
  readonly sources: Source[] = [];
  /** Every file that an `.include` named, whether or not it could be read. */
  readonly includes = new Map<Token, string>();
  readonly aliases = new Map<string, Alias>();
  /** By name, in the order of definition. */
  readonly macros = new Map<string, Macro[]>();
  private readonly lex: Lex;
  private defining: Macro | undefined;
  private readonly openFiles: string[] = [];
  private readonly openMacros: Macro[] = [];
  private readonly macroLines = new Map<Macro, number>();
  private expansions = 0;
  private lines = 0;
  private tokens = 0;
  private characters = 0;

  constructor(
    private readonly files: Files,
    private readonly report: Report,
    private readonly spelling: Spelling,
    private reader: LineReader,
  ) {
    this.lex = createLexer(spelling);
  }

  /** For each file of a program, in turn. Names and macros do not carry over from one to the next. */
  run(file: string, text: string, reader = this.reader): void {
    this.reader = reader;
    this.aliases.clear();
    this.macros.clear();
    this.readFile({ file, lines: [] }, text);
    if (this.defining)
      this.report.error(
        "macro",
        t("This macro has no {0}.", MACRO_ENDS[this.spelling.parameterMark]),
        this.defining.name,
      );
    this.defining = undefined;
  }

  private readFile(source: Source, text: string): void {
    this.sources.push(source);
    this.characters += text.length;
    if (this.characters > LIMITS.fileSize) {
      const message = t("The source is over the size limit of {0} MB.", LIMITS.fileSize >> 20);
      this.report.limit(message, source.includedAt ?? { file: source.file, line: 1, column: 1, endColumn: 1 });
    }
    this.openFiles.push(this.files.key(source.file));
    for (const line of linesOf(source, text, this.spelling, this.report)) {
      this.spend(1, line.tokens.length, line);
      for (const tokens of statementsOf(line, this.spelling)) this.readStatement(tokens);
      checkPunctuation(line, this.report);
    }
    this.openFiles.pop();
  }

  private readStatement(tokens: Token[]): void {
    const at = skipLabels(tokens);
    const head = tokens.at(at);
    const directive = head?.text[0] === "." ? head.text.toLowerCase() : "";
    const isOwn = OWN_DIRECTIVES.has(directive) || directive === MACRO_ENDS[this.spelling.parameterMark];
    if (!head || !isOwn) return this.pass(tokens);
    if (at > 0) this.pass(tokens.slice(0, at));
    const rest = tokens.slice(at + 1);
    if (directive === ".include") this.include(head, rest);
    else if (directive === ".eqv") this.defineAlias(rest);
    else if (directive === ".macro") this.beginMacro(head, rest);
    else if (!this.defining) this.report.error("macro", t("This .end_macro has no .macro before it."), head);
    else [this.defining.end, this.defining] = [head.line, undefined];
  }

  private pass(tokens: Token[]): void {
    if (this.defining) addToBody(this.defining, this.withAliases(tokens));
    else this.deliver(tokens);
  }

  private include(directive: Token, [name, extra]: Token[]): void {
    if (name?.kind !== "string" || extra) {
      return this.report.error(
        "include",
        t('.include takes one file name in quotes, as in .include "macros.asm".'),
        name ?? directive,
      );
    }
    const file = this.files.resolve(directive.line.source.file, name.text.slice(1, -1));
    this.includes.set(name, file);
    if (this.openFiles.includes(this.files.key(file))) {
      return this.report.error("include", t("{0} includes itself, directly or through another file.", file), name);
    }
    if (this.openFiles.length > LIMITS.includeDepth) {
      this.report.limit(
        t("Includes are nested deeper than the include depth limit of {0}.", LIMITS.includeDepth),
        name,
      );
    }
    if (this.includes.size > LIMITS.includes) {
      this.report.limit(t("The program is over the limit of {0} includes.", LIMITS.includes), name);
    }
    let text: string;
    try {
      text = this.files.read(file);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return this.report.error("include", error.message, name);
    }
    this.readFile({ file, lines: [], includedAt: name }, text);
  }

  private defineAlias([name, ...tokens]: Token[]): void {
    // MARS passes over a bare .eqv.
    if (name === undefined) return;
    if (name.kind !== "name" || tokens.length === 0) {
      return this.report.error(
        "directive",
        t(".eqv takes a name and the text that it stands for, as in .eqv SIZE 40."),
        name,
      );
    }
    const spell = (parts: readonly Token[]): string => parts.map(({ text }) => text).join(" ");
    const earlier = this.aliases.get(name.text);
    if (tokens.some(({ text }) => text === name.text)) {
      this.report.error("circular-name", t("{0} is defined in terms of itself.", brief(name.text)), name);
    } else if (!earlier) this.aliases.set(name.text, { name, tokens });
    else if (spell(earlier.tokens) !== spell(tokens)) reportDuplicate(name, earlier.name, this.report);
  }

  private beginMacro(directive: Token, rest: Token[]): void {
    if (this.defining) {
      this.report.error("macro", t("This macro has no .end_macro before the next .macro."), this.defining.name);
    }
    const macro = (this.defining = declareMacro(directive, rest, this.spelling, this.report));
    if (macro.name === directive) return;
    const overloads = this.macros.get(macro.name.text) ?? [];
    overloads.push(macro);
    this.macroLines.clear();
    this.macros.set(macro.name.text, overloads);
  }

  private withAliases(tokens: Token[], depth = 0): Token[] {
    if (this.aliases.size === 0 || !tokens.some(({ text }) => this.aliases.has(text))) return tokens;
    if (depth > LIMITS.expressionDepth) {
      const message = t(
        ".eqv names stand for one another in a circle, or deeper than the nesting limit of {0}.",
        LIMITS.expressionDepth,
      );
      this.report.limit(message, tokens[0]);
    }
    const replaced: Token[] = [];
    for (const token of tokens) {
      const parts = this.aliases.get(token.text)?.tokens;
      if (parts) this.spend(0, appendMoved(replaced, parts, token, token.call), token.line);
      else replaced.push(token);
    }
    this.spend(0, depth === 0 ? 0 : replaced.length, tokens[0].line);
    return this.withAliases(replaced, depth + 1);
  }

  private expand(written: Token[], expansion: Expansion | undefined): Token[] {
    if (!expansion) return this.withAliases(written);
    const tokens: Token[] = [];
    for (const token of written) this.spend(0, substitute(token, expansion, tokens), token.line);
    return this.withAliases(expansion.macro.defaults ? joinWords(tokens, expansion, this.lex) : tokens);
  }

  private deliver(written: Token[], expansion?: Expansion): void {
    const { line } = written[0];
    let tokens = this.expand(written, expansion);
    if (this.callMacro(tokens)) return;
    while (line.commentStart < line.text.length && commentMayBeNumber(line) && this.reader.isIncomplete(tokens)) {
      const more = this.lex(line, line.commentStart + 1);
      // A macro's body is a copy where it had `.eqv` names, and later calls must see the operand too.
      for (const list of new Set([written, line.tokens])) for (const token of more) list.push(token);
      tokens = this.expand(written, expansion);
    }
    this.reader.read(tokens);
  }

  private callMacro(tokens: readonly Token[]): boolean {
    const match = this.macros.size > 0 && matchCall(tokens, this.macros);
    if (!match) return false;
    const { at, macro, values } = match;
    const name = tokens[at];
    const least = leastLines(macro, this.macros, this.macroLines);
    if (least > LIMITS.expandedLines) this.spend(least, 0, name.line, name);
    if (at > 0) this.reader.read(tokens.slice(0, at));
    if (this.openMacros.includes(macro)) {
      this.report.error("macro", t("The macro {0} calls itself, which would never end.", brief(name.text)), name);
      return true;
    }
    if (this.openMacros.length >= LIMITS.macroDepth) {
      this.report.limit(t("Macro calls are nested deeper than the macro depth limit of {0}.", LIMITS.macroDepth), name);
    }
    const spans = [spanOf({ first: name, last: tokens[tokens.length - 1] }), ...(name.call?.spans ?? [])];
    const expansion = { macro, call: { name, spans }, values, number: this.expansions++ };
    this.openMacros.push(macro);
    for (const body of macro.body) {
      this.spend(1, 0, name.line, name);
      this.deliver(body, expansion);
    }
    this.openMacros.pop();
    return true;
  }

  private spend(lines: number, tokens: number, line: Line, call?: Token): void {
    this.lines += lines;
    this.tokens += tokens;
    if (this.lines <= LIMITS.expandedLines && this.tokens <= LIMITS.expandedTokens) return;
    const message = t(
      "With its macros and includes, the program is over the total expansion limit of {0} lines or {1} tokens.",
      LIMITS.expandedLines,
      LIMITS.expandedTokens,
    );
    this.report.limit(message, call ?? spanIn(line, 0, line.text.length));
  }
}

export function reportDuplicate(name: Token, earlier: Token, report: Report): void {
  const related = [{ span: spanOf(earlier), message: t("It is first defined here.") }];
  report.error("duplicate-name", t("{0} is already defined. Give this one another name.", brief(name.text)), name, {
    related,
  });
}
