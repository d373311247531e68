import { parseTree, printParseErrorCode, type Node, type ParseError } from "jsonc-parser";
import type { Diagnostic, Span } from "../base/diagnostics";
import { t } from "../base/l10n";
import { nearest } from "../base/suggest";
import { plainPunctuation } from "../base/text";
import type { Place } from "../expression/tree";

export const MAX_MACHINE_FILE_LENGTH = 1 << 20;
export const MAX_JSON_DEPTH = 32;

export interface Property {
  readonly key: Node;
  readonly value: Node;
}

export type Properties = ReadonlyMap<string, Property>;

function syntaxMessage({ error }: ParseError, found: string): string {
  if (/^[“”‘’]/.test(found) || plainPunctuation(found[0] ?? "") !== (found[0] ?? "")) {
    return t("{0} is a full-width or curly character. JSON needs the plain one.", found[0]);
  }
  if (/^0\d/.test(found)) return t('A number cannot start with 0 in JSON. Put bits in quotes, as in "000010".');
  const missing = { CommaExpected: ",", ColonExpected: ":", CloseBraceExpected: "}", CloseBracketExpected: "]" }[
    printParseErrorCode(error) as string
  ];
  if (missing) return t("This is not valid JSON: a {0} is missing here.", missing);
  return t("This is not valid JSON. Put names and texts in double quotes, and a value after each colon.");
}

/** The parser is recursive, so depth is measured first. */
function tooDeepAt(text: string): number | undefined {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"(?:[^"\\\r\n]|\\.){0,9999}"?|\/\/.*|[[{}]/g)) {
    if (token === "}") depth = Math.max(0, depth - 1);
    else if ((token === "{" || token === "[") && ++depth > MAX_JSON_DEPTH) return index;
  }
  return undefined;
}

/** A JSON file, comments allowed, that collects errors at their places. */
export class JsonDocument {
  readonly diagnostics: Diagnostic[] = [];
  /** Undefined when the text is not JSON. */
  readonly root: Node | undefined;
  private readonly lineStarts: number[];

  constructor(
    readonly file: string,
    private readonly text: string,
  ) {
    const lineEnds = text.slice(0, MAX_MACHINE_FILE_LENGTH).matchAll(/\r\n?|\n/g);
    this.lineStarts = [0, ...Array.from(lineEnds, (match) => match.index + match[0].length)];
    this.root = this.parse();
  }

  private parse(): Node | undefined {
    const { text } = this;
    if (text.length > MAX_MACHINE_FILE_LENGTH) {
      return this.error({ offset: 0, length: 1 }, t("The machine file is over the size limit of 1 MB."));
    }
    const deep = tooDeepAt(text);
    if (deep !== undefined) {
      return this.error({ offset: deep, length: 1 }, t("Brackets are nested past the limit of {0}.", MAX_JSON_DEPTH));
    }
    const errors: ParseError[] = [];
    const root = parseTree(text, errors, { allowTrailingComma: true });
    if (errors.length === 0) return root;
    // Later errors mostly follow from the first. A number with leading zeros is reported at its second digit.
    const start = /0$/.test(text.slice(0, errors[0].offset)) ? errors[0].offset - 1 : errors[0].offset;
    return this.error(errors[0], syntaxMessage(errors[0], text.slice(start, start + 2)));
  }

  spanOf({ offset, length }: Place): Span {
    const index = this.lineStarts.findLastIndex((start) => start <= offset);
    const column = offset - this.lineStarts[index] + 1;
    const onThisLine = /^[^\r\n]*/.exec(this.text.slice(offset, offset + length))?.[0].length ?? 0;
    return { file: this.file, line: index + 1, column, endColumn: column + onThisLine };
  }

  error(place: Place, message: string, related?: Diagnostic["related"]): undefined {
    this.diagnostics.push({ severity: "error", code: "machine-file", message, span: this.spanOf(place), related });
    return undefined;
  }

  /** The place in the file of a part of a string's value; all of the string if escapes have moved its parts. */
  within(node: Node, { offset, length }: Place): Place {
    return node.length === `${node.value}`.length + 2
      ? { offset: node.offset + 1 + offset, length: length || 1 }
      : node;
  }

  /** With `known`, any other key is an error. */
  properties(node: Node | undefined, known?: readonly string[]): Properties {
    const properties = new Map<string, Property>();
    if (node && node.type !== "object") this.error(node, t("This must be an object, in braces."));
    for (const { children: [key, value] = [] } of node?.type === "object" ? (node.children ?? []) : []) {
      const name = key.value as string;
      if (properties.has(name)) this.error(key, t("{0} is given twice. Remove one.", name));
      else if (!known || known.includes(name)) properties.set(name, { key, value });
      else this.error(key, unknownKey(name, known));
    }
    return properties;
  }

  /** A text that may be left empty with null. */
  remark(property: Property | undefined): string | undefined {
    return property?.value.type === "null" ? undefined : this.string(property);
  }

  string(property: Property | undefined): string | undefined {
    if (!property || property.value.type === "string") return property?.value.value as string | undefined;
    return this.error(property.value, t("{0} must be a text, in double quotes.", property.key.value as string));
  }
}

function unknownKey(name: string, known: readonly string[]): string {
  const guess = nearest(name, known);
  return guess
    ? t("There is nothing called {0}. Did you mean {1}?", name, guess)
    : t("There is nothing called {0} here. The choices are: {1}.", name, known.join(", "));
}
