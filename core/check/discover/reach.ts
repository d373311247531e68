/** How much of each memory a CPU can reach. Many declare a large array, and index it with a few bits. */
import { hex } from "../../base/bits";
import type { Instruction } from "../../isa/instruction";
import type { Ground } from "./examiner";
import { markOf } from "./start";
import { JUNK, MARKS } from "./trials";

/** No test needs more. */
const MAX_WORDS = 8192;
const MAX_STRAIGHT_RUN = 1024;
const FEWEST_WORDS = 16;

/** The largest size whose last word passes. If none does, it is an instruction that is broken, and the tests will say so. */
async function largest(declared: number, reaches: (index: number) => Promise<boolean>): Promise<number> {
  const whole = Math.min(declared, MAX_WORDS);
  for (let words = whole; words >= FEWEST_WORDS; words = 2 ** Math.ceil(Math.log2(words) - 1))
    if (await reaches(words - 1)) return words === whole ? declared : words;
  return declared;
}

export function reachOfRom(
  { experimenter, writer, textBase }: Ground,
  present: readonly Instruction[],
): Promise<number> {
  const [filler, mark] = [JUNK, MARKS[0]].map((register) => markOf(writer, register));
  const [j, beq] = ["j", "beq"].map((name) => present.find((one) => one.name === name)?.match);
  const { entry } = experimenter.pace;
  return largest(experimenter.wiring.rom.words, async (index) => {
    const length = index - entry;
    const ways = [
      j === undefined ? [] : { word: j | (((textBase >>> 2) + index) & 0x3ffffff), steps: 8 },
      beq === undefined ? [] : { word: beq | (1 << 21) | (1 << 16) | (length - 2), steps: 8 },
      length > MAX_STRAIGHT_RUN ? [] : { word: filler, steps: length },
    ].flat();
    for (const { word, steps } of length > 2 ? ways : []) {
      const words = [filler, word, ...Array<number>(length - 2).fill(filler), mark];
      if ((await experimenter.run({ words, steps })).some(({ place }) => place === MARKS[0])) return true;
    }
    return false;
  });
}

export function reachOfRam(
  { experimenter, writer, dataBase }: Ground,
  present: readonly Instruction[],
): Promise<number> {
  const [store, filler] = [present.find(({ name }) => name === "sw"), markOf(writer, JUNK)];
  const value = 0x12345678;
  return largest(experimenter.wiring.ram?.words ?? 0, async (index) => {
    if (!store) return true;
    const effects = await experimenter.run({
      words: [filler, store.match | (1 << 21) | (2 << 16), filler],
      registers: new Map([
        [1, dataBase + 4 * index],
        [2, value],
      ]),
      data: new Map([[index, 0]]),
    });
    return effects.some(
      (change) => change.kind === "memory" && change.place === 4 * index && change.value === hex(value),
    );
  });
}
