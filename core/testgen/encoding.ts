/** The words of a listing, without the assembler, which would take an eighth of a check's time. */
import { biasOf, FIELDS, placeField } from "../isa/instruction";
import { addressAt, endingAt, immediateOf, poolOf, registerIn, uniform, type Line, type Listing } from "./listing";
import type { Target } from "./target";

/** The same words that its source assembles to, from the target's origin. Undefined for a listing that is not in one piece, or has data. */
export function wordsOf(target: Target, listing: Listing): Uint32Array | undefined {
  const { machine } = target;
  const { lines, gap } = listing;
  if (gap || poolOf(target, listing).length > 0) return undefined;
  const wordOf = (line: Line, index: number): number => {
    if (!line.instruction) return 0;
    const { match, operands } = line.instruction;
    const labelled = addressAt(target, listing, line.label ?? lines.length);
    let word = match;
    for (const operand of operands) {
      const { kind, field } = operand;
      if (kind === "branch")
        word |= placeField(field, (labelled - addressAt(target, listing, index) - machine.branchBase) >> 2);
      else if (kind === "jump") word |= placeField(field, labelled >>> 2);
      else if (kind === "register") word |= placeField(field, registerIn(line, field.name));
      else if (kind === "number") word |= placeField(field, (line.sa ?? 0) + biasOf(operand, word));
      else
        word |=
          placeField(field, immediateOf(target, listing, line)) |
          (kind === "address" ? placeField(FIELDS.rs, line.rs ?? 0) : 0);
    }
    return word;
  };
  return new Uint32Array(lines.concat(endingAt(target, lines.length).map(uniform)).map(wordOf));
}
