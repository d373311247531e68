// Electron on Windows cannot run here, so these give the module what it reports of each kind of stream.
import fs from "node:fs";
import tty from "node:tty";
import { afterEach, expect, test, vi } from "vitest";

const [CONSOLE_IN, CONSOLE_OUT] = [7, 8];
const device = (rdev: number) => ({ isCharacterDevice: () => true, rdev });
const STATS = { file: { isCharacterDevice: () => false }, nul: device(0x150000), console: device(0x500000) };

async function inElectronOnWindows(...streams: (keyof typeof STATS | "write-only console")[]) {
  const [stdin, stdout, stderr] = [{}, {}, {}];
  vi.stubGlobal("process", { ...process, platform: "win32", versions: { electron: "34" }, stdin, stdout, stderr });
  vi.resetModules();
  const terminal = await import("../../cli/terminal");
  vi.spyOn(fs, "fstatSync").mockImplementation((descriptor) => {
    if (streams[descriptor] === "write-only console") throw new Error("EISDIR");
    return STATS[streams[descriptor]];
  });
  vi.spyOn(fs, "openSync").mockImplementation((name) => (name === "\\\\.\\CONIN$" ? CONSOLE_IN : CONSOLE_OUT));
  vi.spyOn(tty, "WriteStream").mockImplementation(function (descriptor) {
    return { descriptor };
  });
  return terminal;
}

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

test.each(["write-only console", "console"] as const)("a %s that Node does not know is opened again", async (kind) => {
  const { terminalAt, openInput } = await inElectronOnWindows("nul", kind, kind);
  expect([terminalAt(1), openInput()]).toEqual([{ descriptor: CONSOLE_OUT }, CONSOLE_IN]);
});

test("redirected streams stay where they were sent", async () => {
  const { terminalAt, openInput } = await inElectronOnWindows("file", "nul", "file");
  expect([terminalAt(1), terminalAt(2), openInput()]).toEqual([undefined, undefined, 0]);
});
