import type { OpenMode } from "../../base/platform";

/** What `readLine` gives when input may yet come. The CPU then stays in the same cycle, and asks again when it runs. */
export const NOT_YET = Symbol("no input yet");

/** One of MARS's dialogs. A `confirm` is answered with yes, no or cancel. */
export interface Dialog {
  readonly kind: "confirm" | "input" | "error" | "information" | "warning";
  readonly message: string;
}

/**
 * The world outside the CPU. Everything else about a run is deterministic, so a record of these answers replays it.
 * A syscall that gets NOT_YET has made no other call.
 */
export interface Host {
  print(bytes: Uint8Array, stream: "stdout" | "stderr"): void;
  /** A line without its ending; undefined at the end of input. With a dialog: its answer, or undefined for Cancel. */
  readLine(dialog?: Dialog): string | undefined | typeof NOT_YET;
  /** Shows a dialog that has no answer, and waits until it is closed. */
  tell(dialog: Dialog): undefined | typeof NOT_YET;
  /** The next byte of input, for the memory-mapped keyboard. Absent where keys come as input events. */
  readKey?(): number | undefined | typeof NOT_YET;
  /** Milliseconds since 1970. It also seeds random numbers. */
  now(): number;
  sleep(milliseconds: number): void;
  /** A descriptor from 3 up, or -1. Throws an InputError for a path that the program may not use. */
  open(path: string, mode: OpenMode): number;
  /** Empty at the end of the file; undefined on failure. */
  read(descriptor: number, length: number): Uint8Array | undefined;
  /** The number of bytes written, or -1. */
  write(descriptor: number, bytes: Uint8Array): number;
  close(descriptor: number): void;
  /** Something that the hardware tolerates, but that is probably a mistake. Once for each address. A debugger stops at a serious one. */
  warn(address: number, message: string, isSerious?: boolean): void;
}

/** No input, no files and no output: for a run that is only looked at. */
export const SILENT_HOST: Host = {
  print: () => undefined,
  readLine: () => undefined,
  tell: () => undefined,
  now: () => 0,
  sleep: () => undefined,
  open: () => -1,
  read: () => undefined,
  write: () => -1,
  close: () => undefined,
  warn: () => undefined,
};
