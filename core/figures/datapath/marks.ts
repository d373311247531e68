/** What a drawing becomes for one cycle: shapes, lines and texts, with nothing left to work out. */
import type { Box, Point } from "./drawing";
import type { Font } from "./text";

/** How a mark is painted: a class of datapath.css, and a row of the palette in standalone.tsx. */
export type Look =
  | `${"unit" | "store" | "chip"}${"" | "-lit"}`
  | `${"chip" | "ink"}-${"stalled" | "flushed"}`
  | `${"wire" | "tip" | "ink"}${"" | "-lit" | "-control" | "-forward"}`
  | "ink-quiet"
  | "group"
  | "rule";

/** `owner` names the part or heading that a shape is, or that a text or rule lies within. */
interface Painted {
  readonly look: Look;
  readonly owner?: string;
}

export interface TextMark extends Painted {
  readonly kind: "text";
  readonly text: string;
  /** y is the middle of the line. */
  readonly at: Point;
  readonly anchor: "start" | "middle" | "end";
  readonly font: Font;
}

export type Mark =
  | TextMark
  | (Painted & { readonly kind: "rectangle"; readonly box: Box; readonly radius: number })
  | (Painted & { readonly kind: "polygon" | "line"; readonly points: readonly Point[] })
  | (Painted & { readonly kind: "dot"; readonly at: Point });

export interface Picture {
  readonly viewBox: Box;
  /** From back to front. */
  readonly marks: readonly Mark[];
}

type TextOptions = Partial<Pick<TextMark, "anchor" | "owner">>;

export function text(content: string, at: Point, font: Font, look: Look, options?: TextOptions): TextMark {
  return { kind: "text", text: content, at, font, look, anchor: "start", ...options };
}
