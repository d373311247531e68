import { binary, hex32 } from "../../../base/bits";
import { doubleOf, singleOf } from "../../../base/float";
import { t } from "../../../base/l10n";
import { Reg } from "../../../isa/registers";
import { Cause, Trap } from "../../trap";
import { formatAsJava } from "./java-format";
import { utf8, type Request, type Services } from "./request";

const F12 = Reg.Float + 12;
const NEWLINE = 10;
const LONGEST_QUOTE = 40;

function line(request: Request): string {
  const text = request.readLine();
  if (text !== undefined) return text;
  const number = request.cpu.registers[Reg.V0];
  throw new Trap(
    Cause.Fatal,
    t("syscall {0} reads a line, but the input has run out. Give the program more input.", number),
  );
}

function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

/** As Java reads an int. */
export function parseInteger(text: string): number | undefined {
  const value = /^[+-]?\d+$/.test(text) ? Number(text) : NaN;
  return value === (value | 0) ? value : undefined;
}

/** As Java reads a double. */
export function parseReal(text: string): number | undefined {
  const match = /^([+-]?(?:NaN|Infinity))$|^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)[fFdD]?$/.exec(text.trim());
  return match ? Number(match[1] ?? match[2]) : undefined;
}

export function formatFloatArgument(request: Request, isDouble: boolean): string {
  const low = request.get(F12);
  return formatAsJava(isDouble ? doubleOf(low, request.get(F12 + 1)) : singleOf(low), isDouble);
}

/** As C's fgets, but the rest of a line that is too long is dropped. */
export function storeLine(request: Request, buffer: Reg, size: number, text: string): void {
  const kept = utf8(`${text}\n`).subarray(0, Math.max(0, size - 1));
  const bytes = new Uint8Array(size > 0 ? kept.length + 1 : 0);
  bytes.set(kept);
  request.writeBytes(buffer, bytes);
}

function readInteger(request: Request): void {
  const text = line(request).trim();
  const value = parseInteger(text);
  if (value === undefined) {
    throw new Trap(
      Cause.Syscall,
      t("The input {0} is not a 32-bit integer. Give one number on each line.", quote(text)),
    );
  }
  request.set(Reg.V0, value);
}

function readFloat(request: Request, isDouble: boolean): void {
  const text = line(request).trim();
  const value = parseReal(text);
  if (value === undefined)
    throw new Trap(Cause.Syscall, t("The input {0} is not a number. Give one number on each line.", quote(text)));
  request.setFloatResult(value, isDouble);
}

export const CONSOLE: Services = {
  1: (request) => request.print(`${request.get(Reg.A0)}`),
  2: (request) => request.print(formatFloatArgument(request, false)),
  3: (request) => request.print(formatFloatArgument(request, true)),
  4: (request) => request.host.print(request.readBytes(Reg.A0), "stdout"),
  5: readInteger,
  6: (request) => readFloat(request, false),
  7: (request) => readFloat(request, true),
  8: (request) => storeLine(request, Reg.A0, request.get(Reg.A1), line(request)),
  11: (request) => request.host.print(Uint8Array.of(request.get(Reg.A0)), "stdout"),
  12: (request) => request.set(Reg.V0, line(request).codePointAt(0) ?? NEWLINE),
  34: (request) => request.print(hex32(request.get(Reg.A0))),
  35: (request) => request.print(binary(request.get(Reg.A0))),
  36: (request) => request.print(`${request.get(Reg.A0) >>> 0}`),
};
