/** Questions about the user's own Verilog: the values on its lines, and why a value is what it is. */
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { unitPathOf } from "../../core/cosim/hierarchy";
import { firstLineOf, instancesIn, signalsByLine } from "../../core/cosim/line-values";
import type { Cosimulation } from "../../core/cosim/open";
import type { WhyChain } from "../../core/cosim/why/chain";
import type { Moves } from "../../core/debug/moves";
import type { Stop } from "../../core/debug/run-control";
import type { Work } from "../../core/debug/timeline";
import { resultsTable } from "../../core/formats/export";
import { isBus } from "../../core/sim/inspect/signals";
import type { CustomRequests } from "../../core/view/protocol";
import type { LineValues, Queries } from "../../core/view/queries";
import { whoseCpu } from "../../core/view/whose-cpu";
import { stoppedSession, type Context, type Handlers } from "../context";
import type { Session } from "../session";
import { announcedMove } from "./moves";

function ownOf({ launch: { own }, why }: Session): { own: Cosimulation; why: WhyChain } {
  if (!own || !why) throw new InputError(t("The model is running, not your Verilog. Start with Debug on My CPU."));
  return { own, why };
}

function goToLink(context: Context, link: number, line?: number): void {
  const { cycle, place } = ownOf(context.session).why.visit(link, line);
  announcedMove(context, "other", function* (moves: Moves): Work<Stop> {
    yield* moves.toCycle(cycle);
    return { reason: "goto", place };
  });
}

export function askWhy(context: Context, { expression = "", source }: CustomRequests["mips-lab/why"]): void {
  const session = stoppedSession(context);
  const { own, why } = ownOf(session);
  if (typeof expression !== "string") throw new InputError(t("Write it as {0}.", "{ expression }"));
  const [text, scope] = [expression.trim(), session.scopeOf(undefined, source)];
  if (text === "") {
    why.askAboutDifference();
    return goToLink(context, 0);
  }
  const field = scope.net(text) ? undefined : scope.signal(text);
  const path = scope.net(text)?.name ?? (field && (isBus(field) ? field.name : field.path));
  const bits = path === undefined ? undefined : own.description.hierarchy.net(path)?.bits;
  const pc = scope.isPc(text) ? own.cpu.map.stages[0].pc : undefined;
  const storage = bits || pc ? undefined : scope.storage(text);
  if (bits) why.askAboutBits(bits);
  else if (pc) why.askAboutBits({ ...pc, entry: 0 });
  else if (storage) why.askAboutStorage(storage);
  else throw new InputError(t("{0} is no signal of your CPU, no register and no word of memory.", text));
  session.sendSnapshot(false);
}

function lineValues(session: Session, path: string): LineValues {
  const { own } = ownOf(session);
  const { rig } = own.cpu;
  const { sources, verilogPlace } = session;
  const instances = instancesIn(rig, (file) => sources.isSameFile(file, path), verilogPlace?.unit);
  const lines = instances.flatMap((instance) => {
    const file = instance.module.name.file.path;
    const signals = signalsByLine(rig, instance);
    const first = firstLineOf(instance);
    if (instance.others > 0 && !signals.has(first)) signals.set(first, new Set());
    return [...signals].flatMap(([written, all]) => {
      const line = sources.lineNow({ file, line: written });
      const values = [...all].map((signal) => {
        const net = own.description.hierarchy.netOf(signal);
        return { name: signal.name, path: net.name, value: net.digits() };
      });
      const unit = instance.others > 0 && written === first ? unitPathOf(instance.place) : undefined;
      return line === undefined ? [] : { line, unit, values };
    });
  });
  return { lines };
}

export const verilogRequests: Handlers = {
  "mips-lab/why": askWhy,

  "mips-lab/whyGoTo"(context, { link, line, operand }: CustomRequests["mips-lab/whyGoTo"]) {
    if (operand === undefined) return goToLink(context, link, line);
    ownOf(stoppedSession(context)).why.follow(link, operand);
    goToLink(context, link + 1);
  },

  "mips-lab/results"(context, { format }: Queries["mips-lab/results"]["args"]) {
    const session = stoppedSession(context);
    const { cpu } = ownOf(session).own;
    return cpu.aside(() => {
      cpu.restore(session.debuggee.timeline.checkpoints.first.checkpoint);
      return { text: resultsTable(cpu, whoseCpu(cpu), format) };
    });
  },

  "mips-lab/lineValues": (context, { path }: { path: string }) =>
    lineValues(stoppedSession(context), context.client.pathOf(String(path))),
};
