// Full-width forms, and what Chinese input methods and word processors put in place of ASCII.
const LOOKALIKE =
  /[\u00a0\u2000-\u200f\u2010-\u2015\u2018\u2019\u201c\u201d\u2028\u2029\u202f\u205f\u2060\u2212\u3000-\u3002\ufeff\uff01-\uff5e]/g;
const NOT_ASCII = /[\u0080-\uffff]/;
// prettier-ignore
const PLAIN = new Map(Object.entries({ "‘": "'", "’": "'", "“": '"', "”": '"', "、": ",", "。": ".", "−": "-" }));

/** The text with look-alikes of ASCII made ASCII. Every index stays the same. */
export function plainPunctuation(text: string): string {
  if (!NOT_ASCII.test(text)) return text;
  return text.replace(LOOKALIKE, (mark) => {
    const code = mark.charCodeAt(0);
    if (code >= 0xff01) return String.fromCharCode(code - 0xfee0);
    return PLAIN.get(mark) ?? (code >= 0x2010 && code <= 0x2015 ? "-" : " ");
  });
}

/** An equal string that the engine compares with a literal by its address. One cut from a text is compared letter by letter. */
export function interned<Text extends string>(text: Text): Text {
  return Object.keys({ [text]: true })[0] as Text;
}

export function splitLines(text: string, most?: number): string[] {
  return text.split(/\r\n|\r|\n/, most);
}

/** A user's text cannot move the cursor of a terminal, change its colours, or turn a line round. */
export function printable(text: string): string {
  return text.replace(/\r\n/g, "\n").replace(/[^\P{Cc}\n\t]|\p{Bidi_Control}/gu, "\ufffd");
}

/** Columns that the text takes in a terminal or an editor, where Chinese characters take two. */
export function displayWidth(text: string): number {
  if (!NOT_ASCII.test(text)) return text.length;
  const wide =
    /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{1f300}-\u{1faff}\u{20000}-\u{3fffd}]/gu;
  return [...text.replace(/\p{M}/gu, "").replace(wide, "..")].length;
}

export function padToWidth(text: string, width: number): string {
  return text + " ".repeat(Math.max(0, width - displayWidth(text)));
}

/** GB18030 is GBK with the rest of Unicode added. */
export type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "gb18030" | "windows-1252";

function strictly(encoding: Encoding, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

export function isUtf8(bytes: Uint8Array): boolean {
  return strictly("utf-8", bytes) !== undefined;
}

/** By its mark, or by the zero byte in each ASCII character. */
function utf16Order(bytes: Uint8Array): Encoding | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const sample = bytes.subarray(0, 4096);
  if (!sample.includes(0)) return undefined;
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += Number(byte === 0)));
  if (zeros[1] > sample.length / 8 && zeros[1] > 4 * zeros[0]) return "utf-16le";
  return zeros[0] > sample.length / 8 && zeros[0] > 4 * zeros[1] ? "utf-16be" : undefined;
}

/** Everyday Chinese characters start at or below this byte; small accented letters are all above it. */
const LAST_COMMON_LEAD = 0xd7;

const [LINE_FEED, BACKSLASH] = [0x0a, 0x5c];

/** Whether the backslash at `at` makes sense as an escape, as in `"café\n"`. In GBK it can be the second byte of 誠. */
function isEscape(bytes: Uint8Array, at: number, isInWord: boolean): boolean {
  const next = String.fromCharCode(bytes[at + 1]);
  if (next !== '"') return "ntr0".includes(next) || (isInWord && next === "\\");
  // An escaped quote leaves its string open, so an odd number of quotes must follow on the line.
  const rest = String.fromCharCode(...bytes.subarray(at + 2, at + 256)).split(/[\r\n]/)[0];
  return rest.replace(/\\./g, "").split('"').length % 2 === 0;
}

/**
 * `début` and `opção` are valid GBK too, with `éb` or `çã` as one rare character. Everyday Chinese has both bytes of a
 * character above ASCII, and seldom stands inside a Latin word.
 */
