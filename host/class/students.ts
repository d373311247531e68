/** What each submission is called, and where its files are kept. */
import { joinPath } from "../../core/base/paths";
import { plainLine } from "../../core/check/blame-report";
import { path } from "../platform";

const PLACE = /^[^:\n]*\.\w+:\d/;
const MAX_PLACE = 1000;

export interface Student {
  /** As it was given. */
  readonly path: string;
  /** The part of the path that tells it from the others. */
  readonly name: string;
  readonly keep?: string;
}

/** Of `class/alice/P5` and `class/bob/P5`, these are `alice` and `bob`. */
function namesOf(paths: readonly string[]): string[] {
  const parts = paths.map((one) => joinPath(path.resolve(one)).split("/"));
  const isShared = (at: number): boolean => parts.every((own) => own.length > 1 && own.at(at) === parts[0].at(at));
  while (isShared(0)) for (const own of parts) own.shift();
  while (isShared(-1)) for (const own of parts) own.pop();
  return parts.map((own) => own.join("/"));
}

/** Each is a plain name, and differs from the others also where letter case does not count. */
function folderNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    const plain = plainLine(name.replace(/\.(zip|circ|s?v)$/i, "")).replace(/[\\/:*?"<>|]|^\.|\.$/g, "_") || "_";
    let folder = plain;
    for (let copy = 2; taken.has(folder.toLowerCase()); copy++) folder = `${plain} (${copy})`;
    taken.add(folder.toLowerCase());
    return folder;
  });
}

/** With `isNumbered`, a folder is called `3-alice`, by its place in the list. */
export function studentsOf(paths: readonly string[], keep: string | undefined, isNumbered: boolean): Student[] {
  const names = namesOf(paths);
  const folders = isNumbered
    ? paths.map((one, at) => `${at + 1}-${path.basename(path.resolve(one))}`)
    : folderNames(names);
  return paths.map((one, at) => ({
    path: one,
    name: names[at],
    keep: keep === undefined ? undefined : path.join(keep, folders[at]),
  }));
}

/** Without the folders of the teacher's computer, which mean nothing to the student. */
export function shortened({ path: given, keep }: Student, text: string): string {
  const own = path.basename(path.resolve(given));
  const kept = keep === undefined ? text : text.replaceAll(path.join(keep, "fault-"), "fault-");
  const spellings = [joinPath(given), given.replace(/[\\/]+$/, "")].filter((one) => one !== own && one.endsWith(own));
  // A bare name, such as 12, may be a part of some Verilog too. So it goes only from the start of a place.
  const unplaced = (found: string, at: number): string =>
    /^[\s(]?$/.test(kept.charAt(at - 1)) && PLACE.test(kept.slice(at, at + MAX_PLACE)) ? "" : found;
  if (joinPath(given) === own) return kept.replaceAll(`${own}/`, unplaced);
  return spellings.reduce((rest, one) => rest.replaceAll(`${one}/`, "").replaceAll(one, () => own), kept);
}
