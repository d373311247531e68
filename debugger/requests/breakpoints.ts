import type { DebugProtocol } from "@vscode/debugprotocol";
import { hex32 } from "../../core/base/bits";
import { InputError, messageOf } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { readMemory, storageName, type Storage } from "../../core/debug/storage";
import { fetchedAddress } from "../../core/machine/machine";
import { wordAt } from "../../core/machine/program";
import { DESIGN_PREFIX } from "../../core/sim/inspect/design";
import { findItem } from "../../core/view/items";
import { watchedBy, watchpointName } from "../../core/view/watchpoints";
import { ADDRESS_SPACE, addressOf } from "../addresses";
import type { Placement, Wanted } from "../breakpoint-store";
import type { Context, Handlers } from "../context";
import type { Session } from "../session";
import { onChanges, onVerilogLine } from "./verilog-breakpoints";

function set<Request extends Wanted["request"]>(
  { breakpoints, launched }: Context,
  group: string,
  requests: readonly Request[] | undefined,
  place: (session: Session, request: Request) => Placement,
): object {
  const wanted = (requests ?? []).map((request): Wanted => ({ request, place: (session) => place(session, request) }));
  return { breakpoints: breakpoints.set(group, wanted, launched) };
}

export function onLine({ sources }: Session, source: DebugProtocol.Source, written: number): Placement {
  const { file, line } = sources.lineOf(source, written);
  const found = sources.map.resolve(file, line);
  if (!found) {
    throw new InputError(
      sources.map.hasCodeIn(file)
        ? t("There is no instruction on this line or after it.")
        : t("The running program has no instruction from this file."),
    );
  }
  const location = sources.locate({ file, line: found.line });
  if (location.source.sourceReference && !source.sourceReference)
    throw new InputError(t("This line is newer than the running program. Restart to use it."));
  const shown = {
    line: location.line,
    instructionReference: hex32(found.starts[0].address),
  };
  return { reason: "breakpoint", starts: found.starts, shown };
}

function onAddress({ cpu: { program }, sources }: Session, pc: number, reason: Placement["reason"]): Placement {
  const address = fetchedAddress(program.machine, pc);
  if (pc % 4 !== 0 || wordAt(program, address) === undefined) {
    throw new InputError(t("The program has no instruction at {0}.", hex32(pc)));
  }
  const level = sources.map.startsLine(address, 0) ? 0 : Infinity;
  const { source, line } = sources.locateAddress(address, level > 0) ?? {};
  return { reason, starts: [{ address, level }], shown: { source, line, instructionReference: hex32(address) } };
}

export function onWrites({ debuggee }: Session, expression: string): Placement {
  const net = debuggee.scope.net(expression.trim());
  if (net) return onChanges(debuggee.cpu, net);
  return { reason: "data breakpoint", watch: { storage: debuggee.scope.target(expression), access: "write" } };
}

/** A data breakpoint's id spells out what is watched, so it is still valid in a later run. */
function dataIdOf(storage: Storage): string {
  return "register" in storage ? `reg:${storage.register}` : `mem:${storage.address}:${storage.size}`;
}

function storageOfId({ debuggee }: Session, dataId: string): Storage {
  const [, register, address, size] = /^(?:reg:(\d+)|mem:(\d+):(\d+))$/.exec(dataId) ?? [];
  if (debuggee.scope.registers.includes(Number(register))) return { register: Number(register) };
  if (address === undefined) throw new InputError(t("This machine has no such register."));
  return range({ debuggee }, Number(address), Number(size));
}

function range({ debuggee }: Pick<Session, "debuggee">, address: number, size: number): Storage {
  readMemory(debuggee.cpu, address, 1);
  if (Number.isInteger(size) && size > 0 && address + size <= ADDRESS_SPACE) return { address, size };
  throw new InputError(t("A range of {0} bytes from {1} does not fit in memory.", size, hex32(address)));
}

