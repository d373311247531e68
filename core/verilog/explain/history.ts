/** What a design held, at chosen moments of one run. */
import type { Signal } from "../elaborate/design";
import type { Element, Netlist } from "../elaborate/netlist";
import { selectBits, truthOf, type Logic } from "../values/logic";

/** Moments count from 0. Each is the end of a time step, and there is at most one edge of a clock between two of them. */
export interface History {
  readonly netlist: Netlist;
  read(moment: number, signal: Signal, entry: number): Logic;
}

/** Whether a block gave the values of this moment. A clocked one has read those of the moment before. */
export function hasRun({ kind, wait }: Element, history: History, moment: number): boolean {
  if (kind === "level") return (wait?.triggers.length ?? 0) > 0;
  return (
    moment > 0 &&
    (wait?.triggers ?? []).some(({ signal, edge }) => {
      const [before, now] = [moment - 1, moment].map((when) =>
        truthOf(selectBits(history.read(when, signal, 0), 0, 1)),
      );
      return before !== now && now === (edge === "posedge");
    })
  );
}
