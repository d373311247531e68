/** The extension's side of a worker. `in-worker.ts` is the other. */
import { messageOf } from "../../core/base/diagnostics";
import type { Worker as Handle, WorkerEvents } from "../../core/base/platform";
import type { Change } from "./file-tree";
import type { FromWorker, Start, ToWorker } from "./messages";
import type { Mirror } from "./mirror";

/** `script` is an address. `report` is told if what the worker writes cannot be saved. */
export function startWorker(
  mirror: Mirror,
  script: Promise<string>,
  start: Omit<Start, "kind" | "files">,
  events: WorkerEvents,
  report: (error: unknown) => void,
): Handle {
  let worker: Worker | undefined;
  let hasEnded = false;
  let inbox = Promise.resolve();
  const post = (message: ToWorker): void => worker?.postMessage(message);
  const passOn = (change: Change): void => post({ kind: "change", change });
  /** A message may name a file that the worker has just written. */
  const deliver = (tell: () => void): void => {
    inbox = inbox
      .then(() => mirror.flush().catch(report))
      .then(tell)
      .catch(report);
  };

  function end(cause: string): void {
    if (hasEnded) return;
    hasEnded = true;
    worker?.terminate();
    mirror.listeners.delete(passOn);
    deliver(() => events.ended(cause));
  }

  function receive(message: FromWorker): void {
    if (message.kind === "change") mirror.write(message.change, passOn);
    else if (message.kind === "message") deliver(() => events.message(JSON.parse(message.json)));
    else
      mirror.read(message.key).then(
        (bytes) => post({ kind: "read", id: message.id, bytes }),
        (error: unknown) => post({ kind: "read", id: message.id, error: messageOf(error) }),
      );
  }

  async function begin(): Promise<void> {
    const [address] = await Promise.all([script, mirror.refresh()]);
    if (hasEnded) return;
    worker = new Worker(address);
    worker.onmessage = ({ data }) => receive(data as FromWorker);
    worker.onerror = ({ message }) => end(message);
    post({ kind: "start", ...start, files: mirror.tree.contents });
    mirror.listeners.add(passOn);
  }

  let outbox = begin().catch((error: unknown) => end(messageOf(error)));
  return {
    send(message) {
      const json = JSON.stringify(message);
      // It may be about a file that has just changed.
      outbox = outbox.then(() => mirror.scanned).then(() => post({ kind: "message", json }));
    },
    disconnect: () => end("0"),
  };
}
