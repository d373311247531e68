import { disassemble } from "../machine/disassemble";
import { codeLabels, usesRegisterNames } from "../machine/names";
import { originAt, type Program } from "../machine/program";
import type { FetchedInstruction } from "../sim/inspect/description";
import type { InstructionView } from "./snapshot";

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
  return { pc: pc >>> 0, word: word >>> 0, text: instructionText(program, word, pc), source };
}
