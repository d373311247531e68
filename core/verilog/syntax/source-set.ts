/**
 * The files of one project. Other tools read them as one text, in an order that we cannot know. So each is read by itself,
 * and borrows a macro that it lacks from the file that defines it.
 */
import { InputError } from "../../base/diagnostics";
import { addTo } from "../../base/graph";
import { t } from "../../base/l10n";
import { fileName, folderOf, joinPath } from "../../base/paths";
import { spell, tokenize } from "./lexer";
import { defineMacro, type Macro } from "./macros";
import { parseFile, type ParsedFile } from "./parser";
import { preprocess, type Surroundings } from "./preprocessor";
import { errorAt } from "./problems";
import { extentOf, type SourceFile, type Token } from "./source";

export interface SourceOptions {
  /** `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
  /** Of files that could serve `from` equally well, those to prefer. */
  prefer?(from: SourceFile, candidates: readonly SourceFile[]): readonly SourceFile[];
  /** The files of this name, in any letter case, that are not among the sources. An include may have any ending. */
  otherFiles?(name: string): readonly SourceFile[];
  /** The same project before some of its files were edited. What the edits cannot have touched is not read again. */
  readonly earlier?: SourceSet;
}

/** The line of Verilog that does the same as `--define`. */
export function defineDirective(define: string): string {
  const [, name, value = "1"] = /^([A-Za-z_]\w*)(?:=(.*))?$/.exec(define) ?? [];
  if (!name) throw new InputError(t("--define takes NAME or NAME=VALUE, not {0}.", define));
  return `\`define ${name} ${value}`;
}

/** Those whose paths end most like `written`, which may name a folder of another computer, or differ in letter case. */
export function likeliestPaths<File extends { readonly path: string }>(
  from: string,
  written: string,
  files: readonly File[],
): File[] {
  const beside = joinPath(folderOf(from), written).toLowerCase();
  const exact = files.filter(({ path }) => path.toLowerCase() === beside);
  if (exact.length > 0) return exact;
  const ending = `/${joinPath(written).replace(/^(?:\.\.\/)+/, "")}`.toLowerCase();
  const fitting = files.filter(({ path }) => `/${path.toLowerCase()}`.endsWith(ending));
  return fitting.length > 0 ? fitting : [...files];
}

export class SourceSet implements Surroundings {
  readonly macros: ReadonlyMap<string, Macro>;
  private readonly tokens = new Map<SourceFile, readonly Token[]>();
  private readonly parsed = new Map<SourceFile, ParsedFile>();
  private readonly lent = new Map<SourceFile, ReadonlyMap<string, Macro>>();
  private definers?: Map<string, SourceFile[]>;

  constructor(
    readonly files: readonly SourceFile[],
    private readonly options: SourceOptions = {},
  ) {
    const macros = (options.defines ?? []).map((define) => {
      const [directive, ...line] = tokenize({ path: "--define", text: defineDirective(define) });
      return defineMacro(directive, line.slice(0, -1));
    });
    this.macros = new Map(macros.map((macro) => [macro.name.text, macro]));
  }

  parse(file: SourceFile): ParsedFile {
    const parsed = this.parsed.get(file) ?? this.unchanged(file) ?? parseFile(file, this);
    this.parsed.set(file, parsed);
    return parsed;
  }

  /** With macros that an earlier file has left defined. */
  parseAfter(file: SourceFile, earlier: readonly Macro[]): ParsedFile {
    return parseFile(
      file,
      this.with({ macros: new Map([...this.macros, ...earlier.map((macro) => [macro.name.text, macro] as const)]) }),
    );
  }

  tokensOf(file: SourceFile): readonly Token[] {
    const tokens = this.tokens.get(file) ?? this.options.earlier?.tokens.get(file) ?? tokenize(file);
    this.tokens.set(file, tokens);
    return tokens;
  }

  findInclude(from: SourceFile, written: string): SourceFile | undefined {
    const name = fileName(written).toLowerCase();
    const named = this.files.filter(({ path }) => fileName(path).toLowerCase() === name);
    const candidates = likeliestPaths(
      from.path,
      written,
      named.length > 0 ? named : (this.options.otherFiles?.(name) ?? []),
    );
    return this.preferred(from, candidates).at(0);
  }

  borrowMacro(from: SourceFile, name: string): Macro | undefined {
    this.definers ??= this.findDefiners();
    const lenders = (this.definers.get(name) ?? []).filter((file) => this.macrosOf(file).has(name));
    const [macro, ...others] = this.preferred(from, lenders).flatMap((file) => this.macrosOf(file).get(name) ?? []);
    const rival = others.find(({ body }) => spell(body) !== spell(macro.body));
    if (!rival) return macro;
    throw errorAt(
      extentOf(macro.name),
      "verilog-macro",
      t(
        "{0} uses the macro {1}, which two files define differently. Include the right one, or take the other out.",
        from.path,
        `\`${name}`,
      ),
      [[extentOf(rival.name), t("The macro is defined here.")]],
    );
  }

  private unchanged(file: SourceFile): ParsedFile | undefined {
    const { earlier } = this.options;
    const parsed = earlier?.parsed.get(file);
    if (!earlier || !parsed || parsed.errors.length > 0) return undefined;
    if (parsed.includes.some((one) => !this.files.includes(one.file) && earlier.files.includes(one.file)))
      return undefined;
    try {
      for (const [name, macro] of parsed.borrowed)
        if (this.borrowMacro(file, name)?.name !== macro.name) return undefined;
      return parsed;
    } catch {
      // Reading the file again gives the error at its place.
      return undefined;
    }
  }

  private preferred(from: SourceFile, candidates: readonly SourceFile[]): readonly SourceFile[] {
    return candidates.length > 1 ? (this.options.prefer?.(from, candidates) ?? candidates) : candidates;
  }

  private with(changes: Partial<Surroundings>): Surroundings {
    return {
      macros: this.macros,
      tokensOf: (file) => this.tokensOf(file),
      findInclude: (from, name) => this.findInclude(from, name),
      borrowMacro: (from, name) => this.borrowMacro(from, name),
      ...changes,
    };
  }

  private macrosOf(file: SourceFile): ReadonlyMap<string, Macro> {
    const macros = this.lent.get(file) ?? preprocess(file, this.with({ borrowMacro: () => undefined })).macros;
    this.lent.set(file, macros);
    return macros;
  }

  private findDefiners(): Map<string, SourceFile[]> {
    const definers = new Map<string, SourceFile[]>();
    for (const file of this.files)
      this.tokensOf(file).forEach(({ text }, at, tokens) => {
        if (text === "`define" && definers.get(tokens[at + 1].text)?.at(-1) !== file)
          addTo(definers, tokens[at + 1].text, file);
      });
    return definers;
  }
}
