import { InputError } from "../core/base/diagnostics";
import { msg, t } from "../core/base/l10n";
import type { Comparison } from "../core/compare/comparison";
import { formatComparison, summarise } from "../core/compare/report";
import type { Program } from "../core/machine/program";
import { compareFile, type CompareFileOptions } from "../host/compare";
import { Exit, type Call, type Command } from "./command";
import { LineReader } from "./input";
import { stderr, stdout } from "./output";
import { isTerminal } from "./terminal";
import { INTERRUPT_FLAG, load, MACHINE_FLAGS } from "./program";

/** A file that is read sooner than this, in milliseconds, needs no sign of progress. */
const PROGRESS_DELAY = 500;

const EXITS = {
  same: Exit.Success,
  different: Exit.Failure,
  incomplete: Exit.BadInput,
  fault: Exit.Failure,
  limit: Exit.CycleLimit,
  error: Exit.BadInput,
};
const WORST_FIRST = [Exit.BadInput, Exit.Failure, Exit.CycleLimit];

type Outcome = Comparison | { readonly observedFile: string; readonly verdict: "error"; readonly message: string };

function mappingOf(text: string): [string, string] {
  const [, ours, theirs] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (!theirs)
    throw new InputError(
      t("--signal takes the model's name and then yours, such as {0}, not {1}.", "PC=ifu.pc_reg", text),
    );
  return [ours.trim(), theirs.trim()];
}

function optionsOf(call: Call): CompareFileOptions {
  const reader = call.operands.includes("-") ? undefined : new LineReader();
  const lines: (string | undefined)[] = [];
  return {
    // The model runs more than once, and stdin can be read only once.
    input: (index) => (index < lines.length ? lines[index] : (lines[index] = reader?.readLine())),
    maxCycles: call.count("max-cycles"),
    scope: call.text("scope"),
    clock: call.text("clock"),
    reset: call.text("reset"),
    signals: new Map(call.all("signal").map(mappingOf)),
    ignore: call.all("ignore").flatMap((names) => names.split(",")),
    allSignals: call.has("all-signals"),
    writesOnly: call.has("writes-only"),
  };
}

async function compareWithProgress(program: Program, file: string, options: CompareFileOptions): Promise<Comparison> {
  if (!isTerminal(2)) return compareFile(program, file, options);
  const start = Date.now();
  let shown = "";
  const show = (text: string): void => {
    if (text !== shown) stderr.write(`\r\x1b[K${(shown = text)}`);
    stderr.flush();
  };
  const onProgress = (fraction: number): void => {
    if (Date.now() - start > PROGRESS_DELAY) show(t("Comparing: {0}%", Math.floor(100 * fraction)));
  };
  try {
    return await compareFile(program, file, { ...options, onProgress });
  } finally {
    show("");
  }
}

function lineFor(outcome: Outcome): string {
  if (outcome.verdict === "error") return `${outcome.observedFile}: error: ${outcome.message}\n`;
  const notes = outcome.notes.map((note) => `  ${t("Note: {0}", note)}\n`);
  return `${outcome.observedFile}: ${summarise(outcome)}\n${notes.join("")}`;
}

async function compareFiles(call: Call): Promise<Exit> {
  const options = optionsOf(call);
  const program = load(call);
  if (!program) return Exit.Failure;
  const files = call.operands.slice(1);
  const isJson = call.has("json");
  const exits = new Set<Exit>();
  for (const file of files) {
    const outcome = await compareWithProgress(program, file, options).catch((error: unknown): Outcome => {
      // One student's bad file must not stop a class's.
      if (!(error instanceof InputError) || (files.length === 1 && !isJson)) throw error;
      return { observedFile: file, verdict: "error", message: error.message };
    });
    if (isJson) stdout.write(`${JSON.stringify(outcome)}\n`);
    else stdout.write(files.length > 1 || outcome.verdict === "error" ? lineFor(outcome) : formatComparison(outcome));
    stdout.flush();
    exits.add(EXITS[outcome.verdict]);
  }
  return WORST_FIRST.find((exit) => exits.has(exit)) ?? Exit.Success;
}

export const compare: Command = {
  name: "compare",
  help: msg("Find where your own CPU's write log or VCD waveform first departs from the model."),
  operands: ["FILE", "OBSERVED..."],
  options: {
    json: { help: msg("print one line of JSON for each observed file") },
    scope: { value: "PATH", help: msg("the CPU's scope in the waveform, such as tb.uut") },
    clock: { value: "NAME", help: msg("the clock, if it has an unusual name") },
    reset: { value: "NAME", help: msg("the reset, if it has an unusual name; !NAME is active low") },
    signal: { value: "OURS=YOURS", help: msg("your name for one of the model's signals; may be repeated") },
    ignore: { value: "NAMES", help: msg("signals or fields to ignore, separated by commas") },
    "writes-only": { help: msg("compare a waveform's writes in order, whatever their cycles") },
    "all-signals": { help: msg("compare every signal whose name matches, in every cycle") },
    "max-cycles": { value: "N", help: msg("stop after this many cycles; 100000000 by default") },
    ...INTERRUPT_FLAG,
    ...MACHINE_FLAGS,
  },
  run: compareFiles,
};
