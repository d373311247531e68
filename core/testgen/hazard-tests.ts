/** Which cases each test of the group `hazard` has. */
import { msg, t } from "../base/l10n";
import { CHOSEN } from "../isa/chosen-registers";
import { FIELDS, readField, type Instruction } from "../isa/instruction";
import { Reg } from "../isa/registers";
import type { Case } from "./draft";
import { pairCase, type Pair } from "./hazards";
import { those } from "./kinds";
import { isRegisterField } from "./listing";
import { lookalikeCases } from "./lookalikes";
import type { Random } from "./random";
import { semanticsOf, type ConsumerKind, type ProducerKind, type Semantics } from "./semantics";
import { doubleStallCase, followerCase, neighbourCase, relationsOf, sequenceCase, successorCase } from "./sequences";
import type { Target } from "./target";
import {
  adderOf,
  distancesOf,
  earlyAndPlainWriters,
  oneOfEachKind,
  pairsOf,
  plainWritersOf,
  typicalBystanders,
  typicalConsumers,
  typicalPairs,
  typicalProducers,
} from "./typical";

/** Past the end of the longest division. */
const MULTIPLIER_DISTANCES = [1, 2, 3, 5, 6, 7, 10, 11, 12];
/** A wrong bit in a test for $0 takes one of these for it. */
const TELLING_REGISTERS = [1, 2, 4, 8, 16, Reg.Ra];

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

function sequences(firsts: Instruction[], seconds: Instruction[], distances: number[]): Case[] {
  return firsts.flatMap((first) =>
    seconds.flatMap((second) => distances.map((gap) => sequenceCase(first, second, gap))),
  );
}

export type Cases = (target: Target, random: Random) => Case[];

export function hazardCases(): [id: string, title: string, cases: Cases][] {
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
    // The true value is still in the pipeline, or has reached the register file.
    const behind = ({ producer: decoy, ...pair }: Pair): Case[] =>
      [0, target.hazardDistance].map((lead) => pairCase({ ...pair, producer: random.pick(writers), decoy, lead }));
    const readers = typicalConsumers(target, random).filter((one) => {
      const { destination, names, writesHiLo } = semanticsOf(one);
      return !destination && names.has("rt") && writesHiLo.length === 0;
    });
    return [
      ...pairsOf(target, undefined, () => those(target, ({ mayKeep }) => mayKeep)).flatMap(behind),
      ...typicalPairs(target, random, () => readers).flatMap(behind),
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
    const producers = earlyAndPlainWriters(target, random);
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
    return [
      ...typicalPairs(target, random, () => [adder]).flatMap((pair) =>
        (["rs", "rt"] as const).map((zeroOperand) => pairCase({ ...pair, zeroOperand })),
      ),
      ...typicalPairs(target, random, () => earlyAndPlainWriters(target, random))
        .filter(({ consumer }) => semanticsOf(consumer).sources.length > 1)
        .flatMap((pair) =>
          (semanticsOf(pair.consumer).transfers ? [false, true] : [false]).map((givesZero) =>
            pairCase({ ...pair, isBesideZero: true, givesZero }),
          ),
        ),
    ];
  };
  const numbered: Cases = (target, random) => {
    if (target.hazardDistance === 0) return [];
    const writers = [target.helpers.upper, ...plainWritersOf(target)].filter((one) => one !== undefined);
    const pairs = typicalPairs(target, random, () => writers).filter(({ operand }) => isRegisterField(operand));
    // A jump is decoded much like a call, and bgez has a 1 in the place of rt.
    const decoys = those(target, (x) => x.transfers && !x.destination && x.sources.length < 2).flatMap((decoy) => {
      const register = semanticsOf(decoy).isConditional ? readField(decoy.match, FIELDS.rt) : Reg.Ra;
      return register === 0 ? [] : { decoy, register };
    });
    return [
      ...TELLING_REGISTERS.flatMap((register) => pairs.map((pair) => ({ ...pair, register }))),
      ...decoys.flatMap((decoy) =>
        pairs.filter(({ producer }) => producer === writers.at(-1)).map((pair) => ({ ...pair, ...decoy, lead: 1 })),
      ),
    ].map(pairCase);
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
    ["zero", t("A read of $0 just after a write to it"), zero],
    ["newest", t("A read just after two writes to one register"), newest],
    ["chain", t("A load, its use, and a use of that"), chain],
    ["double", t("Two reasons to wait at once"), double],
    ["across", t("A value is needed just after a jump"), across],
    ["among", t("A value is needed while other instructions are under way"), amongOthers],
    ["between", t("A value is needed past another unit's result"), between],
    ["move", t("A value is made or used with $0 as an operand"), moves],
    ["number", t("Hazards on particular registers"), numbered],
    ["neighbour", t("A value that only one of the next instructions needs"), neighbours],
    ["unwritten", t("A read just after a write that does not happen"), unwritten],
    ["lookalike", t("An immediate that looks like another instruction"), lookalikeCases],
    ["multiplier", t("hi and lo, while the multiplier is busy"), multiplier],
    ["memory", t("Two accesses to one word"), memory],
    ["after-branch", t("The instruction after a branch or jump"), follower],
    ["successor", t("Each instruction after a store, a branch and a jump"), successor],
  ];
}
