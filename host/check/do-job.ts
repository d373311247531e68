/** One check for the editor, in a process or a worker of its own, as making and judging programs would hold up the editor. */
import { hasErrors, InputError, messageOf } from "../../core/base/diagnostics";
import { instructionsOrSet } from "../../core/check/named-set";
import { WIRING_FILE } from "../../core/check/probe/wiring-hints";
import type { CheckResult } from "../../core/check/results";
import { configureMachine } from "../../core/load/program-options";
import { DEFAULT_MACHINE } from "../../core/machine-file/built-ins";
import { resolveMachine } from "../../core/machine-file/resolve";
import { useLocale } from "../locale";
import { disk, path, platform } from "../platform";
import { checkCpu } from "./check-cpu";
import type { Job, Reply } from "./job";

/** The setting is also for programs that have nothing to do with this CPU, so it says only where the memories start. */
const STATED_BY_SETTING = ["textBase", "dataBase"];

async function check(job: Job, onEvent: (reply: Reply) => void, signal?: AbortSignal): Promise<CheckResult> {
  useLocale(job.locale, platform);
  const base = resolveMachine(job.machine ?? DEFAULT_MACHINE, ".", disk.files());
  const { machine, diagnostics } = configureMachine("", "", base, { defaultOptions: job.options });
  if (hasErrors(diagnostics)) throw new InputError(diagnostics.map(({ message }) => message).join(" "));
  const saveWiring = path.join(job.keep, WIRING_FILE);
  const request = { ...job, machine: undefined, instructions: undefined, saveWiring, signal, onEvent };
  if (job.machine === undefined) {
    const stated = Object.entries(machine.addedOptions).filter(([name]) => STATED_BY_SETTING.includes(name));
    return checkCpu({ ...request, statedOptions: Object.fromEntries(stated), instructionList: job.instructions });
  }
  const instructions = job.instructions ? instructionsOrSet(machine, job.instructions) : undefined;
  return checkCpu({ ...request, machine, instructions });
}

export function doJob(job: Job, send: (reply: Reply) => void, signal?: AbortSignal): void {
  check(job, send, signal).then(
    (result) => send({ kind: "checked", result }),
    (error: unknown) =>
      send({
        kind: "failed",
        message: messageOf(error),
        diagnostics: error instanceof InputError ? error.diagnostics : [],
      }),
  );
}
