import { InputError } from "../../../base/diagnostics";
import type { OpenMode } from "../../../base/platform";
import { Reg } from "../../../isa/registers";
import { Cause, Trap } from "../../trap";
import { utf8, type Request, type Services } from "./request";

const MODES = new Map<number, OpenMode>([
  [0, "read"],
  [1, "write"],
  [9, "append"],
]);

const [STDIN, STDOUT, STDERR] = [0, 1, 2];

function open(request: Request): number {
  const mode = MODES.get(request.get(Reg.A1));
  const path = new TextDecoder().decode(request.readBytes(Reg.A0));
  try {
    return mode ? request.host.open(path, mode) : -1;
  } catch (error) {
    throw error instanceof InputError ? new Trap(Cause.Fatal, error.message) : error;
  }
}

/** Up to one line, as a terminal gives it. */
export function readConsole(request: Request, length: number): Uint8Array {
  const line = request.state.unread.length > 0 ? undefined : request.readLine();
  const bytes = line === undefined ? request.state.unread : utf8(`${line}\n`);
  request.state.unread = bytes.subarray(length);
  return bytes.subarray(0, length);
}

function read(request: Request): number {
  const descriptor = request.get(Reg.A0);
  // No buffer can be larger than the data memory.
  const length = Math.min(request.get(Reg.A2), request.cpu.machine.memory.data.size);
  if (length < 0) return -1;
  const bytes = descriptor === STDIN ? readConsole(request, length) : request.host.read(descriptor, length);
  if (bytes) request.writeBytes(Reg.A1, bytes);
  return bytes?.length ?? -1;
}

function write(request: Request): number {
  const [descriptor, length] = [request.get(Reg.A0), request.get(Reg.A2)];
  if (length < 0) return -1;
  const bytes = request.readBytes(Reg.A1, length);
  if (descriptor !== STDOUT && descriptor !== STDERR) return request.host.write(descriptor, bytes);
  request.host.print(bytes, descriptor === STDOUT ? "stdout" : "stderr");
  return length;
}

export const FILES: Services = {
  13: (request) => request.set(Reg.V0, open(request)),
  14: (request) => request.set(Reg.V0, read(request)),
  15: (request) => request.set(Reg.V0, write(request)),
  16: (request) => request.host.close(request.get(Reg.A0)),
};
