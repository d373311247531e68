/** Changes to a copy of the sources that are worth a try when a test fails. One that mends it has shown the cause. */
import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import type { Observation, Repair } from "../engine";
import type { Run } from "../run";
import { Project, type Hierarchy } from "./project";
import type { StandIn } from "./stand-ins";
import { mended, type Suspect } from "./suspects";

/** All that is compiled. */
export interface Sources {
  readonly project: Project;
  readonly hierarchy: Hierarchy;
  readonly standIns: readonly StandIn[];
}

type Compile = (sources: Sources) => Promise<(run: Run) => Promise<Observation>>;

interface Variant extends Omit<Repair, "run"> {
  sources(): Sources;
}

function promptMemories(sources: Sources): Variant[] {
  const late = sources.standIns.filter(({ prompt }) => prompt);
  return [...late.map((one) => [one]), ...(late.length > 1 ? [late] : [])].map((chosen) => {
    const names = chosen.map(({ name }) => name).join(", ");
    const standIns = sources.standIns.map((one) => (chosen.includes(one) ? (one.prompt ?? one) : one));
    return {
      title: t("The output register of {0}", names),
      hint: t(
        "Your CPU gets this right if {0} answers in 1 cycle. Turn off Primitives Output Register in Vivado, or wait a cycle longer.",
        names,
      ),
      sources: () => ({ ...sources, standIns }),
    };
  });
}

function withEdits({ project, hierarchy, standIns }: Sources, suspects: readonly Suspect[]): Sources {
  const changed = new Project(project.files.map((file) => mended(file, suspects)));
  const { name, file } = hierarchy.top;
  const top = changed.definitionsOf(name).find((module) => module.file.path === file.path) ?? hierarchy.top;
  return { project: changed, hierarchy: changed.hierarchyOf(top), standIns };
}

function editedLines(sources: Sources, suspects: readonly Suspect[]): Variant[] {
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
    const chosen = suspects.filter(({ code }) => code === kind);
    return chosen.length > 0 ? { ...words, sources: () => withEdits(sources, chosen) } : [];
  });
}

/** Each is compiled when it is first tried. One that does not compile, or that hangs, is not tried again. */
export function repairsOf(sources: Sources, suspects: readonly Suspect[], compile: Compile): Repair[] {
  return [...promptMemories(sources), ...editedLines(sources, suspects)].map((variant) => {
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
