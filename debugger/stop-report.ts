import type { DebugProtocol } from "@vscode/debugprotocol";
import { t } from "../core/base/l10n";
import { describeAccess, type WatchedAccess } from "../core/debug/accesses";
import { describeException } from "../core/debug/exceptions";
import type { Stop } from "../core/debug/run-control";
import type { Cpu } from "../core/sim/cpu";
import type { FetchedInstruction } from "../core/sim/inspect/description";

/** Something that the user must be told of a stop or an edit, and the instruction and the cycle that it is about. */
export interface Finding {
  readonly text: string;
  readonly by?: FetchedInstruction;
  readonly cycle?: number;
  readonly isError?: boolean;
}

export function findingsOf({ program }: Cpu, { note, write, hits = [] }: Stop): Finding[] {
  const ofAccess = (access: WatchedAccess): Finding => ({
    text: describeAccess(program, access),
    by: access.by,
    cycle: access.before === undefined ? undefined : access.by.cycle,
  });
  const findings: Finding[] = note ? [{ text: note }] : [];
  if (write) findings.push(ofAccess(write));
  const exception = hits.find((hit) => hit.exception)?.exception;
  if (exception) findings.push({ text: describeException(program, exception), by: exception.victim });
  for (const { watchedAccess, problem, sighting } of hits) {
    if (sighting?.note) findings.push({ text: sighting.note });
    if (problem) findings.push({ text: t("A breakpoint's condition has failed: {0}", problem), isError: true });
    if (watchedAccess) findings.push(ofAccess(watchedAccess));
  }
  return findings;
}

export function stoppedBodyOf(
  { reason, hits = [] }: Stop,
  findings: readonly Finding[],
): DebugProtocol.StoppedEvent["body"] {
  const hitBreakpointIds = hits.length > 0 ? hits.map(({ breakpoint }) => breakpoint.id) : undefined;
  const text = findings.flatMap((finding) => (finding.isError ? [] : finding.text)).join(" ") || undefined;
  if (reason === "start") return { reason: "entry", description: t("Paused at the start of history") };
  if (reason === "goto" && !text) return { reason, description: t("Paused in the chosen cycle") };
  return { reason: reason === "hit" ? hits[0].breakpoint.reason : reason, hitBreakpointIds, description: text, text };
}
