/** One check for the editor, in a process or a worker of its own, as making and judging programs would hold up the editor. */
import { hasErrors, InputError, messageOf } from "../../core/base/diagnostics";
import { instructionsOrSet } from "../../core/check/named-set";
import type { CheckResult } from "../../core/check/results";
import { configureMachine } from "../../core/load/program-options";
import { resolveMachine } from "../../core/machine-file/resolve";
import { useLocale } from "../locale";
import { disk, platform } from "../platform";
import { checkCpu } from "./check-cpu";
import type { Job, Reply } from "./job";

async function check(job: Job, onEvent: (reply: Reply) => void, signal?: AbortSignal): Promise<CheckResult> {
  useLocale(job.locale, platform);
  const base = resolveMachine(job.machine, ".", disk.files());
  const { machine, diagnostics } = configureMachine("", "", base, { defaultOptions: job.options });
  if (hasErrors(diagnostics)) throw new InputError(diagnostics.map(({ message }) => message).join(" "));
  const instructions = job.instructions ? instructionsOrSet(machine, job.instructions) : undefined;
  return checkCpu({ ...job, machine, instructions, signal, onEvent });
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
