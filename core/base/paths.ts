/** Shorter paths for people to read. Either kind of slash divides a path, as on Windows. */

export function fileName(path: string): string {
  return path.replace(/^.*[\\/]/, "");
}

/** `text` with the folder of `file` left out of each path that starts with it. */
export function withoutFolderOf(file: string, text: string): string {
  const folder = file.slice(0, file.length - fileName(file).length);
  return text.replaceAll(folder, (found, at: number) => (/\w/.test(text.charAt(at - 1)) ? found : ""));
}
