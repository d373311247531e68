import { DebugSession } from "@vscode/debugadapter";
import type { DebugProtocol } from "@vscode/debugprotocol";
import type { Adapter, Transport } from "./adapter";

/** DAP on a pair of streams. The library does the framing, and ends the process. */
export class StdioSession extends DebugSession {
  private readonly adapter: Adapter;

  constructor(open: (transport: Transport) => Adapter) {
    super();
    this.adapter = open({
      send: (message) => ("event" in message ? this.sendEvent(message) : this.sendResponse(message)),
      end: () => super.shutdown(),
    });
  }

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    this.adapter.receive(request);
  }

  override shutdown(): void {
    this.adapter.close();
    super.shutdown();
  }
}
