/** The signals with which a CPU writes its register file or its RAM: those that the assignments to the array read. */
import { harnessPorts } from "../machine/harnesses";
import type { Memory } from "../check/backends/builtin/memories";
import type { Expression, Place, Signal, Statement } from "../verilog/elaborate/design";
import { childrenOf, expressionsOf, indexesOfTarget, readsOf } from "../verilog/elaborate/walk";
import { isStudents, type Rig } from "./rig";

const MOST_SIGNALS = 5;

/** For each assignment to one of the arrays, but those of a loop or of a constant: its conditions, its index and its value. */
function expressionsFor(
  arrays: readonly Signal[],
  statement: Statement,
  conditions: readonly Expression[],
): Expression[] {
  if (statement.kind === "loop") return [];
  if (statement.kind !== "assign")
    return childrenOf(statement).flatMap((child) =>
      expressionsFor(arrays, child, [...conditions, ...expressionsOf(statement).slice(0, 1)]),
    );
  const isWrite = statement.target.some(({ signal }) => arrays.includes(signal)) && readsOf(statement.value).size > 0;
  return isWrite ? [...conditions, ...indexesOfTarget(statement.target), statement.value] : [];
}

/** A vendor's memory goes by the student's wires that are connected to it. */
function inputsOfStandIn({ netlist }: Rig, array: Signal): Expression[] {
  const isAround = (place: Place, inner?: Place): boolean =>
    inner !== undefined && (inner === place || isAround(place, inner.parent));
  return netlist.design.drivers.flatMap(({ kind, port, value }) =>
    kind === "input" && port && !isStudents(port.signal) && isAround(port.signal.place, array.place) ? value : [],
  );
}

export function writePortOf(rig: Rig, memory: Memory | undefined): Signal[] {
  if (!memory) return [];
  const { netlist, wiring, signals } = rig;
  const top = netlist.design.instances[1];
  if (memory.view.isInBench && wiring.harness) {
    const names = harnessPorts(wiring.harness);
    return top.ports.filter(
      ({ name, direction }) => direction === "output" && names.includes(name) && name.includes("data"),
    );
  }
  const arrays = memory.lanes.map(({ signal }) => signal);
  const blocks = new Set(
    arrays.flatMap((array) => netlist.writesTo(array).flatMap(({ element }) => element.wait ?? [])),
  );
  const expressions = isStudents(arrays[0])
    ? [...blocks].flatMap((wait) => expressionsFor(arrays, wait, []))
    : inputsOfStandIn(rig, arrays[0]);
  const own = expressions.flatMap((one) => [...readsOf(one)]).filter(isStudents);
  const inputs = new Set(top.ports.filter(({ direction }) => direction === "input").map((port) => netlist.netOf(port)));
  return [...new Set(own)]
    .filter(
      (signal) => signals.includes(signal) && signal.dimensions.length === 0 && !inputs.has(netlist.netOf(signal)),
    )
    .slice(0, MOST_SIGNALS);
}
