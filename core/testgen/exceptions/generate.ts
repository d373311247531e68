/** What `generate` prints for a machine with a handler. */
import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import type { Instruction } from "../../isa/instruction";
import type { Machine } from "../../machine/machine";
import { modelOf } from "../../sim/models/registry";
import { Random } from "../random";
import { DEFAULT_SEED, RANDOM_LENGTH } from "../suite";
import { lengthOf, sceneOf, sourceOfScript, WORDS_BEFORE_HANDLER, type Script } from "./script";
import { canHandleExceptions, randomScript, scriptTests, type ScriptTarget } from "./suite";

interface Options {
  readonly seed?: number;
  /** Words before the handler. */
  readonly length?: number;
  readonly instructions?: readonly Instruction[];
  readonly test?: string;
}

/** By default, what the course requires now. A CPU without syscall is of 2021, and its handler must not answer. */
function targetOf(machine: Machine, chosen?: readonly Instruction[]): ScriptTarget {
  const required = modelOf(machine).comparison.interrupts?.requiredInstructions.split(/\s+/) ?? [];
  const instructions = (chosen ?? machine.isa.own.filter(({ name }) => required.includes(name))).map(
    ({ name }) => name,
  );
  return { machine, instructions, answerer: instructions.includes("syscall") ? "handler" : undefined };
}

function scriptOfLength(target: ScriptTarget, seed: number, words: number): Script {
  const least = lengthOf({ scenes: [] }) + 1;
  if (words < least || words > WORDS_BEFORE_HANDLER)
    throw new InputError(
      t("A program for {0} can have from {1} to {2} instructions.", target.machine.name, least, WORDS_BEFORE_HANDLER),
    );
  const script = randomScript(target, Random.named(seed, "generate"), words);
  return { ...script, scenes: [...script.scenes, sceneOf("nop;".repeat(words - lengthOf(script)))] };
}

export function handlerTestNames(machine: Machine): string[] {
  return scriptTests(targetOf(machine), DEFAULT_SEED, 0).map(({ id }) => id);
}

/** Undefined if the instructions make no handler, or the test is not one of those that have one. Throws an InputError. */
export function generateWithHandler(machine: Machine, options: Options): string | undefined {
  const { seed = DEFAULT_SEED, length = RANDOM_LENGTH, test } = options;
  const target = targetOf(machine, options.instructions);
  if (!canHandleExceptions(target)) return undefined;
  const scripts =
    test === undefined
      ? [scriptOfLength(target, seed, length)]
      : scriptTests(target, seed, 0)
          .find(({ id }) => id === test || id === `exception/${test}`)
          ?.scripts(target);
  if (!scripts) return undefined;
  const script = scripts[(seed + scripts.length - 1) % scripts.length];
  return sourceOfScript(machine, script, [t("A test program, from seed {0}.", seed)]).source;
}
