/**
 * How the author usually writes. A CPU says the same thing many times, so a slip leaves a run of tokens that occurs nowhere
 * else, and the right fix leaves one that does.
 */
import { tokenize } from "../syntax/lexer";
import type { SourceFile, TextEdit, Token } from "../syntax/source";
import type { Candidate } from "./candidate";
import type { ModuleView } from "./module-view";
import { narrowed, spellingsIn, textOf } from "./written";

const RUN = 3;
const COST_OF_A_TOKEN = 0.08;
/** Authors seldom make a wire and then do not use it. */
const COST_OF_A_SPARE_WIRE = 1.2;
const MAX_COUNTED_TOKENS = 12;
/** The most that habits add to a cost, or take from it. */
const WEIGHT = 0.9;

const runsOf = (texts: readonly string[]): string[] =>
  texts.slice(RUN - 1).map((_, at) => texts.slice(at, at + RUN).join(" "));

export class Habits {
  private readonly tokens = new Map<SourceFile, readonly Token[]>();
  private readonly counts = new Map<string, number>();

  constructor(private readonly views: readonly ModuleView[]) {
    for (const file of new Set(views.flatMap(({ module }) => module.tokens.map((token) => token.file)))) {
      const tokens = tokenize(file);
      this.tokens.set(file, tokens);
      for (const run of runsOf(tokens.map(({ text }) => text))) this.counts.set(run, (this.counts.get(run) ?? 0) + 1);
    }
  }

  /** Its cost on a closer look. A long change can mend by building a way round the bug, so it is believed less. */
  doubtOf({ cost, edits, owner }: Candidate): number {
    const changes = edits.map(narrowed);
    const length = changes.reduce((sum, { text }) => sum + spellingsIn(text).length, 0);
    const wires = this.views.find((view) => view.positionOf(owner.first) >= 0)?.wires;
    const kept = edits.flatMap(({ text }) => spellingsIn(text));
    const strands = edits
      .flatMap((edit) => spellingsIn(textOf(edit)))
      .some((name) => wires?.get(name)?.isReadOnce && !kept.includes(name));
    // A copy of another line looks usual whether it is needed or not, and so does what is left of a line.
    const gain =
      length > RUN || length === 0 ? 0 : changes.reduce((sum, change) => sum + this.gainOf(change), 0) / changes.length;
    return (
      cost +
      COST_OF_A_SPARE_WIRE * Number(strands) +
      COST_OF_A_TOKEN * Math.min(length, MAX_COUNTED_TOKENS) -
      WEIGHT * Math.max(-1, Math.min(1, gain))
    );
  }

  private gainOf({ file, offset, end, text }: TextEdit): number {
    const tokens = this.tokens.get(file) ?? [];
    const [from, to] = [offset, end].map((place) => tokens.findIndex((token) => token.offset >= place));
    const texts = (start: number, stop: number): string[] =>
      tokens.slice(Math.max(0, start), stop).map((token) => token.text);
    const [left, right] = [texts(from - RUN + 1, from), texts(to, to + RUN - 1)];
    const [before, after] = [texts(from, to), spellingsIn(text)].map((middle) =>
      runsOf([...left, ...middle, ...right]),
    );
    const elsewhere = (run: string): number => (this.counts.get(run) ?? 0) - before.filter((own) => own === run).length;
    const usualness = (runs: readonly string[]): number =>
      runs.reduce((sum, run) => sum + Math.min(1.5, Math.log(1 + Math.max(0, elsewhere(run)))), 0) / (runs.length || 1);
    // Whatever is added makes new runs, and that says nothing against it.
    return Math.max(from === to ? 0 : -Infinity, usualness(after) - usualness(before));
  }
}
