import { effectsOf, isCall } from "../../isa/effects";
import { targetOf } from "../../machine/disassemble";
import type { Program } from "../../machine/program";
import { dialectOf } from "../dialects/dialects";

/** The first word of user text; but the dialect's label, or in MARS a global `main` unless code before it calls it. Fixed hardware has no choice. */
export function entryOf({ machine, text, labels }: Program, mainIsGlobal: boolean): number {
  const { resetPc } = machine.memory;
  if (resetPc !== undefined) return resetPc;
  const user = text.filter(({ kernel }) => !kernel);
  const first = user[0]?.address ?? machine.memory.text.base;
  const { entryLabels } = dialectOf(machine);
  if (entryLabels.length > 0)
    return entryLabels.map((name) => labels.get(name)).find((label) => label?.segment === "text")?.address ?? first;
  const main = labels.get("main");
  if (!mainIsGlobal || main?.segment !== "text") return first;
  const calls = (word: number, address: number): boolean => {
    const instruction = targetOf(machine, word, address) === main.address && machine.isa.decodeExactly(word);
    return !!instruction && isCall(effectsOf(instruction));
  };
  const isCalled = user.some(({ address, words }) =>
    words.some((word, index) => address + 4 * index < main.address && calls(word, address + 4 * index)),
  );
  return isCalled ? first : main.address;
}
