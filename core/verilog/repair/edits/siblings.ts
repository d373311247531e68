/**
 * Restores what is missing from a line by copying it from a line like it. A pipeline says most things twice, for rs and rt
 * or for two stages, so a lost forward, stall or guard is nearly always there to be copied, under other names.
 */
import { addTo } from "../../../base/graph";
import type { Extent } from "../../syntax/source";
import type { ExpressionSyntax, StatementSyntax } from "../../syntax/tree";
import { assignmentsIn, namesIn, type StatementSite } from "../sites";
import { overlapOf, renamingBetween, wordsOf, type Renaming } from "../words";
import { oneLine, spellingsIn } from "../written";
import { Tightness, tightnessOfNode, type Editor, type Suspect } from "./editor";
import { addTerm, costOfExtending, junctionOf, termsOf, type Junction } from "./terms";

const MAX_DONORS = 5;
const MAX_PIECES = 12;
const MAX_SELF_RENAMINGS = 5;
/** Longer lines are tables, whose rows are not copies of each other. */
const MAX_WORDS = 400;

/** What could be copied. `arm` is `c ? v :`, and `branch` is `if (c) statement else`. */
interface Piece {
  readonly kind: Junction | "arm" | "branch";
  readonly text: string;
  readonly tightness: number;
  /** Of an arm's value. */
  readonly width: number;
  /** What a branch assigns. */
  readonly targets: readonly string[];
}

/** An assignment, a connection, or a chain of `if`s. */
interface Line {
  readonly words: readonly string[];
  /** Its first name, which is the target of an assignment. */
  readonly head: readonly string[];
  readonly pieces: Piece[];
}

/** A piece in the names of the line that gets it, with its cost. */
type Copy = readonly [Piece, number];

const squeezed = (text: string): string => text.replace(/[\s()]/g, "");

export class Siblings {
  private readonly lines = new Map<Extent, Line>();
  private readonly copies = new Map<Extent, readonly Copy[]>();
  /** The `if` that starts the chain which a statement is part of. */
  private readonly chains = new Map<Extent, Extent>();
  private readonly fillers = new Map<string, string[]>();

  constructor(private readonly editor: Editor) {
    const { view } = editor;
    for (const { node, parent } of view.sites.statements) {
      const outer = parent?.node.kind === "if" && parent.node.otherwise === node ? parent.node : undefined;
      if (outer && node.kind === "if") this.chains.set(node, this.chains.get(outer) ?? outer);
      if (node.kind === "if")
        this.addPiece(
          node,
          "branch",
          `if (${editor.text(node.condition)}) ${view.textOf(view.withSemicolon(node.then))} else`,
          0,
          0,
          assignmentsIn(node.then).flatMap(({ target }) => namesIn(target)),
        );
    }
    for (const { node, owner, parent, role } of view.sites.expressions) {
      const junction = junctionOf(node);
      if (node.kind === "conditional") {
        const [condition, value] = [
          view.textOf(editor.bracketed(node.condition)),
          view.textOf(editor.bracketed(node.then)),
        ];
        this.addPiece(owner, "arm", `${condition} ? ${value} :`, Tightness.Conditional, view.widthOf(node.then));
      } else if (junction && junction !== junctionOf(parent?.node))
        for (const term of termsOf(node, junction))
          this.addPiece(owner, junction, editor.text(term), tightnessOfNode(term), view.widthOf(term));
      else if (!junction && role === "truth" && !junctionOf(parent?.node))
        this.addPiece(owner, "or", editor.text(node), tightnessOfNode(node), 1);
      if (junction === "and" && !junctionOf(parent?.node))
        this.addPiece(owner, "or", editor.text(node), tightnessOfNode(node), view.widthOf(node));
    }
    // Each name under each of its words left out, to find the words that can stand for one another.
    for (const name of [...view.wires.keys(), ...view.constants.keys()])
      wordsOf(name).forEach(
        (word, at, words) => words.length > 1 && addTo(this.fillers, words.with(at, "*").join(" "), word),
      );
  }

