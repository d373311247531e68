import type { ExportFormat } from "../formats/export";
import type { MachineReference } from "./reference";

/** An LSP TextEdit: lines and characters count from 0. */
export interface EditorTextEdit {
  readonly range: Record<"start" | "end", { readonly line: number; readonly character: number }>;
  readonly newText: string;
}

export interface MachineInfo {
  readonly name: string;
  readonly description: string;
  /** The file has a `# machine:` line. */
  readonly named: boolean;
  /** For an image without that line: the program beside it whose machine it has. */
  readonly source?: string;
  /** The options that the comment and the setting add, as `KEY=VALUE` with spaces between. */
  readonly options?: string;
  /** Why the machine cannot be used. */
  readonly error?: string;
}

/** The requests that the language server answers beyond LSP's own. `uri` is that of an open document. */
export interface EditorRequests {
  "mips-lab/machine": { params: { uri: string }; result: MachineInfo };
  "mips-lab/setMachine": { params: { uri: string; name: string }; result: EditorTextEdit[] };
  /** The paths of the program, its included files and its machine files. */
  "mips-lab/files": { params: { uri: string }; result: string[] };
  "mips-lab/reference": { params: { uri: string }; result: MachineReference | { error: string } };
  "mips-lab/export": {
    params: { uri: string; format: ExportFormat; segment: "text" | "data"; results?: boolean };
    result: { text: string } | { error: string };
  };
}
