/**
 * Whether a standard stream is a terminal.
 *
 * In the editor's terminal our Node is Electron. On Windows that opens the console for writing only, so Node takes it for
 * a file and prints Chinese garbled, and it leaves stdin unconnected. There we open the console again ourselves.
 */
import fs from "node:fs";
import { createRequire } from "node:module";
import type * as tty from "node:tty";

/** The device number of Windows's NUL. */
const NUL_DEVICE = 0x15 << 16;

const isElectronOnWindows = (): boolean => process.platform === "win32" && "electron" in process.versions;

function statOf(descriptor: number): fs.Stats | undefined {
  try {
    return fs.fstatSync(descriptor);
  } catch {
    // Windows says nothing of a console that is open for writing only.
    return undefined;
  }
}

function openConsole(name: "CONIN$" | "CONOUT$"): number | undefined {
  try {
    return fs.openSync(`\\\\.\\${name}`, "r+");
  } catch {
    return undefined;
  }
}

function findTerminal(descriptor: 1 | 2): tty.WriteStream | undefined {
  const stat = statOf(descriptor);
  // Asking for the stream is slow the first time, and needless for a pipe or a file.
  if (stat && !stat.isCharacterDevice()) return undefined;
  const stream = descriptor === 1 ? process.stdout : process.stderr;
  if (stream.isTTY) return stream;
  const reopened = isElectronOnWindows() && stat?.rdev !== NUL_DEVICE ? openConsole("CONOUT$") : undefined;
  if (reopened === undefined) return undefined;
  // Loaded only here, since every start would pay for it.
  return new (createRequire(__filename)("node:tty") as typeof tty).WriteStream(reopened);
}

const terminals = new Map<number, tty.WriteStream | undefined>();

export function terminalAt(descriptor: 1 | 2): tty.WriteStream | undefined {
  if (!terminals.has(descriptor)) terminals.set(descriptor, findTerminal(descriptor));
  return terminals.get(descriptor);
}

export function isTerminal(descriptor: 0 | 1 | 2): boolean {
  if (descriptor !== 0) return terminalAt(descriptor) !== undefined;
  return statOf(0)?.isCharacterDevice() === true && process.stdin.isTTY;
}

/** What to read the user's input from: stdin, or the console where Electron has left stdin unconnected. */
export function openInput(): number {
  const isUnconnected = isElectronOnWindows() && statOf(0)?.isCharacterDevice() !== false && !isTerminal(0);
  return (isUnconnected && isTerminal(2) ? openConsole("CONIN$") : undefined) ?? 0;
}
