import type { DebugProtocol } from "@vscode/debugprotocol";
import { InputError } from "../../core/base/diagnostics";
import { msg, t } from "../../core/base/l10n";
import { inspect } from "../../core/view/inspect";
import type { Item } from "../../core/view/items";
import type { Context, Handlers } from "../context";
import type { Session } from "../session";
import { feed, retype } from "./input";
import { raiseInterrupt } from "./interrupts";
import { goToCycle, goToDifference, goToLastWriter } from "./moves";
import { assign, radixFor, toVariable } from "./variables";
import { askWhy } from "./verilog";

interface Command {
  readonly description: string;
  /** While the program waits for input, every other line is input. */
  readonly feedsInput?: true;
  run(context: Context, argument: string): void;
}

const COMMANDS = new Map<string, Command>([
  [
    ":cycle",
    {
      description: msg("Go to the cycle with this number"),
      run: (context, text) => goToCycle(context, { cycle: context.session.debuggee.scope.compile(text)() }),
    },
  ],
  [
    ":writer",
    {
      description: msg("Go to the last write to this register or word"),
      run: (context, expression) => goToLastWriter(context, { expression }),
    },
  ],
  [":difference", { description: msg("Go to the first difference from the model"), run: goToDifference }],
  [
    ":why",
    {
      description: msg("Show why this signal, register or word has its value"),
      run: (context, expression) => askWhy(context, { expression }),
    },
  ],
  [":interrupt", { description: msg("Raise the external interrupt"), run: raiseInterrupt }],
  [
    ":input",
    {
      description: msg("Give the program the rest of this line as input"),
      feedsInput: true,
      run: ({ session }, text) => feed(session, text),
    },
  ],
  [
    ":retype",
    {
      description: msg("Go back, and type the last line of input again"),
      feedsInput: true,
      run: (context) => retype(context, {}),
    },
  ],
  [
    ":eof",
    { description: msg("End the program's input"), feedsInput: true, run: ({ session }) => feed(session, undefined) },
  ],
]);

const NO_RESULT = { result: "", variablesReference: 0 };

function assignTo(session: Session, target: string, value: string, format?: DebugProtocol.ValueFormat): Item {
  const look = (): Item => inspect(session.cpu, session.debuggee.scope, target, radixFor(session, format));
  assign(session, look(), value);
  return look();
}

/** The result of a line that is not a plain expression: input, a command or an assignment. */
function consoleLine(context: Context, line: string): Item | "done" | undefined {
  const { session } = context;
  const [, word, argument = ""] = /^\s*(:\w*)(?: (.*))?$/s.exec(line) ?? [];
  const command = COMMANDS.get(word);
  session.console.echoed();
  if (session.isWaitingForInput && !command?.feedsInput) feed(session, line);
  else if (command) command.run(context, argument);
  else if (word)
    throw new InputError(t("The commands are {0}. Anything else is an expression.", [...COMMANDS.keys()].join(", ")));
  else {
    const [, target, value] = /^([^=]*[^=!<>])=(?!=)(.*)$/s.exec(line) ?? [];
    return target === undefined || target.endsWith("'") ? undefined : assignTo(session, target, value);
  }
  return "done";
}

export const evaluateRequests: Handlers = {
  evaluate(context, { expression, context: where, format, frameId, source, line }: DebugProtocol.EvaluateArguments) {
    const { session, client } = context;
    const hovered =
      source?.path && line !== undefined ? { path: source.path, line: line + client.lineShift } : undefined;
    const special = where === "repl" ? consoleLine(context, expression) : undefined;
    if (special === "done") return NO_RESULT;
    const item =
      special ?? inspect(session.cpu, session.scopeOf(frameId, hovered), expression, radixFor(session, format));
    const { value, type, variablesReference, indexedVariables, memoryReference } = toVariable(session, item);
    const result = where === "clipboard" ? value.replace(/^(\S+) \(.*\)$/, "$1") : value;
    return { result, type, variablesReference, indexedVariables, memoryReference };
  },

  setExpression: ({ session }, { expression, value, format }: DebugProtocol.SetExpressionArguments) => ({
    value: assignTo(session, expression, value, format).value,
  }),

  completions({ session, client }, { text, column, line }: DebugProtocol.CompletionsArguments) {
    // Accepting a suggestion with Enter must not spoil a line of input.
    if (session.isWaitingForInput) return { targets: [] };
    const typed = (text.split(/\r?\n/)[line === undefined ? 0 : line + client.lineShift - 1] ?? "").slice(
      0,
      column + client.columnShift - 1,
    );
    const word = /^:\w*$|[\w$.\u0080-\uffff]*$/.exec(typed)?.[0] ?? "";
    const candidates: DebugProtocol.CompletionItem[] = word.startsWith(":")
      ? [...COMMANDS].map(([label, { description }]) => ({ label, type: "keyword", detail: t(description) }))
      : [
          ...session.debuggee.scope.names().map((label) => ({ label, type: "variable" as const })),
          ...["mem32", "mem16", "mem8", "signed"].map((label) => ({ label, type: "function" as const })),
        ];
    const fits = ({ label }: DebugProtocol.CompletionItem): boolean =>
      label.toLowerCase().startsWith(word.toLowerCase());
    const start = typed.length - word.length + 1 - client.columnShift;
    return { targets: candidates.filter(fits).map((item) => ({ ...item, start, length: word.length })) };
  },
};
