const inline = (value: unknown): string => JSON.stringify(value, null, 1).replace(/\n */g, " ");

function block(value: object, spell: (part: unknown) => string, indent: string): string {
  const given = Object.entries(value).filter(([, part]) => part !== undefined);
  return `{\n${given.map(([key, part]) => `${indent}  ${JSON.stringify(key)}: ${spell(part)}`).join(",\n")}\n${indent}}`;
}

/** JSON for people to edit: each key of the first two levels has one line. */
export function spellJson(value: object): string {
  const isBlock = (part: unknown): part is object => typeof part === "object" && part !== null && !Array.isArray(part);
  return `${block(value, (part) => (isBlock(part) ? block(part, inline, "  ") : inline(part)), "")}\n`;
}
