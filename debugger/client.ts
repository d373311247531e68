import type { DebugProtocol } from "@vscode/debugprotocol";
import type { CustomEvents } from "../core/view/protocol";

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

  constructor(private readonly emit: (name: string, body: unknown) => void) {}

  /** What to add to one of the client's line numbers to count from 1. */
  get lineShift(): number {
    return this.abilities.linesStartAt1 === false ? 1 : 0;
  }

  get columnShift(): number {
    return this.abilities.columnsStartAt1 === false ? 1 : 0;
  }

  send<Name extends keyof Events>(name: Name, body: Events[Name]): void {
    const need = NEEDS[name];
    if (!need || this.abilities[need]) this.emit(name, body);
  }
}
