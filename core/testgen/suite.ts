/** The named tests of a CPU, from the simplest to the most mixed. */
import { msg, t } from "../base/l10n";
import { CHOSEN } from "../isa/chosen-registers";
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
import { COMMON_WORDS, pack, type Case, type Style } from "./draft";
import { those } from "./kinds";
import {
  doubleStallCase,
  followerCase,
  neighbourCase,
  pairCase,
  relationsOf,
  sequenceCase,
  successorCase,
  type Pair,
} from "./hazards";
import { isRegisterField, type Listing } from "./listing";
import { lookalikeCases } from "./lookalikes";
import { Random } from "./random";
import { randomProgram } from "./random-program";
import { semanticsOf, type ConsumerKind, type ProducerKind, type Semantics } from "./semantics";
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
/** Past the end of the longest division. */
const MULTIPLIER_DISTANCES = [1, 2, 3, 5, 6, 7, 10, 11, 12];
/** Room for the lines of a far case. */
const FAR_MARGIN = 24;

const PRODUCERS: Record<ProducerKind, string> = {
  alu: msg("an ALU result"),
  load: msg("a loaded value"),
  link: msg("a return address"),
  hilo: msg("a value from hi or lo"),
};

const CONSUMERS: Record<ConsumerKind, string> = {
  alu: msg("The ALU uses {0}"),
  address: msg("An address uses {0}"),
  store: msg("A store writes {0}"),
  branch: msg("A branch tests {0}"),
  jump: msg("A jump goes to {0}"),
  hilo: msg("The multiplier uses {0}"),
};

function distancesOf({ hazardDistance }: Target): number[] {
  return Array.from({ length: Math.max(1, hazardDistance) }, (_, index) => index + 1);
}

/** Every operand of this kind at every distance, with the producers that `producers` gives for each. */
function pairsOf(target: Target, use: ConsumerKind | undefined, producers: () => readonly Instruction[]): Pair[] {
  return target.instructions.flatMap((consumer) =>
    semanticsOf(consumer)
      .sources.filter(({ kind }) => kind === (use ?? kind))
      .flatMap(({ name: operand }) =>
        distancesOf(target).flatMap((distance) =>
          producers().map((producer) => ({ producer, consumer, operand, distance })),
        ),
      ),
  );
}

/** One consumer of those whose operands have the same uses. A pipeline treats them alike. */
function typicalConsumers(target: Target, random: Random): Instruction[] {
  const usesOf = (instruction: Instruction): string => JSON.stringify(semanticsOf(instruction).sources);
  const consumers = random.shuffled(those(target, ({ sources }) => sources.length > 0));
  return [...new Map(consumers.map((consumer) => [usesOf(consumer), consumer])).values()];
}

/** One producer of those whose result comes from the same unit, and whose destination is the same field. */
function typicalProducers(target: Target, random: Random): Instruction[] {
  const kindOf = (instruction: Instruction): string => {
    const { produces, destination } = semanticsOf(instruction);
    return `${produces} ${destination}`;
  };
  const producers = random.shuffled(those(target, ({ produces }) => produces));
  return [...new Map(producers.map((producer) => [kindOf(producer), producer])).values()];
}

/** One of each kind that can stand anywhere, and whose own effect shows at once. */
function typicalBystanders(target: Target, random: Random): Instruction[] {
  const kindOf = (instruction: Instruction): string => {
    const { produces, sources } = semanticsOf(instruction);
    return `${produces} ${sources.length}`;
  };
  const all = those(target, (x) => !x.transfers && !x.isInvented && (x.stores || isRegisterField(x.destination ?? "")));
  return [...new Map(random.shuffled(all).map((one) => [kindOf(one), one])).values()];
}

