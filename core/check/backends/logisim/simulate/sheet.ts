/** The wiring of one instance of a circuit: from places on the sheet to nets. */
import type { Place } from "../circuit";
import { Unsupported, type Part } from "./part";
import { Input, Net, type Output, type Reader } from "./signals";

const GRID = 10;
const LONGEST_WIRE = 100_000;

class Groups<T> {
  private readonly parents = new Map<T, T>();

  leaderOf(member: T): T {
    let leader = member;
    for (let parent = this.parents.get(leader); parent !== undefined; parent = this.parents.get(leader))
      leader = parent;
    if (leader !== member) this.parents.set(member, leader);
    return leader;
  }

  join(a: T, b: T): void {
    const [one, other] = [this.leaderOf(a), this.leaderOf(b)];
    if (one !== other) this.parents.set(one, other);
  }
}

/** A net while it is being put together. */
interface Bundle {
  readonly net: Net;
  readonly outputs: Output[];
  /** Its bits have the numbers from this one on. */
  readonly firstBit: number;
  width: number;
  pull: number;
}

const keyOf = ([x, y]: Place): string => `${x},${y}`;

export class Sheet {
  private readonly joined = new Groups<string>();
  /** How many things touch each place. */
  private readonly touches = new Map<string, number>();
  private readonly wires: (readonly [Place, Place])[] = [];
  /** What is left to do once it is known which places are joined. */
  private readonly tasks: (() => void)[] = [];
  private readonly bundles = new Map<string, Bundle>();
  private readonly threads = new Groups<number>();

  touch(place: Place, width?: number): string {
    const key = keyOf(place);
    this.touches.set(key, (this.touches.get(key) ?? 0) + 1);
    if (width !== undefined)
      this.tasks.push(() => {
        const bundle = this.bundleAt(key);
        if ((bundle.width ||= width) !== width) throw new Unsupported();
      });
    return key;
  }

  addWire(from: Place, to: Place): void {
    this.wires.push([from, to]);
    this.joined.join(this.touch(from), this.touch(to));
  }

  addTunnel(place: Place, width: number, label: string): void {
    const key = this.touch(place, width);
    if (label !== "") this.joined.join(key, `tunnel ${label}`);
  }

  addPull(place: Place, bit: number): void {
    const key = this.touch(place);
    this.tasks.push(() => (this.bundleAt(key).pull |= bit));
  }

  /** `bits` are those of the whole that the end carries, from its lowest. */
  addSplit(whole: Place, end: Place, bits: readonly number[]): void {
    const key = this.touch(end, bits.length || undefined);
    this.tasks.push(() => {
      const [from, to] = [this.bundleAt(keyOf(whole)), this.bundleAt(key)];
      for (const [index, bit] of bits.entries()) this.threads.join(from.firstBit + bit, to.firstBit + index);
    });
  }

  addPorts(ports: Part["ports"], reader: Reader | undefined): void {
    for (const { place, port } of ports) {
      const key = this.touch(place, port.width);
      this.tasks.push(() => {
        const { net, outputs } = this.bundleAt(key);
        if (!(port instanceof Input)) return void outputs.push(port);
        port.net = net;
        port.isConnected = this.touches.get(key) !== 1;
        if (reader) net.readers.push(reader);
      });
    }
  }

  /** Connects every port, and gives the nets. */
  finish(): Net[] {
    for (const [from, to] of this.wires) this.joinAlong(from, to);
    for (const task of this.tasks) task();
    const threads = new Map<number, [Bundle, number][]>();
    for (const bundle of this.bundles.values()) {
      for (let bit = 0; bit < bundle.width; bit++) {
        const leader = this.threads.leaderOf(bundle.firstBit + bit);
        if (!threads.get(leader)?.push([bundle, bit])) threads.set(leader, [[bundle, bit]]);
      }
    }
    for (const thread of threads.values())
      for (const [{ net }, bit] of thread) for (const [source, sourceBit] of thread) feed(net, bit, source, sourceBit);
    return Array.from(this.bundles.values(), ({ net }) => net);
  }

  /** What lies on a wire is joined to it, though wires that only cross are not. */
  private joinAlong(from: Place, to: Place): void {
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    const length = Math.abs(dx + dy);
    if (dx * dy !== 0 || length > LONGEST_WIRE) throw new Unsupported();
    for (let along = GRID; along < length; along += GRID) {
      const place: Place = [from[0] + along * Math.sign(dx), from[1] + along * Math.sign(dy)];
      if (this.touches.has(keyOf(place))) this.joined.join(this.touch(place), keyOf(from));
    }
  }

  private bundleAt(key: string): Bundle {
    const leader = this.joined.leaderOf(key);
    const { bundles } = this;
    const bundle = bundles.get(leader) ?? {
      net: new Net(),
      outputs: [],
      firstBit: 32 * bundles.size,
      width: 0,
      pull: 0,
    };
    bundles.set(leader, bundle);
    return bundle;
  }
}

function feed(net: Net, bit: number, source: Bundle, sourceBit: number): void {
  net.pullHigh |= (source.pull & 1) << bit;
  net.pullLow |= (source.pull >> 1) << bit;
  const shift = bit - sourceBit;
  for (const output of source.outputs) {
    const known = net.feeds.find((one) => one.output === output && one.shift === shift);
    if (known) known.mask |= 1 << bit;
    else net.feeds.push({ output, shift, mask: 1 << bit });
    if (!output.nets.includes(net)) output.nets.push(net);
  }
}
