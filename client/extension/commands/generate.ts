import * as vscode from "vscode";
import { t } from "../../../core/base/l10n";
import { courseSets } from "../../../core/check/instruction-set";
import type { Instruction } from "../../../core/isa/instruction";
import { resolveMachine } from "../../../core/machine-file/resolve";
import type { Machine } from "../../../core/machine/machine";
import { generateProgram } from "../../../core/testgen/generate";
import { DEFAULT_SEED, generatedTests } from "../../../core/testgen/suite";
import { requireTarget } from "../../../core/testgen/target";
import { disk } from "../../../host/platform";
import { chooseMachine } from "../check/choices";

const SEED_KEY = "nextSeed";

async function chooseInstructions(machine: Machine): Promise<readonly Instruction[] | undefined> {
  const items = courseSets(machine).map(({ name, instructions }) => ({
    label: name,
    detail: instructions.map((instruction) => instruction.name).join(" "),
    instructions,
  }));
  if (items.length === 0) return machine.isa.own;
  return (await vscode.window.showQuickPick(items, { title: t("The instructions that your CPU has") }))?.instructions;
}

/** Each call takes the next seed, and so gives another program. */
export async function generateTestProgram(memory: vscode.Memento): Promise<void> {
  const name = await chooseMachine(t("The machine to make a test program for"));
  if (name === undefined) return;
  const machine = resolveMachine(name, ".", disk.files());
  const instructions = await chooseInstructions(machine);
  if (!instructions) return;
  const seed = memory.get(SEED_KEY, DEFAULT_SEED);
  const directed = generatedTests(requireTarget(machine, instructions), seed, 0);
  const choice = await vscode.window.showQuickPick(
    [
      { label: t("A random program"), description: undefined },
      ...directed.map(({ id, title }) => ({ label: title, description: id })),
    ],
    { title: t("What the program tests"), matchOnDescription: true },
  );
  if (!choice) return;
  const content = generateProgram(machine, { seed, instructions, test: choice.description });
  await memory.update(SEED_KEY, seed + 1);
  const document = await vscode.workspace.openTextDocument({ language: "mips-lab", content });
  await vscode.window.showTextDocument(document, vscode.ViewColumn.One);
}
