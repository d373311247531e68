/** The `only` of a machine file: which instructions it keeps of the machine that it extends. */
import type { Node } from "jsonc-parser";
import { InstructionSet } from "../isa/instruction-set";
import type { Machine } from "../machine/machine";
import type { JsonDocument } from "./json-document";
import { checkInstruction, readInstructions } from "./lab";

export function keepOnly(document: JsonDocument, node: Node | undefined, base: Machine): Machine {
  if (!node || node.type === "null") return base;
  const names = readInstructions(document, node).map((name) => checkInstruction(document, name, base));
  const kept = base.isa.all.filter(({ name }) => names.includes(name));
  return { ...base, isa: new InstructionSet(kept, base.isa.rules) };
}
