/** A worker's side of `start-worker.ts`. */
import { InputError } from "../../core/base/diagnostics";
import type { Backing } from "./disk";
import { FileTree } from "./file-tree";
import type { FromWorker, ToWorker } from "./messages";
import { useWebSystem } from "./platform";

const post = (message: FromWorker): void => postMessage(message);

export function sendToEditor(message: object): void {
  post({ kind: "message", json: JSON.stringify(message) });
}

/** Calls `begin` once the Platform works. It gives what is to receive the editor's messages. */
export function workForEditor(begin: (args: readonly string[]) => (message: unknown) => void): void {
  const tree = new FileTree();
  const reads = new Map<number, (answer: Extract<ToWorker, { kind: "read" }>) => void>();
  let lastRead = 0;
  let receive: ((message: unknown) => void) | undefined;

  // The extension keeps the tree fresh, and saves our writes before it passes on our next message.
  const backing: Backing = {
    tree,
    write(change) {
      tree.apply(change);
      post({ kind: "change", change });
    },
    read: (key) =>
      new Promise((resolve, reject) => {
        reads.set(++lastRead, ({ bytes, error = "" }) => (bytes ? resolve(bytes) : reject(new InputError(error))));
        post({ kind: "read", id: lastRead, key });
      }),
    refresh: () => Promise.resolve(),
    flush: () => Promise.resolve(),
  };

  addEventListener("message", ({ data: message }: MessageEvent<ToWorker>) => {
    switch (message.kind) {
      case "start":
        for (const change of message.files) tree.apply(change);
        useWebSystem({
          backing,
          places: () => message.places,
          folder: message.folder,
        });
        receive = begin(message.args);
        return;
      case "change":
        return tree.apply(message.change);
      case "message":
        return receive?.(JSON.parse(message.json));
      case "read":
        reads.get(message.id)?.(message);
        reads.delete(message.id);
    }
  });
}
