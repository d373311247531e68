import type { DebugProtocol } from "@vscode/debugprotocol";
import * as vscode from "vscode";
import { InputError } from "../../../core/base/diagnostics";
import { t } from "../../../core/base/l10n";
import type { CustomEvents, CustomRequests } from "../../../core/view/protocol";
import type { CpuState } from "../../messages";
import { reportingErrors } from "../notifications";

export const DEBUG_TYPE = "mips-lab";

const AUTO_CLOCK_MS = 800;
/** When the user moves the CPU by other means or stops it, automatic clocking ends. */
const MANUAL_MOVES = [
  ...["next", "stepIn", "stepOut", "stepBack", "continue", "reverseContinue", "pause"],
  ...["restart", "terminate", "disconnect", "mips-lab/clockBack", "mips-lab/goToCycle", "mips-lab/lastWriter"],
];

/** The CPU that is being debugged: its latest state, and the requests that move it. */
export class LiveCpu implements vscode.Disposable {
  private readonly states = new Map<string, CpuState>();
  private readonly changed = new vscode.EventEmitter<CpuState>();
  private readonly subscriptions: vscode.Disposable;
  private timer?: NodeJS.Timeout;
  private autoClock = false;
  readonly onDidChange = this.changed.event;

  constructor() {
    this.subscriptions = vscode.Disposable.from(
      this.changed,
      vscode.debug.onDidReceiveDebugSessionCustomEvent((event) => this.receive(event)),
      vscode.debug.onDidChangeActiveDebugSession(() => this.setAutoClock(false)),
      vscode.debug.onDidTerminateDebugSession(({ id }) => {
        if (this.states.delete(id)) this.setAutoClock(false);
      }),
      vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
        createDebugAdapterTracker: () => ({
          onWillReceiveMessage: ({ command }: DebugProtocol.Request) => {
            if (this.autoClock && MANUAL_MOVES.includes(command)) this.setAutoClock(false);
          },
          onDidSendMessage: ({ event, body }: DebugProtocol.StoppedEvent) => {
            if (!this.autoClock || event !== "stopped") return;
            if (body.reason !== "step" || body.hitBreakpointIds?.length) this.setAutoClock(false);
          },
        }),
      }),
    );
  }

  get state(): CpuState {
    return { ...this.states.get(vscode.debug.activeDebugSession?.id ?? ""), autoClock: this.autoClock };
  }

  async request<Name extends keyof CustomRequests>(name: Name, args: CustomRequests[Name]): Promise<void> {
    const session = vscode.debug.activeDebugSession;
    if (session?.type !== DEBUG_TYPE) throw new InputError(t("Start debugging a MIPS program first (F5)."));
    await session.customRequest(name, args);
  }

  setAutoClock(on: boolean): void {
    this.autoClock = on;
    this.schedule(0);
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.subscriptions.dispose();
  }

  private receive({ session, event, body }: vscode.DebugSessionCustomEvent): void {
    if (session.type !== DEBUG_TYPE) return;
    if (event === "mips-lab/running") {
      const runningAt = (body as CustomEvents[typeof event]).cycle;
      this.states.set(session.id, { ...this.states.get(session.id), runningAt });
      this.changed.fire(this.state);
    } else if (event === "mips-lab/snapshot") {
      const snapshot = body as CustomEvents[typeof event];
      this.states.set(session.id, { snapshot });
      this.autoClock &&= snapshot.status === "stopped";
      this.schedule(AUTO_CLOCK_MS);
      if (snapshot.status === "input") void vscode.commands.executeCommand("workbench.debug.action.focusRepl");
    }
  }

  /** Each snapshot asks for the next clock, so requests never pile up behind a slow one. */
  private schedule(delay: number): void {
    clearTimeout(this.timer);
    if (this.autoClock)
      this.timer = setTimeout(() => void reportingErrors(() => this.request("mips-lab/clock", {})), delay);
    this.changed.fire(this.state);
  }
}
