import type { Position, SignatureHelp, SignatureInformation } from "vscode-languageserver";
import { slotName } from "../core/assembler/checks/advice";
import { Vocabulary } from "../core/assembler/encode/forms";
import { t } from "../core/base/l10n";
import type { Analysis } from "./analysis";
import { couldFill, cursorAt } from "./cursor";

function signature(
  opening: string,
  names: readonly string[],
  closing: string,
  documentation?: string,
): SignatureInformation {
  let at = opening.length;
  const parameters = names.map(({ length }) => {
    const label: [number, number] = [at, at + length];
    at += length + 2;
    return { label };
  });
  return { label: opening + names.join(", ") + closing, parameters, documentation };
}

export function signatureHelp(analysis: Analysis, position: Position): SignatureHelp | undefined {
  const cursor = cursorAt(analysis, position);
  if (!cursor?.head) return undefined;
  const { head, before, word } = cursor;
  const macros = (analysis.assembly?.macros.get(head.text) ?? []).map(({ parameters }) => ({
    shown: signature(
      `${head.text}(`,
      parameters.map(({ text }) => text),
      ")",
    ),
    fits: parameters.length > before.length,
  }));
  const mnemonic = Vocabulary.of(analysis.machine).find(head.text);
  const typed = word?.kind === "register" || word?.kind === "integer" ? [...before, [word]] : before;
  const forms = (mnemonic?.forms ?? []).map((form) => ({
    shown: signature(
      `${mnemonic?.name} `,
      form.slots.map((slot) => slotName(slot, form)),
      "",
      t(mnemonic?.description ?? ""),
    ),
    fits:
      form.slots.length > before.length &&
      (cursor.inBrackets || typed.every((operand, index) => couldFill(form.slots[index].accepts, operand))),
  }));
  const all = [...macros, ...forms].filter(({ shown }) => shown.parameters?.length);
  const signatures = [...new Map(all.map(({ shown }) => [shown.label, shown])).values()];
  const best = all.find(({ fits }) => fits)?.shown.label;
  if (best === undefined) return undefined;
  return {
    signatures,
    activeSignature: signatures.findIndex(({ label }) => label === best),
    activeParameter: before.length,
  };
}
