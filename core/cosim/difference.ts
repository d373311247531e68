/** The first difference of a CPU that can be looked into. That says more than its log does. */
import { hex } from "../base/bits";
import { t } from "../base/l10n";
import type { Difference } from "../compare/comparison";
import { readStorage, storageName, unknownBitsOf } from "../debug/storage";
import { instructionView } from "../view/instruction";
import { formatUnknown } from "../view/radix";
import type { Buses, Departure } from "./buses";
import type { OwnCpu } from "./own-cpu";
import type { Verdict, WrongWrite } from "./verdict";

/** How far before a wrong write the buses are searched for its cause. */
const SEARCHED_CYCLES = 2000;

/** The earliest field that explains a wrong write: one that has lost bits, or else one of the instruction at fault. */
function findDeparture(cpu: OwnCpu, buses: Buses, wrong: WrongWrite): (Departure & { cycle: number }) | undefined {
  return cpu.aside(() => {
    for (cpu.run(wrong.cycle - SEARCHED_CYCLES); cpu.cycle <= wrong.cycle && !cpu.ending; cpu.run(cpu.cycle + 1)) {
      const found = buses.departures().find(({ isCutOff, fetched }) => isCutOff || fetched.serial === wrong.by?.serial);
      if (found) return { ...found, cycle: cpu.cycle };
    }
    return undefined;
  });
}

/** In the CPU's own cycles. The CPU is in its first. */
export function differenceAsSeen(
  cpu: OwnCpu,
  buses: Buses | undefined,
  difference: Difference,
  wrong: WrongWrite & Pick<Verdict, "place">,
): Difference {
  const { cycle, place, by, seenIn } = wrong;
  const departure = buses && findDeparture(cpu, buses, wrong);
  if (departure) {
    const { bus, field, expected, observed, fetched } = departure;
    const summary = t("{0}.{1} departs from the model first. The result goes wrong in cycle {2}.", bus, field, cycle);
    const instruction = instructionView(cpu.program, fetched);
    return {
      ...difference,
      cycle: departure.cycle,
      instruction,
      rows: [{ name: field, expected, observed, differs: true }],
      summary,
      hints: [],
    };
  }
  if (!by || seenIn !== undefined || place?.value === undefined) return { ...difference, cycle };

  // The log only lacks a line, but the instruction is seen to come and go.
  const storage = place.kind === "register" ? { register: place.place } : { address: place.place & ~3, size: 4 };
  const observed = cpu.aside(() => {
    cpu.run(cycle + 1);
    return formatUnknown(readStorage(cpu, storage), unknownBitsOf(cpu, storage), "hex").slice(2);
  });
  const [name, expected] = [storageName(cpu.program, storage), hex(place.value)];
  const summary = t("{0} should get {1}, but keeps {2}.", name, expected, observed);
  return { ...difference, cycle, rows: [{ name, expected, observed, differs: true }], summary, hints: [] };
}
