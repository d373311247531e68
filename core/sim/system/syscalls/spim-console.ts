/** The console syscalls in which SPIM differs from MARS. Its input is a stream of characters, and no input is an error. */
import { doubleOf, singleOf } from "../../../base/float";
import { Reg } from "../../../isa/registers";
import { formatFixed, formatGeneral } from "./c-format";
import { readConsole } from "./files";
import type { Request, Services } from "./request";

const F12 = Reg.Float + 12;
const NEWLINE = 10;

/** As C's atol: the number that the line starts with, or else 0. */
function readInteger(request: Request): void {
  const digits = /^\s*([-+]?\d{1,30})/.exec(request.readLine() ?? "")?.[1] ?? "0";
  request.set(Reg.V0, Number(BigInt.asIntN(32, BigInt(digits))));
}

function readString(request: Request): void {
  const size = request.get(Reg.A1);
  const text = size > 1 ? readConsole(request, size - 1) : [];
  if (size > 0) request.writeBytes(Reg.A0, Uint8Array.from([...text, 0]));
}

export const SPIM_CONSOLE: Services = {
  2: (request) => request.print(formatFixed(singleOf(request.get(F12)), 8)),
  3: (request) => request.print(formatGeneral(doubleOf(request.get(F12), request.get(F12 + 1)), 18)),
  5: readInteger,
  6: (request) => request.setFloatResult(parseFloat(request.readLine() ?? "") || 0, false),
  7: (request) => request.setFloatResult(parseFloat(request.readLine() ?? "") || 0, true),
  8: readString,
  12: (request) => request.set(Reg.V0, readConsole(request, 1).at(0) ?? NEWLINE),
};
