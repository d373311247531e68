import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { InputError } from "../../core/base/diagnostics";
import { cannotRead, requireText, type Files } from "../../core/base/files";
import { t } from "../../core/base/l10n";
import { LIMITS } from "../../core/base/limits";
import { decodeText } from "../../core/base/text";
import { noteInput } from "./inputs";
import { decodeName, nativePath, realPath } from "./legacy-names";

/** Why the system refused a file, in plain words. */
export function describeFileError(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === "ENOENT" || code === "ENOTDIR") return t("there is no such file or folder");
  if (code === "EACCES" || code === "EPERM" || code === "EROFS") return t("permission is denied");
  if (code === "EBUSY") return t("another program has it open");
  if (code === "ELOOP") return t("it is a link that leads round in a circle");
  if (code === "EISDIR") return t("it is a folder");
  return code === "ENOSPC" ? t("the disk is full") : message;
}

/** Throws an InputError. */
export function readBytes(file: string): Buffer {
  try {
    const native = nativePath(file);
    const stats = statSync(native);
    if (stats.isDirectory()) throw cannotRead(file, t("it is a folder"));
    if (!stats.isFile()) throw cannotRead(file, t("it is a device or a pipe, not a file"));
    if (stats.size > LIMITS.fileSize)
      throw cannotRead(file, t("it is over the size limit of {0} MB", LIMITS.fileSize >> 20));
    noteInput(file);
    return readFileSync(native);
  } catch (error) {
    throw error instanceof InputError ? error : cannotRead(file, describeFileError(error));
  }
}

/** Equal for two spellings of one path. Windows ignores letter case, and VS Code lower-cases drive letters. */
export function pathKey(file: string, platform: path.PlatformPath = path): string {
  const absolute = platform.resolve(file);
  return platform.sep === "\\" ? absolute.toLowerCase() : absolute;
}

/** Whether `file` is `folder`, or below it. On Windows, the way to another drive is an absolute path. */
export function isInside(folder: string, file: string, platform: path.PlatformPath = path): boolean {
  const relative = platform.relative(folder, file);
  return relative.split(platform.sep)[0] !== ".." && !platform.isAbsolute(relative);
}

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(nativePath(folder), "buffer").map(decodeName);
  } catch {
    return [];
  }
}

/** The existing file that Windows would open for this path, whatever its letter case. Otherwise the path as it is. */
export function inAnyCase(file: string): string {
  if (existsSync(file) || path.dirname(file) === file) return file;
  const [folder, wanted] = [inAnyCase(path.dirname(file)), path.basename(file)];
  const exact = path.join(folder, wanted);
  if (existsSync(exact)) return exact;
  const found = namesIn(folder).filter((name) => name.toLowerCase() === wanted.toLowerCase());
  return found.length === 1 ? path.join(folder, found[0]) : file;
}

function withoutLinks(file: string): string {
  try {
    return realPath(file);
  } catch {
    return file;
  }
}

/** Files on disk. `openText` gives an editor's text for a path, which wins over what is saved. */
export function diskFiles(openText?: (path: string) => string | undefined): Files {
  return {
    resolve(from, name) {
      // Programs written on Windows are marked on Linux.
      const portable = name.replaceAll("\\", "/");
      return inAnyCase(path.isAbsolute(portable) ? path.normalize(portable) : path.join(path.dirname(from), portable));
    },
    read: (file) => openText?.(file) ?? requireText(file, decodeText(readBytes(file))),
    key: (file) => pathKey(withoutLinks(file)),
  };
}
