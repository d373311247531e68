/** What became of one submission. It is a line of `check --json`. */
import { InputError, type Diagnostic } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { BROKEN_WIRES } from "../../core/check/backends/not-starting";
import { plainLine } from "../../core/check/blame-report";
import { summariseCheck } from "../../core/check/report";
import type { CheckResult, Fault } from "../../core/check/results";
import { UNSUPPORTED } from "../../core/verilog/syntax/problems";
import type { SubmissionResult } from "./submission";

export interface Unchecked {
  readonly cpu: string;
  readonly verdict: "error";
  readonly message: string;
  readonly diagnostics: readonly Diagnostic[];
  /** Only Icarus Verilog can run it, and that was not allowed. */
  readonly needsIcarus?: true;
}

export type Outcome = SubmissionResult | Unchecked;

export function unchecked(cpu: string, error: unknown): Unchecked {
  return error instanceof InputError
    ? { cpu, verdict: "error", message: error.message, diagnostics: error.diagnostics }
    : { cpu, verdict: "error", message: t("This is a fault in MIPS Lab itself: {0}", String(error)), diagnostics: [] };
}

/** For a check that was kept from Icarus. The usual remedy, to install it, would not help. */
export function withoutIcarus(outcome: Unchecked): Unchecked {
  if (outcome.diagnostics.at(0)?.code !== UNSUPPORTED) return outcome;
  const reworded = (message: string): string =>
    message.replace(
      t("Write it another way, or install Icarus Verilog, which is then used for this CPU."),
      t("It needs Icarus Verilog, which can write files, and so runs only with --allow-icarus."),
    );
  const diagnostics = outcome.diagnostics.map((one) => ({ ...one, message: reworded(one.message) }));
  return { ...outcome, message: reworded(outcome.message), diagnostics, needsIcarus: true };
}

/** A wire that nothing drives spreads x, and may then be reported as several bugs, none of which is mended for good. */
export function brokenWiresOf({ faults, suspects }: CheckResult): Diagnostic[] {
  const isOpen = faults.length > 0 && faults.at(-1)?.retest?.failing !== 0;
  return isOpen ? suspects.filter(({ code }) => BROKEN_WIRES.includes(code)) : [];
}

/** Beside such a wire, a change that mends one program mostly just steers round the x. Its line is only a suspect. */
export function faultsToTell(result: CheckResult): readonly Fault[] {
  const isDoubtful = brokenWiresOf(result).length > 0;
  return result.faults.map((fault) => (isDoubtful ? { ...fault, fix: undefined, retest: undefined } : fault));
}

export function lineOf(outcome: Outcome): string {
  const summary = outcome.verdict === "error" ? `error: ${outcome.message}` : summariseCheck(outcome);
  return plainLine(`${outcome.cpu}: ${summary}`);
}
