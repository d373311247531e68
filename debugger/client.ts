import type { DebugProtocol } from "@vscode/debugprotocol";
import type { CustomEvents } from "../core/view/protocol";
import { isBrowser, path } from "../host/platform";

interface Events extends CustomEvents {
  initialized: undefined;
  terminated: undefined;
  stopped: DebugProtocol.StoppedEvent["body"];
  continued: DebugProtocol.ContinuedEvent["body"];
  exited: DebugProtocol.ExitedEvent["body"];
  output: DebugProtocol.OutputEvent["body"];
  breakpoint: DebugProtocol.BreakpointEvent["body"];
  invalidated: DebugProtocol.InvalidatedEvent["body"];
  memory: DebugProtocol.MemoryEvent["body"];
}

/** Events that only a client with this capability may be sent. */
const NEEDS: Partial<Record<keyof Events, keyof DebugProtocol.InitializeRequestArguments>> = {
  invalidated: "supportsInvalidatedEvent",
  memory: "supportsMemoryEvent",
};

export const THREAD_ID = 1;

/** The editor at the other end: what it can do, and how it counts. */
export class Client {
  abilities: Partial<DebugProtocol.InitializeRequestArguments> = {};
  private sourceReferences = 0;

  constructor(private readonly emit: (name: string, body: unknown) => void) {}

  /** What to add to one of the client's line numbers to count from 1. */
  get lineShift(): number {
    return this.abilities.linesStartAt1 === false ? 1 : 0;
  }

  get columnShift(): number {
    return this.abilities.columnsStartAt1 === false ? 1 : 0;
  }

  /** A client may spell paths as URIs. In a browser, they have any scheme. */
  pathOf(written: string): string {
    return (isBrowser ? /^[a-z][\w+.-]+:\//i : /^file:/i).test(written) ? path.fromUri(written) : written;
  }

  spell(file: string): string {
    return this.abilities.pathFormat === "uri" ? path.toUri(file) : file;
  }

  /** A client keeps the text of each reference even over a restart, so none is used twice. */
  newSourceReference(): number {
    return ++this.sourceReferences;
  }

  send<Name extends keyof Events>(name: Name, body: Events[Name]): void {
    // Helix up to 25.01 drops the connection at an event that it does not know.
    if (name.startsWith("mips-lab/") && /^(?:hx|helix)$/i.test(this.abilities.clientID ?? "")) return;
    const need = NEEDS[name];
    if (!need || this.abilities[need]) this.emit(name, body);
  }
}
