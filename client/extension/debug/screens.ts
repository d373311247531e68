import type { DebugProtocol } from "@vscode/debugprotocol";
import * as vscode from "vscode";
import type { ScreenState } from "../../messages";
import { DEBUG_TYPE } from "./live-cpu";

interface ScreenEvents {
  /** `isFirst` is true for the first picture of a launch. */
  changed(isFirst: boolean): void;
  /** The program has begun to read the keyboard, or goes on with that after a stop. */
  wantsKeys(): void;
}

/** The latest picture of the program's display. It stays after the run, until the next launch. */
export class Screens implements vscode.Disposable {
  latest?: ScreenState;
  private usesKeyboard = false;
  private readonly subscriptions: vscode.Disposable;

  constructor(events: ScreenEvents) {
    this.subscriptions = vscode.Disposable.from(
      vscode.debug.onDidReceiveDebugSessionCustomEvent(({ session, event, body }) => {
        if (session.type !== DEBUG_TYPE || event !== "mips-lab/screen") return;
        const isFirst = this.latest === undefined;
        this.latest = body as ScreenState;
        events.changed(isFirst);
        if (this.usesKeyboard || this.latest.view.text === undefined) return;
        this.usesKeyboard = true;
        events.wantsKeys();
      }),
      vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
        createDebugAdapterTracker: () => ({
          onWillReceiveMessage: ({ command }: DebugProtocol.Request) => {
            if (command === "continue" && this.usesKeyboard) events.wantsKeys();
            if (command !== "launch" && command !== "restart") return;
            this.latest = undefined;
            this.usesKeyboard = false;
            events.changed(false);
          },
        }),
      }),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }
}