function looksChinese(bytes: Uint8Array): boolean {
  const isLetter = (at: number): boolean => (bytes[at] | 32) >= 97 && (bytes[at] | 32) <= 122;
  let balance = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] < 0x80) continue;
    const lettersBeside = Number(isLetter(at - 1)) + Number(isLetter(at + 2));
    const isInWord = lettersBeside >= (bytes[at] > LAST_COMMON_LEAD ? 1 : 2);
    const isLatin =
      bytes[at + 1] === BACKSLASH ? isEscape(bytes, at + 1, isLetter(at - 1)) : bytes[at + 1] < 0x80 || isInWord;
    balance += isLatin ? -1 : 1;
    at++;
  }
  return balance >= 0;
}

let prefersGbk = false;

/** For a user whose system writes GBK: text that could be either is then taken for that, not for UTF-8. */
export function preferGbk(prefers: boolean): void {
  prefersGbk = prefers;
}

/**
 * A few Chinese characters in GBK can be valid UTF-8 too: 谢谢 is also `лл`. That takes a second byte from 0xa1 up in
 * every character, which longer text in any other language soon breaks. Western accents and signs are left as they are.
 */
function isShortGbk(asUtf8: string, bytes: Uint8Array): boolean {
  if (!/[\u0100-\u05ff]/.test(asUtf8) || /[\u0600-\uffff]/.test(asUtf8)) return false;
  if (bytes.some((byte) => byte >= 0x80 && byte < 0xa1) || !looksChinese(bytes)) return false;
  const hasRareLetters = /[\u0180-\u0385\u03cf-\u03ff\u0460-\u052f]/.test(asUtf8);
  return hasRareLetters || (prefersGbk && !/[a-z][\u0100-\u017f]|[\u0100-\u017f][a-z]/.test(asUtf8));
}

/** Node 20 decodes Windows-1252 as Latin-1, which differs from 0x80 to 0x9f. */
const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

/** Chinese in UTF-8 with some lines in GBK, as when two editors have written one file. Otherwise undefined. */
function decodeMixed(bytes: Uint8Array): string | undefined {
  const leniently = (piece: Uint8Array): string => new TextDecoder().decode(piece);
  const text = leniently(bytes);
  if (text.split(/\p{Script=Han}/u).length <= text.split("\ufffd").length) return undefined;
  let decoded = "";
  for (let start = 0; start < bytes.length;) {
    const line = bytes.subarray(start, bytes.indexOf(LINE_FEED, start) + 1 || bytes.length);
    decoded += strictly("utf-8", line) ?? strictly("gb18030", line) ?? leniently(line);
    start += line.length;
  }
  return decoded;
}

/** UTF-8 with or without a mark, UTF-16, GBK or Windows-1252, told apart by the bytes. */
function decode(bytes: Uint8Array): [encoding: Encoding, text: string] {
  const hasUtf8Mark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const evident = utf16Order(bytes) ?? (hasUtf8Mark ? "utf-8" : undefined);
  if (evident) return [evident, new TextDecoder(evident).decode(bytes)];
  const utf8 = strictly("utf-8", bytes);
  const mixed = utf8 === undefined ? decodeMixed(bytes) : undefined;
  if (mixed !== undefined) return ["utf-8", mixed];
  const isChinese = utf8 === undefined ? looksChinese(bytes) : isShortGbk(utf8, bytes);
  const chinese = isChinese ? strictly("gb18030", bytes) : undefined;
  if (chinese !== undefined) return ["gb18030", chinese];
  if (utf8 !== undefined) return ["utf-8", utf8];
  const latin1 = new TextDecoder("latin1").decode(bytes);
  return ["windows-1252", latin1.replace(/[\u0080-\u009f]/g, (mark) => WINDOWS_1252[mark.charCodeAt(0) - 0x80])];
}

export function decodeText(bytes: Uint8Array): string {
  return decode(bytes)[1];
}

export function encodingOf(bytes: Uint8Array): Encoding {
  return decode(bytes)[0];
}

/** Text has no zero characters but for padding at its end, and few other control characters. */
export function isBinary(text: string): boolean {
  let end = Math.min(text.length, 8192);
  while (end > 1 && text.charCodeAt(end - 1) === 0 && text.length <= 8192) end--;
  let controls = 0;
  for (let at = 0; at < end; at++) {
    const code = text.charCodeAt(at);
    if (code === 0) return true;
    if (code < 9 || (code > 13 && code < 26)) controls++;
  }
  return controls > end / 50;
}
