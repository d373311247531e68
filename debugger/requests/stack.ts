import type { DebugProtocol } from "@vscode/debugprotocol";
import { hex32 } from "../../core/base/bits";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { callStack } from "../../core/debug/call-stack";
import { describeEnding } from "../../core/sim/inspect/endings";
import { THREAD_ID } from "../client";
import type { Handlers } from "../context";
import { fileName } from "../sources";

export const stackRequests: Handlers = {
  threads: ({ launched }) => ({
    threads: [{ id: THREAD_ID, name: fileName(launched?.cpu.program.machine.name ?? "CPU") }],
  }),

  stackTrace({ session }, { startFrame = 0, levels }: DebugProtocol.StackTraceArguments) {
    const { cpu, sources, debuggee } = session;
    const frames = callStack(cpu, sources.map, debuggee.moves.level, debuggee.runControl.isOver);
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

  exceptionInfo({ session: { cpu } }) {
    if (cpu.ending?.stop !== "fault") throw new InputError(t("The program has not faulted."));
    return {
      exceptionId: t("Fault in cycle {0}", cpu.cycle),
      description: describeEnding(cpu.ending),
      breakMode: "always",
    };
  },

  source({ session: { sources, launch } }, { source, sourceReference }: DebugProtocol.SourceArguments) {
    const isListing = sourceReference || source?.sourceReference;
    return { content: isListing && sources.listing ? sources.listing.text : launch.files.read(source?.path ?? "") };
  },
};
