/** What the figures share. They are Preact elements, so that one drawing serves a page and a file. */
import type { JSX } from "preact";
import { renderToString } from "preact-render-to-string";

/** Never empty: that would be written as an attribute with no value, which XML forbids. */
export function classes(...names: (string | false | undefined)[]): string | undefined {
  return names.filter(Boolean).join(" ") || undefined;
}

/** At most four characters, so that a column stays narrow millions of cycles in. */
export function shortCycle(cycle: number): string {
  return cycle < 10_000 ? String(cycle) : `…${String(cycle).slice(-3)}`;
}

export function svgFile(svg: JSX.Element): string {
  // XML has no way to write most control characters, or half a surrogate pair.
  const text = renderToString(svg).replace(/[^\P{Cc}\n]|[\p{Cs}\ufffe\uffff]/gu, " ");
  return `<?xml version="1.0" encoding="UTF-8"?>\n${text}\n`;
}
