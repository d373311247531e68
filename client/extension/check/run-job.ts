import { fork } from "node:child_process";
import { t } from "../../../core/base/l10n";
import type { CheckEvent } from "../../../core/check/results";
import { JOB_ARGUMENT, type Job, type Outcome, type Reply } from "../../../host/check/job";

/** Resolves once the process has ended, and with it every simulator. Relative paths in the job count from `cwd`. */
export function runJob(
  commandLine: string,
  cwd: string | undefined,
  job: Job,
  signal: AbortSignal,
  onEvent: (event: CheckEvent) => void,
): Promise<Outcome> {
  if (signal.aborted) return Promise.resolve({ kind: "cancelled" });
  return new Promise((resolve) => {
    const env = { ...process.env, ELECTRON_RUN_AS_NODE: "1" };
    const child = fork(commandLine, [JOB_ARGUMENT], {
      cwd,
      env,
      execArgv: [],
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    let outcome: Outcome | undefined;
    const finish = (last: Outcome): void => {
      outcome ??= last;
      if (child.connected) child.disconnect();
    };
    const cancel = (): void => finish({ kind: "cancelled" });
    const ended = (cause: string): void => {
      signal.removeEventListener("abort", cancel);
      resolve(outcome ?? { kind: "failed", message: t("The check ended unexpectedly ({0}).", cause), diagnostics: [] });
    };
    signal.addEventListener("abort", cancel);
    child.on("message", (reply: Reply) => {
      if (reply.kind === "checked" || reply.kind === "failed" || reply.kind === "cancelled") finish(reply);
      else if (!outcome) onEvent(reply);
    });
    child.on("error", ({ message }) => ended(message));
    child.on("exit", (code, killer) => ended(`${killer ?? code}`));
    child.send(job);
  });
}
