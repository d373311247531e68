/** Shorter paths for people to read. Either kind of slash divides a path, as on Windows. */

export function fileName(path: string): string {
  return path.replace(/^.*[\\/]/, "");
}

/** `text` with the folder of `file` left out of each path that starts with it. */
export function withoutFolderOf(file: string, text: string): string {
  const folder = file.slice(0, file.length - fileName(file).length);
  return text.replaceAll(folder, (found, at: number) => (/\w/.test(text.charAt(at - 1)) ? found : ""));
}

/** With forward slashes, and without the `.` and `..` that can be left out. An absolute part starts the path again. */
export function joinPath(...parts: readonly string[]): string {
  const portable = parts.map((part) => part.replaceAll("\\", "/")).filter(Boolean);
  const start = portable.findLastIndex((part) => /^(?:\/|[a-z]:\/)/i.test(part));
  const [, root, rest] = /^(\/\/?|[a-z]:\/|)(.*)$/is.exec(portable.slice(Math.max(0, start)).join("/")) ?? [];
  const kept: string[] = [];
  for (const name of rest.split("/")) {
    if (name === ".." && kept.length > 0 && kept.at(-1) !== "..") kept.pop();
    else if (name !== "" && name !== ".") kept.push(name);
  }
  return root + kept.join("/") || ".";
}

export function folderOf(path: string): string {
  return joinPath(path, "..");
}

/** The way from a folder to a path, with forward slashes. Both are absolute, or both count from one folder. */
export function relativePath(folder: string, path: string): string {
  const [from, to] = [folder, path].map((one) =>
    joinPath(one)
      .split("/")
      .filter((name) => name !== "."),
  );
  const shared = from.findIndex((name, at) => name !== to[at]);
  return shared < 0
    ? to.slice(from.length).join("/")
    : [...from.slice(shared).fill(".."), ...to.slice(shared)].join("/");
}

/** Windows allows quotes round a folder of the PATH, and its Copy as Path adds them. */
export function unquoted(path: string): string {
  return path.trim().replace(/^"(.*)"$/, "$1");
}
