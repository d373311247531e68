/**
 * The order in which things run. Each driver and each `@` is a node with one bit that says it is due, and the due node with
 * the lowest number runs next.
 *
 * Combinational nodes come first, each after those that feed it, so that most run once in a time step and see no glitch.
 * Clocked blocks follow, readers before those that assign with `=`: the order in which such a race does least harm.
 */
import { addTo, componentsOf } from "../../base/graph";
import type { Signal, Statement, Trigger, Wait } from "../elaborate/design";
import type { Element } from "../elaborate/netlist";
import type { Race } from "../elaborate/races";
import { Accesses, forEachStatement, readsOf } from "../elaborate/walk";
import { needsResolving, type Layout, type Slot } from "./layout";

/** A net with several drivers. Each has a slot of its own, in which the bits that it does not drive are z. */
export interface ResolvedNet {
  readonly net: Signal;
  readonly parts: ReadonlyMap<object, Slot>;
}

export interface Node {
  readonly element?: Element;
  readonly resolves?: ResolvedNet;
  readonly wakers: readonly { readonly slot: Slot; readonly edge: Trigger["edge"] }[];
  readonly reads: readonly Slot[];
  readonly writes: readonly Slot[];
}

/** Pairs of a word of the due bits, and the bits to set in it. */
export type Listeners = Readonly<Record<Trigger["edge"], number[]>>;

export class Schedule {
  /** By their numbers. Those from `combinational` on start a new word of due bits. */
  readonly nodes: (Node | undefined)[];
  readonly combinational: number;
  /** By the id of a slot. */
  readonly listeners: Listeners[] = [];
  readonly resolved = new Map<Signal, ResolvedNet>();
  /** The numbers of the nodes that are part of a circle, and so may wake an earlier one. */
  readonly circular = new Set<number>();
  /** For each thread, the nodes of its `@`s, with those in the tasks that it calls. */
  readonly waits = new Map<Element, Map<Wait, number>>();

  constructor(
    private readonly layout: Layout,
    races: readonly Race[],
  ) {
    const { elements, design } = layout.netlist;
    for (const net of design.signals)
      if (net === layout.netlist.netOf(net) && needsResolving(layout.netlist, net)) this.resolve(net);
    const level = elements.filter(
      ({ kind, driver }) => kind === "level" || (driver && !layout.idleDrivers.has(driver)),
    );
    this.nodes = this.inOrderOfFlow([
      ...level.map((one) => this.nodeOf(one)),
      ...[...this.resolved.values()].map((one) => this.resolverOf(one)),
    ]);
    this.combinational = this.nodes.length = (this.nodes.length + 31) & ~31;

    const writersFor = new Map<Element, Element[]>();
    for (const { reader, write } of races) addTo(writersFor, reader, write.element);
    const clocked = elements.filter(({ kind }) => kind === "clocked");
    for (const block of componentsOf(clocked.toReversed(), (reader) => writersFor.get(reader) ?? []).flat())
      this.nodes.push(this.nodeOf(block));
    for (const thread of elements)
      if (thread.kind === "thread" && thread.process) this.addWaits(thread, thread.process.body);
    this.nodes.forEach((node, number) => node?.wakers.forEach(({ slot, edge }) => this.listen(slot, edge, number)));
  }

  private addWaits(thread: Element, body: Statement): void {
    const waits = new Map<Wait, number>();
    const tasks = [...new Accesses(true).addStatement(body).routines].map((routine) => routine.body());
    for (const root of [body, ...tasks])
      forEachStatement(root, (statement) => {
        if (statement.kind === "wait")
          waits.set(statement, this.nodes.push({ wakers: this.wakersOf(statement), reads: [], writes: [] }) - 1);
      });
    this.waits.set(thread, waits);
  }

  private wakersOf({ triggers }: Wait): Node["wakers"] {
    return triggers.map(({ signal, edge }) => ({ slot: this.layout.slotOf(signal), edge }));
  }

  private resolve(net: Signal): void {
    const { layout } = this;
    const parts = layout.netlist
      .writesTo(net)
      .map(({ reference }) => [reference, layout.addSlot(net.type.width, net.length, "z")] as const);
    this.resolved.set(net, { net, parts: new Map(parts) });
  }

  private resolverOf(resolves: ResolvedNet): Node {
    const reads = [...resolves.parts.values()];
    return {
      resolves,
      wakers: reads.map((slot) => ({ slot, edge: "change" })),
      reads,
      writes: [this.layout.slotOf(resolves.net)],
    };
  }

  private nodeOf(element: Element): Node {
    const { layout } = this;
    const { driver, wait } = element;
    const operands = driver ? [...readsOf(driver.value)] : [];
    const wakers = wait
      ? this.wakersOf(wait)
      : operands.map((signal) => ({ slot: layout.slotOf(signal), edge: "change" }) as const);
    const reads = [...Array.from(element.reads, (net) => layout.slotOf(net)), ...wakers.map(({ slot }) => slot)];
    const writes = element.writes.map(
      ({ net, reference }) => this.resolved.get(net)?.parts.get(reference) ?? layout.slotOf(net),
    );
    return { element, wakers, reads, writes };
  }

  private inOrderOfFlow(nodes: readonly Node[]): Node[] {
    const readers = new Map<Slot, Node[]>();
    for (const node of nodes) for (const slot of new Set(node.reads)) addTo(readers, slot, node);
    const next = (vertex: Node | Slot): Iterable<Node | Slot> =>
      "wakers" in vertex ? vertex.writes : (readers.get(vertex) ?? []);
    const ordered: Node[] = [];
    for (const component of componentsOf<Node | Slot>(nodes.toReversed(), next)) {
      for (const vertex of component) {
        if (!("wakers" in vertex)) continue;
        if (component.length > 1) this.circular.add(ordered.length);
        ordered.push(vertex);
      }
    }
    return ordered;
  }

  private listen(slot: Slot, edge: Trigger["edge"], node: number): void {
    const pairs = (this.listeners[slot.id] ??= { change: [], posedge: [], negedge: [] })[edge];
    if (pairs.at(-2) !== node >> 5) pairs.push(node >> 5, 0);
    pairs[pairs.length - 1] |= 1 << (node & 31);
  }
}
