import { DebugSession, Event, Response } from "@vscode/debugadapter";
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

/** Answers every request, in order, and before any event that the request brings about. */
export class Adapter extends DebugSession {
  private readonly context = new Context(new Client((name, body) => this.emitEvent(new Event(name, body))));
  private queue = Promise.resolve();
  private held?: Event[];

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    // Leaving must not wait for a launch that is still comparing a long waveform.
    if (request.command === "terminate") this.context.launching.abort();
    if (request.command === "disconnect") {
      this.sendResponse(new Response(request));
      this.shutdown();
    } else {
      this.queue = this.queue.then(() => this.answer(request));
    }
  }

  override shutdown(): void {
    this.context.close();
    super.shutdown();
  }

  private async answer(request: DebugProtocol.Request): Promise<void> {
    const response: DebugProtocol.Response = new Response(request);
    const held: Event[] = (this.held = []);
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
    this.sendResponse(response);
    for (const event of held) this.sendEvent(event);
  }

  private emitEvent(event: Event): void {
    if (this.held) this.held.push(event);
    else this.sendEvent(event);
  }
}
