import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { KEYBOARD } from "../../core/sim/system/terminal";
import type { CustomRequests } from "../../core/view/protocol";
import type { Handlers } from "../context";

export const deviceRequests: Handlers = {
  "mips-lab/key"({ session }, { code }: CustomRequests["mips-lab/key"]) {
    if (!Number.isInteger(code) || code < 0 || code > 255) throw new InputError(t("A key is a number from 0 to 255."));
    const { cpu, timeline, runControl } = session.debuggee;
    // A key is nothing to a program without a keyboard, and must not end its future.
    if (!cpu.added?.terminal?.state.isUsed || cpu.ending || runControl.isSearching) return;
    timeline.send(KEYBOARD, code);
    if (!session.isRunning) session.screen.send();
  },

  "mips-lab/answer"({ session }, { id, text }: CustomRequests["mips-lab/answer"]) {
    if (session.debuggee.dialogs.answer(id, typeof text === "string" ? text : undefined)) session.inputCame();
  },
};
