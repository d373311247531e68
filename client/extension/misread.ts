/** Whether the editor has read a file in the wrong encoding, judged from its text and the file's bytes. */
import { decodeText, encodingOf, isUtf8, splitLines } from "../../core/base/text";

const LOST = "\ufffd";
const CHINESE = /\p{Script=Han}/u;
const EAST_ASIAN = /[\p{Script=Han}\p{Script=Hangul}\p{Script=Hiragana}\p{Script=Katakana}]/u;

/** The editor shows U+FFFD for bytes that it could not decode, and saves that in their place. */
export function hasLostBytes(shown: string, bytes: Uint8Array): boolean {
  if (!shown.includes(LOST)) return false;
  return encodingOf(bytes) === "utf-8" ? !isUtf8(bytes) || !decodeText(bytes).includes(LOST) : true;
}

/** In a file that is UTF-8 but for a few bytes, the first line that has some, counted from 1. No encoding suits such a file. */
export function strayBytesLine(bytes: Uint8Array): number | undefined {
  if (encodingOf(bytes) !== "utf-8" || isUtf8(bytes)) return undefined;
  return splitLines(new TextDecoder().decode(bytes)).findIndex((line) => line.includes(LOST)) + 1;
}

/**
 * The editor knows encodings that we do not, so not every difference from our reading counts. `isChosen` says that the
 * user's settings name the encoding in which the text is shown.
 */
export function looksMisread(shown: string, bytes: Uint8Array, isChosen = false): boolean {
  if (hasLostBytes(shown, bytes)) return true;
  const saved = decodeText(bytes);
  if (splitLines(saved).join("\n") === splitLines(shown).join("\n")) return false;
  // Other encodings are seldom valid UTF-8 by chance, and hardly ever Chinese in it.
  if (encodingOf(bytes) === "utf-8") return !isChosen || CHINESE.test(saved);
  return !isChosen && CHINESE.test(saved) && !EAST_ASIAN.test(shown);
}
