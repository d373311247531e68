/** The ways in which a bench might be joined to a CPU, likeliest first. A short program then shows which is right. */
import type { Lab, Reset } from "../labs";
import type { Design, MemoryArray, Port } from "./design";
import type { Harness } from "./harness";

/** A memory seen as 32-bit words from index 0, however it is declared. */
export interface WordView {
  /** For the report. */
  readonly name: string;
  readonly words: number;
  readonly arrays: readonly MemoryArray[];
  /** Verilog that reads, or can be assigned, the word whose index is this expression. */
  at(index: string): string;
}

export interface Clocking {
  readonly clocks: readonly string[];
  readonly resetPort?: string;
  readonly reset: Reset;
}

export interface Wiring extends Clocking {
  readonly harness?: Harness;
  readonly rom: WordView;
  readonly ram?: WordView;
  /** Index 0 is $0, which need not exist. */
  readonly registers?: WordView;
}

const CLOCK_NAME = /cl(oc)?k/i;
const RESET_NAME = /re?se?t|cl(ea)?r/i;
const LOW_ACTIVE_NAME = /^n_?r|(t|r|_)[nb]$/i;
const REGISTERS_NAME = /reg|[gr]rf|gpr|\brf/i;
const ROM_NAME = /rom|ins|code|prog|(\b|_)im(em)?(\b|_)|ifu|fetch/i;
const RAM_NAME = /ram|data|(\b|_)dm(em)?(\b|_)/i;

function byRank<T>(items: readonly T[], rank: (item: T) => number): T[] {
  return items.toSorted((a, b) => rank(b) - rank(a));
}

export function clockings({ ports }: Design, { reset, harnesses }: Lab): Clocking[] {
  const known = harnesses.flatMap((harness) => harness.ports);
  const bits = ports
    .filter(({ isInput, width, name }) => isInput && width === 1 && !known.includes(name))
    .map(({ name }) => name);
  const named = bits.filter((name) => CLOCK_NAME.test(name));
  return (named.length > 0 ? [named] : bits.map((name) => [name])).flatMap((clocks) => {
    const others = bits.filter((name) => !clocks.includes(name));
    const resets = others.some((name) => RESET_NAME.test(name))
      ? others.filter((name) => RESET_NAME.test(name))
      : others;
    if (resets.length === 0) return [{ clocks, reset: { ...reset, cycles: 0 } }];
    return resets.flatMap((resetPort) => {
      const isLow = reset.isActiveLow || LOW_ACTIVE_NAME.test(resetPort);
      const edges = [reset.releasedAfter, reset.releasedAfter === "rise" ? "fall" : "rise"] as const;
      return edges.flatMap((releasedAfter) =>
        [isLow, !isLow].map((isActiveLow): Clocking => ({
          clocks,
          resetPort,
          reset: { ...reset, isActiveLow, releasedAfter },
        })),
      );
    });
  });
}

export function harnessFor(ports: readonly Port[], { harnesses }: Lab): Harness | undefined {
  return harnesses.find((harness) => harness.ports.every((wanted) => ports.some(({ name }) => name === wanted)));
}

/** An array of the bench itself. */
export function benchView(name: string, words: number): WordView {
  return { name, words, arrays: [], at: (index) => `${name}[${index}]` };
}

/** `lanes` are the parts of a word, most significant first: each an array, and an offset from the word's first index. */
function viewOf(lanes: readonly (readonly [MemoryArray, number])[], stride: number): WordView {
  const arrays = [...new Set(lanes.map(([array]) => array))];
  const startOf = ({ loadedAt, lowest }: MemoryArray): number => loadedAt ?? lowest;
  const room = Math.min(...lanes.map(([array, offset]) => array.lowest + array.length - 1 - startOf(array) - offset));
  return {
    name: arrays.map(({ path }) => path).join(", "),
    words: Math.floor(room / stride) + 1,
    arrays,
    at: (index) =>
      `{${lanes.map(([array, offset]) => `cpu.${array.path}[${stride} * ${index} + ${startOf(array) + offset}]`).join(", ")}}`,
  };
}

function memoryViews(arrays: readonly MemoryArray[], lab: Lab, isBigEndian: boolean): WordView[] {
  const orders = isBigEndian
    ? [
        [0, 1, 2, 3],
        [3, 2, 1, 0],
      ]
    : [
        [3, 2, 1, 0],
        [0, 1, 2, 3],
      ];
  const scales = lab.allowsSparseMemory ? [1, 4] : [1];
  const shapeOf = ({ path, length, width }: MemoryArray): string => `${path.replace(/\d+/g, "")} ${length} ${width}`;
  return arrays.flatMap((array) => {
    if (array.width === 32) return scales.map((scale) => viewOf([[array, 0]], scale));
    if (array.width !== 8) return [];
    const banks = arrays
      .filter((other) => shapeOf(other) === shapeOf(array))
      .sort((a, b) => (a.path < b.path ? -1 : 1));
    if (banks.length === 4)
      return banks[0] === array
        ? orders.map((order) =>
            viewOf(
              order.map((lane) => [banks[lane], 0]),
              1,
            ),
          )
        : [];
    return scales.flatMap((scale) =>
      orders.map((order) =>
        viewOf(
          order.map((lane) => [array, lane]),
          4 * scale,
        ),
      ),
    );
  });
}

export function registerViews({ arrays }: Design): WordView[] {
  const able = arrays.filter(
    ({ width, length, loadedAt }) =>
      width === 32 && length >= 31 && length <= 64 && (loadedAt === undefined || length <= 32),
  );
  const rank = ({ names, length }: MemoryArray): number =>
    2 * Number(REGISTERS_NAME.test(names)) +
    Number(length <= 32) -
    Number(ROM_NAME.test(names) || RAM_NAME.test(names));
  return byRank(able, rank).flatMap((array) =>
    // 31 words from 0 hold $1 to $31, or else the last register is missing.
    (array.length === 31 && array.lowest === 0 ? [-1, 0] : [0]).map((shift) => ({
      name: array.path,
      words: 32,
      arrays: [array],
      at: (index: string) => `cpu.${array.path}[${index} + ${shift}]`,
    })),
  );
}

/** Too short an array is a table of something else. */
const FEWEST_WORDS = 8;

function viewsRanked(
  design: Design,
  lab: Lab,
  isBigEndian: boolean,
  taken: readonly (WordView | undefined)[],
  rank: (array: MemoryArray) => number,
): WordView[] {
  const free = design.arrays.filter((array) => !taken.some((view) => view?.arrays.includes(array)));
  return memoryViews(byRank(free, rank), lab, isBigEndian).filter(({ words }) => words >= FEWEST_WORDS);
}

export function romViews(design: Design, lab: Lab, isBigEndian: boolean, registers: WordView | undefined): WordView[] {
  const rank = ({ names, loadedAt }: MemoryArray): number =>
    3 * Number(loadedAt !== undefined) + 2 * Number(ROM_NAME.test(names)) - Number(RAM_NAME.test(names));
  return viewsRanked(design, lab, isBigEndian, [registers], rank);
}

export function ramViews(design: Design, lab: Lab, isBigEndian: boolean, { rom, registers }: Wiring): WordView[] {
  return viewsRanked(
    design,
    lab,
    isBigEndian,
    [rom, registers],
    ({ names }) => Number(RAM_NAME.test(names)) - Number(ROM_NAME.test(names)),
  );
}
