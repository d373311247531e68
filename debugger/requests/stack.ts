import type { DebugProtocol } from "@vscode/debugprotocol";
import { hex32 } from "../../core/base/bits";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { fileName } from "../../core/base/paths";
import { callStack, type Frame } from "../../core/debug/call-stack";
import { describeException, exceptionName } from "../../core/debug/exceptions";
import { describeEnding } from "../../core/sim/inspect/endings";
import type { CustomRequests } from "../../core/view/protocol";
import { THREAD_ID } from "../client";
import type { Handlers } from "../context";
import type { Session } from "../session";

function framesOf({ cpu, sources, debuggee, verilogPlace: line }: Session): Frame[] {
  const frames = callStack(cpu, sources.map, debuggee.moves.level, debuggee.runControl.isOver);
  const unit = line && cpu.describe().design?.unit(line.unit);
  if (!unit) return frames;
  const name = unit.path ? `${unit.path} (${unit.module})` : (unit.module ?? "");
  return [{ name, address: frames[0].address, line }, ...frames];
}

function placeOfTop({ sources }: Session, [{ line }]: readonly Frame[]): string {
  return JSON.stringify(line ? sources.locate(line) : null);
}

export const stackRequests: Handlers = {
  threads: ({ launched }) => ({
    threads: [
      {
        id: THREAD_ID,
        name: launched?.cpu.describe().design?.title ?? fileName(launched?.cpu.program.machine.name ?? "CPU"),
      },
    ],
  }),

  stackTrace({ session }, { startFrame = 0, levels }: DebugProtocol.StackTraceArguments) {
    const { sources } = session;
    const frames = framesOf(session);
    session.shownTop = placeOfTop(session, frames);
    const stackFrames = frames
      .slice(startFrame, levels ? startFrame + levels : undefined)
      .map(({ name, address, line }, index): DebugProtocol.StackFrame => ({
        id: startFrame + index + 1,
        name,
        instructionPointerReference: hex32(address),
        ...(line ? sources.locate(line) : { line: 0, column: 0 }),
      }));
    return { stackFrames, totalFrames: frames.length };
  },

  exceptionInfo({ session: { cpu, exception } }) {
    if (exception) {
      const description = describeException(cpu.program, exception);
      return { exceptionId: exceptionName(exception), description, breakMode: "always" };
    }
    if (cpu.ending?.stop !== "fault") throw new InputError(t("The program has not faulted."));
    return {
      exceptionId: t("Fault in cycle {0}", cpu.cycle),
      description: describeEnding(cpu.ending),
      breakMode: "always",
    };
  },

  source: ({ session }, { source, sourceReference }: DebugProtocol.SourceArguments) => ({
    content: session.sources.textOf({ ...source, sourceReference: sourceReference || source?.sourceReference }),
  }),

  "mips-lab/documentChanged"({ session, client }, { path, text, refresh }: CustomRequests["mips-lab/documentChanged"]) {
    if (typeof path !== "string" || typeof text !== "string")
      throw new InputError(t("Write it as {0}.", "{ path, text }"));
    session.noticeEdits(path, text);
    if (refresh && session.isStopped && placeOfTop(session, framesOf(session)) !== session.shownTop)
      client.send("invalidated", { areas: ["stacks"] });
  },
};
