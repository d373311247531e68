import { formatDiagnostic, InputError } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";
import { exportProgram } from "../core/formats/export";
import { coeHeader } from "../core/formats/image-machine";
import { editMachine } from "../core/formats/machine-line";
import { addedOptionsText } from "../core/machine-file/options";
import type { EditorRequests, EditorTextEdit, MachineInfo } from "../core/view/editor-protocol";
import { referenceOf } from "../core/view/reference";
import type { Analysis } from "./analysis";
import { textEditOf } from "./positions";

type Export = EditorRequests["mips-lab/export"];

export function machineInfo(
  { machine, machineLine, machineError, machineSource }: Analysis,
  setting?: string,
): MachineInfo {
  const named = machineLine !== undefined;
  if (machineError !== undefined)
    return { name: machineLine?.name ?? setting ?? machine.name, description: "", named, error: machineError };
  const options = addedOptionsText(machine) || undefined;
  return { name: machine.name, description: t(machine.description), named, options, source: machineSource };
}

export function machineReference({ machine, machineError }: Analysis): EditorRequests["mips-lab/reference"]["result"] {
  return machineError === undefined ? referenceOf(machine) : { error: machineError };
}

/** Rewrites the `# machine:` line, or adds one. */
export function setMachine({ file, text }: Analysis, name: string): EditorTextEdit[] {
  return [textEditOf(editMachine(file, text, name))];
}

export function exportText(
  { program, diagnostics }: Analysis,
  { format, segment, results }: Export["params"],
): Export["result"] {
  const error = diagnostics.find(({ severity }) => severity === "error");
  if (error)
    return {
      error: t(
        "Fix the program's errors before exporting it. The first is: {0}",
        formatDiagnostic({ ...error, related: [] }),
      ),
    };
  try {
    const header = format === "coe" ? coeHeader(program.machine) : "";
    return { text: header + exportProgram(program, format, segment, results) };
  } catch (refusal) {
    if (refusal instanceof InputError) return { error: refusal.message };
    throw refusal;
  }
}
