/** Says which signals and lines make a combinational loop. */
import { componentsOf } from "../../base/graph";
import { t } from "../../base/l10n";
import type { Signal } from "../elaborate/design";
import { isVisible, pathOf } from "../elaborate/paths";
import { errorAt, type VerilogError } from "../syntax/problems";
import { spanOf, type Extent } from "../syntax/source";
import type { Slot } from "./layout";
import type { Node } from "./nodes";

export const COMBINATIONAL_LOOP = "combinational-loop";
const MAX_NAMED = 8;

/** One step of a loop: a line, and the signal that it assigns. */
export interface Link {
  readonly at: Extent;
  readonly signal: Signal;
}

/** `links` are in the order in which values flow. */
export function describeLoop(links: readonly Link[], swings: boolean): VerilogError {
  const visible = links.filter(({ signal }) => isVisible(signal));
  const named = (visible.length > 0 ? visible : links).slice(0, MAX_NAMED);
  const names = [...named, named[0]].map(({ signal }) => pathOf(signal)).join(" → ");
  const lineOf = ({ at }: Link): string => `${spanOf(at).file}:${spanOf(at).line}`;
  const others = named
    .filter((link, index) => named.findIndex((other) => lineOf(other) === lineOf(link)) === index)
    .slice(1);
  return errorAt(
    named[0].at,
    COMBINATIONAL_LOOP,
    swings
      ? t("A combinational loop never settles: {0}. Take one of these values from a register instead.", names)
      : t("A combinational loop keeps itself at x: {0}. Take one of these values from a register instead.", names),
    others.map(({ at, signal }) => [at, t("{0} is assigned here.", pathOf(signal))]),
  );
}

/** `busy` are the nodes that kept running, and `changing` the slots that kept changing. Undefined if they form no circle. */
export function findLoop(busy: ReadonlySet<Node>, changing: (slot: Slot) => boolean): VerilogError | undefined {
  const wokenBy = (slot: Slot): Node[] => [...busy].filter(({ wakers }) => wakers.some((waker) => waker.slot === slot));
  const next = (vertex: Node | Slot): (Node | Slot)[] =>
    "wakers" in vertex ? vertex.writes.filter(changing) : wokenBy(vertex);
  const circle = componentsOf<Node | Slot>(busy, next).find(({ length }) => length > 1) ?? [];
  const links = circle.flatMap((vertex): Link[] => {
    if (!("wakers" in vertex)) return [];
    const write = vertex.element?.writes.find((_, at) => circle.includes(vertex.writes[at]));
    return write ? [{ at: write.statement?.at ?? write.element.at, signal: write.reference.signal }] : [];
  });
  return links.length > 0 ? describeLoop(links, true) : undefined;
}
