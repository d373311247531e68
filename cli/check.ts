import { hasErrors, InputError } from "../core/base/diagnostics";
import { msg, t } from "../core/base/l10n";
import { printable } from "../core/base/text";
import { CIRCUIT_MACHINE, describesCpu, isCircuit } from "../core/check/labs";
import { instructionsOrSet } from "../core/check/named-set";
import { formatConclusion, formatFault, formatSummary, isBrief, type Style } from "../core/check/report";
import type { CheckEvent } from "../core/check/results";
import { withInterruptsAt } from "../core/load/interrupt-at";
import { loadProgram } from "../core/load/load";
import { statedOptionsOf } from "../core/load/program-options";
import { ancestorOf, resolveMachine } from "../core/machine-file/resolve";
import { REVEALS, type Reveal } from "../core/machine/lab";
import type { Machine } from "../core/machine/machine";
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

function programsOf(call: Call, machine: Machine | undefined, defaultMachine?: string): Program[] {
  const files = diskFiles();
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

/** A program's own `# machine:` counts if it is a course's, or has been fitted to a CPU. */
function namesMachine(call: Call): boolean {
  const file = call.all("program").at(0);
  const machine = file === undefined ? undefined : loadProgram(file, diskFiles(), {}).program.machine;
  return call.has("machine") || (machine !== undefined && describesCpu(machine));
}

type MachineSettings = Pick<
  Settings,
  "machine" | "programs" | "instructions" | "statedOptions" | "instructionList" | "programsFor"
>;

function machineSettingsOf(call: Call, cpus: readonly string[]): MachineSettings {
  const implied = cpus.every(isCircuit) ? CIRCUIT_MACHINE : undefined;
  const [name, list] = [call.text("machine"), call.text("instructions")];
  if (!implied && !namesMachine(call))
    return {
      statedOptions: statedOptionsOf(givenOptions(call)),
      instructionList: list,
      programsFor: call.has("program") ? (machine): Program[] => programsOf(call, machine) : undefined,
    };
  if (call.has("save-machine"))
    throw new InputError(
      t("--save-machine writes the machine that is found in Verilog, so it does not go with a machine that is named."),
    );
  const programs = programsOf(call, name === undefined ? undefined : resolveMachine(name, ".", diskFiles()), implied);
  const machine = programs.at(0)?.machine ?? machineOfFlags(call, implied);
  const other = programs.find((program) => ancestorOf(program.machine).name !== ancestorOf(machine).name);
  if (other) throw new InputError(t("{0} and {1} are for different machines.", programs[0].file, other.file));
  return { machine, programs, instructions: list === undefined ? undefined : instructionsOrSet(machine, list) };
}

function revealOf(call: Call): Reveal | undefined {
  const given = call.text("reveal");
  const reveal = REVEALS.find((one) => one === given);
  if (given !== undefined && !reveal)
    throw new InputError(t("--reveal takes one of {0}, not {1}.", REVEALS.join(", "), given));
  return reveal;
}

export function settingsOf(call: Call, cpus: readonly string[]): Settings {
  if (call.has("interrupt-at") && !call.has("program"))
    throw new InputError(t("--interrupt-at goes with --program. The generated tests choose their own addresses."));
  const saving = ["save-machine", "save-wiring"].find((flag) => call.has(flag));
  if (saving && isClass(call, call.operands)) throw new InputError(t("--{0} is for one CPU.", saving));
  const randomTests = call.count("tests");
  if ((randomTests ?? 0) > MOST_RANDOM_TESTS)
    throw new InputError(t("--tests is over the limit of {0}.", MOST_RANDOM_TESTS));
  return {
    ...machineSettingsOf(call, cpus),
    saveMachine: call.text("save-machine"),
    saveWiring: call.text("save-wiring"),
    randomTests,
    seed: call.count("seed"),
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
    if (event.kind === "found") {
      print(formatSummary(event.findings));
      [done, total] = [0, event.findings.tests.length];
    } else if (event.kind === "searching" && searches++ === 0)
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
    "save-machine": { value: "FILE", help: msg("write the machine that is found, as a machine file") },
    "save-wiring": { value: "FILE", help: msg("write the wiring that is found, so that you can correct it") },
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