  edit(site: Suspect): void {
    const { editor } = this;
    const { node, role, parent, owner } = site;
    const width = editor.view.widthOf(node) || (editor.view.index.assignedWidths.get(owner.last) ?? 0);
    const endsChain = role === "value" || (parent?.node.kind === "conditional" && parent.node.otherwise === node);
    const costs = { and: costOfExtending(editor, site, "and"), or: costOfExtending(editor, site, "or") };
    if (!endsChain && costs.and === undefined && costs.or === undefined) return;
    const own = squeezed(editor.view.textOf(endsChain ? owner : node));
    for (const [{ kind, text, tightness, width: given }, cost] of this.copiesFor(owner)) {
      if (kind === "branch" || (own.includes(squeezed(text)) && (kind === "arm" || tightness < Tightness.Unary)))
        continue;
      // An arm with the condition of another would only hide that one.
      if (kind === "arm" && [":", "="].some((before) => own.includes(before + squeezed(text).replace(/\?.*/, "?"))))
        continue;
      const base = kind === "arm" ? undefined : costs[kind];
      if (kind === "arm" && endsChain && (given === 0 || width === 0 || given === width))
        editor.put(
          site,
          cost + (node.kind === "conditional" || parent ? 0 : 0.5),
          `${text} ${editor.text(node)}`,
          Tightness.Conditional,
        );
      else if (kind !== "arm" && base !== undefined && given <= 1 === width <= 1)
        addTerm(editor, site, kind, base + cost, text, tightness);
    }
  }

  /** Puts `if (c) statement else` before a statement of a chain. */
  editStatement(site: { owner: Extent; cost: number }, { node, parent, body }: StatementSite): void {
    const outer = parent?.node.kind === "if" ? parent.node : undefined;
    if (outer?.then === node || (!outer && node.kind !== "if" && node.kind !== "assignment")) return;
    const chain: Extent = outer ?? node;
    const own = squeezed(this.editor.view.textOf(this.chains.get(chain) ?? chain));
    const assigned = new Set(assignmentsIn(body).flatMap(({ target }) => namesIn(target)));
    for (const [{ kind, text, targets }, cost] of this.copiesFor(chain))
      if (kind === "branch" && !own.includes(squeezed(text)) && targets.every((name) => assigned.has(name)))
        this.editor.replace(site, cost + (node.kind === "if" || outer ? 0.2 : 1.2), [
          node,
          `${text} ${this.editor.view.textOf(node)}`,
        ]);
  }

  /** A statement's text in the names that turn `from` into `to`. */
  renamedLike(statement: StatementSyntax | ExpressionSyntax, from: string, to: string): string {
    return this.renamed(this.editor.view.textOf(statement), renamingBetween(wordsOf(from), wordsOf(to)));
  }

  private lineOf(owner: Extent): Line {
    const key = this.chains.get(owner) ?? owner;
    let line = this.lines.get(key);
    if (!line) {
      const spellings = spellingsIn(this.editor.view.textOf(key));
      const head = wordsOf(spellings.find((text) => this.editor.view.wires.has(text)) ?? "");
      line = { words: spellings.filter((text) => text !== "(" && text !== ")").flatMap(wordsOf), head, pieces: [] };
      this.lines.set(key, line);
    }
    return line;
  }

  private addPiece(
    owner: Extent,
    kind: Piece["kind"],
    text: string,
    tightness = 0,
    width = 0,
    targets: string[] = [],
  ): void {
    if (text.length < 240) this.lineOf(owner).pieces.push({ kind, text: oneLine(text), tightness, width, targets });
  }

