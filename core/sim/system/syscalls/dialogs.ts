/** MARS's dialogs. Each has its message at the address in $a0. */
import { decodeText } from "../../../base/text";
import { Reg } from "../../../isa/registers";
import { WaitForInput } from "../../trap";
import { NOT_YET, type Dialog } from "../host";
import { formatFloatArgument, parseInteger, parseReal, storeLine } from "./console";
import { utf8, type Request, type Services } from "./request";

/** What an input dialog leaves in $a1. */
enum Status {
  Good = 0,
  NotANumber = -1,
  Cancelled = -2,
  Empty = -3,
  CutShort = -4,
}

const MESSAGE_KINDS: readonly Dialog["kind"][] = ["error", "information", "warning"];

function textAt(request: Request, register: Reg): string {
  return decodeText(request.readBytes(register));
}

function ask(request: Request, kind: Dialog["kind"]): string | undefined {
  return request.readLine({ kind, message: textAt(request, Reg.A0) });
}

function tell(request: Request, appended: string, kind: Dialog["kind"] = "information"): void {
  if (request.host.tell({ kind, message: textAt(request, Reg.A0) + appended }) === NOT_YET) throw new WaitForInput();
}

function confirm(request: Request): void {
  const answer = ask(request, "confirm")?.trim() ?? "";
  request.set(Reg.A0, /^(y|yes|0|是)$/i.test(answer) ? 0 : /^(n|no|1|否)$/i.test(answer) ? 1 : 2);
}

/** Sets the status, and gives 0 unless that is good. */
function askNumber(request: Request, parse: (text: string) => number | undefined): number {
  const text = ask(request, "input");
  const value = text ? parse(text) : undefined;
  const failure = text === undefined ? Status.Cancelled : text === "" ? Status.Empty : Status.NotANumber;
  request.set(Reg.A1, value === undefined ? failure : Status.Good);
  return value ?? 0;
}

function askString(request: Request): void {
  const text = ask(request, "input");
  if (!text) return request.set(Reg.A1, text === undefined ? Status.Cancelled : Status.Empty);
  const size = request.get(Reg.A2);
  storeLine(request, Reg.A1, size, text);
  request.set(Reg.A1, utf8(text).length < size ? Status.Good : Status.CutShort);
}

export const DIALOGS: Services = {
  50: confirm,
  51: (request) => request.set(Reg.A0, askNumber(request, parseInteger)),
  52: (request) => request.setFloatResult(askNumber(request, parseReal), false),
  53: (request) => request.setFloatResult(askNumber(request, parseReal), true),
  54: askString,
  55: (request) => tell(request, "", MESSAGE_KINDS[request.get(Reg.A1)]),
  56: (request) => tell(request, `${request.get(Reg.A1)}`),
  57: (request) => tell(request, formatFloatArgument(request, false)),
  58: (request) => tell(request, formatFloatArgument(request, true)),
  59: (request) => tell(request, textAt(request, Reg.A1)),
};
