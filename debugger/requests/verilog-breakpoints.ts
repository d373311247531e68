/** Breakpoints on the lines and the signals of the user's own Verilog. */
import type { DebugProtocol } from "@vscode/debugprotocol";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { pollSites, sitesAt, sitesOf } from "../../core/cosim/line-breaks";
import type { Poll } from "../../core/debug/breakpoints";
import { compileConditions, type Conditions, type ConditionTexts } from "../../core/debug/conditions";
import { WatchScope } from "../../core/debug/scope";
import type { Cpu } from "../../core/sim/cpu";
import type { Net } from "../../core/sim/inspect/design";
import { isVerilogFile } from "../../core/view/changed-files";
import type { Placement } from "../breakpoint-store";
import type { Session } from "../session";

/** Undefined for a file that is not Verilog. */
export function onVerilogLine(
  { launch: { own }, sources }: Session,
  source: DebugProtocol.Source,
  written: number,
  texts: ConditionTexts,
): Placement | undefined {
  const { file, line } = sources.lineOf(source, written);
  if (!isVerilogFile(file)) return undefined;
  if (!own) throw new InputError(t("The model is running, not your Verilog. Start with Debug on My CPU."));
  const { cpu } = own;
  const inFile = sitesOf(cpu.rig).filter((site) => sources.isSameFile(site.file, file));
  const sites = sitesAt(inFile, line);
  if (sites.length === 0)
    throw new InputError(
      inFile.length > 0
        ? t("There is no assign, and no statement of an always block, on this line or after it.")
        : t("Your CPU runs no assign and no always block from this file."),
    );
  const location = sources.locate({ file, line: sites[0].line });
  if (location.source.sourceReference && !source.sourceReference)
    throw new InputError(t("This line is newer than the running program. Restart to use it."));
  const conditionsIn = (unit: string): Conditions => compileConditions(new WatchScope(cpu, unit), texts);
  const { wantsHit, message } = conditionsIn(sites[0].unit);
  const poll = pollSites(cpu.rig, sites, conditionsIn);
  return { reason: "breakpoint", poll, conditions: { wantsHit, message }, shown: { line: location.line } };
}

/** It stops in the first cycle that shows a new value. */
export function onChanges(cpu: Cpu, net: Net): Placement {
  let before: string | undefined;
  const poll: Poll = {
    edgeComes: (edge) => void (before = edge === "rise" ? net.digits() : before),
    take() {
      const [old, now] = [before, net.digits()];
      before = undefined;
      if (old === undefined || old === now) return undefined;
      return { note: t("Cycle {0}: {1} has changed: {2} → {3}.", cpu.cycle, net.name, old, now) };
    },
  };
  return { reason: "data breakpoint", poll };
}
