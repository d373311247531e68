/** `GPR[…]` in a `does`: a register that only a value tells. A hazard unit has to know which ones it might be. */
import { maskOf } from "../base/bits";
import type { Expression } from "../expression/tree";

/** Stands for `GPR[…]` where a register is named, as `rd` and `$31` are. */
export const CHOSEN = "GPR";

/** The names for the number in a register field, with that field. */
export const REGISTER_NUMBERS: ReadonlyMap<string, "rs" | "rt" | "rd"> = new Map(
  (["rs", "rt", "rd"] as const).map((field) => [`${field}_number`, field]),
);

/** Where the fields that a `does` names begin in the word. */
const LOWEST_BITS = new Map(Object.entries({ rs_number: 21, rt_number: 16, rd_number: 11, sa: 6, imm: 0 }));

const ALL = Array.from({ length: 32 }, (_, register) => register);

/** The values that the low five bits of `number` can have. Without `word`, in any word of its instruction. */
export function possibleRegisters(number: Expression, word?: number): number[] {
  const of = (part: Expression): number[] => possibleRegisters(part, word);
  switch (number.kind) {
    case "number":
      return [number.value & 31];
    case "name": {
      const lsb = LOWEST_BITS.get(number.name);
      return word === undefined || lsb === undefined ? ALL : [(word >>> lsb) & 31];
    }
    case "choice":
      return [...new Set([...of(number.yes), ...of(number.no)])];
    case "slice":
      return ALL.filter((register) => register <= maskOf(Math.min(5, number.msb - number.lsb + 1)));
    case "binary": {
      const operation = LOW_BIT_OPERATIONS.get(number.operator);
      if (!operation) return ALL;
      const rights = of(number.right);
      return [...new Set(of(number.left).flatMap((left) => rights.map((right) => operation(left, right) & 31)))];
    }
    default:
      return ALL;
  }
}

/** Those whose low bits depend only on their operands' low bits. */
const LOW_BIT_OPERATIONS = new Map<string, (a: number, b: number) => number>([
  ["+", (a, b) => a + b],
  ["-", (a, b) => a - b],
  ["&", (a, b) => a & b],
  ["|", (a, b) => a | b],
  ["^", (a, b) => a ^ b],
  ["<<", (a, b) => a << b],
]);
