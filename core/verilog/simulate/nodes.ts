/** The things that the scheduler runs. */
import { addTo } from "../../base/graph";
import type { Signal, Trigger } from "../elaborate/design";
import type { Element } from "../elaborate/netlist";
import { forEachNode } from "../elaborate/walk";
import type { Slot } from "./layout";

/** A net, or an entry of an array, with several drivers. */
export interface ResolvedNet {
  readonly net: Signal;
  readonly entry: number;
  /** One for each driver. The bits that it does not drive are z. */
  readonly parts: readonly Slot[];
  readonly result: Slot;
}

export interface Node {
  readonly element?: Element;
  readonly resolves?: ResolvedNet;
  /** Drivers that run straight after this one. They read nothing but what it reads, and each other. */
  followers?: readonly Node[];
  /** It is part of a circle, and so may wake an earlier node. Known once the nodes are in order. */
  isCircular?: boolean;
  readonly wakers: readonly { readonly slot: Slot; readonly edge: Trigger["edge"] }[];
  readonly reads: readonly Slot[];
  /** One for each write of its element. */
  readonly writes: readonly Slot[];
}

/** The engine does not optimise a function that is much larger. In operators and operands. */
const MAX_GROUP_SIZE = 900;
const MAX_GROUPS_TRIED = 8;

interface Group {
  readonly followers: Node[];
  /** What its leader reads, and what its members alone drive. */
  readonly covered: Set<Slot>;
  size: number;
}

/** Undefined unless running it once too often can change nothing. */
function sizeIfPure({ element, isCircular }: Node): number | undefined {
  const driver = element?.driver;
  if (!driver || driver.delay || isCircular) return undefined;
  let size = 0;
  forEachNode(
    driver.value,
    ({ kind, width }) => (size += kind === "call" || kind === "system" ? Infinity : (width + 31) >> 5),
  );
  return size < Infinity ? size : undefined;
}

/**
 * Joins drivers that always change together, such as the hundred wires of a decoder. Running them all costs less than
 * finding out which must run. `nodes` are in the order in which values flow, and so is the result.
 */
export function grouped(nodes: readonly Node[]): Node[] {
  const writers = new Map<Slot, Node[]>();
  for (const node of nodes) for (const slot of node.writes) addTo(writers, slot, node);
  const groupsWith = new Map<Slot, Group[]>();
  const cover = (group: Group, slots: readonly Slot[]): void => {
    for (const slot of slots) if (!group.covered.has(slot) && group.covered.add(slot)) addTo(groupsWith, slot, group);
  };
  return nodes.flatMap((node) => {
    const size = sizeIfPure(node);
    if (size === undefined) return node;
    const fits = (group: Group): boolean =>
      group.size + size <= MAX_GROUP_SIZE && node.reads.every((slot) => group.covered.has(slot));
    const joined = groupsWith.get(node.reads[0])?.slice(-MAX_GROUPS_TRIED).find(fits);
    const group = joined ?? { followers: [], covered: new Set(), size: 0 };
    group.size += size;
    cover(group, [...node.reads, ...node.writes.filter((slot) => writers.get(slot)?.length === 1)]);
    if (joined) group.followers.push(node);
    else node.followers = group.followers;
    return joined ? [] : node;
  });
}
