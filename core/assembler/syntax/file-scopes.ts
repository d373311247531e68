/** In a program of several files, a label is its own file's unless `.globl` names it. */
import { RENAMED } from "../dialects/local-names";
import { directiveName } from "./directives";
import type { LineReader } from "./preprocessor";
import { isMark, skipLabels, type Token } from "./tokens";

/** Reads a file only to learn the names that it defines. */
export class DefinedNames implements LineReader {
  readonly defined = new Set<string>();
  readonly globals = new Set<string>();

  isIncomplete(): boolean {
    return false;
  }

  read(tokens: readonly Token[]): void {
    const at = skipLabels(tokens);
    const directive = directiveName(tokens.at(at)?.text ?? "");
    for (let index = 0; index < at; index += 2) this.defined.add(tokens[index].text);
    if (isMark(tokens[at + 1], "=")) this.defined.add(tokens[at].text);
    if (directive === ".globl") for (const { text } of tokens.slice(at + 1)) this.globals.add(text);
    if ([".comm", ".lcomm", ".equ"].includes(directive) && tokens[at + 1]) this.defined.add(tokens[at + 1].text);
  }
}

/** `reader` for file number `index`, with other names for those of its own that another file has too. */
export function inFileScope(reader: LineReader, files: readonly DefinedNames[], index: number): LineReader {
  const { defined, globals } = files[index];
  // Of several files that keep a name to themselves, the last keeps its spelling.
  const yields = (name: string): boolean =>
    !globals.has(name) &&
    files.some((other, at) => at !== index && other.defined.has(name) && (at > index || other.globals.has(name)));
  const renamed = new Set([...defined].filter((name) => !/^\d/.test(name) && yields(name)));
  const scoped = (tokens: readonly Token[]): Token[] => {
    const head = skipLabels(tokens);
    const isName = (token: Token, at: number): boolean =>
      token.kind === "name" && (at !== head || isMark(tokens[at + 1], "="));
    return tokens.map((token, at) =>
      isName(token, at) && renamed.has(token.text)
        ? { ...token, text: `${token.text}${RENAMED}${RENAMED}${index + 1}` }
        : token,
    );
  };
  return { isIncomplete: (tokens) => reader.isIncomplete(tokens), read: (tokens) => reader.read(scoped(tokens)) };
}
