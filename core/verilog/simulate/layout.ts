/**
 * Where each signal is kept. A cell is 32 four-state bits: two numbers side by side, aval and then bval. A value takes whole
 * cells, least significant first, and the bits that it leaves over are 0.
 */
import type { Driver, Signal } from "../elaborate/design";
import { copyOf, type Netlist, type Write } from "../elaborate/netlist";
import { Accesses, canWait } from "../elaborate/walk";
import type { NetType } from "../syntax/tree";

export interface Slot {
  readonly id: number;
  readonly width: number;
  /** Of one entry. */
  readonly cells: number;
  readonly length: number;
  /** Its first cell. From PAGED on, cells are made when they are first written. */
  readonly start: number;
  readonly isTwoState: boolean;
  /** Before anything drives it. */
  readonly first: "x" | "z" | "0";
  /** The cell that says which procedural `assign` holds it, or -1. */
  holder: number;
  /** Only plain `<=` assigns to it once time has started, so one that would change nothing need not wait. */
  isOnlyDeferred: boolean;
  /** Of a segment: the slot whose cells it has. */
  readonly whole?: Slot;
}

export const PAGED = 2 ** 30;
export const CELLS_IN_A_PAGE = 1024;
/** The cells of one array, and of all, that are kept in one piece. A checkpoint copies them. */
const MAX_FLAT_ARRAY = 1 << 15;
const MAX_FLAT_CELLS = 1 << 18;

export const cellsOf = (width: number): number => (width + 31) >> 5;

export const startOfEntry = ({ start, cells, length }: Slot, entry: number): number =>
  length > 1 ? start + entry * cells : start;

/** The bits that a value of this width has in one of its cells. */
export function maskOf(width: number, cell = 0): number {
  const bits = width - 32 * cell;
  return bits >= 32 ? -1 : bits > 0 ? ~(-1 << bits) : 0;
}

/** The net has a value of its own for bits that nothing drives. */
export const isPulled = (type: NetType | undefined): boolean => type !== undefined && /^(?:tri|supply)/.test(type);

export class Layout {
  readonly slots: Slot[] = [];
  flatCells = 0;
  /** They only copy a signal to one that shares its slot, so they need not run. */
  readonly idleDrivers = new Set<Driver>();
  private pagedEnd = PAGED;
  private readonly sources = new Map<Signal, readonly [from: Signal, by: Driver]>();
  private readonly bySignal = new Map<Signal, Slot>();

  constructor(readonly netlist: Netlist) {
    this.findCopies();
    for (const [, driver] of this.sources.values()) this.idleDrivers.add(driver);
    for (const signal of netlist.design.signals) this.slotOf(signal);
    const isPlain = ({ statement, element: { process } }: Write): boolean =>
      statement?.kind === "assign" &&
      !statement.delay &&
      (!statement.isBlocking || (process?.keyword === "initial" && !canWait(process.body)));
    for (const net of netlist.design.signals)
      if (!net.netType && netlist.writesTo(net).length > 0)
        this.slotOf(net).isOnlyDeferred ||= netlist.writesTo(net).every(isPlain);
    for (const { net, statement } of netlist.elements.flatMap(({ writes }) => writes))
      if (statement?.kind === "hold") this.slotOf(net).holder = this.addCell();
  }

  slotOf(signal: Signal): Slot {
    let slot = this.bySignal.get(signal);
    if (!slot) {
      const root = this.rootOf(signal);
      const { type, length, netType } = root;
      slot =
        this.bySignal.get(root) ??
        this.addSlot(type.width, length, type.isTwoState ? "0" : netType || this.netlist.isDriven(root) ? "z" : "x");
      this.bySignal.set(root, slot).set(signal, slot);
    }
    return slot;
  }

  addSlot(width: number, length: number, first: Slot["first"]): Slot {
    const cells = cellsOf(width);
    const size = cells * length;
    const isPaged = first !== "z" && length > 1 && (size > MAX_FLAT_ARRAY || this.flatCells + size > MAX_FLAT_CELLS);
    const start = isPaged ? this.pagedEnd : this.flatCells;
    if (isPaged) this.pagedEnd += Math.ceil(size / CELLS_IN_A_PAGE) * CELLS_IN_A_PAGE;
    else this.flatCells += size;
    const slot = {
      id: this.slots.length,
      width,
      cells,
      length,
      start,
      isTwoState: first === "0",
      first,
      holder: -1,
      isOnlyDeferred: false,
      whole: undefined,
    };
    this.slots.push(slot);
    return slot;
  }

  addSegment(whole: Slot): Slot {
    const slot = { ...whole, id: this.slots.length, whole };
    this.slots.push(slot);
    return slot;
  }

  /** For a plain number, which starts as 0. */
  addCell(): number {
    return this.flatCells++;
  }

  private rootOf(signal: Signal): Signal {
    let root = this.netlist.netOf(signal);
    for (let source = this.sources.get(root); source; source = this.sources.get(root)) [root] = source;
    return root;
  }

  /** A net whose only driver copies another signal can share that signal's slot. */
  private findCopies(): void {
    const { netlist, sources } = this;
    const initialized = new Accesses(false);
    for (const statement of netlist.design.initializers) initialized.addStatement(statement);
    const { written } = initialized;
    for (const { driver } of netlist.elements) {
      const [to, from] = (driver && copyOf(driver))?.map((signal) => netlist.netOf(signal)) ?? [];
      if (!driver || !to || to.type.isTwoState || written.has(to) || netlist.writesTo(to).length > 1) continue;
      if (!isPulled(netlist.typeOf(to)) && this.rootOf(from) !== to) sources.set(to, [from, driver]);
    }
    // A block misses a change that it makes itself. One that comes back to it through a wire must come after it has run.
    for (const { kind, wait, writes } of netlist.elements) {
      const own = new Set(kind === "level" ? writes.map(({ net }) => net) : []);
      for (const { signal } of own.size > 0 ? (wait?.triggers ?? []) : [])
        if (own.has(this.rootOf(signal))) sources.delete(netlist.netOf(signal));
    }
  }
}
