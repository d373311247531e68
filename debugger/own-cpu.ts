/** A launch with `cpu`: the user's own Verilog runs the program. */
import { formatDiagnostic, InputError } from "../core/base/diagnostics";
import type { Files } from "../core/base/files";
import { t } from "../core/base/l10n";
import { describesCpu } from "../core/check/labs";
import { openCosimulation, type Cosimulation } from "../core/cosim/open";
import type { Program } from "../core/machine/program";
import type { SourceFile } from "../core/verilog/syntax/source";
import { isVerilogFile } from "../core/view/changed-files";
import type { LaunchAttributes } from "../core/view/protocol";
import { disk, platform } from "../host/platform";
import type { Client } from "./client";
import { fileLocation } from "./location";

const MOST_WARNINGS = 12;

/** The files of the modules in use, and any header, which may be included. A test bench beside them may change freely. */
export function filesOf({ cpu }: Cosimulation): SourceFile[] {
  const { project, units } = cpu.rig.sources;
  return project.folder.sources.filter(
    (file) => units.some((unit) => unit.file === file) || project.sourceSet.parse(file).modules.length === 0,
  );
}

export async function openOwnCpu(
  client: Client,
  { cpu, machine, top, define: defines, compareWith, hints }: LaunchAttributes,
  program: Program,
  files: Files,
  signal?: AbortSignal,
): Promise<Cosimulation | undefined> {
  if (!cpu) return undefined;
  const path = files.resolve(program.file, client.pathOf(cpu));
  // The editor's text of an open file is the truth, saved or not.
  const readText = (file: string): string => (isVerilogFile(file) ? files.read(file) : disk.readText(file));
  try {
    if (!machine && !describesCpu(program.machine))
      throw new InputError(
        t(
          "Say which CPU yours is, with a # machine: line in {0}. If your course is not listed, run Check My CPU, and then Save as Machine File.",
          program.file,
        ),
      );
    const own = await openCosimulation(
      { path, top, defines, signal, isFromCheck: compareWith !== undefined },
      program,
      {
        ...platform,
        disk: { ...disk, readText },
      },
    );
    for (const warning of own.warnings.slice(0, MOST_WARNINGS))
      client.send("output", {
        category: "console",
        output: `${formatDiagnostic(warning)}\n`,
        ...fileLocation(client, warning.span),
      });
    const { comparison } = own;
    const { difference } = comparison;
    // A difference that is seen in the CPU itself has no hints, and needs none.
    return difference?.hints.length && Array.isArray(hints)
      ? { ...own, comparison: { ...comparison, difference: { ...difference, hints: hints.map(String) } } }
      : own;
  } catch (error) {
    if (!compareWith || !(error instanceof InputError)) throw error;
    client.send("output", {
      category: "console",
      output: `${t("Your Verilog cannot be stepped, so this is the model. {0}", error.message)}\n`,
    });
    return undefined;
  }
}
