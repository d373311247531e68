import type { Drawing, Wire } from "./drawing";
import { endOf } from "./geometry";
import type { Reading } from "./reading";

/** The wires whose values decide what this clock does. */
export function litWires({ wires, parts }: Drawing, { evaluate }: Reading): Set<Wire> {
  const selected = new Map(parts.flatMap(({ id, select }) => (select ? [[id, evaluate(select)] as const] : [])));
  const passes = ({ to, when = "1", needed }: Wire): boolean => {
    const { part, port } = endOf(to);
    const isShut = selected.has(part) && /^\d+$/.test(port) && selected.get(part) !== Number(port);
    return needed === undefined && !isShut && evaluate(when) !== 0;
  };
  const open = wires.filter(passes);
  const lit = new Set(wires.filter(({ needed }) => needed !== undefined && evaluate(needed) !== 0));
  // A set's iterator also visits what is added on the way.
  for (const { from } of lit) {
    const { part, port } = endOf(from);
    for (const wire of open) if (endOf(wire.to).part === part && (wire.serves ?? port) === port) lit.add(wire);
  }
  return lit;
}
