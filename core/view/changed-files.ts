import { t } from "../base/l10n";
import { fileName } from "../base/paths";

export const isVerilogFile = (path: string): boolean => /\.s?vh?$/i.test(path);

/** For a file that has been edited since the launch. */
export function describeChange(path: string): string {
  return isVerilogFile(path)
    ? t("{0} has changed. This is still the old CPU, until you restart.", fileName(path))
    : t("{0} has changed. This is still the old program, until you restart.", fileName(path));
}
