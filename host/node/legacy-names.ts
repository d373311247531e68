/**
 * A zip from Chinese Windows, unpacked on Linux, leaves names in GBK. Node takes every name for UTF-8, and cannot open those
 * by the text that it shows. We show them decoded, and find their bytes again when a file is opened.
 */
import { isUtf8 } from "node:buffer";
import { lstatSync, readdirSync, realpathSync } from "node:fs";
import path from "node:path";
import { decodeText } from "../../core/base/text";

/** What Node puts in the place of bytes that are not UTF-8. */
const GARBLED = "\ufffd";

export const decodeName = (name: Buffer): string => (isUtf8(name) ? name.toString() : decodeText(name));

function rawNamesIn(folder: string | Buffer): Buffer[] {
  try {
    return readdirSync(folder, "buffer");
  } catch {
    return [];
  }
}

/** A link that leads nowhere exists too. */
export function exists(file: string | Buffer): boolean {
  try {
    return lstatSync(file, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

/** The path as the system knows it. */
export function nativePath(file: string): string | Buffer {
  if (process.platform === "win32" || !/[\u0080-\uffff]/.test(file) || exists(file)) return file;
  const [folder, name] = [nativePath(path.dirname(file)), path.basename(file)];
  const raw = rawNamesIn(folder).find((one) => decodeName(one) === name) ?? Buffer.from(name);
  return Buffer.concat([Buffer.from(folder), Buffer.from("/"), raw]);
}

/** Without links. Throws if there is no such file. */
export function realPath(file: string): string {
  const bytes = realpathSync.native(nativePath(file), "buffer");
  const names = bytes.toString("latin1").split("/");
  return names.map((name) => decodeName(Buffer.from(name, "latin1"))).join("/");
}

function pathsShownAs(file: string): string[] {
  if (!file.includes(GARBLED)) return [file];
  const shown = path.basename(file);
  return pathsShownAs(path.dirname(file)).flatMap((folder) => {
    const names = rawNamesIn(nativePath(folder)).filter((name) => name.toString() === shown);
    return names.map((name) => path.join(folder, decodeName(name))).sort();
  });
}

/** For paths that a shell has expanded. Two names may have been garbled alike, so each garbled path gives all that fit it. */
export function ungarbled(operands: readonly string[]): string[] {
  return operands.flatMap((operand, at) => {
    const found = operand.includes(GARBLED) ? pathsShownAs(operand) : [];
    return found.length === 0 ? operand : operands.indexOf(operand) === at ? found : [];
  });
}
