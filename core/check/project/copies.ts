/** Which of several files to take, when each has the module or the macro that is wanted. */
import type { Folder } from "./folder";

/** The words that people and Windows put into the name of a file or folder that is kept only in case. */
const BACKUP =
  /(?:^|[^a-z])(?:old|copy|bak|backup|backups|orig|unused|deprecated|trash)(?:[^a-z]|$)|副本|复件|备份|旧|\(\d+\)/i;

export type Criterion<Item> = (item: Item) => number | boolean;

/** Those that are best by the first criterion, then of these by the second, and so on. */
export function bestBy<Item>(items: readonly Item[], ...criteria: Criterion<Item>[]): readonly Item[] {
  return criteria.reduce((left, criterion) => {
    const scores = left.map((item) => Number(criterion(item)));
    const best = Math.max(...scores);
    return left.filter((_, at) => scores[at] === best);
  }, items);
}

function sharedFolders(from: string, path: string): number {
  const [here, there] = [from, path].map((one) => one.split("/").slice(0, -1));
  const parting = there.findIndex((folder, depth) => folder !== here[depth]);
  return parting < 0 ? there.length : parting;
}

export const isListed = ({ listed }: Folder, path: string): boolean => listed.has(path.toLowerCase());

/** Only by the part of its path that it does not share with `from`. */
export function isBackup(from: string, path: string): boolean {
  const own = path.split("/").slice(sharedFolders(from, path));
  return own.some((name) => BACKUP.test(name.replace(/([a-z])([A-Z])/g, "$1 $2")));
}

/** For paths: what a project lists, then what is no backup, then what is nearest to `from`. */
export function criteriaFor(folder: Folder, from: string): Criterion<string>[] {
  return [
    (path) => isListed(folder, path),
    (path) => !isBackup(from, path),
    (path) => sharedFolders(from, path),
    (path) => -path.split("/").length,
  ];
}
