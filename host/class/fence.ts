/** Keeps the students of a class apart. A link, or a project's list of files, could lead to another's work. */
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { joinPath } from "../../core/base/paths";
import type { Disk } from "../../core/base/platform";
import { path } from "../platform";

/** Gives, for one of the submissions, a disk on which the others are not there. */
export function fencedDisks(disk: Disk, submissions: readonly string[]): (own: string) => Disk {
  const files = disk.files();
  const roots = new Set(submissions.map((one) => files.key(one)));
  return (own) => {
    const ownRoot = files.key(own);
    const isHidden = (file: string): boolean => {
      const real = files.key(file);
      if (path.isInside(ownRoot, real)) return false;
      // One that holds this submission is no other student's: `check . variant`.
      for (let at = real; !path.isInside(at, ownRoot) && at !== path.dirname(at); at = path.dirname(at))
        if (roots.has(at)) return true;
      return false;
    };
    const allowed = (file: string): string => {
      if (isHidden(file)) throw new InputError(t("Cannot read {0}: {1}.", file, t("it is in another submission")));
      return file;
    };
    return {
      ...disk,
      // A link stays in the list, so that the report says why it was not followed.
      list: (folder) => disk.list(allowed(folder)).filter((one) => one.isLink || !isHidden(joinPath(folder, one.name))),
      stampOf: (file) => disk.stampOf(allowed(file)),
      readText: (file) => disk.readText(allowed(file)),
      readBytes: (file) => disk.readBytes(allowed(file)),
    };
  };
}
