import { fileName } from "../../base/paths";
import { Reg } from "../../isa/registers";
import { runtimeOf } from "../../machine/dialects";
import type { Program } from "../../machine/program";
import type { Ram } from "./ram";

/** Puts argc, argv and their strings on the stack, with argc in $a0 and argv in $a1. */
export function passArguments(
  { machine, file, arguments: given = [] }: Program,
  ram: Ram,
  registers: Int32Array,
): void {
  const { stack, stackPointer } = machine.memory;
  const { startsAsC } = runtimeOf(machine);
  const words = startsAsC ? [fileName(file), ...given] : given;
  if (words.length === 0 || !stack || stackPointer === undefined) return;
  // As in MARS, the strings go down from the top word, and the stack starts lower only if they need its room.
  let top = stack.base + stack.size - 3;
  const addresses = words.map((word) => {
    const bytes = new TextEncoder().encode(`${word}\0`);
    ram.fill((top -= bytes.length), bytes);
    return top;
  });
  const list = [words.length, ...addresses, 0];
  const first = Math.min(stackPointer, top - (top % 4) - 4) + 4 - 4 * list.length;
  const start = startsAsC ? first - (first % 8) : first;
  list.forEach((value, index) => ram.poke(start + 4 * index, 4, value));
  registers[Reg.Sp] = start;
  registers[Reg.A0] = words.length;
  registers[Reg.A1] = start + 4;
  // The environment is an empty list.
  if (startsAsC) registers[Reg.A2] = start + 4 * (list.length - 1);
}
