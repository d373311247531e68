/** The file of programs that the bench reads, and the lines that it prints. */
import { hex } from "../../base/bits";
import type { Machine } from "../../machine/machine";
import type { Program } from "../../machine/program";
import type { Change, Observation } from "../engine";
import type { Run } from "../run";
import { BENCH_MARK } from "./bench";
import type { Wiring } from "./wiring";

/** A RAM of at most this many words is watched whole, and a bench can watch this many. */
export const USUAL_SLOTS = 64;

/** The words of the ROM from its start, with zeros in any gap. */
export function romImageOf({ text, machine }: Program): number[] {
  const image: number[] = [];
  for (const { address, words } of text)
    words.forEach((word, at) => (image[(address - machine.memory.text.base) / 4 + at] = word));
  return Array.from(image, (word: number | undefined) => word ?? 0);
}

/** By their index in the RAM. */
function dataWordsOf({ data, machine }: Program): Map<number, number> {
  const words = new Map<number, number>();
  for (const { address, bytes } of data) {
    bytes.forEach((byte, at) => {
      const offset = address + at - machine.memory.dataStart;
      const shift = 8 * (machine.bigEndian ? 3 - (offset & 3) : offset & 3);
      words.set(offset >> 2, (words.get(offset >> 2) ?? 0) | (byte << shift));
    });
  }
  return words;
}

export function watchedWords({ program, writes }: Run, { ram }: Wiring): number[] {
  if (!ram || ram.words <= USUAL_SLOTS) return Array.from({ length: ram?.words ?? 0 }, (_, index) => index);
  const stored = writes.flatMap(({ kind, place }) =>
    kind === "memory" ? (place - program.machine.memory.dataStart) >> 2 : [],
  );
  return [...new Set([...stored, ...dataWordsOf(program).keys()])];
}

/** How long a CPU may run in all, and go without a change. One that stalls more than the model is still right. */
export function limitsOf(
  { cycles, longestPause, stop }: Run,
  { registers }: Wiring,
  isPatient: boolean,
): [cycles: number, pause: number] {
  const [slowness, slack] = isPatient ? [stop ? 12 : 4, 400] : [2, 16];
  const most = slowness * cycles + 4 * slack;
  return [most, registers ? slowness * longestPause + slack : most];
}

export function programsFileOf(runs: readonly Run[], wiring: Wiring, isPatient: boolean): string {
  const counted = (items: readonly number[], count = items.length): number[] => [count, ...items];
  const recordOf = (run: Run): number[] => {
    const data = [...dataWordsOf(run.program)];
    return [
      ...limitsOf(run, wiring, isPatient),
      Number(run.needsZeros),
      ...counted(romImageOf(run.program)),
      ...counted(watchedWords(run, wiring)),
      ...counted(data.flat(), data.length),
      ...(wiring.harness?.answerer ? counted(run.program.interruptAt ?? []) : []),
    ];
  };
  return runs
    .map(
      (run) =>
        `${recordOf(run)
          .map((value) => hex(value, 1))
          .join(" ")}\n`,
    )
    .join("");
}

/** One observation for each program that was started. The last may be cut short by the CPU's own `$finish`. */
export function readBenchOutput(output: string, { memory }: Machine): Required<Observation>[] {
  return output
    .split(`${BENCH_MARK}start`)
    .slice(1)
    .map((part) => {
      const [initial, changes]: Change[][] = [[], []];
      const printed = part
        .split(`${BENCH_MARK}end`)[0]
        .replace(
          /~bench (?:alive|([RM]) (-?\d+) (\d+) (\w+))\r?\n/g,
          (_, letter?: string, edges?: string, index?: string, digits?: string) => {
            if (!letter || !digits) return "";
            const [kind, place] =
              letter === "R"
                ? (["register", Number(index)] as const)
                : (["memory", memory.dataStart + 4 * Number(index)] as const);
            const change: Change = {
              kind,
              place,
              value: digits.toLowerCase(),
              time: edges === "-1" ? Infinity : Number(edges),
            };
            // Of the values that a place has within one half cycle, as its bytes are written, only the last counts.
            for (
              let at = changes.length - 1;
              at >= 0 && changes[at].time === change.time && change.time !== Infinity;
              at--
            )
              if (changes[at].kind === kind && changes[at].place === place) changes.splice(at, 1);
            (change.time === 0 ? initial : changes).push(change);
            return "";
          },
        );
      return { printed: printed.replace(/^\r?\n/, ""), initial, changes };
    });
}
