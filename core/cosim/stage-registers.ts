/** Which of a CPU's registers stand between which stages. */
import { addTo } from "../base/graph";
import type { Signal } from "../verilog/elaborate/design";
import { instanceOf } from "../verilog/elaborate/paths";
import { loopCountersOf, readsOf } from "../verilog/elaborate/walk";
import { isStudents, type Rig } from "./rig";
import type { StageMap } from "./stage-map";

/** The plain registers that clocked blocks assign, without the counters of loops. */
export function registersOf(rig: Rig): Signal[] {
  const counters = new Set(rig.netlist.design.processes.flatMap(({ body }) => [...loopCountersOf(body)]));
  return rig.signals.filter(
    (signal) => signal.dimensions.length === 0 && isStudents(signal) && rig.isRegister(signal) && !counters.has(signal),
  );
}

/** The registers whose values reach this one through wires alone. What only enables it is left out. */
function sourcesOf({ netlist }: Rig, register: Signal): Signal[] {
  const cone = new Set<Signal>();
  for (const { statement } of netlist.writesTo(register))
    if (statement?.kind === "assign") for (const read of readsOf(statement.value)) cone.add(netlist.netOf(read));
  for (const net of cone)
    for (const { element } of netlist.writesTo(net))
      if (element.kind !== "clocked") for (const read of element.reads) cone.add(read);
  return [...cone];
}

/**
 * For each stage, the registers that feed it. A block, or else an instance, that holds the address or the word of just one
 * stage holds that stage's registers. Where one holds several stages', a register comes after the earliest that feeds it.
 */
export function registersByStage(rig: Rig, { stages }: StageMap): Signal[][] {
  const registers = registersOf(rig);
  const ownersOf = (signal: Signal): object[] => [
    ...rig.netlist.writesTo(signal).map(({ element }) => element),
    instanceOf(signal.place),
  ];
  const known = new Map<Signal, number>();
  const [anchored, modules] = [new Map<object, number[]>(), new Set<unknown>()];
  stages.forEach(({ pc, word, valid }, stage) => {
    for (const signal of [pc?.signal, word?.signal, valid].filter((one) => one !== undefined)) {
      known.set(signal, stage);
      for (const owner of ownersOf(signal)) addTo(anchored, owner, stage);
      if (stage > 0) modules.add(instanceOf(signal.place).module);
    }
  });
  for (const register of registers) {
    const sole = ownersOf(register).flatMap(
      (owner) => (new Set(anchored.get(owner)).size === 1 && anchored.get(owner)) || [],
    );
    if (sole.length > 0 && !known.has(register)) known.set(register, sole[0]);
  }
  const open = registers.filter((register) => !known.has(register) && modules.has(instanceOf(register.place).module));
  const sources = new Map(open.map((register) => [register, sourcesOf(rig, register)]));
  for (let stage = 1; stage < stages.length; stage++)
    for (const register of open)
      if (!known.has(register) && sources.get(register)?.some((source) => known.get(source) === stage - 1))
        known.set(register, stage);
  return stages.map((_, stage) => registers.filter((register) => known.get(register) === stage));
}
