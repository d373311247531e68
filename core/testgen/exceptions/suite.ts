/** The named tests of exceptions and interrupts. */
import { t } from "../../base/l10n";
import type { Answerer } from "../../machine/lab";
import type { Machine } from "../../machine/machine";
import { Random } from "../random";
import { RANDOM_LENGTH, type TestName } from "../suite";
import * as exceptions from "./exception-scenes";
import * as interrupts from "./interrupt-scenes";
import { lengthOf, mnemonicsOf, sceneOf, usesGenerator, WORDS_BEFORE_HANDLER } from "./script";
import type { Scene, Script } from "./script";

/** The CPU that scripts are made for. */
export interface ScriptTarget {
  readonly machine: Machine;
  readonly instructions: readonly string[];
  /** Without one, the external interrupt is not used. */
  readonly answerer?: Answerer;
}

export interface ScriptTest extends TestName {
  scripts(target: ScriptTarget): Script[];
}

/** A random script is full once this many scenes in a row have not fitted. */
const MOST_REFUSALS = 20;

function isPossible({ instructions, answerer }: ScriptTarget, scene: Scene): boolean {
  const names = mnemonicsOf({ scenes: [scene], answerer });
  return names.every((name) => instructions.includes(name)) && (answerer !== undefined || !usesGenerator(scene));
}

export function canHandleExceptions(target: ScriptTarget): boolean {
  return target.machine.traits.hasInterrupts && isPossible(target, sceneOf("nop"));
}

/** As many scripts as it takes to hold the scenes that this target can have. */
function pack(target: ScriptTarget, scenes: readonly Scene[]): Script[] {
  const groups: Scene[][] = [];
  for (const scene of scenes.filter((one) => isPossible(target, one))) {
    const last = groups.at(-1);
    const fits =
      last &&
      !scene.interruptsHandlerAt &&
      scene.beforeReturn === last[0].beforeReturn &&
      lengthOf({ scenes: [...last, scene] }) < WORDS_BEFORE_HANDLER;
    if (fits) last.push(scene);
    else groups.push([scene]);
  }
  return groups.map((group) => ({ scenes: group, answerer: target.answerer }));
}

function victimsByCode({ machine }: ScriptTarget, random: Random): (readonly exceptions.Victim[])[] {
  const { overflows, badLoads, badStores, reservedWords, SYSCALLS } = exceptions;
  return [overflows(random), badLoads(), badStores(), reservedWords(machine, random), SYSCALLS].filter(
    ({ length }) => length > 0,
  );
}

/** It starts with every ExcCode, in a delay slot and out of one, as far as there is room. */
export function randomScript(target: ScriptTarget, random: Random, words: number): Script {
  const { LEADS, exceptionScene, badFetchScenes } = exceptions;
  const { sweep, timerScene, randomSequence, BRANCHES } = interrupts;
  const codes = victimsByCode(target, random);
  const raising = (victims: readonly exceptions.Victim[], leads: readonly string[]) => () =>
    exceptionScene(random.pick(victims), random.pick(leads), random.below(1000));
  const timed = (): Scene =>
    timerScene(random.below(2), 2 + random.below(12), random.below(2), randomSequence(random, 4));
  const external = (): Scene => random.pick(sweep(randomSequence(random, 5)));
  const fetches = badFetchScenes();
  const kinds = [
    ...codes.flatMap((victims) => [raising(victims, LEADS.slice(0, 2)), raising(victims, LEADS.slice(2))]),
    () => random.pick(fetches),
    timed,
    ...[0, 1].map((at) => () => sweep(random.pick(BRANCHES.slice(0, 3)))[at]),
  ];
  const scenes: Scene[] = [];
  const add = (make: () => Scene): boolean => {
    for (let refusals = 0; refusals < MOST_REFUSALS; refusals++) {
      const scene = make();
      if (isPossible(target, scene) && lengthOf({ scenes: [...scenes, scene] }) <= words) return scenes.push(scene) > 0;
    }
    return false;
  };
  kinds.forEach(add);
  while (add(() => random.pick([external, external, timed, random.pick(kinds)])()));
  return { scenes: random.shuffled(scenes), answerer: target.answerer };
}

