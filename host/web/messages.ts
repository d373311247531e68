/** What the extension and a worker say to each other. It is one channel, so a file changes before a message about it comes. */
import type { Change } from "./file-tree";

export interface Start {
  readonly kind: "start";
  readonly args: readonly string[];
  readonly folder: string;
  readonly places: readonly string[];
  readonly files: readonly Change[];
}

type Either =
  | { readonly kind: "change"; readonly change: Change }
  /** As JSON, so that a program meets just what it does on a desktop. */
  | { readonly kind: "message"; readonly json: string };

export type ToWorker =
  Start | Either | { readonly kind: "read"; readonly id: number; readonly bytes?: Uint8Array; readonly error?: string };

export type FromWorker = Either | { readonly kind: "read"; readonly id: number; readonly key: string };

/** The language server's libraries talk only through a port. Gives that port, and the way to put a message into it. */
export function portFor(send: (message: object) => void): [port: MessagePort, receive: (message: unknown) => void] {
  const { port1, port2 } = new MessageChannel();
  port2.onmessage = ({ data }) => send(data as object);
  return [port1, (message) => port2.postMessage(message)];
}
