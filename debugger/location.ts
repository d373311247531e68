import type { DebugProtocol } from "@vscode/debugprotocol";
import { fileName } from "../core/base/paths";
import type { Line } from "../core/debug/source-map";
import type { Client } from "./client";

export interface Location {
  readonly source: DebugProtocol.Source;
  readonly line: number;
  readonly column: number;
}

export function fileLocation(client: Client, { file, line }: Line): Location {
  return {
    source: { name: fileName(file), path: client.spell(file) },
    line: line - client.lineShift,
    column: 1 - client.columnShift,
  };
}
