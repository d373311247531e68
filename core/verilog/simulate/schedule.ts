/**
 * The order in which things run. Each driver and each `@` is a node with one bit that says it is due, and the due node with
 * the lowest number runs next.
 *
 * Combinational nodes come first, each after those that feed it, so that most run once in a time step and see no glitch.
 * Clocked blocks follow, readers before those that assign with `=`: the order in which such a race does least harm.
 */
import { addTo, componentsOf } from "../../base/graph";
import type { Statement, Trigger, Wait } from "../elaborate/design";
import type { Element } from "../elaborate/netlist";
import type { Race } from "../elaborate/races";
import { Accesses, forEachStatement } from "../elaborate/walk";
import type { Layout, Slot } from "./layout";
import { grouped, type Node, type ResolvedNet } from "./nodes";
import { Segments } from "./segments";

/** Pairs of a word of the due bits, and the bits to set in it. */
export type Listeners = Readonly<Record<Trigger["edge"], number[]>>;

/**
 * Of the clocked blocks at one edge. In the usual order, each reads the old value of what another assigns with `=`. When it
 * is reversed, each reads the new one, also through wires. When they all run at once, the wires still give the old one.
 */
export type Order = "usual" | "reversed" | "reversed at once";

export function otherOrdersFor(races: readonly Race[]): Order[] {
  const isDirect = ({ write, reader }: Race): boolean => reader.reads.has(write.net);
  if (!races.some(({ isThroughWires }) => isThroughWires)) return [];
  return races.some(isDirect) ? ["reversed", "reversed at once"] : ["reversed"];
}

export class Schedule {
  /** By their numbers. Those from `combinational` on start a new word of due bits. */
  readonly nodes: (Node | undefined)[];
  readonly combinational: number;
  /** A bit for each combinational node that is no `always`. */
  readonly wires: Int32Array;
  /** By the id of a slot. */
  readonly listeners: Listeners[] = [];
  /** For each thread, the nodes of its `@`s, with those in the tasks that it calls. */
  readonly waits = new Map<Element, Map<Wait, number>>();
  readonly segments: Segments;

  constructor(
    private readonly layout: Layout,
    races: readonly Race[],
  ) {
    const { elements } = layout.netlist;
    this.segments = new Segments(layout);
    const level = elements.filter(
      ({ kind, driver }) => kind === "level" || (driver && !layout.idleDrivers.has(driver)),
    );
    this.nodes = this.inOrderOfFlow([
      ...level.map((one) => this.nodeOf(one)),
      ...this.segments.resolved.map((one) => this.resolverOf(one)),
    ]);
    this.combinational = this.nodes.length = (this.nodes.length + 31) & ~31;
    this.wires = new Int32Array(this.combinational >> 5);
    this.nodes.forEach(
      (node, number) => (this.wires[number >> 5] |= Number(node?.element?.kind !== "level") << number),
    );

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
    return triggers.flatMap(({ signal, edge }) =>
      this.segments.within(this.layout.slotOf(signal)).map((slot) => ({ slot, edge })),
    );
  }

  private resolverOf(resolves: ResolvedNet): Node {
    const { parts, result } = resolves;
    return { resolves, wakers: parts.map((slot) => ({ slot, edge: "change" })), reads: parts, writes: [result] };
  }

  private nodeOf(element: Element): Node {
    const { layout, segments } = this;
    const { driver, wait } = element;
    const operands = driver ? [...segments.readBy(driver.value)] : [];
    const wakers = wait ? this.wakersOf(wait) : operands.map((slot) => ({ slot, edge: "change" }) as const);
    const unlisted = driver ? [] : [...element.reads].flatMap((net) => segments.within(layout.slotOf(net)));
    const reads = [...wakers.map(({ slot }) => slot), ...unlisted];
    const writes = element.writes.map(({ reference }) => segments.drivenBy(reference));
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
        vertex.isCircular = component.length > 1;
        ordered.push(vertex);
      }
    }
    return grouped(ordered);
  }

  private listen(slot: Slot, edge: Trigger["edge"], node: number): void {
    const pairs = (this.listeners[slot.id] ??= { change: [], posedge: [], negedge: [] })[edge];
    if (pairs.at(-2) !== node >> 5) pairs.push(node >> 5, 0);
    pairs[pairs.length - 1] |= 1 << (node & 31);
  }
}
