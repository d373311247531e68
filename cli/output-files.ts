/** The files that `-o`, `--writes` and the like name. */
import fs from "node:fs";
import { InputError } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";
import { identityOf, isAmong } from "../host/node/inputs";
import { windowsDevice } from "../host/node/windows";
import { cannotWrite, writablePath, writeFileSafely } from "../host/node/write-file";
import { Output, stdout } from "./output";

export function isStdout(path: string): boolean {
  return path === "-" || (windowsDevice(path) === "CON" && !path.includes("."));
}

function refuseProgram(path: string, program: string): void {
  if (isAmong(path, [program]))
    throw new InputError(t("{0} is the program itself. Choose another file to write.", path));
}

/** For a result that is complete. */
export function writeOutput(path: string, text: string, program: string): void {
  if (isStdout(path)) return stdout.write(text);
  refuseProgram(path, program);
  writeFileSafely(path, text);
}

function openKeepingContents(path: string, program: string): number {
  refuseProgram(path, program);
  const target = writablePath(path);
  try {
    return fs.openSync(target, fs.constants.O_WRONLY | fs.constants.O_CREAT);
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

/** For results that are written as they come. No file is emptied until all of them are known to be right. */
export function openOutputs(paths: readonly (string | undefined)[], program: string): (Output | undefined)[] {
  const opened: string[] = [];
  const descriptors = paths.map((path) => {
    if (path === undefined || isStdout(path)) return undefined;
    if (isAmong(path, opened))
      throw new InputError(t("{0} is named for two outputs. Choose another file for one of them.", path));
    opened.push(path);
    return openKeepingContents(path, program);
  });
  return paths.map((path, index) => {
    const descriptor = descriptors[index];
    if (path === undefined) return undefined;
    if (descriptor === undefined) return stdout;
    if (identityOf(path) !== undefined) fs.ftruncateSync(descriptor);
    return new Output(descriptor, path);
  });
}

export function openOutput(path: string, program: string): Output {
  return openOutputs([path], program)[0] ?? stdout;
}
