const LOST = "\ufffd";
const CHINESE = /\p{Script=Han}/u;
const EAST_ASIAN = /[\p{Script=Han}\p{Script=Hangul}\p{Script=Hiragana}\p{Script=Katakana}]/u;

/** Whether the editor's text has lost characters that our reading of the file has, or shows its Chinese as letters. */
export function looksMisread(shown: string, saved: string): boolean {
  return (shown.includes(LOST) && !saved.includes(LOST)) || (CHINESE.test(saved) && !EAST_ASIAN.test(shown));
}
