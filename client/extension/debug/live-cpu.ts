import type { DebugProtocol } from "@vscode/debugprotocol";
import * as vscode from "vscode";
import { InputError, messageOf } from "../../../core/base/diagnostics";
import { t } from "../../../core/base/l10n";
import type { CustomEvents, CustomRequests } from "../../../core/view/protocol";
import type { Snapshot } from "../../../core/view/snapshot";
import type { Answer, CpuState, PreviousRun, Questions } from "../../messages";
import { reportingErrors } from "../notifications";

export const DEBUG_TYPE = "mips-lab";

const AUTO_CLOCK_MS = 800;
/** When the user moves the CPU by other means or stops it, automatic clocking ends. */
const MANUAL_MOVES = [
  ...["next", "stepIn", "stepOut", "stepBack", "continue", "reverseContinue", "pause"],
  ...["restart", "terminate", "disconnect", "mips-lab/clockBack", "mips-lab/goToCycle", "mips-lab/lastWriter"],
  ...["mips-lab/retype", "mips-lab/firstDifference", "mips-lab/why", "mips-lab/whyGoTo"],
];

function activeSession(): vscode.DebugSession {
  const session = vscode.debug.activeDebugSession;
  if (session?.type !== DEBUG_TYPE) throw new InputError(t("Start debugging a MIPS program first (F5)."));
  return session;
}

/** The CPU that is being debugged: its latest state, and the requests that move it. */
export class LiveCpu implements vscode.Disposable {
  private readonly states = new Map<string, CpuState>();
  private readonly changed = new vscode.EventEmitter<CpuState>();
  private readonly noticed = new vscode.EventEmitter<void>();
  private readonly answered = new vscode.EventEmitter<void>();
  private readonly subscriptions: vscode.Disposable;
  /** What the last run without debugging has left, until the next launch. */
  private left?: { readonly session: vscode.DebugSession; readonly state: CpuState };
  /** `next` is how far the run that it is compared with has got. Any later launch drops it. */
  private previous?: { readonly run: PreviousRun; readonly program: unknown; next: "asked" | "launched" | "shown" };
  private timer?: ReturnType<typeof setTimeout>;
  private autoClock = false;
  readonly onDidChange = this.changed.event;
  /** A snapshot has come with something that the user must see. */
  readonly onDidGiveNotice = this.noticed.event;
  /** A snapshot has come with the answer to a new "Why this value?". */
  readonly onDidAnswerWhy = this.answered.event;

  constructor() {
    this.subscriptions = vscode.Disposable.from(
      this.changed,
      this.noticed,
      this.answered,
      vscode.debug.onDidReceiveDebugSessionCustomEvent((event) => this.receive(event)),
      vscode.debug.onDidChangeActiveDebugSession(() => this.setAutoClock(false)),
      vscode.debug.onDidTerminateDebugSession(({ id }) => {
        if (this.states.delete(id)) this.setAutoClock(false);
      }),
      vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
        createDebugAdapterTracker: ({ configuration }) => ({
          onWillReceiveMessage: ({ command }: DebugProtocol.Request) => {
            if (command === "launch" || command === "restart") this.noteLaunch(configuration.program);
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
    const state = this.states.get(vscode.debug.activeDebugSession?.id ?? "") ?? this.left?.state;
    const previousRun = this.previous?.next === "shown" ? this.previous.run : undefined;
    return { ...state, previousRun, autoClock: this.autoClock };
  }

  /** The session that `state` is from. It may have ended. */
  get shownSession(): vscode.DebugSession | undefined {
    const session = vscode.debug.activeDebugSession;
    return session?.type === DEBUG_TYPE ? session : this.left?.session;
  }

  async request<Name extends keyof CustomRequests>(name: Name, args: CustomRequests[Name]): Promise<void> {
    await activeSession().customRequest(name, args);
    // This changes what the views show, with no snapshot to say so.
    if (name === "mips-lab/setRadix") this.changed.fire(this.state);
  }

  async ask<Name extends keyof Questions>(name: Name, args: object): Promise<Answer<Questions[Name]["result"]>> {
    try {
      return { result: (await activeSession().customRequest(name, args)) as Questions[Name]["result"] };
    } catch (error) {
      return { error: messageOf(error) };
    }
  }

  /** For just before a restart: the counts so far then stand beside those of the new run. */
  keepAsPreviousRun(): void {
    const { snapshot } = this.state;
    const run = snapshot && { counts: snapshot.counts, hasEnded: snapshot.status === "ended" };
    this.previous = run && { run, program: this.shownSession?.configuration.program, next: "asked" };
  }

  /** For when that restart does not come. */
  forgetPreviousRun(): void {
    this.previous = undefined;
  }

  /** From a change of an option until the new run shows. */
  get isRestarting(): boolean {
    return this.previous !== undefined && this.previous.next !== "shown";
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
      const state = { snapshot, isOver: snapshot.final && true };
      // Each edit of the source brings the same cycle again, with the same notices.
      const [text, earlier] = [snapshot, this.states.get(session.id)?.snapshot].map((one) => one?.notices?.[0]?.text);
      const lastAnswer = this.states.get(session.id)?.snapshot?.why?.id;
      this.states.set(session.id, state);
      if (snapshot.why && snapshot.why.id !== lastAnswer) this.answered.fire();
      if (state.isOver) this.left = { session, state };
      this.catchUp(snapshot);
      if (text !== undefined && text !== earlier) this.noticed.fire();
      this.autoClock &&= snapshot.status === "stopped";
      this.schedule(AUTO_CLOCK_MS);
      if (snapshot.status === "input" && !snapshot.isInDialog)
        void vscode.commands.executeCommand("workbench.debug.action.focusRepl");
    }
  }

  private noteLaunch(program: unknown): void {
    this.left = undefined;
    const { previous } = this;
    const isAwaited = previous?.next === "asked" && previous.program === program;
    this.previous = isAwaited ? { ...previous, next: "launched" } : undefined;
  }

  /** A run that is compared with one that had ended goes to its end too, or the counts would say nothing. */
  private catchUp({ status, files }: Snapshot): void {
    // The old run sends one more snapshot, to say that its source has changed.
    if (this.previous?.next !== "launched" || files?.some(({ hasChanged }) => hasChanged)) return;
    this.previous.next = "shown";
    if (status === "stopped" && this.previous.run.hasEnded)
      void reportingErrors(() => this.request("mips-lab/goToCycle", { cycle: Number.MAX_SAFE_INTEGER }));
  }

  /** Each snapshot asks for the next clock, so requests never pile up behind a slow one. */
  private schedule(delay: number): void {
    clearTimeout(this.timer);
    if (this.autoClock)
      this.timer = setTimeout(() => void reportingErrors(() => this.request("mips-lab/clock", {})), delay);
    this.changed.fire(this.state);
  }
}
