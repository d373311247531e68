import { t } from "../base/l10n";
import { disassemble } from "../machine/disassemble";
import { codeLabels, usesRegisterNames } from "../machine/names";
import { originAt, wordAt, type Program } from "../machine/program";
import type { FetchedInstruction } from "../sim/inspect/description";

export interface InstructionView {
  readonly pc: number;
  readonly word: number;
  /** Its disassembly. */
  readonly text: string;
  /** Absent for a word outside the program, for an image, and for a line that has been edited. `line` counts from 1. */
  readonly source?: { readonly path: string; readonly line: number };
}

/** A word as assembly, with the program's own labels and its spelling of registers. */
export function instructionText(program: Program, word: number, address: number): string {
  const labels = codeLabels(program);
  const options = { namedRegisters: usesRegisterNames(program), labelAt: (target: number) => labels.get(target) };
  return disassemble(program.machine, word, address, options);
}

export function instructionView(
  program: Program,
  { pc, address, word }: Omit<FetchedInstruction, "serial">,
): InstructionView {
  const span = program.isImage ? undefined : originAt(program, address)?.span;
  const source = span && { path: span.file, line: span.line };
  const isEmpty = program.machine.traits.emptyRom === "nothing" && wordAt(program, address) === undefined;
  const text = isEmpty ? t("(no instruction)") : instructionText(program, word, pc);
  return { pc: pc >>> 0, word: word >>> 0, text, source };
}
