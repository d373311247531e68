/**
 * The process of one check for the editor, which forks the command line for it. It is cancelled by closing the channel, so it
 * also ends its simulators when the editor goes away.
 */
import { doJob } from "../host/check/do-job";
import type { Job, Reply } from "../host/check/job";

function send(reply: Reply): void {
  // With a callback, a channel that has just closed is no error.
  process.send?.(reply, undefined, undefined, () => undefined);
}

export function checkForEditor(): void {
  const stopper = new AbortController();
  process.once("disconnect", () => stopper.abort());
  process.once("SIGTERM", () => process.connected && process.disconnect());
  process.once("message", (job: Job) => doJob(job, send, stopper.signal));
}
