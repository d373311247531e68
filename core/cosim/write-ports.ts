/** The signals with which a CPU writes its register file or its RAM: those that the assignments to the array read. */
import { harnessPorts } from "../machine/harnesses";
import type { Memory } from "../check/backends/builtin/memories";
import type { Expression, Signal, Statement } from "../verilog/elaborate/design";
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
  const read = [...blocks].flatMap((wait) => expressionsFor(arrays, wait, [])).flatMap((one) => [...readsOf(one)]);
  const inputs = new Set(top.ports.filter(({ direction }) => direction === "input").map((port) => netlist.netOf(port)));
  // A stand-in's ports go by the names of the student's wires.
  const own = read.flatMap((signal) =>
    isStudents(signal)
      ? signal
      : (signals.find((one) => isStudents(one) && netlist.netOf(one) === netlist.netOf(signal)) ?? []),
  );
  return [...new Set(own)]
    .filter(
      (signal) => signals.includes(signal) && signal.dimensions.length === 0 && !inputs.has(netlist.netOf(signal)),
    )
    .slice(0, MOST_SIGNALS);
}
