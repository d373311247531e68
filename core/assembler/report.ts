import type { Diagnostic, Fix, Span } from "../base/diagnostics";
import { t } from "../base/l10n";
import { LIMITS } from "../base/limits";
import { nearest } from "../base/suggest";
import { spanOf, type Stretch, type Token } from "./syntax/tokens";

type Place = Token | Stretch | Span;
type Note = NonNullable<Diagnostic["related"]>[number];

interface Extras {
  readonly fixes?: readonly Fix[];
  readonly related?: readonly Note[];
  readonly machines?: readonly string[];
}

/** Each search reads every name in the program, so a file full of errors gets only so many. */
const MOST_SUGGESTIONS = 50;
const MOST_NOTES = 8;

/** Thrown once a limit has been reported, to stop all further work. */
export class LimitReached extends Error {}

/** Collects diagnostics, and adds the macro calls and includes that led to each. */
export class Report {
  readonly diagnostics: Diagnostic[] = [];
  private readonly seen = new Set<string>();
  private readonly counts = { error: 0, warning: 0, hint: 0 };
  private suggestions = 0;

  error(code: string, message: string, place: Place, extras?: Extras): void {
    this.add("error", code, message, place, extras);
  }

  warning(code: string, message: string, place: Place, extras?: Extras): void {
    this.add("warning", code, message, place, extras);
  }

  hint(code: string, message: string, place: Place, extras?: Extras): void {
    this.add("hint", code, message, place, extras);
  }

  limit(message: string, place: Place): never {
    this.error("limit", message, place);
    throw new LimitReached();
  }

  /** No further error would be shown, so none is worth explaining. */
  get isFull(): boolean {
    return this.counts.error > LIMITS.diagnostics;
  }

  suggest(typed: string, candidates: Iterable<string>): string | undefined {
    return this.suggestions++ < MOST_SUGGESTIONS ? nearest(typed, candidates) : undefined;
  }

  private add(severity: Diagnostic["severity"], code: string, message: string, place: Place, extras?: Extras): void {
    if (this.counts[severity] > LIMITS.diagnostics) return;
    const span = "file" in place ? place : spanOf(place);
    // A macro's body is assembled once for each call, and would repeat itself.
    const key = `${span.file}:${span.line}:${span.column}:${message}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    if (this.counts[severity]++ === LIMITS.diagnostics) {
      const enough = t("More than {0} problems of this severity: the rest are not shown.", LIMITS.diagnostics);
      this.diagnostics.push({ severity, code: "limit", message: enough, span });
      return;
    }
    const trail = "file" in place ? [] : trailOf("first" in place ? place.first : place);
    const related = [...(extras?.related ?? []), ...trail];
    const fixes = extras?.fixes ?? [];
    this.diagnostics.push({
      severity,
      code,
      message,
      span,
      ...(related.length > 0 && { related }),
      ...(fixes.length > 0 && { fixes }),
      ...(extras?.machines && { machines: extras.machines }),
    });
  }
}

/** Whether a note is a macro call or an include that led to its diagnostic. */
export function isTrail(note: Note): boolean {
  return "leadsHere" in note;
}

/** The calls and includes that lead from the program's own file to a token, innermost first. */
function trailOf(token: Token): Note[] {
  const notes: (Note & { leadsHere: true })[] = [];
  let at = token;
  for (; at.call; at = at.call.name) {
    notes.push({
      leadsHere: true,
      span: at.call.spans[0],
      message: t("In the macro {0}, called here.", at.call.name.text),
    });
  }
  for (let include = at.line.source.includedAt; include; include = include.line.source.includedAt) {
    notes.push({ leadsHere: true, span: spanOf(include), message: t("In the file included here.") });
  }
  return notes.length > MOST_NOTES ? [...notes.slice(0, MOST_NOTES - 1), ...notes.slice(-1)] : notes;
}

/** A quick fix that puts `text` in place of a span. Its title may show more of the result. */
export function replacement(span: Span, text: string, shown = text): Fix {
  return { title: t("Change to {0}", shown), edits: [{ span, text }] };
}

/** A quick fix for each choice, which rewrites one token where it is really written. */
export function changeTo(token: Token, ...choices: (string | undefined)[]): Extras {
  return { fixes: choices.flatMap((text) => (text ? replacement(spanOf(token.written ?? token), text) : [])) };
}

/** Users' text, cut to a length that a message can carry. */
export function brief(text: string): string {
  return text.length > 40 ? `${text.slice(0, 40)}…` : text;
}
