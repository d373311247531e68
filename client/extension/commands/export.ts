import * as vscode from "vscode";
import { InputError } from "../../../core/base/diagnostics";
import { msg, t } from "../../../core/base/l10n";
import type { ExportFormat } from "../../../core/formats/export";
import type { LiveCpu } from "../debug/live-cpu";
import type { LanguageServer } from "../language-server";
import { programFor } from "../programs";
import { saveAs } from "../save";
import { toServerUri } from "../uris";

type Segment = "text" | "data";

const FORMATS: Record<ExportFormat, { name: string; use: string; ending: string }> = {
  coe: { name: msg("Xilinx .coe"), use: msg("for a block memory in Vivado"), ending: ".coe" },
  hex: { name: msg("Hex words"), use: msg("for $readmemh"), ending: ".hex" },
  bin: { name: msg("Binary words"), use: msg("for $readmemb, 32 digits a line"), ending: ".mem" },
  bytes: { name: msg("Binary bytes"), use: msg("for $readmemb into a memory of bytes"), ending: "-bytes.mem" },
  logisim: { name: msg("Logisim image"), use: msg("for Load Image on a ROM or RAM"), ending: "-logisim.hex" },
  mif: { name: msg("Quartus .mif"), use: msg("for a memory block in Quartus"), ending: ".mif" },
  ihex: { name: msg("Intel HEX"), use: msg("as MARS writes it"), ending: "-intel.hex" },
  table: { name: msg("Table as text"), use: msg("for a lab report"), ending: "-table.txt" },
  csv: { name: msg("Table as CSV"), use: msg("for a spreadsheet"), ending: ".csv" },
};

interface Choice extends vscode.QuickPickItem {
  readonly what?: { readonly format: ExportFormat; readonly segment: Segment; readonly results?: boolean };
  readonly isOwn?: boolean;
}

/** While the program is being debugged on the user's Verilog. */
function ownChoices(title: string): Choice[] {
  const tables = (["table", "csv"] as const).map((format) => ({
    label: t("{0}, with my CPU's results", t(FORMATS[format].name)),
    description: title,
    what: { format, segment: "text" as const },
    isOwn: true,
  }));
  return [{ label: t("Your CPU"), kind: vscode.QuickPickItemKind.Separator }, ...tables];
}

function choicesFor(segment: Segment, heading: string): Choice[] {
  const formats = (Object.keys(FORMATS) as ExportFormat[]).map((format) => ({
    label: segment === "text" ? t(FORMATS[format].name) : t("Data: {0}", t(FORMATS[format].name)),
    description: t(FORMATS[format].use),
    what: { format, segment },
  }));
  const withResults = (segment === "text" ? (["table", "csv"] as const) : []).map((format) => ({
    label: t("{0}, with results", t(FORMATS[format].name)),
    description: t("what each instruction does, and in which cycles"),
    what: { format, segment, results: true },
  }));
  return [{ label: heading, kind: vscode.QuickPickItemKind.Separator }, ...formats, ...withResults];
}

export async function exportProgram(target: unknown, server: LanguageServer, cpu: LiveCpu): Promise<void> {
  const program = await programFor(target);
  const uri = toServerUri(program.uri);
  const exported = async (format: ExportFormat, segment: Segment, results?: boolean): Promise<string> => {
    const result = await server.request("mips-lab/export", { uri, format, segment, results });
    if ("error" in result) throw new InputError(result.error);
    return result.text;
  };

  // A trial of each segment, so that only what can be exported is offered, and an error comes before any question.
  const [text, data] = await Promise.allSettled([exported("hex", "text"), exported("hex", "data")]);
  if (text.status === "rejected" && data.status === "rejected") throw text.reason;
  const ownCpu = cpu.shownSession?.configuration.program === program.fileName ? cpu.state.snapshot?.ownCpu : undefined;
  const choices = [
    ...(ownCpu !== undefined && !cpu.state.isOver ? ownChoices(ownCpu) : []),
    ...(text.status === "fulfilled" ? choicesFor("text", t("Instruction memory")) : []),
    ...(data.status === "fulfilled" ? choicesFor("data", t("Data memory")) : []),
  ];
  const choice = await vscode.window.showQuickPick(choices, {
    title: t("Export machine code"),
    matchOnDescription: true,
  });
  if (!choice?.what) return;
  const { format, segment, results } = choice.what;
  const ending = (segment === "data" ? "-data" : "") + FORMATS[format].ending;
  const needs = await server.request("mips-lab/files", { uri });
  if (choice.isOwn) {
    const { result, error } = await cpu.ask("mips-lab/results", { format });
    if (!result) throw new InputError(error ?? "");
    const verilog = cpu.state.snapshot?.files?.map(({ path }) => path) ?? [];
    return saveAs(program.fileName, [...needs, ...verilog], ending, result.text);
  }
  await saveAs(program.fileName, needs, ending, await exported(format, segment, results));
}
