import { observedCpu } from "../../core/compare/waveform/observed-trace";
import { cyclesFigure } from "../../core/figures/cycles-figure";
import { reachOf, timingOf, type CycleRange } from "../../core/view/cycles";
import { journeyOf } from "../../core/view/journey";
import { memoryView, type MemoryQuery } from "../../core/view/memory-view";
import type { CustomRequests } from "../../core/view/protocol";
import { registersView } from "../../core/view/registers-view";
import {
  signalNames,
  startingSignals,
  waveformOf,
  type FigureQuery,
  type ObservedCpu,
  type WaveformQuery,
} from "../../core/view/waveform";
import type { Wanted } from "../breakpoint-store";
import { stoppedSession, type Handlers } from "../context";
import type { Launch } from "../launch";
import { onWrites } from "./breakpoints";
import { evaluateRequests } from "./evaluate";
import { checkCycle } from "./moves";

/** The rows of the user's CPU that stand under the model's. Where that CPU is itself shown, there are none. */
function observedIn({ comparison, own }: Launch): ObservedCpu {
  return observedCpu(own ? undefined : comparison);
}

export const viewRequests: Handlers = {
  "mips-lab/registers"(context) {
    const { debuggee, stops, radix } = stoppedSession(context);
    return registersView(debuggee.timeline, stops, radix);
  },

  "mips-lab/memory"(context, query: MemoryQuery) {
    const { cpu, debuggee, stops, radix } = stoppedSession(context);
    return memoryView(cpu, debuggee.scope, stops, radix, query);
  },

  "mips-lab/reach": ({ session }) => reachOf(session.debuggee.timeline),

  "mips-lab/timing": (context, range: CycleRange) => timingOf(stoppedSession(context).debuggee.timeline, range),

  "mips-lab/waveform"(context, query: WaveformQuery) {
    const { debuggee, launch } = stoppedSession(context);
    return waveformOf(debuggee.timeline, query, observedIn(launch));
  },

  "mips-lab/figure"(context, query: FigureQuery) {
    const { debuggee, launch } = stoppedSession(context);
    return cyclesFigure(debuggee.timeline, query, observedIn(launch));
  },

  "mips-lab/signals": ({ session: { cpu, launch } }) => ({
    all: signalNames(cpu),
    starting: startingSignals(cpu, observedIn(launch)),
  }),

  "mips-lab/journey": (context, { stage }: { stage: string }) =>
    journeyOf(stoppedSession(context).debuggee.timeline, stage),

  "mips-lab/screenAt"(context, { cycle }: { cycle: number }) {
    checkCycle(cycle);
    return stoppedSession(context).screen.viewAt(cycle);
  },

  // An editor shows a failed setExpression as a notification. The panel shows this one's failure in place.
  "mips-lab/setValue": evaluateRequests.setExpression,

  "mips-lab/watchpoints": ({ watchpoints }) => ({ expressions: watchpoints }),

  // For a client with no breakpoints of its own to keep them in.
  "mips-lab/setWatchpoint"(context, { expression, on }: CustomRequests["mips-lab/setWatchpoint"]) {
    const { session, breakpoints } = context;
    const others = context.watchpoints.filter((other) => other !== expression);
    if (on) onWrites(session, expression ?? "");
    context.watchpoints = on ? [...others, expression] : others;
    const wanted = context.watchpoints.map((watched): Wanted => ({
      request: { watched } as Wanted["request"],
      place: (launched) => onWrites(launched, watched),
    }));
    breakpoints.set("panel", wanted, session);
  },
};
