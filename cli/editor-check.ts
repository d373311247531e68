/**
 * One check for the editor, which forks the command line for it, as making and judging programs would hold up the editor. It is
 * cancelled by closing the channel, so it also ends its simulators when the editor goes away.
 */
import { hasErrors, InputError, messageOf } from "../core/base/diagnostics";
import { instructionsOrSet } from "../core/check/named-set";
import type { CheckResult } from "../core/check/results";
import { configureMachine } from "../core/load/program-options";
import { resolveMachine } from "../core/machine-file/resolve";
import { checkCpu } from "../host/check/check-cpu";
import type { Job, Reply } from "../host/check/job";
import { useLocale } from "../host/locale";
import { diskFiles } from "../host/node/files";
import { readResource } from "../host/node/resources";

const stopper = new AbortController();

function send(reply: Reply): void {
  // With a callback, a channel that has just closed is no error.
  process.send?.(reply, undefined, undefined, () => undefined);
}

async function check(job: Job): Promise<CheckResult> {
  useLocale(job.locale, { readResource });
  const base = resolveMachine(job.machine, ".", diskFiles());
  const { machine, diagnostics } = configureMachine("", "", base, { defaultOptions: job.options });
  if (hasErrors(diagnostics)) throw new InputError(diagnostics.map(({ message }) => message).join(" "));
  const instructions = job.instructions ? instructionsOrSet(machine, job.instructions) : undefined;
  return checkCpu({ ...job, machine, instructions, signal: stopper.signal, onEvent: send });
}

export function checkForEditor(): void {
  process.once("disconnect", () => stopper.abort());
  process.once("SIGTERM", () => process.connected && process.disconnect());
  process.once("message", (job: Job) => {
    check(job).then(
      (result) => send({ kind: "checked", result }),
      (error: unknown) =>
        send({
          kind: "failed",
          message: messageOf(error),
          diagnostics: error instanceof InputError ? error.diagnostics : [],
        }),
    );
  });
}
