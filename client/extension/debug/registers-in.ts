import { registerIndex } from "../../../core/isa/registers";

/** A string, a character, a comment or a register. A `#` straight before a number is the lab's mark for one. */
const TOKEN = /"(?:\\.|[^"\\])*"?|'(?:\\.|[^'\\])'|(?:#(?![-+(\d])|;|\/\/).*|(?<![\w.])\$\w+/g;

/** The registers that a line of assembly names, once each and as it spells them. $zero says nothing, so it is left out. */
export function registersIn(line: string): string[] {
  const tokens = (line.match(TOKEN) ?? []).filter((token) => token.startsWith("$") && registerIndex(token));
  return [...new Map(tokens.map((token) => [registerIndex(token), token])).values()];
}
