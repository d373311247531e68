import type * as vscode from "vscode";
import type { Checks } from "../check/checks";
import type { LiveCpu } from "../debug/live-cpu";
import type { LanguageServer } from "../language-server";
import type { Pages } from "../pages/pages";
import { chooseNumberFormat, compare, debugOnCpu, goToCycle, lastWriter, start, why } from "./debugging";
import { openExample } from "./examples";
import { exportProgram } from "./export";
import { generateTestProgram } from "./generate";
import { openGuide } from "./guide";
import { newMachineFile, selectMachine } from "./machines";
import { newProgram } from "./new-program";
import { showReference } from "./reference";

export interface Services {
  readonly context: vscode.ExtensionContext;
  readonly server: LanguageServer;
  readonly cpu: LiveCpu;
  readonly pages: Pages;
  readonly checks: Checks;
}

/** Every command of the manifest. `target` is what a menu passes: a file, or a variable. */
export const COMMANDS: Record<string, (services: Services, target: unknown) => Promise<void>> = {
  "mipsLab.debug": (_, target) => start(target, false),
  "mipsLab.run": (_, target) => start(target, true),
  "mipsLab.debugOnCpu": ({ context }, target) => debugOnCpu(target, context),
  "mipsLab.compare": ({ context }, target) => compare(target, context.workspaceState),
  "mipsLab.check": ({ checks }, target) => checks.check(target),
  "mipsLab.checkAgain": ({ checks }) => checks.checkAgain(),
  "mipsLab.checkAs": ({ checks }, target) => checks.check(target, true),
  "mipsLab.saveMachine": ({ checks, server }, target) => checks.saveMachine(target, server),
  "mipsLab.editWiring": ({ checks }, target) => checks.editWiring(target),
  "mipsLab.forgetCpu": ({ checks }, target) => checks.forget(target),
  "mipsLab.generate": ({ context }) => generateTestProgram(context.workspaceState),
  "mipsLab.selectMachine": ({ server }, target) => selectMachine(target, server),
  "mipsLab.export": ({ server, cpu }, target) => exportProgram(target, server, cpu),
  "mipsLab.newProgram": newProgram,
  "mipsLab.newMachineFile": ({ server }) => newMachineFile(server),
  "mipsLab.openExample": ({ context }) => openExample(context),
  "mipsLab.openGuide": ({ context }) => openGuide(context.extensionUri),
  "mipsLab.showReference": ({ context, server }) => showReference(context.extensionUri, server),
  "mipsLab.clock": ({ cpu }) => cpu.request("mips-lab/clock", {}),
  "mipsLab.clockBack": ({ cpu }) => cpu.request("mips-lab/clockBack", {}),
  "mipsLab.goToCycle": ({ cpu }) => goToCycle(cpu),
  "mipsLab.interrupt": ({ cpu }) => cpu.request("mips-lab/interrupt", {}),
  "mipsLab.lastWriter": ({ cpu }, target) => lastWriter(target, cpu),
  "mipsLab.why": ({ cpu }, target) => why(target, cpu),
  "mipsLab.firstDifference": ({ cpu }) => cpu.request("mips-lab/firstDifference", {}),
  "mipsLab.numberFormat": ({ cpu, context }) => chooseNumberFormat(cpu, context.globalState),
  "mipsLab.showPanel": ({ pages }) => pages.show("cpu"),
  "mipsLab.showDatapath": ({ pages }) => pages.show("datapath"),
  "mipsLab.showTiming": ({ pages }) => pages.show("timing", "timing"),
  "mipsLab.showWaveform": ({ pages }) => pages.show("timing", "waveform"),
};
