import type { DebugProtocol } from "@vscode/debugprotocol";
import * as vscode from "vscode";
import type { ScreenState } from "../../messages";
import { DEBUG_TYPE } from "./live-cpu";

/** The latest picture of the program's display. It stays after the run, until the next launch. */
export class Screens implements vscode.Disposable {
  latest?: ScreenState;
  private readonly subscriptions: vscode.Disposable;

  /** `isFirst` is true for the first picture of a launch. */
  constructor(onChange: (isFirst: boolean) => void) {
    this.subscriptions = vscode.Disposable.from(
      vscode.debug.onDidReceiveDebugSessionCustomEvent(({ session, event, body }) => {
        if (session.type !== DEBUG_TYPE || event !== "mips-lab/screen") return;
        const isFirst = this.latest === undefined;
        this.latest = body as ScreenState;
        onChange(isFirst);
      }),
      vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
        createDebugAdapterTracker: () => ({
          onWillReceiveMessage: ({ command }: DebugProtocol.Request) => {
            if (command !== "launch" && command !== "restart") return;
            this.latest = undefined;
            onChange(false);
          },
        }),
      }),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }
}
