import type { DebugProtocol } from "@vscode/debugprotocol";
import type { LaunchAttributes } from "../../core/view/protocol";
import { useLocale } from "../../host/locale";
import { platform } from "../../host/platform";
import { THREAD_ID } from "../client";
import type { Context, Handlers } from "../context";
import { prepareLaunch } from "../launch";
import { Session } from "../session";
import { exceptionFilters } from "./interrupts";

const CAPABILITIES: DebugProtocol.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsRestartRequest: true,
  supportsTerminateRequest: true,
  supportsConditionalBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsLogPoints: true,
  supportsFunctionBreakpoints: true,
  supportsInstructionBreakpoints: true,
  supportsDataBreakpoints: true,
  supportsDataBreakpointBytes: true,
  supportsStepBack: true,
  supportsGotoTargetsRequest: true,
  supportsSteppingGranularity: true,
  supportsExceptionInfoRequest: true,
  supportsExceptionFilterOptions: true,
  supportsDelayedStackTraceLoading: true,
  supportsEvaluateForHovers: true,
  supportsClipboardContext: true,
  supportsValueFormattingOptions: true,
  supportsSetVariable: true,
  supportsSetExpression: true,
  supportsCompletionsRequest: true,
  completionTriggerCharacters: ["$", ".", ":"],
  supportsReadMemoryRequest: true,
  supportsWriteMemoryRequest: true,
  supportsDisassembleRequest: true,
};

/** The old session goes on if the new program cannot be loaded. */
async function open(context: Context, attributes: LaunchAttributes): Promise<void> {
  const { client, breakpoints } = context;
  const launch = await prepareLaunch(client, attributes, context.launching.signal);
  context.close();
  context.launched = new Session(client, launch);
  for (const breakpoint of breakpoints.placeAll(context.launched))
    client.send("breakpoint", { reason: "changed", breakpoint });
}

export const lifecycleRequests: Handlers = {
  initialize({ client }, args: DebugProtocol.InitializeRequestArguments) {
    client.abilities = args;
    useLocale(args.locale ?? "en", platform);
    return { ...CAPABILITIES, exceptionBreakpointFilters: exceptionFilters() };
  },

  async launch(context, attributes: LaunchAttributes) {
    await open(context, attributes);
    context.client.send("initialized", undefined);
    if (context.isConfigured) context.session.start();
  },

  configurationDone(context) {
    context.isConfigured = true;
    context.launched?.start();
  },

  async restart(context, args: { arguments?: LaunchAttributes }) {
    const { launch, radix } = context.session;
    const { attributes } = launch;
    await open(context, { noDebug: attributes.noDebug, ...(args.arguments ?? attributes), radix });
    context.client.send("continued", { threadId: THREAD_ID, allThreadsContinued: true });
    context.session.start();
  },

  terminate(context) {
    const { launched, client } = context;
    context.launching = new AbortController();
    if (launched) launched.terminate();
    else client.send("terminated", undefined);
  },
};
