/** Giving the program its lines, and taking back one that was mistyped. */
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import type { CustomRequests } from "../../core/view/protocol";
import type { Context, Handlers } from "../context";
import type { Session } from "../session";
import { announcedMove } from "./moves";

/** Undefined ends the input. A line that is given after going back replaces those that were typed from there on. */
export function feed(session: Session, text: string | undefined): void {
  const { debuggee, cpu } = session;
  const { input } = debuggee;
  if (!input.isOpen) throw new InputError(t("The program's input has ended. Restart to give it more."));
  if (session.isStopped && debuggee.typedLines.some(({ cycle }) => cycle >= cpu.cycle)) {
    session.edit(() => undefined);
    debuggee.forgetLaterInput();
    session.console.say(t("[This replaces what you had typed from here on.]"));
  }
  if (text === undefined) input.end();
  else input.add(text);
  session.inputCame();
}

export function retype(context: Context, { cycle }: CustomRequests["mips-lab/retype"]): void {
  const { debuggee, cpu, console } = context.session;
  const lines = debuggee.typedLines;
  const line =
    cycle === undefined
      ? (lines.findLast((one) => one.cycle <= cpu.cycle) ?? lines.at(0))
      : lines.find((one) => one.cycle === cycle);
  if (!line) throw new InputError(t("The program has read no line that you typed, so there is none to take back."));
  announcedMove(context, "other", function* (moves) {
    yield* moves.toCycle(line.cycle);
    for (const { text } of debuggee.edit(() => undefined)) console.say(text);
    debuggee.forgetLaterInput();
    console.say(t("[Back in cycle {0}, before the program read {1}.]", line.cycle, JSON.stringify(line.text ?? "")));
    return yield* moves.continue();
  });
}

export const inputRequests: Handlers = { "mips-lab/retype": retype };
