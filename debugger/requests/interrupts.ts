/** Exception breakpoints, and the external interrupt. */
import type { DebugProtocol } from "@vscode/debugprotocol";
import { InputError } from "../../core/base/diagnostics";
import { msg, t } from "../../core/base/l10n";
import type { ExceptionKind } from "../../core/debug/exceptions";
import type { Stop } from "../../core/debug/run-control";
import type { Work } from "../../core/debug/timeline";
import { EXTERNAL_INTERRUPT } from "../../core/sim/system/device";
import type { Wanted } from "../breakpoint-store";
import { THREAD_ID } from "../client";
import type { Context, Handlers } from "../context";

const FILTERS: Record<ExceptionKind, { readonly label: string; readonly description: string }> = {
  exception: {
    label: msg("Handled Exceptions"),
    description: msg("Stop as an exception enters the program's handler. One that has no handler always stops."),
  },
  interrupt: { label: msg("Interrupts"), description: msg("Stop as an interrupt enters the program's handler.") },
};

/** In cycles: a run that ends in a loop on itself is taken up again this far back, while the loop is still running. */
const BEFORE_SELF_LOOP = 2;

export function exceptionFilters(): DebugProtocol.ExceptionBreakpointsFilter[] {
  return Object.entries(FILTERS).map(([filter, { label, description }]) => ({
    filter,
    label: t(label),
    description: t(description),
    default: false,
    supportsCondition: true,
    conditionDescription: t("An expression, such as {0}", "epc == 0x3010"),
  }));
}

/** Raises the line in the next cycle, and goes there; a run that was under way goes on. */
export function raiseInterrupt({ session, client }: Context): void {
  const { cpu, debuggee } = session;
  const isMoving = !session.isStopped;
  const { timeline, runControl, moves } = debuggee;
  const { name, traits } = cpu.program.machine;
  if (!traits.hasInterrupts) throw new InputError(t("{0} has no external interrupt. buaa-p7 has one.", name));
  if (session.launch.own)
    throw new InputError(
      t('On your own CPU, the test bench raises the interrupt. Name the places with "interruptAt".'),
    );
  if (!isMoving && runControl.isOver && cpu.ending?.stop !== "self-loop") {
    throw new InputError(t("The program has ended. Go back a few cycles, and raise the interrupt there."));
  }
  const raise = (): Work<Stop> => {
    client.send("continued", { threadId: THREAD_ID, allThreadsContinued: true });
    if (runControl.isOver) timeline.jump(timeline.now - BEFORE_SELF_LOOP);
    if (!timeline.isLive) runControl.forgetTallies();
    timeline.send(EXTERNAL_INTERRUPT, 1);
    return isMoving ? moves.continue() : moves.clock();
  };
  session.request(raise, isMoving ? "forward" : "other");
}

export const interruptRequests: Handlers = {
  setExceptionBreakpoints({ breakpoints, launched }, args: Partial<DebugProtocol.SetExceptionBreakpointsArguments>) {
    const requests = [...(args.filters ?? []).map((filterId) => ({ filterId })), ...(args.filterOptions ?? [])];
    const wanted = requests.map((request: DebugProtocol.ExceptionFilterOptions): Wanted => ({
      request,
      place() {
        const { filterId } = request;
        if (Object.hasOwn(FILTERS, filterId)) return { reason: "exception", catches: filterId as ExceptionKind };
        throw new InputError(t("The exception filters are: {0}.", Object.keys(FILTERS).join(", ")));
      },
    }));
    return { breakpoints: breakpoints.set("exceptions", wanted, launched) };
  },

  "mips-lab/interrupt": raiseInterrupt,
};
