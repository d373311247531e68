/**
 * At each stop, VS Code moves the focus to the source. Keys that were meant for a game, a page's button or the Debug
 * Console would then be typed into the program. So while the user works in one of those, a stop leaves the focus alone.
 */
import type { DebugProtocol } from "@vscode/debugprotocol";
import * as vscode from "vscode";
import { DEBUG_TYPE } from "./live-cpu";

const EDITOR_MOVES = ["continue", "reverseContinue", "next", "stepIn", "stepOut", "stepBack", "goto", "restart"];
/** The editor takes in a call stack a moment after we have seen it pass. */
const [MAX_TRIES, RETRY_MS] = [20, 25];

/** Selects the top frame and shows its line, as a stop does, but with no move of the focus. False if that cannot be done. */
async function selectTopFrame(): Promise<boolean> {
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    await new Promise((resolve) => setTimeout(resolve, tries === 0 ? 0 : RETRY_MS));
    try {
      // The argument is a session, and null stands for the stopped one.
      await vscode.commands.executeCommand("workbench.action.debug.focusProcess", null);
    } catch {
      return false;
    }
    if (!(vscode.debug.activeStackItem instanceof vscode.DebugThread)) break;
  }
  return true;
}

export function keepFocusAtStops(isPageInUse: () => boolean): vscode.Disposable {
  let canSelectFrames = true;
  return vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
    createDebugAdapterTracker() {
      let isInConsole = false;
      let needsFrame = false;
      return {
        onWillReceiveMessage({ command, arguments: args }: DebugProtocol.Request) {
          if (command === "evaluate") isInConsole ||= (args as DebugProtocol.EvaluateArguments).context === "repl";
          else if (EDITOR_MOVES.includes(command)) isInConsole = false;
        },
        onDidSendMessage(message: DebugProtocol.StoppedEvent | DebugProtocol.Response) {
          if ("event" in message) {
            if (message.event !== "stopped") return;
            // With this hint, the editor selects no frame, and Variables would stay empty.
            message.body.preserveFocusHint = needsFrame = canSelectFrames && (isInConsole || isPageInUse());
          } else if (message.command === "stackTrace" && needsFrame) {
            needsFrame = false;
            void selectTopFrame().then((isDone) => (canSelectFrames = isDone));
          }
        },
      };
    },
  });
}