/** Of the consumers, one for each use of each operand. */
function typicalPairs(target: Target, random: Random, producers: () => readonly Instruction[]): Pair[] {
  const pairs = random.shuffled(
    pairsOf({ ...target, instructions: typicalConsumers(target, random) }, undefined, producers),
  );
  const keyOf = ({ producer, consumer, operand, distance }: Pair): string =>
    [producer.name, operand, semanticsOf(consumer).sources.find(({ name }) => name === operand)?.kind, distance].join();
  return [...new Map(pairs.map((pair) => [keyOf(pair), pair])).values()];
}

function oneOfEachKind(target: Target, random: Random, kinds: readonly ProducerKind[]): Instruction[] {
  return kinds.flatMap((kind) => random.shuffled(those(target, ({ produces }) => produces === kind)).slice(0, 1));
}

/** One that makes a constant, and one that loads a word. */
function plainWritersOf({ helpers: { unsigned, signed, loadWord } }: Target): Instruction[] {
  return [unsigned ?? signed, loadWord].filter((writer) => writer !== undefined);
}

/** A sum or a difference depends on every bit of both operands. */
function adderOf(target: Target): Instruction | undefined {
  const all = those(target, (x) => x.produces === "alu" && x.destination === "rd" && x.sources.length === 2);
  return all.find(({ name }) => /^(?:add|sub)u?$/.test(name)) ?? all.at(0);
}

function sequences(firsts: Instruction[], seconds: Instruction[], distances: number[]): Case[] {
  return firsts.flatMap((first) =>
    seconds.flatMap((second) => distances.map((gap) => sequenceCase(first, second, gap))),
  );
}

type Cases = (target: Target, random: Random) => Case[];

