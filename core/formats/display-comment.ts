/** Reads the comment in which a program written for MARS tells its user how to set up the Bitmap Display. */
import { splitLines } from "../base/text";
import type { BitmapDesign } from "../machine/parts";

/** MARS's own list of bases, by the words that stand beside each. */
const NAMED_BASES: readonly (readonly [RegExp, number])[] = [
  [/\$gp|global pointer/, 0x10008000],
  [/heap/, 0x10040000],
  [/static/, 0x10010000],
  [/global/, 0x10000000],
  [/memory map/, 0xffff0000],
];

const SIZE = /\b(unit|pixel|display|screen|bitmap)?\s?\b(width|height)\b[^\d,;]{0,24}(\d+)/g;
const BOTH_SIZES = /\b(unit|pixel|display|screen)\b[^\d,;]{0,32}(\d+) ?[x×] ?(\d+)/g;
const BASE = /(?:\bbase\s+add?ress?|\bdisplay base|^\W*(?:address|base))\b(.{0,60})/;
const LONGEST_COMMENT = 300;

function baseIn(comment: string): number | undefined {
  const said = BASE.exec(comment)?.[1] ?? "";
  const address = Number(/0x[0-9a-f]{8}\b/.exec(said)?.[0]);
  return address % 4 === 0 ? address : NAMED_BASES.find(([words]) => words.test(said))?.[1];
}

/** The first mention of each fact counts. Undefined unless there is enough to be sure that a display is meant. */
export function readDisplayComment(text: string): Partial<BitmapDesign> | undefined {
  const found: { -readonly [Key in keyof BitmapDesign]?: number } = {};
  const note = (thing: string | undefined, side: string, size: number): void => {
    const isUnit = thing === "unit" || thing === "pixel";
    const [least, most] = isUnit ? [1, 32] : [32, 1024];
    const key = isUnit ? (side === "width" ? "unit" : "unitHeight") : side === "width" ? "width" : "height";
    // A bare "width" could be that of anything, unless it follows the unit's.
    const isMeant = thing !== undefined || found.unit !== undefined;
    if (isMeant && size >= least && size <= most && (size & (size - 1)) === 0) found[key] ??= size;
  };
  for (const line of splitLines(text)) {
    const start = line.indexOf("#");
    if (start < 0) continue;
    const comment = line.slice(start, start + LONGEST_COMMENT).toLowerCase();
    for (const [, thing, side, size] of comment.matchAll(SIZE)) note(thing, side, Number(size));
    for (const [, thing, width, height] of comment.matchAll(BOTH_SIZES)) {
      note(thing, "width", Number(width));
      note(thing, "height", Number(height));
    }
    const base = baseIn(comment);
    if (base !== undefined) found.base ??= base;
  }
  const isSure = (found.unit ?? found.width) !== undefined && Object.keys(found).length >= 3;
  return isSure ? found : undefined;
}
