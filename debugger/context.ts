import { STILL_RUNNING } from "../core/view/queries";
import { InputError } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";
import { BreakpointStore } from "./breakpoint-store";
import type { Client } from "./client";
import type { Session } from "./session";

/** Gives the response's body, or throws an error whose message is for the user. */
export type Handler<Arguments> = (context: Context, args: Arguments) => unknown;
export type Handlers = Record<string, Handler<never>>;

/** What outlives a restart. */
export class Context {
  readonly breakpoints = new BreakpointStore();
  /** The expressions that the panel has put watchpoints on. */
  watchpoints: readonly string[] = [];
  /** Whether the client has sent its breakpoints, so that the program may start. */
  isConfigured = false;
  launched?: Session;
  /** Ends a launch that is still comparing a long waveform. */
  launching = new AbortController();

  constructor(readonly client: Client) {}

  get session(): Session {
    if (!this.launched) throw new InputError(t("No program has been launched."));
    return this.launched;
  }

  close(): void {
    this.launched?.close();
  }
}

/** A view replays cycles, which it must not do in the middle of a move. */
export function stoppedSession({ session }: Context): Session {
  if (session.isRunning) throw new InputError(t(STILL_RUNNING));
  return session;
}
