import type { DebugProtocol } from "@vscode/debugprotocol";
import { hex32 } from "../../core/base/bits";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { summarise } from "../../core/compare/report";
import type { Moves } from "../../core/debug/moves";
import type { Stop } from "../../core/debug/run-control";
import type { Work } from "../../core/debug/timeline";
import type { CustomRequests } from "../../core/view/protocol";
import { THREAD_ID } from "../client";
import type { Context, Handlers } from "../context";
import type { MoveKind } from "../session";
import { onLine } from "./breakpoints";

type StepArguments = { readonly granularity?: DebugProtocol.SteppingGranularity };

function move({ session }: Context, kind: MoveKind, make: (moves: Moves) => Work<Stop>): void {
  session.request(() => make(session.debuggee.moves), kind);
}

/** A client knows that its standard requests move the program. Of ours it has to be told. */
export function announcedMove(context: Context, kind: MoveKind, make: (moves: Moves) => Work<Stop>): void {
  move(context, kind, (moves) => {
    context.client.send("continued", { threadId: THREAD_ID, allThreadsContinued: true });
    return make(moves);
  });
}

export function checkCycle(cycle: number): void {
  if (!Number.isSafeInteger(cycle) || cycle < 0) throw new InputError(t("A cycle is a whole number, from 1 up."));
}

export function goToCycle(context: Context, { cycle }: CustomRequests["mips-lab/goToCycle"]): void {
  checkCycle(cycle);
  announcedMove(context, "other", (moves) => moves.toCycle(cycle));
}

export function goToDifference(context: Context): void {
  const { comparison } = context.session.launch;
  if (!comparison) throw new InputError(t("No CPU of yours is being compared. Start with Debug on My CPU."));
  if (!comparison.difference) throw new InputError(summarise(comparison));
  goToCycle(context, comparison.difference);
}

export function goToLastWriter(context: Context, { expression }: CustomRequests["mips-lab/lastWriter"]): void {
  const storage = context.session.debuggee.scope.target(expression ?? "");
  announcedMove(context, "other", (moves) => moves.toLastWriter(storage));
}

export const moveRequests: Handlers = {
  continue(context) {
    move(context, "forward", (moves) => moves.continue());
    return { allThreadsContinued: true };
  },
  next: (context, { granularity }: StepArguments) =>
    move(context, "forward", (moves) => (granularity === "instruction" ? moves.instruction(true) : moves.over())),
  stepIn: (context, { granularity }: StepArguments) =>
    move(context, "forward", (moves) => (granularity === "instruction" ? moves.instruction(false) : moves.clock())),
  stepOut: (context) => move(context, "forward", (moves) => moves.out()),
  stepBack: (context, { granularity }: StepArguments) =>
    move(context, "other", (moves) => (granularity === "instruction" ? moves.instructionBack() : moves.back())),
  reverseContinue: (context) => move(context, "other", (moves) => moves.reverseContinue()),
  // A target's id is its address, in words so that it fits the protocol's integers.
  gotoTargets({ session, client }, { source, line }: DebugProtocol.GotoTargetsArguments) {
    const { starts = [], shown } = onLine(session, source, line + client.lineShift);
    return { targets: starts.map(({ address }) => ({ id: address / 4, label: hex32(address), line: shown?.line })) };
  },
  goto: ({ session }, { targetId }: DebugProtocol.GotoArguments) => session.setPc(4 * targetId),
  pause: ({ session }) => session.pause(),

  "mips-lab/clock": (context) => announcedMove(context, "forward", (moves) => moves.clock()),
  "mips-lab/clockBack": (context) => announcedMove(context, "other", (moves) => moves.clockBack()),
  "mips-lab/goToCycle": goToCycle,
  "mips-lab/firstDifference": goToDifference,
  "mips-lab/lastWriter": goToLastWriter,
};
