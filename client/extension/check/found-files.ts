/** What a check has found out about a CPU, as files of the student's own. */
import { InputError } from "../../../core/base/diagnostics";
import { spellJson } from "../../../core/base/json";
import { t } from "../../../core/base/l10n";
import { FOUND_MACHINE_FILE } from "../../../core/check/discover/machine-text";
import { isCircuit } from "../../../core/check/labs";
import { WIRING_FILE, WIRING_FILE_VERSION } from "../../../core/check/probe/wiring-hints";
import { disk, path } from "../../../host/platform";
import { saveMachineFile } from "../commands/machines";
import type { LanguageServer } from "../language-server";
import { showDocument } from "../programs";
import { uriOf } from "../uris";
import { folderOfCpu } from "./settings";

async function keptText(folder: string | undefined, name: string): Promise<string | undefined> {
  if (folder === undefined) return undefined;
  const file = path.join(folder, name);
  await disk.refresh([file]);
  return disk.kindOf(file) === "file" ? disk.readText(file) : undefined;
}

/** `keptIn` is the folder of the CPU's last check. */
export async function saveFoundMachine(cpu: string, keptIn: string | undefined, server: LanguageServer): Promise<void> {
  const text = await keptText(keptIn, FOUND_MACHINE_FILE);
  if (text === undefined)
    throw new InputError(
      t("No machine has been found for this CPU. Check it first, and let the check find its machine."),
    );
  await saveMachineFile(folderOfCpu(cpu), text, server);
}

/** A file that is there already is only opened. */
export async function editWiring(cpu: string, keptIn: string | undefined): Promise<void> {
  if (isCircuit(cpu)) throw new InputError(t("A wiring file is for Verilog, not for a circuit."));
  const file = path.join(folderOfCpu(cpu), WIRING_FILE);
  await disk.refresh([file]);
  if (!disk.kindOf(file)) {
    disk.writeText(file, (await keptText(keptIn, WIRING_FILE)) ?? spellJson({ version: WIRING_FILE_VERSION }));
    await disk.flush();
  }
  await showDocument(uriOf(file));
}
