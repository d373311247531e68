/** A register file that is 31 or 32 variables or instances, and not one array. */
import { addTo } from "../../base/graph";
import type { Design, Signal } from "../../verilog/elaborate/design";
import { isVisible, pathOf } from "../../verilog/elaborate/paths";

const numberOf = (path: string, at: number): number => Number(path.match(/\d+/g)?.[at] ?? 0);

/** By the number in which their paths differ, if they do. */
function inOrder(paths: readonly string[]): string[] {
  const varying = [0, 1, 2, 3].find((at) => new Set(paths.map((path) => numberOf(path, at))).size === paths.length);
  return varying === undefined ? [...paths] : paths.toSorted((a, b) => numberOf(a, varying) - numberOf(b, varying));
}

/** Their paths, with $31 last. They have names that differ in a number, or else are all the words of one module. */
export function looseRegistersOf({ signals }: Design): string[] | undefined {
  const words = signals.filter(
    (signal) => !signal.netType && signal.type.width === 32 && signal.dimensions.length === 0 && isVisible(signal),
  );
  const groupings: ((signal: Signal) => unknown)[] = [
    (signal) => pathOf(signal).replace(/\d+/g, ""),
    (signal) => (signal.direction || signal.type.isSigned ? signal : signal.place),
  ];
  for (const keyOf of groupings) {
    const groups = new Map<unknown, Signal[]>();
    for (const word of words) addTo(groups, keyOf(word), word);
    const found = [...groups.values()].find(({ length }) => length === 31 || length === 32);
    if (found) return inOrder(found.map(pathOf));
  }
  return undefined;
}
