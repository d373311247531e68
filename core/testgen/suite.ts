/** The named tests of a CPU, from the simplest to the most mixed. */
import { msg, t } from "../base/l10n";
import type { Instruction } from "../isa/instruction";
import { conditionCases } from "./condition-cases";
import {
  farCase,
  instructionCases,
  nopCases,
  presenceCases,
  ramCases,
  registerCases,
  romCase,
  strayStoreCases,
} from "./directed";
import { COMMON_WORDS, pack, type Style } from "./draft";
import { hazardCases, type Cases } from "./hazard-tests";
import { those } from "./kinds";
import type { Listing } from "./listing";
import { Random } from "./random";
import { randomProgram } from "./random-program";
import { semanticsOf } from "./semantics";
import type { Target } from "./target";

export type TestGroup = "instruction" | "system" | "hazard" | "random" | "exception" | "program";

/** Pass them through `t`. */
export const GROUP_TITLES: Readonly<Record<TestGroup, string>> = {
  instruction: msg("Each instruction"),
  system: msg("Registers and memories"),
  hazard: msg("Hazards"),
  random: msg("Random programs"),
  exception: msg("Exceptions and interrupts"),
  program: msg("Your programs"),
};

export interface TestName {
  /** The same in every run and language: `instruction/ori`, `hazard/load-branch`, `random/3`. */
  readonly id: string;
  readonly group: TestGroup;
  readonly title: string;
}

export interface GeneratedTest extends TestName {
  /** The instruction that it is about, if it is about one. */
  readonly instruction?: Instruction;
  /** Made on demand, for a target that may have lost instructions since the test was named. */
  listings(target: Target): Listing[];
}

export const DEFAULT_SEED = 1;
export const DEFAULT_RANDOM_TESTS = 40;
export const RANDOM_LENGTH = 300;

const ALONE: Style = { registers: 20, avoidsHazards: true };
const TOGETHER: Style = { registers: 12, mostLines: 400 };
/** A kind of hazard with fewer cases than this has them repeated, with other values. */
const FEWEST_CASES = 24;
/** Room for the lines of a far case. */
const FAR_MARGIN = 24;

/** Helpers come first, since the tests of all others rely on them. */
function inTestOrder({ instructions, helpers }: Target): Instruction[] {
  const { unsigned, signed, upper, shiftLeft, jump, storeWord, loadWord } = helpers;
  const first = [unsigned ?? signed, upper ?? shiftLeft, signed, jump, storeWord, loadWord];
  const moves = instructions.filter((x) => semanticsOf(x).readsHiLo.length + semanticsOf(x).writesHiLo.length === 1);
  return [...new Set([...first.filter((instruction) => instruction !== undefined), ...moves, ...instructions])];
}

/** Jumps over nearly all of `words` of ROM. */
function farListings(target: Target, random: Random, words: number): Listing[] {
  return those(target, ({ transfers }) => transfers).flatMap((instruction) =>
    [false, true].flatMap((isBackward) =>
      pack(target, random, ALONE, [farCase(instruction, words - FAR_MARGIN, isBackward)]),
    ),
  );
}

/** The bits of a word's index that other tests leave alone. */
function romBitsOf({ romWords }: Target): number[] {
  return [1024, 2048, 4096].filter((words) => words + FAR_MARGIN <= romWords);
}

/** A test that has nothing to try on this target is left out. */
export function generatedTests(whole: Target, seed: number, randomTests: number): GeneratedTest[] {
  const test = (
    group: TestGroup,
    name: string,
    title: string,
    make: (target: Target, random: Random) => Listing[],
  ): GeneratedTest => {
    const id = `${group}/${name}`;
    return { id, group, title, listings: (target) => make(target, Random.named(seed, id)) };
  };
  const packed = (style: Style, cases: Cases) => (target: Target, random: Random) =>
    pack(target, random, style, cases(target, random));
  const repeated =
    (cases: Cases): Cases =>
    (target, random) => {
      const once = cases(target, random);
      const times = target.hazardDistance > 0 ? Math.min(4, Math.ceil(FEWEST_CASES / once.length)) : 1;
      return random.shuffled(Array.from({ length: times }, () => once).flat());
    };
  const reach = (target: Target): number => Math.min(target.romWords, COMMON_WORDS);
  return [
    ...inTestOrder(whole).map((instruction) => ({
      ...test(
        "instruction",
        instruction.name,
        instruction.name,
        packed(ALONE, (target, random) => [
          ...instructionCases(instruction, random),
          ...conditionCases(target, instruction),
        ]),
      ),
      instruction,
    })),
    test("system", "registers", t("Every register"), packed(ALONE, registerCases)),
    // A pipeline's other tests are full of nops.
    ...(whole.machine.traits.hasMipsEncodings && whole.hazardDistance === 0
      ? [test("system", "nop", "nop", packed(ALONE, nopCases))]
      : []),
    ...(whole.helpers.storeWord
      ? [test("system", "ram", t("Every address bit of the RAM"), packed(ALONE, ramCases))]
      : []),
    ...(whole.helpers.storeWord && strayStoreCases(whole).length > 0
      ? [test("system", "no-store", t("Instructions that must not store"), packed(ALONE, strayStoreCases))]
      : []),
    ...(reach(whole) > 2 * FAR_MARGIN
      ? [
          test("system", "far", t("Far branches and jumps"), (target, random) =>
            farListings(target, random, reach(target)),
          ),
        ]
      : []),
    ...(romBitsOf(whole).length > 0
      ? [
          test("system", "rom", t("The upper address bits of the ROM"), (target, random) =>
            romBitsOf(target).flatMap((words) => pack(target, random, ALONE, [romCase(words)])),
          ),
        ]
      : []),
    ...hazardCases()
      .filter(([, , cases]) => cases(whole, new Random(seed)).length > 0)
      .map(([name, title, cases]) => test("hazard", name, title, packed(TOGETHER, repeated(cases)))),
    ...Array.from({ length: randomTests }, (_, index) =>
      test("random", `${index + 1}`, t("Random program {0}", index + 1), (target, random) => {
        // A small ROM gets several short programs in place of one long one.
        const count = Math.min(4, Math.ceil(RANDOM_LENGTH / target.romWords));
        return Array.from({ length: count }, () => randomProgram(target, random, RANDOM_LENGTH));
      }),
    ),
  ];
}

/** A short program that shows whether a CPU has an instruction at all. */
export function presenceListing(target: Target, instruction: Instruction): Listing | undefined {
  return pack(target, new Random(1), ALONE, presenceCases(instruction)).at(0);
}
