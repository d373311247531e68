/** Data among instructions, and instructions among data. One fix puts the whole stretch in its own segment. */
import type { Edit, Fix } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import type { Report } from "../report";
import { directiveName, VALUE_SIZES } from "./directives";
import { skipLabels, spanIn, type Line, type Token } from "./tokens";

type Segment = ".text" | ".data";

/** A statement that belongs in `segment`, and is not there. */
export interface Misplaced {
  readonly first: Token;
  readonly segment: Segment;
  readonly message: string;
}

/** Where a line belongs. One with only labels goes with what follows it; a `switch` chooses a segment itself. */
type Content = Segment | "labels" | "switch" | "nothing";

function contentOf({ tokens }: Line): Content {
  const head = tokens.at(skipLabels(tokens));
  if (!head) return tokens.length > 0 ? "labels" : "nothing";
  if (head.kind !== "name") return ".data";
  const name = directiveName(head.text);
  if (name[0] !== ".") return tokens[1]?.text === "=" ? "nothing" : ".text";
  if (/^\.(?:k?text|k?data|section)$/.test(name)) return "switch";
  return VALUE_SIZES.has(name) || /^\.(?:asciiz?|space)$/.test(name) ? ".data" : "nothing";
}

const opposite = (segment: Segment): Segment => (segment === ".text" ? ".data" : ".text");

/** The first line of the stretch that holds `lines[at]`, with the labels that name it. */
function stretchStart(lines: readonly Line[], at: number, segment: Segment): number {
  let start = at;
  for (let index = at - 1; index >= 0; index--) {
    const content = contentOf(lines[index]);
    if (content === "switch" || content === opposite(segment)) break;
    // In `main:` and then `x: .word 1`, main is meant for the code that comes later.
    if (content === "labels" && segment === ".data" && skipLabels(lines[start].tokens) > 0) break;
    if (content !== "nothing") start = index;
  }
  return start;
}

/** The fix, and the number of the last line that it covers. */
function moveStretch({ source: { lines }, number }: Line, segment: Segment): { fix: Fix; lastLine: number } {
  const other = opposite(segment);
  let end = number - 1;
  let next = number;
  for (; next < lines.length && !["switch", other].includes(contentOf(lines[next])); next++) {
    if (contentOf(lines[next]) === segment) end = next;
  }
  const insert = (index: number, directive: string): Edit => ({
    span: spanIn(lines[index], 0, 0),
    text: `${directive}\n`,
  });
  const edits = [insert(stretchStart(lines, number - 1, segment), segment)];
  if (next === lines.length || contentOf(lines[next]) === "switch")
    return { fix: { title: t("Insert {0}", segment), edits }, lastLine: next };
  const resumes = lines.findIndex((line, index) => index > end && line.tokens.length > 0);
  const title = t("Insert {0}, and {1} after these lines", segment, other);
  return { fix: { title, edits: [...edits, insert(resumes, other)] }, lastLine: next };
}

function outermostLine(token: Token): Line {
  return token.call ? outermostLine(token.call.name) : token.line;
}

/** Call it once the file has been read: a fix looks at the lines after its statement too. */
export function reportMisplaced(all: readonly Misplaced[], report: Report): void {
  let stretch: { from: Line; segment: Segment; fix: Fix; lastLine: number } | undefined;
  for (const { first, segment, message } of all) {
    if (report.isFull) return;
    // A macro's code goes where the macro is called. Its data is set aside within the macro.
    const line = segment === ".text" ? outermostLine(first) : first.line;
    const isCovered =
      stretch?.segment === segment &&
      stretch.from.source === line.source &&
      line.number >= stretch.from.number &&
      line.number <= stretch.lastLine;
    if (!stretch || !isCovered) stretch = { from: line, segment, ...moveStretch(line, segment) };
    report.error("wrong-segment", message, first, { fixes: [stretch.fix] });
  }
}
