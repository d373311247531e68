/** A launch with `compareWith`: the options of `mips-lab compare` as attributes, and where the session starts. */
import { InputError } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";
import type { Comparison } from "../core/compare/comparison";
import { summarise } from "../core/compare/report";
import type { Program } from "../core/machine/program";
import type { CompareAttributes, LaunchAttributes } from "../core/view/protocol";
import { compareFile, type CompareFileOptions } from "../host/compare";

const isText = (value: unknown): boolean => typeof value === "string";

function isPairing(value: unknown): boolean {
  return typeof value === "object" && !Array.isArray(value) && Object.values(value ?? {}).every(isText);
}

function check(attributes: CompareAttributes): void {
  const { signals, ignore = [], hints = [], maxCycles = 1 } = attributes;
  for (const name of ["scope", "clock", "reset"] as const) {
    if (!isText(attributes[name] ?? ""))
      throw new InputError(t('In the launch configuration, "{0}" must be a text in quotes.', name));
  }
  for (const name of ["writesOnly", "allSignals"] as const) {
    if (typeof (attributes[name] ?? false) !== "boolean")
      throw new InputError(t('In the launch configuration, "{0}" must be true or false.', name));
  }
  const mistake = [
    { name: "signals", isRight: isPairing(signals ?? {}), example: '{ "GRF.WD": "grf.data" }' },
    { name: "ignore", isRight: Array.isArray(ignore) && ignore.every(isText), example: '["jbr_bus"]' },
    { name: "hints", isRight: Array.isArray(hints) && hints.every(isText), example: '["..."]' },
    { name: "maxCycles", isRight: Number.isSafeInteger(maxCycles) && maxCycles > 0, example: "1000000" },
  ].find(({ isRight }) => !isRight);
  if (mistake)
    throw new InputError(t('In the launch configuration, "{0}" must be like {1}.', mistake.name, mistake.example));
}

export async function compareAsLaunched(
  program: Program,
  observed: string,
  attributes: CompareAttributes,
  run: Pick<CompareFileOptions, "input" | "signal">,
): Promise<Comparison> {
  check(attributes);
  const { scope, clock, reset, ignore, writesOnly, allSignals, maxCycles, rememberedSignals, hints } = attributes;
  const options = {
    ...run,
    scope,
    clock,
    reset,
    ignore,
    writesOnly,
    allSignals,
    maxCycles,
    listsWires: true,
    keepsTrace: true,
  };
  const compare = async (remembered?: Record<string, string>): Promise<Comparison> => {
    const signals = new Map(Object.entries({ ...remembered, ...attributes.signals }));
    const comparison = await compareFile(program, observed, { ...options, signals });
    const { difference } = comparison;
    return hints && difference ? { ...comparison, difference: { ...difference, hints } } : comparison;
  };
  if (!rememberedSignals || !isPairing(rememberedSignals)) return compare();
  try {
    return await compare(rememberedSignals);
  } catch (error) {
    // The wires may have been renamed since they were paired.
    if (!(error instanceof InputError)) throw error;
    const comparison = await compare();
    return {
      ...comparison,
      notes: [t("The wires that you paired before were not used: {0}", error.message), ...comparison.notes],
    };
  }
}

/** Where to stop first, unless the program should just run. Its ending would make anything but a pass look like one. */
export function firstStop(
  comparison: Comparison,
  { stopAtEnd }: LaunchAttributes,
): { cycle: number; note: string } | undefined {
  const { difference, verdict, stoppedEarly, reachedCycle } = comparison;
  if (difference) return { cycle: difference.cycle, note: t("Your CPU first differs in cycle {0}.", difference.cycle) };
  const isWhole = verdict === "fault" || (verdict === "same" && !stoppedEarly && reachedCycle === undefined);
  return stopAtEnd && !isWhole ? { cycle: reachedCycle ?? 1, note: summarise(comparison) } : undefined;
}