/** The path of the signal of the user's Verilog that is meant, if one is. */
function netToWatch(session: Session, args: DebugProtocol.DataBreakpointInfoArguments): string | undefined {
  const { variablesReference, name, asAddress, frameId } = args;
  if (asAddress) return undefined;
  if (!variablesReference) return session.scopeOf(frameId).net(name.trim())?.name;
  return findItem(session.references.folder(variablesReference), name, session.radix)?.net;
}

function storageToWatch(session: Session, args: DebugProtocol.DataBreakpointInfoArguments): Storage {
  const { variablesReference, name, asAddress, bytes } = args;
  const { scope } = session.debuggee;
  const storage = asAddress
    ? { address: scope.dataAddress(name), size: 4 }
    : variablesReference
      ? findItem(session.references.folder(variablesReference), name, session.radix)?.storage
      : scope.target(name);
  if (!storage) throw new InputError(t("Only registers and memory can be watched."));
  return "address" in storage ? range(session, storage.address, bytes ?? storage.size) : storage;
}

export const breakpointRequests: Handlers = {
  setBreakpoints(context, { source, breakpoints, lines }: DebugProtocol.SetBreakpointsArguments) {
    const { launched, client } = context;
    const path = client.pathOf(source.path ?? "");
    // A listing has a new reference after each restart, and keeps its name.
    const group = source.sourceReference ? `text ${source.name}` : `file ${launched?.launch.files.key(path) ?? path}`;
    launched?.noticeEdits();
    // After an edit, the same line number may be another instruction.
    const revision = launched?.sources.edited.find(path)?.revision;
    const written: DebugProtocol.SourceBreakpoint[] | undefined = breakpoints ?? lines?.map((line) => ({ line }));
    const requests = written?.map((request) => ({ ...request, revision }));
    return set(context, group, requests, (session, request) => {
      const line = request.line + client.lineShift;
      return onVerilogLine(session, source, line, request) ?? onLine(session, source, line);
    });
  },

  setFunctionBreakpoints(context, { breakpoints }: DebugProtocol.SetFunctionBreakpointsArguments) {
    return set(context, "functions", breakpoints, (session, { name }) => {
      const watched = watchedBy(name);
      if (watched !== undefined) return onWrites(session, watched);
      const { scope } = session.debuggee;
      if (scope.label(name.trim())?.segment === "data")
        throw new InputError(
          t('{0} is data. To stop when it is written, name the breakpoint "{1}".', name, watchpointName(name)),
        );
      return onAddress(session, scope.codeAddress(name), "function breakpoint");
    });
  },

  setInstructionBreakpoints: (context, { breakpoints }: DebugProtocol.SetInstructionBreakpointsArguments) =>
    set(context, "instructions", breakpoints, (session, { instructionReference, offset }) =>
      onAddress(session, addressOf(instructionReference, offset), "instruction breakpoint"),
    ),

  setDataBreakpoints: (context, { breakpoints }: DebugProtocol.SetDataBreakpointsArguments) =>
    set(context, "data", breakpoints, (session, { dataId, accessType = "write" }) => {
      if (dataId.startsWith(DESIGN_PREFIX)) return onWrites(session, dataId);
      if (session.launch.own && accessType === "read")
        throw new InputError(t("On your own CPU, a data breakpoint sees changes, but no reads."));
      return { reason: "data breakpoint", watch: { storage: storageOfId(session, dataId), access: accessType } };
    }),

  dataBreakpointInfo({ session }, args: DebugProtocol.DataBreakpointInfoArguments) {
    try {
      const accessTypes = session.launch.own ? ["write"] : ["write", "read", "readWrite"];
      const net = netToWatch(session, args);
      if (net) return { dataId: DESIGN_PREFIX + net, description: DESIGN_PREFIX + net, accessTypes, canPersist: true };
      const storage = storageToWatch(session, args);
      const description = storageName(session.cpu.program, storage);
      return { dataId: dataIdOf(storage), description, accessTypes, canPersist: true };
    } catch (error) {
      return { dataId: null, description: messageOf(error) };
    }
  },
};
