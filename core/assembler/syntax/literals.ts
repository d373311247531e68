const ESCAPES = new Map(Object.entries({ n: "\n", t: "\t", r: "\r", b: "\b", f: "\f", 0: "\0" }));

/** The value of `12`, `014`, `0xc`, `0CH`, `0b1100` or `1_2`; undefined for anything else. */
export function integerValue(written: string): number | undefined {
  if (/^(?:[1-9]\d*|0|0[xX][\da-fA-F]+)$/.test(written)) return Number(written);
  if (!/^\d/.test(written)) return undefined;
  const text = written.replaceAll("_", "").toLowerCase();
  if (/^[\da-f]+h$/.test(text)) return parseInt(text, 16);
  if (/^0[0-7]+$/.test(text)) return parseInt(text, 8);
  return /^(?:\d+|0x[\da-f]+|0b[01]+)$/.test(text) ? Number(text) : undefined;
}

export function realValue(text: string): number | undefined {
  return /^(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?[fd]?$/i.test(text) ? parseFloat(text) : undefined;
}

/** As in MARS, a backslash before any other character is dropped. */
function unescape(body: string): string {
  return body.replace(/\\(.)/gs, (_, letter: string) => ESCAPES.get(letter) ?? letter);
}

export function marsStringBytes(body: string): Uint8Array {
  return new TextEncoder().encode(unescape(body));
}

/** `escapes` has one group, which `byteOf` is given. A code is one byte, whatever text is round it. */
function bytesWith(body: string, escapes: RegExp, byteOf: (escape: string) => number): Uint8Array {
  const parts = body
    .split(escapes)
    .map((part, index) => (index % 2 === 1 ? [byteOf(part)] : [...new TextEncoder().encode(part)]));
  return Uint8Array.from(parts.flat());
}

function byteOfEscape(escape: string): number {
  if (/^[0-7]/.test(escape)) return parseInt(escape, 8);
  return escape.length > 1 ? parseInt(escape.slice(1), 16) : (ESCAPES.get(escape) ?? escape).charCodeAt(0);
}

export function cStringBytes(body: string): Uint8Array {
  return bytesWith(body, /\\([0-7]{1,3}|x[\da-fA-F]+|[ -~])/, byteOfEscape);
}

/** SPIM keeps a backslash before any other character, even another backslash. */
export function spimStringBytes(body: string): Uint8Array {
  return bytesWith(body, /\\([0-3][0-7]{2}|X[\da-fA-F]{2}|[nt"0])/, byteOfEscape);
}

/** The code of what stands between single quotes. */
export function characterValue(body: string): number | undefined {
  if (/^\\[0-3][0-7]{2}$/.test(body)) return parseInt(body.slice(1), 8);
  if (/^\\x[\da-f]{2}$/i.test(body)) return parseInt(body.slice(2), 16);
  return /^(?:[^\\]|\\[ntrbf0\\'"])$/u.test(body) ? unescape(body).codePointAt(0) : undefined;
}
