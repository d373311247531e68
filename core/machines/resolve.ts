import { InputError } from "../diagnostics";
import type { Files } from "../files";
import { BUILT_INS } from "./built-ins";
import type { Machine } from "./machine";

export function builtInMachine(name: string): Machine {
  const builtIn = BUILT_INS[name];
  if (!builtIn || !("hardware" in builtIn)) throw new InputError(`There is no machine ${name}.`);
  const defaults = { delaySlot: false, forwarding: false, bigEndian: false, branchBase: 4 } as const;
  return { name, builtIn: name, description: builtIn.description, ...defaults, ...builtIn.hardware() };
}

/** A built-in, or a machine file relative to the file `from`. Throws an InputError, with diagnostics for a bad file. */
export function resolveMachine(name: string, from: string, files: Files): Machine {
  return builtInMachine(name.endsWith(".json") ? files.resolve(from, name) : name);
}
