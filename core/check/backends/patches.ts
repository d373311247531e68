/** Changes to a copy of the sources that are worth a try when a test fails. One that mends it has shown the cause. */
import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import type { Finding } from "../../verilog/lint/finding";
import type { Observation, Patch } from "../engine";
import { variantOf, type CpuSources } from "../project/sources";
import type { Run } from "../run";

type Compile = (sources: CpuSources) => Promise<(run: Run) => Promise<Observation>>;

interface Variant extends Omit<Patch, "run"> {
  sources(): CpuSources;
}

function withoutOutputRegisters(sources: CpuSources): Variant[] {
  const late = sources.standIns.filter((one) => one.withoutOutputRegisters);
  return [...late.map((one) => [one]), ...(late.length > 1 ? [late] : [])].map((chosen) => {
    const names = chosen.map(({ name }) => name).join(", ");
    const standIns = sources.standIns.map((one) => (chosen.includes(one) ? (one.withoutOutputRegisters ?? one) : one));
    return {
      title: t("The output register of {0}", names),
      hint: t(
        "Your CPU gets this right if {0} answers in 1 cycle. Turn off Primitives Output Register in Vivado, or wait a cycle longer.",
        names,
      ),
      sources: () => variantOf(sources, [], standIns),
    };
  });
}

function editedLines(sources: CpuSources, findings: readonly Finding[]): Variant[] {
  const kinds = {
    "blocking-assignment": {
      title: t("A race between clocked blocks"),
      hint: t("Your CPU gets this right with <= in place of = on the lines that the warnings name."),
    },
    "sensitivity-list": {
      title: t("An incomplete sensitivity list"),
      hint: t("Your CPU gets this right with always @(*) on the lines that the warnings name."),
    },
  };
  return Object.entries(kinds).flatMap(([kind, words]) => {
    const edits = findings.flatMap(({ warning, edit }) => (warning.code === kind && edit) || []);
    return edits.length > 0 ? { ...words, sources: () => variantOf(sources, edits) } : [];
  });
}

/** Each is compiled when it is first tried. One that does not compile, or that hangs, is not tried again. */
export function patchesOf(sources: CpuSources, findings: readonly Finding[], compile: Compile): Patch[] {
  return [...withoutOutputRegisters(sources), ...editedLines(sources, findings)].map((variant) => {
    let compiled: ReturnType<Compile> | undefined;
    let isUsable = true;
    const run = async (program: Run): Promise<Observation | undefined> => {
      try {
        return isUsable ? await (await (compiled ??= compile(variant.sources())))(program) : undefined;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        isUsable = false;
        return undefined;
      }
    };
    return { title: variant.title, hint: variant.hint, run };
  });
}
