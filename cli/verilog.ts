/** What the commands that run a student's Verilog share. */
import { formatDiagnostic, hasErrors, InputError } from "../core/base/diagnostics";
import { msg, t } from "../core/base/l10n";
import { printable } from "../core/base/text";
import { SIMULATOR_NAMES } from "../core/check/backends/registry";
import type { PrepareRequest } from "../core/check/engine";
import { describesCpu } from "../core/check/labs";
import type { Program } from "../core/machine/program";
import { Exit, type Call, type Option } from "./command";
import { report } from "./output";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const MAX_WARNINGS = 12;

export const VERILOG_FLAGS: Readonly<Record<string, Option>> = {
  top: { value: "MODULE", help: msg("the top module of the CPU, or its file") },
  wiring: { value: "FILE", help: msg("a wiring file, where the clock, reset or memories are guessed wrongly") },
  define: { value: "MACRO", help: msg("define a Verilog macro, as NAME or NAME=VALUE; may be repeated") },
  simulator: {
    value: "NAME",
    choices: SIMULATOR_NAMES,
    help: msg("what runs the CPU; the first is the default"),
  },
  iverilog: { value: "PATH", help: msg("use the Icarus Verilog that is here") },
};

export function verilogSettingsOf(
  call: Call,
): Pick<PrepareRequest, "top" | "wiring" | "defines" | "simulator" | "tools"> {
  return {
    top: call.text("top"),
    wiring: call.text("wiring"),
    defines: call.all("define"),
    simulator: call.text("simulator"),
    tools: { iverilog: call.text("iverilog") },
  };
}

/** The value of `--cpu`. Without it, the flags for Verilog are refused. */
export function cpuFolderOf(call: Call): string | undefined {
  const folder = call.text("cpu");
  const stray = Object.keys(VERILOG_FLAGS).find((flag) => folder === undefined && call.has(flag));
  if (stray) throw new InputError(t("--{0} goes with --cpu.", stray));
  return folder;
}

export function requireNamedCpu(call: Call, { machine, file }: Program): void {
  if (!call.has("machine") && !describesCpu(machine))
    throw new InputError(
      t(
        "Say which CPU this is with --machine, or with a # machine: line in {0}. If your course is not listed, check --save-machine writes its machine.",
        file,
      ),
    );
}

/** Ctrl+C aborts the signal, so that no simulator and no temporary file is left. */
export async function interruptibly(work: (signal: AbortSignal) => Promise<Exit>): Promise<Exit> {
  const stopper = new AbortController();
  const interrupt = (): void => {
    // A second one does not wait. Unlike the signal's own effect, `exit` still lets the folders be removed.
    if (stopper.signal.aborted) process.exit(Exit.BadInput);
    stopper.abort(new Error(t("The check was interrupted.")));
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    return await work(stopper.signal);
  } catch (error) {
    if (stopper.signal.aborted) throw new InputError(t("The check was interrupted."));
    if (!(error instanceof InputError) || hasErrors(error.diagnostics)) throw error;
    // Warnings only go with the message.
    const warnings = error.diagnostics.filter(({ message }) => !error.message.includes(message));
    for (const diagnostic of warnings.slice(0, MAX_WARNINGS)) report(printable(formatDiagnostic(diagnostic)));
    throw new InputError(error.message);
  } finally {
    stopper.abort();
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}
