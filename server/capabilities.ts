/** Features answer in the richest form that LSP has. These make the plainer one, for a client that has not said it can take that. */
import {
  MarkupKind,
  type ClientCapabilities,
  type CodeAction,
  type Command,
  type CompletionItem,
  type DocumentSymbol,
  type MarkupContent,
  type SignatureHelp,
  type SymbolInformation,
} from "vscode-languageserver";
import { withoutMarkdown } from "./markdown";

type Client = ClientCapabilities["textDocument"];

/** Its one argument is a WorkspaceEdit. */
export const APPLY_EDIT = "mips-lab.applyEdit";

/** A client that names no format gets Markdown, which the protocol has always allowed. */
export function markupFor(formats: readonly string[] | undefined, content: MarkupContent): MarkupContent {
  if (!formats || formats.includes(MarkupKind.Markdown)) return content;
  return { kind: MarkupKind.PlainText, value: withoutMarkdown(content.value) };
}

export function completionFor(
  client: Client,
  { labelDetails, documentation, ...item }: CompletionItem,
): CompletionItem {
  const { labelDetailsSupport, documentationFormat } = client?.completion?.completionItem ?? {};
  const detail = [labelDetails?.detail?.trim(), labelDetails?.description].filter(Boolean).join("  ") || undefined;
  return {
    ...(labelDetailsSupport ? { labelDetails } : { detail }),
    ...item,
    documentation: typeof documentation === "object" ? markupFor(documentationFormat, documentation) : documentation,
  };
}

export function symbolsFor(
  client: Client,
  uri: string,
  symbols: DocumentSymbol[],
): DocumentSymbol[] | SymbolInformation[] {
  const flat = (list: readonly DocumentSymbol[], containerName?: string): SymbolInformation[] =>
    list.flatMap(({ name, kind, range, children = [] }) => [
      { name, kind, location: { uri, range }, containerName },
      ...flat(children, name),
    ]);
  return client?.documentSymbol?.hierarchicalDocumentSymbolSupport ? symbols : flat(symbols);
}

export function actionsFor(client: Client, actions: CodeAction[]): CodeAction[] | Command[] {
  if (client?.codeAction?.codeActionLiteralSupport) return actions;
  return actions.map(({ title, edit }) => ({ title, command: APPLY_EDIT, arguments: [edit] }));
}

export function signaturesFor(client: Client, help: SignatureHelp | undefined): SignatureHelp | undefined {
  if (!help || client?.signatureHelp?.signatureInformation?.parameterInformation?.labelOffsetSupport) return help;
  const signatures = help.signatures.map((signature) => ({
    ...signature,
    parameters: signature.parameters?.map(({ label }) => ({
      label: typeof label === "string" ? label : signature.label.slice(...label),
    })),
  }));
  return { ...help, signatures };
}
