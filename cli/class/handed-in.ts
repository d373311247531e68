/** One submission on this computer's disk. */
import { readFileSync } from "node:fs";
import { cannotRead } from "../../core/base/files";
import type { CheckRequest } from "../../host/check/check-cpu";
import { checkSubmission, type SubmissionRequest, type SubmissionResult } from "../../host/class/submission";
import { describeFileError } from "../../host/node/files";
import { noteInput } from "../../host/node/inputs";
import { nativePath } from "../../host/node/legacy-names";
import { readZip } from "../../host/node/zip";

export type Settings = Omit<CheckRequest, "path">;

function readBytes(file: string): Buffer {
  try {
    noteInput(file);
    return readFileSync(nativePath(file));
  } catch (error) {
    throw cannotRead(file, describeFileError(error));
  }
}

export function checkHandedIn(request: SubmissionRequest): Promise<SubmissionResult> {
  return checkSubmission(request, { readBytes, readZip });
}
