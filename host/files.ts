import { readFileSync, realpathSync, statSync } from "node:fs";
import path from "node:path";
import { InputError } from "../core/base/diagnostics";
import type { Files } from "../core/base/files";
import { t } from "../core/base/l10n";
import { LIMITS } from "../core/base/limits";
import { decodeText, isBinary } from "../core/base/text";

/** Why the system refused a file, in plain words. */
export function describeFileError(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === "ENOENT" || code === "ENOTDIR") return t("there is no such file or folder");
  if (code === "EACCES" || code === "EPERM" || code === "EROFS") return t("permission is denied");
  if (code === "EBUSY") return t("another program has it open");
  if (code === "EISDIR") return t("it is a folder");
  return code === "ENOSPC" ? t("the disk is full") : message;
}

function readText(file: string): string {
  const refuse = (reason: string): InputError => new InputError(t("Cannot read {0}: {1}.", file, reason));
  try {
    const stats = statSync(file);
    if (stats.isDirectory()) throw refuse(t("it is a folder"));
    if (!stats.isFile()) throw refuse(t("it is a device or a pipe, not a file"));
    if (stats.size > LIMITS.fileSize) throw refuse(t("it is over the size limit of {0} MB", LIMITS.fileSize >> 20));
    const text = decodeText(readFileSync(file));
    if (isBinary(text)) throw refuse(t("it is a binary file, not text"));
    return text;
  } catch (error) {
    throw error instanceof InputError ? error : refuse(describeFileError(error));
  }
}

/** Equal for two spellings of one path. Windows ignores letter case, and VS Code lower-cases drive letters. */
export function pathKey(file: string, platform: path.PlatformPath = path): string {
  const absolute = platform.resolve(file);
  return platform.sep === "\\" ? absolute.toLowerCase() : absolute;
}

function withoutLinks(file: string): string {
  try {
    return realpathSync.native(file);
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
      return path.isAbsolute(portable) ? path.normalize(portable) : path.join(path.dirname(from), portable);
    },
    read: (file) => openText?.(file) ?? readText(file),
    key: (file) => pathKey(withoutLinks(file)),
  };
}
