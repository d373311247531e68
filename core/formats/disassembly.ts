import { dialectOf } from "../assembler/dialects/dialects";
import { RENAMED } from "../assembler/dialects/local-names";
import { Vocabulary } from "../assembler/encode/forms";
import { hex, hex32 } from "../base/bits";
import { padToWidth } from "../base/text";
import { disassemble, targetOf } from "../machine/disassemble";
import type { Machine } from "../machine/machine";
import { wordAt, type Program, type TextSegment } from "../machine/program";
import { imageOptionsText } from "./image-machine";

const INDENT = " ".repeat(8);
const BYTES_A_LINE = 16;

/** The program's own text labels, and an invented one for each other word that a branch or jump goes to. */
function labelsOf(program: Program): Map<number, string> {
  const { machine, text, entry } = program;
  const labels = new Map<number, string>();
  for (const { name, address, segment } of program.labels.values()) {
    if (segment === "text" && !name.includes(RENAMED) && !labels.has(address) && wordAt(program, address) !== undefined)
      labels.set(address, name);
  }
  if (program.labels.get("main")?.address === entry && labels.has(entry)) labels.set(entry, "main");
  for (const { address, words } of text) {
    words.forEach((word, index) => {
      const target = targetOf(machine, word, address + 4 * index);
      if (target === undefined || labels.has(target) || wordAt(program, target) === undefined) return;
      let name = `L_${hex(target, 4)}`;
      while (program.labels.has(name)) name += "_";
      labels.set(target, name);
    });
  }
  return labels;
}

/** False where the dialect would read the instruction's text as something else. */
function isWritable(machine: Machine, word: number, address: number, labels: ReadonlyMap<number, string>): boolean {
  if (dialectOf(machine).hasListings) return true;
  const instruction = machine.isa.decodeExactly(word);
  const target = targetOf(machine, word, address);
  const forms = instruction && Vocabulary.of(machine).find(instruction.name)?.forms;
  return (target === undefined || labels.has(target)) && forms?.[0].instruction === instruction;
}

function textLines(
  { machine }: Program,
  { address, words, kernel }: TextSegment,
  labels: ReadonlyMap<number, string>,
): string[] {
  const options = { labelAt: (target: number) => labels.get(target), namedRegisters: machine.traits.namesRegisters };
  const lines = [
    kernel ? `.ktext ${hex32(address)}` : address === machine.memory.text.base ? ".text" : `.text ${hex32(address)}`,
  ];
  words.forEach((word, index) => {
    const at = address + 4 * index;
    if (labels.has(at)) lines.push(`${labels.get(at)}:`);
    const text = isWritable(machine, word, at, labels)
      ? disassemble(machine, word, at, options)
      : `.word ${hex32(word)}`;
    lines.push(`${INDENT}${padToWidth(text, 31)} # ${hex32(at)}: ${hex(word)}`);
  });
  return lines;
}

function dataLines(address: number, bytes: Uint8Array): string[] {
  const lines = [`.data ${hex32(address)}`];
  for (let at = 0; at < bytes.length;) {
    let end = at;
    while (bytes[end] === 0) end++;
    const isGap = end - at >= BYTES_A_LINE;
    const row = Array.from(bytes.subarray(at, at + BYTES_A_LINE), (byte) => `0x${hex(byte, 2)}`);
    lines.push(INDENT + (isGap ? `.space ${end - at}` : `.byte ${row.join(", ")}`));
    at = isGap ? end : at + BYTES_A_LINE;
  }
  return lines;
}

/** Assembly that gives the same words and data again. */
export function disassembleProgram(program: Program): string {
  const labels = labelsOf(program);
  const options = imageOptionsText(program.machine);
  return [
    `# machine: ${program.machine.name}`,
    ...(options ? [`# machine-options: ${options}`] : []),
    // No word is to be moved into a delay slot.
    ...(dialectOf(program.machine).fillsDelaySlots ? [".set noreorder"] : []),
    ...(labels.get(program.entry) === "main" ? [".globl main"] : []),
    ...program.text.flatMap((segment) => textLines(program, segment, labels)),
    ...program.data.flatMap(({ address, bytes }) => dataLines(address, bytes)),
    "",
  ].join("\n");
}
