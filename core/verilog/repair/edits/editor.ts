/** What every kind of edit uses: the text of a module, brackets where they are needed, and the evidence. */
import type { Signal } from "../../elaborate/design";
import { PRECEDENCE } from "../../syntax/expressions";
import type { Extent, TextEdit } from "../../syntax/source";
import type { ExpressionSyntax } from "../../syntax/tree";
import { truthOf, type Logic } from "../../values/logic";
import type { Candidate, Evidence, Sighting } from "../candidate";
import type { ModuleView, Wire } from "../module-view";
import type { Site } from "../sites";
import { wordsOf } from "../words";
import type { Written } from "../written";

/** Beside those of the binary operators, which lie between. */
export const Tightness = { Conditional: 0, Unary: 20, Primary: 21 } as const;

export const tightnessOf = (operator: string): number => PRECEDENCE.get(operator) ?? Tightness.Unary;

export function tightnessOfNode(node: ExpressionSyntax): number {
  if (node.kind === "binary") return tightnessOf(node.operator);
  return node.kind === "conditional"
    ? Tightness.Conditional
    : node.kind === "unary"
      ? Tightness.Unary
      : Tightness.Primary;
}

/** A site that took part in the wrong value. */
export interface Suspect extends Site, Sighting {}

export const wasEver = ({ values }: Sighting, truth: boolean): boolean =>
  values.length === 0 || values.some((value) => truthOf(value) !== !truth);

/** A place that lacks something does the same in right runs and in wrong ones, so it looks less suspect than it is. */
export const asOmission = <Place extends { cost: number }>(place: Place): Place => ({
  ...place,
  cost: 0.6 * place.cost,
});

export class Editor {
  readonly candidates: Candidate[] = [];
  private readonly cones = new Map<Extent, ReadonlySet<Signal>>();

  constructor(
    readonly view: ModuleView,
    readonly evidence: Evidence,
  ) {}

  /** Its text, to stand where nothing looser than `tightness` may. */
  text(node: ExpressionSyntax, tightness: number = Tightness.Conditional): string {
    const text = this.view.textOf(node);
    return tightnessOfNode(node) < tightness ? `(${text})` : text;
  }

  isBracketed(node: Extent): boolean {
    const [before, after] = this.view.neighboursOf(node);
    return before?.kind === "(" && after?.kind === ")";
  }

  /** With the brackets that it has. Only for an operand of an operator, whose brackets cannot belong to anything else. */
  bracketed(node: Extent): Extent {
    const [first, last] = this.view.neighboursOf(node);
    return first && last && this.isBracketed(node) ? this.bracketed({ first, last }) : node;
  }

  /** Puts an expression of this tightness in the place of a site. */
  put(site: Suspect, cost: number, text: string, tightness: number = Tightness.Primary): void {
    const { node, parent } = site;
    const around = parent?.node;
    let needed: number = Tightness.Conditional;
    if (around?.kind === "binary")
      needed = tightnessOf(around.operator) + Number(around.right === node && !"&&||+^".includes(around.operator));
    else if (around?.kind === "unary") needed = Tightness.Primary;
    else if (around?.kind === "conditional" && around.condition === node) needed = Tightness.Conditional + 1;
    this.replace(site, cost, [node, tightness < needed && !this.isBracketed(node) ? `(${text})` : text]);
  }

  /** Replaces each piece where the running text has it. */
  replace(at: { owner: Extent; cost: number }, cost: number, ...pieces: (readonly [Extent, string])[]): void {
    const edits = pieces.flatMap(([extent, text]) => {
      const place = this.view.placesOf(extent).at(0);
      return place ? { ...place, text } : [];
    });
    if (edits.length === pieces.length) this.offer(at, cost, edits);
  }

  /** Replaces a piece where it is spelt, which may be the definition of a macro. */
  respell(at: { owner: Extent; cost: number }, cost: number, piece: Extent, text: string): void {
    const place: Written | undefined = this.view.placesOf(piece).at(-1);
    if (place) this.offer(at, cost, [{ ...place, text }]);
  }

  offer({ owner, cost: siteCost }: { owner: Extent; cost: number }, cost: number, edits: readonly TextEdit[]): void {
    this.candidates.push({ edits, cost: siteCost + cost, owner });
  }

  /** Whether a name has a word of what went wrong. */
  isTopical(name: string): boolean {
    return wordsOf(name).some((word) => this.evidence.topics.has(word));
  }

  /** From 0 to 1: how much more it has to do with wrong writes than with right ones. */
  suspicionOf({ signals }: Wire): number {
    return Math.max(0, ...signals.map((signal) => 1 - (this.evidence.costOf(signal) ?? 1)));
  }

  /** What a wire held, in any instance, when a site took part. */
  valuesOf({ signals }: Wire, { moments }: Sighting): Logic[] {
    return moments.flatMap((moment) => signals.map((signal) => this.evidence.read(moment, signal)));
  }

  /** What it adds to the cost of an edit to read this wire there. */
  costOfReading(wire: Wire, { owner }: { owner: Extent }): number {
    const { netlist } = this.view.index;
    const closesLoop = this.coneOf(owner).has(netlist.netOf(wire.signals[0]));
    const isDeclaredLater = wire.position > this.view.positionOf(owner.last);
    return (
      4 * Number(closesLoop) +
      0.7 * Number(isDeclaredLater) -
      1.2 * Number(wire.isUnused) -
      0.8 * Number(this.isTopical(wire.name))
    );
  }

  /** The nets that follow what a statement assigns, without a clock between. */
  private coneOf(owner: Extent): ReadonlySet<Signal> {
    const known = this.cones.get(owner);
    if (known) return known;
    const { view } = this;
    const { netlist, connections } = view.index;
    const position = view.positionOf(owner.last);
    const holds = ({ first, last }: Extent): boolean => {
      const start = view.positionOf(first);
      return start >= 0 && start <= position && position <= view.positionOf(last);
    };
    const own = netlist.elements.find(({ kind, at }) => kind !== "clocked" && holds(at));
    const port = connections.get(owner.first)?.[0].port?.signal;
    const written = port ? [port] : (own?.writes.map(({ net }) => net) ?? []);
    const cone = new Set<Signal>();
    const follow = (net: Signal, readers = netlist.readersOf(net)): void => {
      for (const reader of readers)
        if (reader.kind !== "clocked" && reader !== own) for (const write of reader.writes) cone.add(write.net);
    };
    // A port is one net with the wire outside it, whose other readers do not depend on the connection.
    const inner = new Set(port?.place.module?.tokens);
    for (const net of written.map((signal) => netlist.netOf(signal)))
      follow(
        net,
        netlist.readersOf(net).filter(({ at }) => !port || inner.has(at.first)),
      );
    for (const net of cone) follow(net);
    if (own?.driver) for (const net of written) cone.add(net);
    this.cones.set(owner, cone);
    return cone;
  }
}
