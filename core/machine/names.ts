import { registerName } from "../isa/registers";
import type { Program } from "./program";

const SAMPLED_WORDS = 500;

function oncePerProgram<T>(find: (program: Program) => T): (program: Program) => T {
  const found = new WeakMap<Program, T>();
  return (program) => {
    const value = found.get(program) ?? find(program);
    found.set(program, value);
    return value;
  };
}

/** Whether the program mostly writes `$t0`, not `$8`. Everything that names a register follows it. */
export const usesRegisterNames = oncePerProgram(({ text, isImage, machine }) => {
  if (isImage) return machine.traits.namesRegisters;
  const sample = text.flatMap(({ origins }) => origins.slice(0, SAMPLED_WORDS).map((origin) => origin.text)).join(" ");
  const count = (pattern: RegExp): number => sample.match(pattern)?.length ?? 0;
  return count(/\$[a-z]/gi) > count(/\$[1-9]/g);
});

export function registerNameIn(program: Program, register: number): string {
  return registerName(register, usesRegisterNames(program));
}

/** The first label of each address in the code. */
export const codeLabels = oncePerProgram((program): ReadonlyMap<number, string> => {
  const labels = [...program.labels.values()].filter(({ segment }) => segment === "text");
  return new Map(labels.toReversed().map(({ address, name }) => [address, name]));
});

/** A built-in's name as it is; a machine file's without its folder and its ending. */
export function shortMachineName(name: string): string {
  return name.replace(/^.*[\\/]|(\.machine)?\.json$/gi, "");
}
