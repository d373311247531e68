import type { DebugProtocol } from "@vscode/debugprotocol";
import { hex32 } from "../../core/base/bits";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { editOf } from "../../core/debug/edits";
import { findItem, inParts, type Item } from "../../core/view/items";
import type { CustomRequests } from "../../core/view/protocol";
import { RADIXES, type Radix } from "../../core/view/radix";
import { scopesOf } from "../../core/view/scopes";
import type { Handlers } from "../context";
import type { Session } from "../session";

/** For a client that asks for a whole array at once. */
const LONGEST_PAGE = 10_000;

export function radixFor(session: Session, format?: DebugProtocol.ValueFormat): Radix {
  if (format?.hex === undefined) return session.radix;
  return format.hex ? "hex" : session.radix === "hex" ? "signed" : session.radix;
}

export function toVariable({ references, launch }: Session, item: Item): DebugProtocol.Variable {
  const { name, value, type, expression, folder, pointsTo } = item;
  return {
    name,
    value,
    type,
    evaluateName: expression,
    variablesReference: references.of(folder),
    indexedVariables: folder?.length,
    memoryReference: pointsTo === undefined ? undefined : hex32(pointsTo),
    presentationHint: (item.storage ?? item.isPc) && !folder && !launch.own ? undefined : { attributes: ["readOnly"] },
  };
}

export function assign(session: Session, { storage, isFloat, isPc }: Partial<Item>, text: string): void {
  if (isPc) return session.setPc(session.debuggee.scope.compile(text)());
  if (!storage) throw new InputError(t("Only a register, a word, a halfword or a byte can be changed."));
  const edit = editOf(session.cpu, session.debuggee.scope, storage, text, isFloat);
  session.edit(edit, storage);
}

export const variableRequests: Handlers = {
  scopes: ({ session }, { frameId }: DebugProtocol.ScopesArguments) => ({
    scopes: scopesOf(session.cpu, session.unitOf(frameId)).map(({ name, folder }): DebugProtocol.Scope => ({
      name,
      variablesReference: session.references.of(folder),
      presentationHint: name === t("Registers") ? "registers" : undefined,
      expensive: false,
    })),
  }),

  variables({ session }, { variablesReference, filter, start = 0, count, format }: DebugProtocol.VariablesArguments) {
    const folder = session.references.folder(variablesReference);
    if (filter && (filter === "indexed") !== (folder.length !== undefined)) return { variables: [] };
    const isTooLong = !count && start === 0 && (folder.length ?? 0) > LONGEST_PAGE;
    const items = isTooLong
      ? inParts(folder, folder.length ?? 0, LONGEST_PAGE)
      : folder.items(radixFor(session, format), start, start + Math.min(count || Infinity, LONGEST_PAGE));
    return { variables: items.map((item) => toVariable(session, item)) };
  },

  setVariable({ session }, { variablesReference, name, value, format }: DebugProtocol.SetVariableArguments) {
    const find = (): Item | undefined =>
      findItem(session.references.folder(variablesReference), name, radixFor(session, format));
    assign(session, find() ?? {}, value);
    return { value: find()?.value ?? value };
  },

  "mips-lab/setRadix"({ session, client }, { radix }: CustomRequests["mips-lab/setRadix"]) {
    if (!RADIXES.includes(radix)) throw new InputError(t("The radix must be one of: {0}.", RADIXES.join(", ")));
    session.radix = radix;
    client.send("invalidated", { areas: ["variables"] });
  },
};
