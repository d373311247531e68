/** Windows's rules for names and command lines, where Node leaves them to us. */
import path from "node:path";

/**
 * The device that a name such as `NUL` or `aux.hex` means on Windows. Node would make a file of that name, which
 * Explorer can neither open nor delete.
 */
export function windowsDevice(file: string, platform = process.platform): string | undefined {
  if (platform !== "win32" || /^[\\/]{2}[.?][\\/]/.test(file)) return undefined;
  return /^(NUL|CON|PRN|AUX|COM[1-9]|LPT[1-9]) *(?:[.:]|$)/i.exec(path.win32.basename(file))?.[1].toUpperCase();
}

/** A quote that ends a word, and opens no value. */
const FOLDER_END = /^[^"]*[^"=]"(?: |$)/;

/**
 * Tab completes a folder as `"my CPU\"`. Windows takes its `\"` for a quote that is part of the text, so from there to
 * the next `\"` it has the inside and the outside of quotes the wrong way round. This puts them right.
 */
export function mendQuotedFolders(args: readonly string[]): string[] {
  const mended: string[] = [];
  let isInverted = false;
  for (const [index, arg] of args.entries()) {
    // What follows is for a program, which may be given quotes on purpose.
    if (!isInverted && arg === "--") return [...mended, ...args.slice(index)];
    if (!isInverted && !FOLDER_END.test(arg)) {
      mended.push(arg);
      continue;
    }
    const words = [isInverted ? `${mended.pop()} ` : ""];
    for (const character of arg) {
      if (character === '"') isInverted = !isInverted;
      if (character === " " && isInverted) words.push("");
      else words[words.length - 1] += character === '"' ? "\\" : character;
    }
    mended.push(...words.filter(Boolean));
  }
  return mended;
}
