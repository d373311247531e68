import type { DebugProtocol } from "@vscode/debugprotocol";
import { messageOf } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";
import type { Breakpoint } from "../core/debug/breakpoints";
import { compileConditions, type Conditions, type ConditionTexts } from "../core/debug/conditions";
import type { Session } from "./session";

/** Where a breakpoint is in one program, and what to tell the client of that. */
export type Placement = Pick<Breakpoint, "reason" | "starts" | "watch" | "catches" | "poll"> & {
  /** Set if its names are not those of the program's scope. */
  readonly conditions?: Conditions;
  readonly shown?: Partial<DebugProtocol.Breakpoint>;
};

export interface Wanted {
  /** As the client sent it. */
  readonly request: ConditionTexts;
  /** Throws an error that says why it cannot be set. */
  place(session: Session): Placement;
}

interface Entry extends Wanted {
  readonly id: number;
  reply: DebugProtocol.Breakpoint;
  active?: Breakpoint;
}

/** The client's breakpoints as it asked for them, so that a restart can place them in the new program. */
export class BreakpointStore {
  private readonly groups = new Map<string, Entry[]>();
  private lastId = 0;

  /** Replaces one group: a file's, or all of one other kind. An unchanged one keeps its id and its count of hits. */
  set(group: string, wanted: readonly Wanted[], session: Session | undefined): DebugProtocol.Breakpoint[] {
    const old = new Map(this.groups.get(group)?.map((entry) => [JSON.stringify(entry.request), entry]));
    const entries = wanted.map((one): Entry => {
      const key = JSON.stringify(one.request);
      const kept = old.get(key);
      old.delete(key);
      if (kept) return kept;
      const entry = { ...one, id: ++this.lastId };
      return { ...entry, ...resolve(entry, session) };
    });
    this.groups.set(group, entries);
    if (session) this.apply(session);
    return entries.map(({ reply }) => reply);
  }

  /** Places every breakpoint in a newly launched program. */
  placeAll(session: Session): DebugProtocol.Breakpoint[] {
    const entries = [...this.groups.values()].flat();
    for (const entry of entries) Object.assign(entry, resolve(entry, session));
    this.apply(session);
    return entries.map(({ reply }) => reply);
  }

  private apply(session: Session): void {
    const active = [...this.groups.values()].flat().flatMap((entry) => entry.active ?? []);
    session.debuggee.runControl.setBreakpoints(session.isDebugging ? active : []);
  }
}

function resolve(
  { id, request, place }: Omit<Entry, "reply">,
  session: Session | undefined,
): Pick<Entry, "reply" | "active"> {
  if (!session)
    return { reply: { id, verified: false, reason: "pending", message: t("No program has been launched.") } };
  try {
    const { shown, conditions, ...placement } = place(session);
    const active = { id, ...placement, ...(conditions ?? compileConditions(session.debuggee.scope, request)) };
    return { reply: { id, verified: true, ...shown }, active };
  } catch (error) {
    return { reply: { id, verified: false, reason: "failed", message: messageOf(error) }, active: undefined };
  }
}
