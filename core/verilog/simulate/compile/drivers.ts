/** Continuous assignments and the resolving of nets, as code. */
import type { Driver, Reference } from "../../elaborate/design";
import type { NetType } from "../../syntax/tree";
import type { Slot } from "../layout";
import type { ResolvedNet } from "../nodes";
import { and, not, or, xor, type Cell, type Code, type Value } from "./code";
import { loadSlot, storeSlot } from "./signals";
import type { AddEntry, Statements } from "./statements";

export function writeDriver(statements: Statements, { target, value, delay }: Driver, addEntry: AddEntry): void {
  const { code, unit, expressions } = statements;
  const partOf = (reference: Reference): Slot => unit.schedule.segments.drivenBy(reference);
  const computed = expressions.emit(value);
  if (!delay) return expressions.assign(target, computed, true, partOf);
  // The delay is inertial: a new value cancels one that has not arrived yet.
  const coming = unit.layout.addSlot(value.width, 1, "x");
  const arrive = addEntry((later) =>
    later.expressions.assign(target, loadSlot(later.code, coming, coming.start), true, partOf),
  );
  const { cells } = loadSlot(code, coming, coming.start);
  const differs = or(...cells.flatMap(({ a, b }, at) => [xor(a, computed.cells[at].a), xor(b, computed.cells[at].b)]));
  code.when(`${differs}!==0`, () => {
    storeSlot(code, unit, coming, coming.start, 0, computed, true);
    code.add(`R.reschedule(${arrive},${statements.ticksOf(delay)});`);
  });
}

/** From the bits that some driver has at 0, at 1 and at x. */
function resolveCell(code: Code, type: NetType | undefined, drivers: readonly Cell[], mask: number): [string, string] {
  if (type === "supply0" || type === "supply1") return [type === "supply0" ? "0" : `${mask}`, "0"];
  const any = (test: (cell: Cell) => string): string => code.keep(and(or(...drivers.map(test)), mask));
  const [zeros, ones, xs] = [
    any(({ a, b }) => not(or(a, b))),
    any(({ a, b }) => and(a, not(b))),
    any(({ a, b }) => and(a, b)),
  ];
  const floating = and(not(or(zeros, ones, xs)), mask);
  if (type === "wand") return [and(or(ones, xs), not(zeros)), or(and(xs, not(zeros)), floating)];
  if (type === "wor") return [or(ones, xs), or(and(xs, not(ones)), floating)];
  return [
    or(ones, xs, type === "tri1" ? floating : "0"),
    or(xs, and(zeros, ones), type === "tri0" || type === "tri1" ? "0" : floating),
  ];
}

export function writeResolver({ code, unit }: Statements, { net, entry, parts, result }: ResolvedNet): void {
  const type = unit.layout.netlist.typeOf(net);
  const drivers = parts.map((part): Value => loadSlot(code, part, part.start));
  const value = code.cellwise(result.width, (at, mask) =>
    resolveCell(
      code,
      type,
      drivers.map(({ cells }) => cells[at]),
      mask,
    ),
  );
  storeSlot(code, unit, result, result.start + entry * result.cells, 0, value, true);
}
