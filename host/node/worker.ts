import { fork } from "node:child_process";
import type { Worker, WorkerEvents } from "../../core/base/platform";

export function startWorker(
  script: string,
  args: readonly string[],
  cwd: string | undefined,
  events: WorkerEvents,
): Worker {
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: "1" };
  const child = fork(script, args, { cwd, env, execArgv: [], stdio: ["ignore", "ignore", "ignore", "ipc"] });
  child.on("message", (message) => events.message(message));
  child.on("error", ({ message }) => events.ended(message));
  child.on("exit", (code, killer) => events.ended(`${killer ?? code}`));
  return {
    send: (message) => void child.send(message),
    disconnect() {
      if (child.connected) child.disconnect();
    },
  };
}
