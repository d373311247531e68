import { hasErrors, InputError } from "../core/base/diagnostics";
import { msg, t } from "../core/base/l10n";
import { printable } from "../core/base/text";
import { CIRCUIT_MACHINE, isCircuit } from "../core/check/labs";
import { instructionsOrSet } from "../core/check/named-set";
import { formatConclusion, formatFault, isBrief, type Style } from "../core/check/report";
import type { CheckEvent } from "../core/check/results";
import { withInterruptsAt } from "../core/load/interrupt-at";
import { loadProgram } from "../core/load/load";
import { BUILT_INS } from "../core/machine-file/built-ins";
import { ancestorOf, builtInMachine, resolveMachine } from "../core/machine-file/resolve";
import { REVEALS, type Reveal } from "../core/machine/lab";
import type { Program } from "../core/machine/program";
import { diskFiles } from "../host/node/files";
import { expandWildcards } from "../host/node/wildcards";
import { checkClass, checkToJson, CLASS_FLAGS, isClass } from "./class/check-class";
import { checkHandedIn, type Settings } from "./class/handed-in";
import { EXITS, type Call, type Command, type Exit } from "./command";
import { GENERATOR_FLAGS, machineOfFlags } from "./generate";
import { stderr, stdout } from "./output";
import { givenOptions, INTERRUPT_FLAG, MACHINE_FLAGS } from "./program";
import { isTerminal } from "./terminal";
import { interruptibly, VERILOG_FLAGS, verilogSettingsOf } from "./verilog";

const MOST_RANDOM_TESTS = 100_000;

function programsOf(call: Call, defaultMachine: string | undefined): Program[] {
  const files = diskFiles();
  const name = call.text("machine");
  const machine = name === undefined ? undefined : resolveMachine(name, ".", files);
  return call.all("program").map((file) => {
    const { program, diagnostics } = loadProgram(file, files, { machine, defaultMachine, options: givenOptions(call) });
    if (hasErrors(diagnostics))
      throw new InputError(
        t("{0} has errors.", file),
        diagnostics.filter(({ severity }) => severity === "error"),
      );
    return withInterruptsAt(program, call.all("interrupt-at"), "--interrupt-at");
  });
}

function revealOf(call: Call): Reveal | undefined {
  const given = call.text("reveal");
  const reveal = REVEALS.find((one) => one === given);
  if (given !== undefined && !reveal)
    throw new InputError(t("--reveal takes one of {0}, not {1}.", REVEALS.join(", "), given));
  return reveal;
}

export function settingsOf(call: Call, cpus: readonly string[]): Settings {
  const implied = cpus.every(isCircuit) ? CIRCUIT_MACHINE : undefined;
  const programs = programsOf(call, implied);
  const machine = programs.at(0)?.machine ?? machineOfFlags(call, implied);
  if (call.has("interrupt-at") && programs.length === 0)
    throw new InputError(t("--interrupt-at goes with --program. The generated tests choose their own addresses."));
  if (!call.has("machine") && !machine.traits.isLabCpu) {
    const labs = Object.keys(BUILT_INS).filter((name) => builtInMachine(name).traits.isLabCpu);
    throw new InputError(t("Say which CPU this is with --machine: a machine file, or one of {0}.", labs.join(", ")));
  }
  const other = programs.find((program) => ancestorOf(program.machine).name !== ancestorOf(machine).name);
  if (other) throw new InputError(t("{0} and {1} are for different machines.", programs[0].file, other.file));
  const randomTests = call.count("tests");
  if ((randomTests ?? 0) > MOST_RANDOM_TESTS)
    throw new InputError(t("--tests is over the limit of {0}.", MOST_RANDOM_TESTS));
  const list = call.text("instructions");
  return {
    machine,
    programs,
    randomTests,
    seed: call.count("seed"),
    instructions: list === undefined ? undefined : instructionsOrSet(machine, list),
    only: call.has("only") ? call.all("only").flatMap((ids) => ids.split(",")) : undefined,
    ...verilogSettingsOf(call),
    keep: call.text("keep"),
    reveal: revealOf(call),
    tools: { iverilog: call.text("iverilog"), java: call.text("java"), logisim: call.text("logisim") },
  };
}

/** Prints each part of the report as soon as it is known. */
async function checkOne(cpu: string, settings: Settings, style: Style): Promise<Exit> {
  const showProgress = (text: string): void => {
    if (isTerminal(2)) stderr.write(`\r\x1b[K${text}`);
    stderr.flush();
  };
  const print = (text: string): void => {
    showProgress("");
    stdout.write(printable(text));
    stdout.flush();
  };
  let [done, total, searches] = [0, 0, 0];
  const onEvent = (event: CheckEvent): void => {
    if (event.kind === "found") [done, total] = [0, event.findings.tests.length];
    else if (event.kind === "searching" && searches++ === 0)
      print(`${t("Your CPU fails a test. Looking for the line…")}\n\n`);
    else if (event.kind === "fault") print(formatFault(event.fault, style));
    else if (event.kind === "finished") showProgress(t("Tests done: {0} of {1}", ++done, total));
  };
  const result = await checkHandedIn({ ...settings, path: cpu, onEvent }).finally(() => showProgress(""));
  print(formatConclusion(result, style));
  if (settings.keep !== undefined) print(`${t("The programs, logs and waveforms are in {0}.", settings.keep)}\n`);
  else if (isBrief(result.faults, style))
    print(`${t("Add --verbose to read more, or --keep FOLDER to get each program, log and waveform as a file.")}\n`);
  else if (result.faults.length > 0)
    print(`${t("Add --keep FOLDER to get each program, log and waveform as a file.")}\n`);
  return EXITS[result.verdict];
}

function checkAll(call: Call): Promise<Exit> {
  const cpus = expandWildcards(call.operands);
  const [given, isJson] = [settingsOf(call, cpus), call.has("json")];
  return interruptibly((signal) => {
    const settings = { ...given, signal };
    if (isClass(call, cpus)) return checkClass(call, cpus, settings);
    return isJson ? checkToJson(cpus[0], settings) : checkOne(cpus[0], settings, { isVerbose: call.has("verbose") });
  });
}

export const check: Command = {
  name: "check",
  help: msg("Test your own CPU against the model, and find a short program that it gets wrong."),
  operands: ["CPU..."],
  options: {
    program: { value: "FILE", help: msg("run this program in place of the generated ones; may be repeated") },
    ...INTERRUPT_FLAG,
    tests: { value: "N", help: msg("the number of random programs; 40 by default") },
    ...GENERATOR_FLAGS,
    only: { value: "TESTS", help: msg("run only these tests, such as instruction/sra,hazard/load-branch") },
    ...VERILOG_FLAGS,
    keep: { value: "DIR", help: msg("leave the test bench, ROM, log and waveform in this folder") },
    reveal: { value: "WHAT", help: msg("how much to tell about a bug: programs, lines, or fixes (the default)") },
    verbose: { help: msg("print the whole report, also when the line of a bug is found") },
    json: { help: msg("print one line of JSON for each CPU") },
    java: { value: "PATH", help: msg("Java, if it is not on the PATH") },
    logisim: { value: "JAR", help: msg("Logisim's jar, for a .circ file") },
    ...MACHINE_FLAGS,
    ...CLASS_FLAGS,
  },
  run: checkAll,
};