  /** A name that the renaming would turn into one that does not exist stays as it is. */
  private renamed(text: string, renaming: Renaming): string {
    const { view } = this.editor;
    return oneLine(text, ({ kind, text: spelling, end }) => {
      // A number before a quote is a width.
      if (kind === "<number>" && text[end] !== "'") return /^\d+$/.exec(renaming.get(spelling) ?? "")?.[0] ?? spelling;
      if (kind !== "<name>" && kind !== "<directive>") return spelling;
      const words = wordsOf(spelling);
      const options = [renaming, ...[...renaming].map((pair) => new Map([pair]))];
      const names = options.map((one) =>
        view.nameWith(
          spelling,
          words.map((word) => one.get(word) ?? word),
        ),
      );
      const fits = (name: string): boolean => view.wires.get(name)?.width === view.wires.get(spelling)?.width;
      return names.find((name) => name !== undefined && name !== spelling && fits(name)) ?? spelling;
    });
  }

  /** The changes of one word under which most names of a piece are still names, such as one stage for another. */
  private selfRenamings({ text }: Piece): Renaming[] {
    const counts = new Map<string, number>();
    for (const name of new Set(spellingsIn(text)))
      wordsOf(name).forEach((word, at, words) => {
        for (const other of new Set(this.fillers.get(words.with(at, "*").join(" "))))
          if (other !== word) counts.set(`${word} ${other}`, (counts.get(`${word} ${other}`) ?? 0) + 1);
      });
    return [...counts]
      .sort((a, b) => b[1] - a[1])
      .slice(0, MAX_SELF_RENAMINGS)
      .map(([pair]) => new Map([pair.split(" ") as [string, string]]));
  }

  private copiesFor(owner: Extent): readonly Copy[] {
    const key = this.chains.get(owner) ?? owner;
    const known = this.copies.get(key);
    if (known) return known;
    const own = this.lineOf(owner);
    const best = new Map<string, Copy>();
    const add = (piece: Piece, renaming: Renaming, cost: number): void => {
      const text = this.renamed(piece.text, renaming);
      const wires = spellingsIn(text).flatMap((name) => this.editor.view.wires.get(name) ?? []);
      // Numbers are renamed too, which can turn a range round.
      if ([...text.matchAll(/\[(\d+):(\d+)\]/g)].some(([, high, low]) => Number(high) < Number(low))) return;
      const costs = wires.map((wire) => this.editor.costOfReading(wire, { owner }));
      const total = cost + Math.max(0, ...costs) + Math.min(0, ...costs);
      if (total < (best.get(`${piece.kind} ${text}`)?.[1] ?? Infinity))
        best.set(`${piece.kind} ${text}`, [
          { ...piece, text, targets: piece.targets.map((name) => this.renamed(name, renaming)) },
          total,
        ]);
    };
    const donors = [...this.lines.values()]
      .filter((line) => line !== own && line.pieces.length > 0 && line.words.length <= MAX_WORDS)
      .map((line) => [line, 0.7 * overlapOf(line.words, own.words) + 0.3 * overlapOf(line.head, own.head)] as const)
      .sort((a, b) => b[1] - a[1])
      .slice(0, MAX_DONORS);
    for (const [donor, likeness] of donors) {
      const aligned = renamingBetween(donor.words, own.words);
      const byHead = renamingBetween(donor.head, own.head);
      // Where a piece is missing at one end, the alignment may pair the wrong stages. So parts of it are tried too.
      const renamings = [
        byHead,
        aligned,
        new Map([...aligned].slice(0, 1)),
        new Map([...byHead, ...[...aligned].filter(([word]) => /^\d/.test(word))]),
        new Map(),
      ];
      for (const piece of donor.pieces.slice(0, 3 * MAX_PIECES))
        renamings.forEach((renaming, rank) => add(piece, renaming, 4.4 - 3 * likeness + 0.15 * rank));
    }
    for (const piece of own.pieces.slice(0, MAX_PIECES)) {
      add(piece, new Map(), 2.8);
      this.selfRenamings(piece).forEach((renaming, rank) => add(piece, renaming, 2.6 + 0.2 * rank));
    }
    this.copies.set(key, [...best.values()]);
    return [...best.values()];
  }
}
