/** The tests that have a handler: their samples, and how one that fails is made short. */
import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import type { Answerer } from "../machine/lab";
import type { Machine } from "../machine/machine";
import { sceneAt, sourceOfScript, usesGenerator, type Scene, type Script } from "../testgen/exceptions/script";
import { scriptTests, type ScriptTarget } from "../testgen/exceptions/suite";
import { semanticsOf } from "../testgen/semantics";
import { canGenerate, type Target } from "../testgen/target";
import type { FoundSet } from "./instruction-set";
import type { PlannedTest } from "./planned-test";
import { runOfSource } from "./run";
import type { Sample, Trial, Trials } from "./trials";

/** One random test with a handler for this many without. */
const RANDOM_SHARE = 4;

export function sampleOfScript(machine: Machine, script: Script, file = "test.asm"): Sample {
  const { source, interruptAt } = sourceOfScript(machine, script);
  return { source, script, run: runOfSource(machine, file, source, interruptAt) };
}

/** syscall came in the same year as the handler's answer. */
export function setOfYear(set: FoundSet, answerer: Answerer | undefined): FoundSet {
  return answerer === "cpu" ? { ...set, instructions: set.instructions.filter(({ name }) => name !== "syscall") } : set;
}

export function describeYear(answerer: Answerer): string {
  return answerer === "handler"
    ? t("as from 2022: the handler answers through m_int_addr")
    : t("as in 2021: there is no m_int_addr, so the CPU must answer by itself, and syscall is not tested");
}

export function exceptionTests(
  whole: Target,
  names: readonly string[],
  answerer: Answerer | undefined,
  seed: number,
  randomTests: number,
): PlannedTest[] {
  const { machine } = whole;
  const covers = names.filter((name) => !whole.instructions.some((one) => one.name === name));
  const scriptTarget = ({ instructions }: Target): ScriptTarget => ({
    machine,
    answerer,
    instructions: [...covers, ...instructions.map(({ name }) => name)],
  });
  return scriptTests(scriptTarget(whole), seed, Math.ceil(randomTests / RANDOM_SHARE)).map((test) => ({
    name: { id: test.id, group: test.group, title: test.title },
    covers: ["mfc0", "mtc0", "eret", "syscall"],
    samples: (target) => test.scripts(scriptTarget(target)).map((script) => sampleOfScript(machine, script)),
  }));
}

/** Failures are taken for one fault if they blame one kind of instruction, or have a value in the handler off by as much. */
export function signatureOfScript({ run, mismatch }: Trial): string[] {
  const { instruction, signal, field, expected = "", observed = "" } = mismatch?.comparison.difference ?? {};
  const culprit = instruction && run.program.machine.isa.decode(instruction.word);
  const does = culprit && canGenerate(culprit) ? semanticsOf(culprit) : undefined;
  const kind = does?.stores ? "store" : does?.loads ? "load" : does?.transfers ? "jump" : (culprit?.name ?? "");
  const isInHandler = /^\$2[567]$/.test(signal ?? "") && field === "value";
  return [`victim ${kind}`, ...(isInHandler ? [`${signal} ${parseInt(expected, 16) - parseInt(observed, 16)}`] : [])];
}

function withoutOneScene({ scenes }: Script): Scene[][] {
  return scenes.length > 1 ? scenes.map((_, at) => scenes.toSpliced(at, 1)) : [];
}

function withoutOneStatement({ scenes }: Script): Scene[][] {
  return scenes.flatMap((scene, at) =>
    scene.statements.flatMap(({ isNeeded }, index) =>
      isNeeded ? [] : [scenes.with(at, { ...scene, statements: scene.statements.toSpliced(index, 1) })],
    ),
  );
}

function withoutInterrupts({ scenes }: Script): Scene[][] {
  const calm = scenes.map((scene) => ({
    ...scene,
    interruptsHandlerAt: undefined,
    statements: scene.statements.map((statement) => ({ ...statement, isInterrupted: false })),
  }));
  return scenes.some(usesGenerator) ? [calm] : [];
}

/** `failed` has been confirmed, and so has the trial that this gives. The handler stays, with what its scenes need. */
export async function shrinkScript(
  failing: Script,
  failed: Trial,
  trials: Trials,
): Promise<Trial & { script: Script }> {
  const { machine } = failed.run.program;
  let best = { ...failed, script: failing };
  const endingSample = (scenes: readonly Scene[]): Sample[] => {
    try {
      return [sampleOfScript(machine, { ...failing, scenes })].filter(({ run }) => run.stop);
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  };
  const takeFirst = async (options: readonly (readonly Scene[])[]): Promise<boolean> => {
    for (const suspect of await trials.screen(options.flatMap(endingSample))) {
      const trial = suspect.mismatch && (await trials.confirm(suspect));
      if (!trial?.mismatch || !trial.script) continue;
      best = { ...trial, script: trial.script };
      return true;
    }
    return false;
  };

  const { scenes } = failing;
  const blamed = sceneAt(failing, failed.mismatch?.comparison.difference?.instruction?.pc ?? Infinity);
  const isAlone =
    scenes.length === 1 ||
    (blamed && (await takeFirst([[blamed]]))) ||
    (await takeFirst(scenes.map((scene) => [scene])));
  if (!isAlone) {
    // One scene has left something behind for another: find the last that matters, and then the first.
    await takeFirst(scenes.map((_, at) => scenes.slice(0, at + 1)));
    const front = best.script.scenes;
    await takeFirst(front.map((_, at) => front.slice(-at - 1)));
    while (await takeFirst(withoutOneScene(best.script)));
  }
  await takeFirst(withoutInterrupts(best.script));
  while (await takeFirst(withoutOneStatement(best.script)));
  return best;
}
