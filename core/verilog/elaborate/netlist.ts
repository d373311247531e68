/**
 * A design as a graph: which signals are one net, what drives each, and what reads it.
 *
 * A wire and a port of its width are one net, whatever the port's direction, as the standard lets them be. So a port that is
 * declared the wrong way round works, as it does in other simulators.
 */
import { addTo } from "../../base/graph";
import type { Extent } from "../syntax/source";
import type { NetType } from "../syntax/tree";
import type { Design, Driver, Expression, Process, Reference, Signal, Statement, Wait } from "./design";
import { fixedBitsOf, type Bits } from "./driven-bits";
import { isInRoutine } from "./paths";
import { Accesses, isClocked, loopCountersOf, soleWaitOf } from "./walk";

/** A driver or a process. Its signals are nets. */
export interface Element {
  /** A `level` block waits for changes, and a `clocked` one for edges. A `thread` is any other process. */
  readonly kind: "driver" | "level" | "clocked" | "thread";
  readonly at: Extent;
  readonly driver?: Driver;
  readonly process?: Process;
  readonly wait?: Wait;
  /** Without the counters of its loops, and the variables of functions and tasks. */
  readonly reads: ReadonlySet<Signal>;
  readonly writes: readonly Write[];
}

export interface Write {
  readonly element: Element;
  readonly net: Signal;
  readonly reference: Reference;
  readonly bits?: Bits;
  /** In a process. */
  readonly statement?: Statement;
  /** Others can see it before the non-blocking assignments are made. */
  readonly isImmediate: boolean;
}

/** The signal that an expression is, all of it and nothing else. */
export function wholeSignalOf(node: Expression): Signal | undefined {
  if (node.kind === "resize" && node.width === node.operand.width && !node.toTwoState)
    return wholeSignalOf(node.operand);
  return node.kind === "read" && node.entry.length === 0 ? node.signal : undefined;
}

/** The two ends of a driver that only copies one signal to another. */
export function copyOf({ target, value, delay }: Driver): readonly [to: Signal, from: Signal] | undefined {
  const [{ signal, entry, slices }] = target;
  const from = wholeSignalOf(value);
  return from && !delay && target.length === 1 && entry.length === 0 && slices.length === 0
    ? [signal, from]
    : undefined;
}

export class Netlist {
  readonly elements: Element[] = [];
  private readonly joined = new Map<Signal, Signal>();
  private readonly types = new Map<Signal, NetType>();
  private readonly writes = new Map<Signal, Write[]>();
  private readonly readers = new Map<Signal, Element[]>();

  constructor(readonly design: Design) {
    const drivers = design.drivers.filter((driver) => !this.joins(driver));
    for (const driver of drivers) {
      const writes = driver.target.map((reference) => ({ reference, by: undefined }));
      this.add({ kind: "driver", at: driver.at, driver }, new Accesses(true).addExpression(driver.value).reads, writes);
    }
    for (const process of design.processes) {
      const wait = soleWaitOf(process);
      const { reads, writes } = new Accesses(true).addStatement(process.body);
      const counters = loopCountersOf(process.body);
      for (const counter of counters) reads.delete(counter);
      this.add(
        { kind: !wait ? "thread" : isClocked(wait) ? "clocked" : "level", at: process.at, process, wait },
        reads,
        writes,
      );
    }
  }

  /** The signal that stands for all those of one net: the one that is highest in the hierarchy. */
  netOf(signal: Signal): Signal {
    let net = signal;
    for (let next = this.joined.get(net); next; next = this.joined.get(net)) net = next;
    return net;
  }

  typeOf(net: Signal): NetType | undefined {
    return this.types.get(net) ?? net.netType;
  }

  writesTo(net: Signal): readonly Write[] {
    return this.writes.get(net) ?? [];
  }

  /** By an `assign`, a gate or a port. */
  isDriven(net: Signal): boolean {
    return this.writesTo(net).some(({ element }) => element.driver);
  }

  readersOf(net: Signal): readonly Element[] {
    return this.readers.get(net) ?? [];
  }

  private joins(driver: Driver): boolean {
    const ends = driver.port && copyOf(driver);
    if (!ends?.every(({ netType }) => netType)) return false;
    const [inner, outer] = (driver.kind === "input" ? ends : ends.toReversed()).map((signal) => this.netOf(signal));
    if (inner === outer) return true;
    this.joined.set(inner, outer);
    const type = this.typeOf(inner);
    if (type && this.typeOf(outer) === "wire") this.types.set(outer, type);
    return true;
  }

  private add(
    fields: Omit<Element, "reads" | "writes">,
    signals: ReadonlySet<Signal>,
    written: readonly { readonly reference: Reference; readonly by?: Statement }[],
  ): void {
    const reads = new Set<Signal>();
    const writes: Write[] = [];
    const { kind, at, driver, process, wait } = fields;
    const element = { kind, at, driver, process, wait, reads, writes };
    for (const signal of signals) if (!isInRoutine(signal.place)) reads.add(this.netOf(signal));
    for (const net of reads) addTo(this.readers, net, element);
    for (const { reference, by: statement } of written) {
      const net = this.netOf(reference.signal);
      const isImmediate = statement?.kind === "assign" ? statement.isBlocking : !driver?.delay;
      const write = { element, net, reference, bits: fixedBitsOf(reference), statement, isImmediate };
      writes.push(write);
      addTo(this.writes, net, write);
    }
    this.elements.push(element);
  }
}