type Scenes = (random: Random, target: ScriptTarget) => Scene[];

function directedScenes(): [name: string, title: string, scenes: Scenes][] {
  const { exceptionScenes } = exceptions;
  const swept = (sequences: readonly interrupts.Sequence[]) => () => sequences.flatMap(interrupts.sweep);
  const timed = (): Scene[] =>
    [...interrupts.STALLS, interrupts.MEMORY[0], interrupts.MULTIPLIER[0]].flatMap((sequence, turn) =>
      [2, 3, 4, 5, 6, 7, 9].map((preset) => interrupts.timerScene(turn % 2, preset, 0, sequence)),
    );
  return [
    ["cp0", t("mfc0 and mtc0"), exceptions.cp0Scenes],
    ["overflow", t("Ov: an overflow"), (random) => exceptionScenes(exceptions.overflows(random))],
    ["load", t("AdEL: a bad load"), () => exceptionScenes(exceptions.badLoads())],
    ["store", t("AdES: a bad store"), () => exceptionScenes(exceptions.badStores())],
    ["fetch", t("AdEL: a bad fetch"), exceptions.badFetchScenes],
    [
      "reserved",
      t("RI: an unknown instruction"),
      (random, { machine }) => exceptionScenes(exceptions.reservedWords(machine, random)),
    ],
    ["syscall", "syscall", () => exceptionScenes(exceptions.SYSCALLS)],
    ["return", t("eret, a few instructions after a write to EPC"), exceptions.returnScenes],
    ["none", t("Near misses, which raise no exception"), exceptions.nearMissScenes],
    ["timer-registers", t("The timers' registers"), interrupts.timerRegisterScenes],
    ["interrupt-alu", t("An interrupt at arithmetic"), swept(interrupts.ALU)],
    ["interrupt-memory", t("An interrupt at a load or store"), swept(interrupts.MEMORY)],
    ["interrupt-branch", t("An interrupt at a branch or its delay slot"), swept(interrupts.BRANCHES)],
    ["interrupt-stall", t("An interrupt in a stall"), swept(interrupts.STALLS)],
    ["interrupt-multiplier", t("An interrupt at the multiplier"), swept(interrupts.MULTIPLIER)],
    ["interrupt-cp0", t("An interrupt that is masked, or meets an exception"), swept(interrupts.CP0)],
    [
      "interrupt-eret",
      t("An interrupt that waits for eret"),
      (_, { answerer = "handler" }) => interrupts.eretScenes(answerer),
    ],
    ["timer-modes", t("Each timer's interrupt, in both modes"), interrupts.waitingScenes],
    ["timer-masked", t("A timer that is masked"), interrupts.maskedTimerScenes],
    ["timer-sweep", t("A timer's interrupt in each cycle of a stall"), timed],
  ];
}

/** A test that has nothing to try on this target is left out. */
export function scriptTests(whole: ScriptTarget, seed: number, randomTests: number): ScriptTest[] {
  if (!canHandleExceptions(whole)) return [];
  const test = (name: string, title: string, scenes: Scenes): ScriptTest => {
    const id = `exception/${name}`;
    return { id, group: "exception", title, scripts: (target) => pack(target, scenes(Random.named(seed, id), target)) };
  };
  return [
    ...directedScenes()
      .map((row) => test(...row))
      .filter((one) => one.scripts(whole).length > 0),
    ...Array.from({ length: randomTests }, (_, index) =>
      test(`random-${index + 1}`, t("Random exceptions and interrupts {0}", index + 1), (random, target) => [
        ...randomScript(target, random, RANDOM_LENGTH).scenes,
      ]),
    ),
  ];
}
