/** The files that a command has read. No output may replace one: an included file, say, or a machine file. */
import { fstatSync, realpathSync, statSync, type BigIntStats } from "node:fs";

let inputs: Set<string> | undefined;

/** For a process that does one job. In an editor's, a file that was read once may well be replaced later. */
export function protectInputs(): void {
  inputs = new Set();
}

export function noteInput(file: string): void {
  inputs?.add(file);
}

/** Equal for all names of a file, hard links included. Undefined for a device, and for a file that does not exist. */
export function identityOf(file: string | number): string | undefined {
  try {
    const stats: BigIntStats =
      typeof file === "number" ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
    if (!stats.isFile()) return undefined;
    // Some network drives give no numbers to their files.
    if (stats.ino === 0n) return typeof file === "number" ? undefined : realpathSync.native(file);
    return `${stats.dev}:${stats.ino}`;
  } catch {
    return undefined;
  }
}

export function isAmong(file: string, others: Iterable<string | number>): boolean {
  const identity = identityOf(file);
  return identity !== undefined && [...others].some((other) => identityOf(other) === identity);
}

/** A file that is redirected to stdin is an input too. */
export function isInput(file: string): boolean {
  return inputs !== undefined && isAmong(file, [0, ...inputs]);
}
