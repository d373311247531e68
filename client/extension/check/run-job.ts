import { t } from "../../../core/base/l10n";
import type { CheckEvent } from "../../../core/check/results";
import { JOB_ARGUMENT, type Job, type Outcome, type Reply } from "../../../host/check/job";
import { platform } from "../../../host/platform";

/** Resolves once the worker has ended, and with it every simulator. Relative paths in the job count from `cwd`. */
export function runJob(
  script: string,
  cwd: string | undefined,
  job: Job,
  signal: AbortSignal,
  onEvent: (event: CheckEvent) => void,
): Promise<Outcome> {
  if (signal.aborted) return Promise.resolve({ kind: "cancelled" });
  return new Promise((resolve) => {
    let outcome: Outcome | undefined;
    const finish = (last: Outcome): void => {
      outcome ??= last;
      worker.disconnect();
    };
    const cancel = (): void => finish({ kind: "cancelled" });
    const ended = (cause: string): void => {
      signal.removeEventListener("abort", cancel);
      resolve(outcome ?? { kind: "failed", message: t("The check ended unexpectedly ({0}).", cause), diagnostics: [] });
    };
    const message = (received: unknown): void => {
      const reply = received as Reply;
      if (reply.kind === "checked" || reply.kind === "failed" || reply.kind === "cancelled") finish(reply);
      else if (!outcome) onEvent(reply);
    };
    const worker = platform.programs.startWorker(script, [JOB_ARGUMENT], cwd, { message, ended });
    signal.addEventListener("abort", cancel);
    worker.send(job);
  });
}
