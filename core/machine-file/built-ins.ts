import type { BuiltIn } from "../sim/models/cpu-model";
import { MODELS } from "../sim/models/registry";

/** Every built-in machine by name, with the key of its CPU. */
export const BUILT_INS: Readonly<Record<string, BuiltIn & { readonly model: string }>> = Object.fromEntries(
  Object.entries(MODELS).flatMap(([model, { machines }]) =>
    Object.entries(machines).map(([name, builtIn]) => [name, { ...builtIn, model }]),
  ),
);

export const DEFAULT_MACHINE = "mips32";
