import type { DebugProtocol } from "@vscode/debugprotocol";
import { messageOf } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";
import { Client } from "./client";
import { Context, type Handler } from "./context";
import { breakpointRequests } from "./requests/breakpoints";
import { deviceRequests } from "./requests/devices";
import { evaluateRequests } from "./requests/evaluate";
import { inputRequests } from "./requests/input";
import { interruptRequests } from "./requests/interrupts";
import { lifecycleRequests } from "./requests/lifecycle";
import { memoryRequests } from "./requests/memory";
import { moveRequests } from "./requests/moves";
import { stackRequests } from "./requests/stack";
import { variableRequests } from "./requests/variables";
import { verilogRequests } from "./requests/verilog";
import { viewRequests } from "./requests/views";

const HANDLERS = new Map<string, Handler<never>>(
  [
    lifecycleRequests,
    breakpointRequests,
    interruptRequests,
    moveRequests,
    stackRequests,
    variableRequests,
    evaluateRequests,
    inputRequests,
    memoryRequests,
    deviceRequests,
    verilogRequests,
    viewRequests,
  ].flatMap(Object.entries),
);

/** VS Code asks for these unprompted, or shows their failure in place. Any other failure needs a notification. */
const QUIET = new Set(["evaluate", "completions", "stackTrace", "scopes", "variables", "readMemory", "disassemble"]);

/** It numbers the messages. */
export interface Transport {
  send(message: DebugProtocol.Response | DebugProtocol.Event): void;
  /** The client has left. */
  end?(): void;
}

function responseTo({ seq, command }: DebugProtocol.Request): DebugProtocol.Response {
  return { seq: 0, type: "response", request_seq: seq, command, success: true };
}

/** Answers every request, in order, and before any event that the request brings about. */
export class Adapter {
  private readonly context = new Context(
    new Client((event, body) => this.emitEvent({ seq: 0, type: "event", event, body })),
  );
  private queue = Promise.resolve();
  private held?: DebugProtocol.Event[];

  constructor(private readonly transport: Transport) {}

  receive(request: DebugProtocol.Request): void {
    // Leaving must not wait for a launch that is still comparing a long waveform.
    if (request.command === "terminate") this.context.launching.abort();
    if (request.command === "disconnect") {
      // First, as a client may end a worker the moment that it has the answer.
      this.close();
      this.transport.send(responseTo(request));
      this.transport.end?.();
    } else {
      this.queue = this.queue.then(() => this.answer(request));
    }
  }

  close(): void {
    this.context.close();
  }

  private async answer(request: DebugProtocol.Request): Promise<void> {
    const response = responseTo(request);
    const held: DebugProtocol.Event[] = (this.held = []);
    try {
      const handler = HANDLERS.get(request.command);
      if (!handler) throw new Error(t("MIPS Lab does not know the request {0}.", request.command));
      response.body = await handler(this.context, (request.arguments ?? {}) as never);
    } catch (error) {
      const isCancelled = error === this.context.launching.signal.reason;
      // The protocol's own word, which a client does not show.
      const message = isCancelled ? "cancelled" : messageOf(error);
      const showUser = !isCancelled && !QUIET.has(request.command);
      Object.assign(response, { success: false, message, body: { error: { id: 1, format: message, showUser } } });
    }
    this.held = undefined;
    this.transport.send(response);
    for (const event of held) this.transport.send(event);
  }

  private emitEvent(event: DebugProtocol.Event): void {
    if (this.held) this.held.push(event);
    else this.transport.send(event);
  }
}
