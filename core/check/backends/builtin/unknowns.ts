/** Finds the x that made a run go wrong, for the simulator to follow back. */
import type { Diagnostic } from "../../../base/diagnostics";
import type { Expression } from "../../../verilog/elaborate/design";
import { readOf } from "../../../verilog/elaborate/sizing";
import { expressionsOf, forEachNode, forEachStatement, operandsOf } from "../../../verilog/elaborate/walk";
import type { History } from "../../../verilog/explain/history";
import type { Checkpoint } from "../../../verilog/simulate/simulation";
import { traceUnknown } from "../../../verilog/simulate/unknowns";
import { extentOf, spanOf } from "../../../verilog/syntax/source";
import type { Change } from "../../engine";
import type { Stimulus } from "../bench/stimulus";
import type { Driver } from "./driver";

/** For the checkpoints of one run. A short program needs far less. */
const MAX_BYTES = 48 << 20;
/** An x in the address of a fetch counts only this soon after the last write. Later, the CPU has run off its program. */
const HALF_CYCLES_AFTER_LAST_CHANGE = 24;

/** The indexes with which the design reads its ROM. */
export function fetchAddresses({ simulation, rom }: Driver): Expression[] {
  const indexes: Expression[] = [];
  const search = (root: Expression): void =>
    forEachNode(
      root,
      (node) => node.kind === "read" && node.signal === rom.lanes[0].signal && indexes.push(...operandsOf(node)),
    );
  for (const { driver, wait } of simulation.netlist.readersOf(rom.lanes[0].signal)) {
    if (driver) search(driver.value);
    if (wait) forEachStatement(wait.body, (statement) => expressionsOf(statement).forEach(search));
  }
  return indexes;
}

/** `run` runs the stimulus with these hooks. It follows the wrong change if that holds an x, and else the address of a fetch. */
export function explainUnknown(
  driver: Driver,
  stimulus: Stimulus,
  wrong: Change | undefined,
  run: (settled: () => void) => void,
): Diagnostic | undefined {
  if (wrong && !/[xz]/.test(wrong.value)) return undefined;
  const { simulation } = driver;
  const moments: { readonly edges: number; readonly state: Checkpoint }[] = [];
  const room = MAX_BYTES / simulation.storage.numbers.byteLength;
  run(() => moments.length < room && moments.push({ edges: driver.edges, state: simulation.save() }));
  let restored = -1;
  const history: History = {
    netlist: simulation.netlist,
    read(moment, signal, entry) {
      if (moment !== restored) simulation.restore(moments[(restored = moment)].state);
      return simulation.read(signal, entry);
    },
  };
  const firstOf = (expressions: readonly Expression[], moment: number): Diagnostic | undefined =>
    expressions.reduce<Diagnostic | undefined>((found, one) => found ?? traceUnknown(history, one, moment), undefined);
  if (wrong) {
    const [memory, index] =
      wrong.kind === "register"
        ? [driver.registers, wrong.place]
        : [driver.ram, (wrong.place - stimulus.dataStart) / 4];
    const parts = memory?.lanes.map(({ signal, first }) =>
      readOf(extentOf(signal.declaration), signal, [{ scale: 0, bias: first + memory.view.stride * index }]),
    );
    const moment = moments.findIndex(({ edges }) => edges === wrong.time);
    const origin = moment < 0 ? undefined : firstOf(parts ?? [], moment);
    // No reset has to clear the RAM. Its own x shows only where a store missed some bytes, or a load went astray.
    const isOfRam = driver.ram?.lanes.some(
      ({ signal }) => JSON.stringify(spanOf(extentOf(signal.declaration))) === JSON.stringify(origin?.span),
    );
    return isOfRam && wrong.kind === "memory" ? undefined : origin;
  }
  const [addresses, last] = [
    fetchAddresses(driver),
    (driver.changes.at(-1)?.time ?? 0) + HALF_CYCLES_AFTER_LAST_CHANGE,
  ];
  const running = moments.flatMap(({ edges }, moment) => (edges > 0 && edges <= last ? moment : []));
  // A register for the address may be x for a cycle in a CPU that is right, but not for good.
  // A ROM's second port, such as one for a display, may be x all the time.
  const isLost = (address: Expression): boolean => firstOf([address], running[running.length - 1]) !== undefined;
  if (running.length === 0 || !addresses.every(isLost)) return undefined;
  return running.reduce<Diagnostic | undefined>((found, moment) => found ?? firstOf(addresses, moment), undefined);
}
