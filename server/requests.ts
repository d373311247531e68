import { formatDiagnostic, InputError } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";
import { splitLines } from "../core/base/text";
import { exportProgram } from "../core/formats/export";
import { imageFormatOf } from "../core/formats/image-syntax";
import type { EditorRequests, EditorTextEdit, MachineInfo } from "../core/view/editor-protocol";
import type { Analysis } from "./analysis";
import { rangeIn, rangeOf } from "./positions";

type Export = EditorRequests["mips-lab/export"];

export function machineInfo({ machine, machineLine, machineError }: Analysis, setting?: string): MachineInfo {
  const named = machineLine !== undefined;
  if (machineError !== undefined)
    return { name: machineLine?.name ?? setting ?? "", description: "", named, error: machineError };
  return { name: machine.name, description: t(machine.description), named };
}

/** Rewrites the `# machine:` line, or adds one with the comment mark that the file's real reader takes. */
export function setMachine({ file, text, machineLine }: Analysis, name: string): EditorTextEdit[] {
  if (machineLine) return [{ range: rangeOf(machineLine.span), newText: name }];
  const format = imageFormatOf(file, text);
  const comment = `${format === "coe" ? ";" : format === "readmem" ? "//" : "#"} machine: ${name}`;
  const newline = /\r\n|\r|\n/.exec(text)?.[0] ?? "\n";
  if (format !== "logisim") return [{ range: rangeIn(0, 0, 0), newText: comment + newline }];
  const { length } = splitLines(text, 1)[0];
  return [{ range: rangeIn(0, length, length), newText: newline + comment }];
}

export function exportText(
  { program, diagnostics }: Analysis,
  { format, segment }: Export["params"],
): Export["result"] {
  const error = diagnostics.find(({ severity }) => severity === "error");
  if (error)
    return {
      error: t(
        "Mend the program's errors before exporting it. The first is: {0}",
        formatDiagnostic({ ...error, related: [] }),
      ),
    };
  try {
    return { text: exportProgram(program, format, segment) };
  } catch (refusal) {
    if (refusal instanceof InputError) return { error: refusal.message };
    throw refusal;
  }
}