function hazardCases(): [id: string, title: string, cases: Cases][] {
  const pairs = (Object.keys(PRODUCERS) as ProducerKind[]).flatMap((kind) =>
    (Object.keys(CONSUMERS) as ConsumerKind[]).map((use): [string, string, Cases] => [
      `${kind}-${use}`,
      t(CONSUMERS[use], t(PRODUCERS[kind])),
      (target, random) => {
        const all = those(target, ({ produces }) => produces === kind);
        // Without a pipeline, it matters little which instruction wrote a register.
        return pairsOf(target, use, () => (target.hazardDistance > 0 ? all : random.shuffled(all).slice(0, 2))).map(
          pairCase,
        );
      },
    ]),
  );
  const zero: Cases = (target, random) => {
    const producers = (): Instruction[] =>
      typicalProducers(target, random).filter((one) => isRegisterField(semanticsOf(one).destination ?? ""));
    const typical = { ...target, instructions: typicalConsumers(target, random) };
    return [
      ...pairsOf(typical, undefined, producers),
      ...pairsOf(target, undefined, () => oneOfEachKind(target, random, ["alu"])),
    ]
      .filter(({ consumer }) => !semanticsOf(consumer).sources.some(({ kind }) => kind === "jump"))
      .map((pair) => pairCase({ ...pair, isZero: true }));
  };
  const newest: Cases = (target, random) =>
    pairsOf({ ...target, instructions: typicalConsumers(target, random) }, undefined, () =>
      typicalProducers(target, random),
    )
      .filter(({ distance }) => distance < target.hazardDistance)
      .flatMap((pair) =>
        (pair.distance === 1 ? [0, 1] : [0]).map((lead) =>
          pairCase({ ...pair, lead, older: random.pick(oneOfEachKind(target, random, ["alu", "load"])) }),
        ),
      );
  const chain: Cases = (target, random) => {
    const { loadWord } = target.helpers;
    const alu = those(target, ({ produces, sources }) => produces === "alu" && sources.length > 0);
    if (target.hazardDistance === 0 || !loadWord) return [];
    return pairsOf(target, undefined, () => [...random.shuffled(alu).slice(0, 1), loadWord])
      .filter(({ consumer, distance }) => distance <= (semanticsOf(consumer).transfers ? 2 : 1))
      .map((pair) => pairCase({ ...pair, isChained: true }));
  };
  const unwritten: Cases = (target, random) => {
    if (target.hazardDistance === 0) return [];
    const writers = plainWritersOf(target);
    const behind = ({ producer: decoy, ...pair }: Pair, lead: number): Case =>
      pairCase({ ...pair, producer: random.pick(writers), decoy, lead });
    const readers = typicalConsumers(target, random).filter((one) => {
      const { destination, names, writesHiLo } = semanticsOf(one);
      return !destination && names.has("rt") && writesHiLo.length === 0;
    });
    return [
      // The true value is still in the pipeline, or has reached the register file.
      ...pairsOf(target, undefined, () => those(target, ({ mayKeep }) => mayKeep)).flatMap((pair) =>
        [0, target.hazardDistance].map((lead) => behind(pair, lead)),
      ),
      ...typicalPairs(target, random, () => readers).flatMap((pair) =>
        [0, target.hazardDistance].map((lead) => behind(pair, lead)),
      ),
    ];
  };
  const across: Cases = (target, random) => {
    const { jump } = target.helpers;
    if (target.hazardDistance === 0 || !jump) return [];
    const calls = those(target, (x) => x.produces === "link" && x.sources.length === 0 && !x.isInvented);
    return typicalPairs(target, random, () => plainWritersOf(target))
      .filter(({ distance }) => distance < 3)
      .flatMap((pair) => [jump, ...calls.slice(0, 1)].map((one) => pairCase({ ...pair, across: one })));
  };
  const amongOthers: Cases = (target, random) => {
    if (target.hazardDistance === 0) return [];
    // Some CPUs have these results a stage sooner than the ALU's.
    const early = [target.helpers.upper, ...oneOfEachKind(target, random, ["link", "hilo"])];
    const producers = [...early.filter((one) => one !== undefined), ...plainWritersOf(target)];
    return typicalBystanders(target, random).flatMap((among) =>
      typicalPairs(target, random, () => producers).map((pair) => pairCase({ ...pair, among })),
    );
  };
  const between: Cases = (target, random) => {
    const all = those(target, ({ produces, destination }) => produces && destination !== CHOSEN);
    const isCall = (one: Instruction): boolean => semanticsOf(one).transfers;
    const calls = all.filter((one) => isCall(one) && semanticsOf(one).sources.length === 0);
    const besides = [...calls.slice(0, 1), ...those(target, ({ produces }) => produces === "hilo")];
    const producers = (): Instruction[] => [
      ...oneOfEachKind(target, random, ["alu", "load"]),
      ...besides.filter((one) => !isCall(one)),
    ];
    return typicalPairs(target, random, producers)
      .filter(({ distance }) => distance === 2)
      .flatMap((pair) =>
        besides
          .filter((beside) => beside !== pair.producer && !(isCall(beside) && isCall(pair.consumer)))
          .map((beside) => pairCase({ ...pair, beside })),
      );
  };
  const moves: Cases = (target, random) => {
    const adder = adderOf(target);
    if (target.hazardDistance === 0 || !adder) return [];
    return typicalPairs(target, random, () => [adder]).flatMap((pair) =>
      (["rs", "rt"] as const).map((zeroOperand) => pairCase({ ...pair, zeroOperand })),
    );
  };
  const neighbours: Cases = (target, random) => {
    const consumer = adderOf(target);
    if (target.hazardDistance === 0 || !consumer) return [];
    return typicalProducers(target, random).flatMap((producer) =>
      distancesOf(target).flatMap((distance) =>
        [consumer, target.helpers.storeWord].flatMap((neighbour) =>
          neighbour ? neighbourCase({ producer, consumer, operand: "rs", distance }, neighbour) : [],
        ),
      ),
    );
  };
  const successor: Cases = (target, random) => {
    // Other tests put each instruction after an ALU's result and after a load.
    const kinds: ((x: Semantics) => unknown)[] = [
      (x) => x.stores,
      (x) => x.writesHiLo.length === 1,
      (x) => x.produces === "link" && x.sources.length === 0,
      (x) => x.sources.some(({ kind }) => kind === "jump"),
    ];
    const branches = those(target, (x) => x.transfers && x.isConditional);
    const comparers = branches.filter((one) => semanticsOf(one).sources.length > 1);
    return target.instructions.flatMap((second) =>
      [
        ...kinds.flatMap((kind) => random.shuffled(those(target, kind)).slice(0, 1)),
        // A pipeline has many branches, but compares in a unit of its own, and not in the ALU.
        ...(target.hazardDistance > 0 ? random.shuffled(comparers).slice(0, 1) : branches),
      ].flatMap((first) => {
        const [before, after] = [first, second].map(semanticsOf);
        if (before.transfers && after.transfers && target.machine.delaySlot) return [];
        return (before.isConditional ? relationsOf(second) : ["any" as const]).map((relation) =>
          successorCase(first, second, relation),
        );
      }),
    );
  };
  const double: Cases = (target, random) => {
    if (target.hazardDistance === 0 || !target.helpers.loadWord) return [];
    const multipliers = those(target, ({ writesHiLo }) => writesHiLo.length > 1);
    // With both operands stale, a subtraction of a register from itself is still right. So several are tried.
    const calculations = random.shuffled(those(target, (x) => x.produces === "alu" && x.sources.length > 1));
    return [...new Set([...typicalConsumers(target, random), ...calculations.slice(0, 4)])].flatMap((consumer) => {
      const { sources, writesHiLo } = semanticsOf(consumer);
      const busy = writesHiLo.length > 0 && multipliers.length > 0 ? random.pick(multipliers) : undefined;
      const twins = sources.length > 1 ? [false, true] : busy ? [false] : [];
      return twins.map((isTwin) => doubleStallCase(consumer, isTwin, busy));
    });
  };
  const multiplier: Cases = (target) => {
    const [writers, readers] = [those(target, (x) => x.writesHiLo.length), those(target, (x) => x.readsHiLo.length)];
    return [
      ...sequences(writers, readers, MULTIPLIER_DISTANCES),
      ...sequences([...writers, ...readers], writers, [1, 2, 4]),
    ];
  };
  const memory: Cases = (target) => {
    const accesses = those(target, ({ access, transfers }) => access && !transfers);
    return sequences(accesses, accesses, distancesOf(target).slice(0, 2));
  };
  const follower: Cases = (target, random) => {
    const kinds: ((x: Semantics) => unknown)[] = [
      (x) => x.produces === "alu",
      (x) => x.loads,
      (x) => x.stores,
      (x) => x.writesHiLo.length,
    ];
    return those(target, ({ transfers }) => transfers).flatMap((transfer) =>
      kinds
        .flatMap((kind) => random.shuffled(those(target, (x) => kind(x) && !x.transfers)).slice(0, 1))
        .flatMap((next) => [true, false].map((isTaken) => followerCase(transfer, next, isTaken))),
    );
  };
  return [
    ...pairs,
    ["zero", t("A write to $0 is not passed on"), zero],
    ["newest", t("The newer of two writes wins"), newest],
    ["chain", t("A load, its use, and a use of that"), chain],
    ["double", t("Two reasons to wait at once"), double],
    ["across", t("A value is needed just after a jump"), across],
    ["among", t("A value is needed while other instructions are under way"), amongOthers],
    ["between", t("A value is needed past another unit's result"), between],
    ["move", t("A value is made with $0 as an operand"), moves],
    ["neighbour", t("A value goes only to the instruction that needs it"), neighbours],
    ["unwritten", t("A write that does not happen is not passed on"), unwritten],
    ["lookalike", t("An immediate that looks like another instruction"), lookalikeCases],
    ["multiplier", t("hi and lo, while the multiplier is busy"), multiplier],
    ["memory", t("Two accesses to one word"), memory],
    ["after-branch", t("The instruction after a branch or jump"), follower],
    ["successor", t("Each instruction after a store, a branch and a jump"), successor],
  ];
}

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
      ? [test("system", "no-store", t("Only a store changes the RAM"), packed(ALONE, strayStoreCases))]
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
