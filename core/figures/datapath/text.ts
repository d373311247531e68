/** Text is measured from tables, as the same layout must serve a saved file, where there is no browser to ask. */

const SANS = "Arial, Helvetica, 'Liberation Sans', sans-serif";
const MONO = "Consolas, Menlo, 'Liberation Mono', monospace";

export const FONTS = {
  title: { family: SANS, size: 12, isBold: true },
  name: { family: SANS, size: 11, isBold: true },
  plain: { family: SANS, size: 11.5, isBold: false },
  label: { family: SANS, size: 10.5, isBold: false },
  value: { family: MONO, size: 11.5, isBold: false },
} as const;

export type Font = keyof typeof FONTS;

/** Arial's advances in ems, rounded up into classes. */
const ADVANCES: readonly [RegExp, number][] = [
  [/[ijl']/, 0.23],
  [/[ ftI.,:;![\]/|]/, 0.28],
  [/[r(){}-]/, 0.34],
  [/[cksvxyzJ]/, 0.5],
  [/[a-ln-uL\d_$#?]/, 0.56],
  [/[=+<>FTZ]/, 0.61],
  [/[ABEKPSVXY&]/, 0.67],
  [/[CDHNRUw]/, 0.73],
  [/[GOQmM]/, 0.84],
];

const knownAdvances = new Map<string, number>();

function advanceOf(character: string, { family, isBold }: (typeof FONTS)[Font]): number {
  if (character > "~") return 1;
  if (family === MONO) return 0.605;
  const advance = knownAdvances.get(character) ?? ADVANCES.find(([some]) => some.test(character))?.[1] ?? 1;
  knownAdvances.set(character, advance);
  return advance + (isBold ? 0.04 : 0);
}

export function textWidth(text: string, font: Font): number {
  return [...text].reduce((sum, character) => sum + advanceOf(character, FONTS[font]), 0) * FONTS[font].size;
}

function fittingStart(text: string, font: Font, room: number): string {
  let start = "";
  for (const character of text) {
    if (textWidth(start + character, font) > room) break;
    start += character;
  }
  return start;
}

export function clip(text: string, font: Font, room: number): string {
  return textWidth(text, font) <= room ? text : `${fittingStart(text, font, room - textWidth("…", font))}…`;
}

/** Breaks at a space, or anywhere in a long run with none, as Chinese is. */
export function wrap(text: string, font: Font, room: number): string[] {
  const start = fittingStart(text, font, room);
  if (start === text) return [text];
  const space = start.lastIndexOf(" ");
  const end = space > start.length / 2 ? space : start.length;
  return [text.slice(0, end), ...wrap(text.slice(end).trimStart(), font, room)];
}
