/** A few instructions and pairs that stand for all, where a test of every one would take too long. */
import type { Instruction } from "../isa/instruction";
import type { Pair } from "./hazards";
import { those } from "./kinds";
import { isRegisterField } from "./listing";
import type { Random } from "./random";
import { semanticsOf, type ConsumerKind, type ProducerKind } from "./semantics";
import type { Target } from "./target";

export function distancesOf({ hazardDistance }: Target): number[] {
  return Array.from({ length: Math.max(1, hazardDistance) }, (_, index) => index + 1);
}

/** Every operand of this kind at every distance, with the producers that `producers` gives for each. */
export function pairsOf(
  target: Target,
  use: ConsumerKind | undefined,
  producers: () => readonly Instruction[],
): Pair[] {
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
export function typicalConsumers(target: Target, random: Random): Instruction[] {
  const usesOf = (instruction: Instruction): string => JSON.stringify(semanticsOf(instruction).sources);
  const consumers = random.shuffled(those(target, ({ sources }) => sources.length > 0));
  return [...new Map(consumers.map((consumer) => [usesOf(consumer), consumer])).values()];
}

/** One producer of those whose result comes from the same unit, and whose destination is the same field. */
export function typicalProducers(target: Target, random: Random): Instruction[] {
  const kindOf = (instruction: Instruction): string => {
    const { produces, destination } = semanticsOf(instruction);
    return `${produces} ${destination}`;
  };
  const producers = random.shuffled(those(target, ({ produces }) => produces));
  return [...new Map(producers.map((producer) => [kindOf(producer), producer])).values()];
}

/** One of each kind that can stand anywhere. */
export function typicalBystanders(target: Target, random: Random): Instruction[] {
  const kindOf = (instruction: Instruction): string => {
    const { produces, stores, sources } = semanticsOf(instruction);
    return `${produces} ${stores} ${sources.length}`;
  };
  const all = those(
    target,
    (x) =>
      !x.transfers && !x.isInvented && (x.stores || x.writesHiLo.length > 1 || isRegisterField(x.destination ?? "")),
  );
  return [...new Map(random.shuffled(all).map((one) => [kindOf(one), one])).values()];
}

/** Of the consumers, one for each use of each operand. */
export function typicalPairs(target: Target, random: Random, producers: () => readonly Instruction[]): Pair[] {
  const pairs = random.shuffled(
    pairsOf({ ...target, instructions: typicalConsumers(target, random) }, undefined, producers),
  );
  const keyOf = ({ producer, consumer, operand, distance }: Pair): string =>
    [producer.name, operand, semanticsOf(consumer).sources.find(({ name }) => name === operand)?.kind, distance].join();
  return [...new Map(pairs.map((pair) => [keyOf(pair), pair])).values()];
}

export function oneOfEachKind(target: Target, random: Random, kinds: readonly ProducerKind[]): Instruction[] {
  return kinds.flatMap((kind) => random.shuffled(those(target, ({ produces }) => produces === kind)).slice(0, 1));
}

/** One that makes a constant, and one that loads a word. */
export function plainWritersOf({ helpers: { unsigned, signed, loadWord } }: Target): Instruction[] {
  return [unsigned ?? signed, loadWord].filter((writer) => writer !== undefined);
}

/** Some CPUs have the results of the first few a stage sooner than the ALU's. */
export function earlyAndPlainWriters(target: Target, random: Random): Instruction[] {
  const early = [target.helpers.upper, ...oneOfEachKind(target, random, ["link", "hilo"])];
  return [...early.filter((one) => one !== undefined), ...plainWritersOf(target)];
}

/** A sum or a difference depends on every bit of both operands. */
export function adderOf(target: Target): Instruction | undefined {
  const all = those(target, (x) => x.produces === "alu" && x.destination === "rd" && x.sources.length === 2);
  return all.find(({ name }) => /^(?:add|sub)u?$/.test(name)) ?? all.at(0);
}
