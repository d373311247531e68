/** Which module of a project is the CPU. */
import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import { joinPath } from "../../base/paths";
import { nearest } from "../../base/suggest";
import type { Token } from "../../verilog/syntax/source";
import type { DeclaratorSyntax, ItemSyntax, ModuleSyntax } from "../../verilog/syntax/tree";
import { bestBy, isBackup, isListed } from "./copies";
import { fileOf, isInOwnFile, type Definition, type Hierarchy, type Project } from "./project";

/** Besides the clock and reset, a CPU has at most a few inputs for the board's display. A datapath has many more. */
export const MAX_INPUTS = 6;
/** A register file, a ROM and a RAM. */
const ALL_MEMORIES = 3;
/** A register file has at least this many words. */
const SMALLEST_ARRAY = 16;
const MAX_LISTED = 6;
export const MEMORY_NAME = /rom|ram|mem/i;

/** One whose header could not be read is given the benefit of the doubt, so that its error is shown. */
function countInputs({ items }: ModuleSyntax): number {
  const inputs = items.reduce(
    (sum, item) => sum + (item.kind === "signals" && item.direction === "input" ? item.names.length : 0),
    0,
  );
  return inputs || Number(items[0]?.kind === "opaque");
}

function isLargeArray({ dimensions: [range] }: DeclaratorSyntax): boolean {
  if (range?.left.kind !== "number" || range.right?.kind !== "number") return range !== undefined;
  return Math.abs(Number(range.left.value.aval - range.right.value.aval)) + 1 >= SMALLEST_ARRAY;
}

export function countArrays(items: readonly ItemSyntax[]): number {
  const countIn = (item: ItemSyntax): number => {
    if (item.kind === "signals") return item.names.filter(isLargeArray).length;
    if (item.kind === "generate-block") return countArrays(item.items);
    return item.kind === "generate-for" ? countIn(item.body) : item.kind === "generate-if" ? countIn(item.then) : 0;
  };
  return items.reduce((sum, item) => sum + countIn(item), 0);
}

export const holds = ({ members }: Hierarchy, inner: Definition): boolean =>
  [...members.values()].some(
    (member) => member.module.name.text === inner.module.name.text && fileOf(member) === fileOf(inner),
  );

/** The lowest modules that hold all the memories: above them are only benches and the wrapper for a board. */
function likelyTops(project: Project): Definition[] {
  const able = project.definitions
    .filter(({ module }) => countInputs(module) > 0 && countInputs(module) <= MAX_INPUTS)
    .map((top) => {
      const hierarchy = project.hierarchyOf(top);
      const isAbsentMemory = ({ text }: Token): boolean => hierarchy.missing.includes(text) && MEMORY_NAME.test(text);
      const memories = [...hierarchy.members.values()].reduce(
        (sum, { module }) => sum + countArrays(module.items) + module.uses.filter(isAbsentMemory).length,
        0,
      );
      return { top, hierarchy, memories };
    })
    .filter(({ memories }) => memories >= 2);
  const lowest = able.filter(({ top, hierarchy, memories }) =>
    able.every(
      (other) => other.top === top || !holds(hierarchy, other.top) || other.memories < Math.min(memories, ALL_MEMORIES),
    ),
  );
  const most = Math.min(ALL_MEMORIES, Math.max(...lowest.map(({ memories }) => memories)));
  return lowest.filter(({ memories }) => memories >= most).map(({ top }) => top);
}

/** `names` are what the course calls its top module. */
export function cpusOf(project: Project, names: readonly string[]): Definition[] {
  const named = names.flatMap((name) => project.definitionsOf(name)).filter(({ module }) => countInputs(module) > 0);
  return named.length > 0 ? named : likelyTops(project);
}

/** The modules of a file that no other module of that file uses. */
function rootsOf(project: Project, isWanted: (path: string) => boolean): Definition[] {
  const inFile = project.definitions.filter((one) => one.module.kind === "module" && isWanted(fileOf(one).path));
  return inFile.filter(
    ({ module: { name } }) => !inFile.some(({ module }) => module.uses.some(({ text }) => text === name.text)),
  );
}

/** `wanted` is a module's name, or the end of the path of its file. */
export function modulesCalled(project: Project, wanted: string): Definition[] {
  const found = [
    ...project.definitionsOf(wanted),
    ...rootsOf(project, (path) => `/${path}`.endsWith(`/${joinPath(wanted).replace(/^\//, "")}`)),
  ];
  if (found.length > 0) return found;
  const guess = nearest(
    wanted,
    project.definitions.map(({ module }) => module.name.text),
  );
  throw new InputError(
    guess
      ? t("There is no module called {0}. Did you mean {1}?", wanted, guess)
      : t("There is no module called {0}.", wanted),
  );
}

/** The CPUs that this file is a part of. */
export function cpusWithFile(project: Project, names: readonly string[], path: string): Definition[] {
  const usesFile = ({ members }: Hierarchy): boolean =>
    [...members.values()].some(
      (member) => fileOf(member).path === path || member.unit.includes.some(({ file }) => file.path === path),
    );
  return cpusOf(project, names).filter((cpu) => usesFile(project.hierarchyOf(cpu)));
}

/** Throws an InputError unless one is plainly meant. */
export function chooseTop(project: Project, found: readonly Definition[]): Definition {
  if (found.length === 1) return found[0];
  const best = likeliestOf(project, found);
  if (best.length === 1) return best[0];
  throw ambiguityOf(best);
}

/** Those that a project lists or builds, and that are no backups. */
export function likeliestOf(project: Project, found: readonly Definition[]): readonly Definition[] {
  const { folder } = project;
  const built = folder.tops.flatMap((name) => project.definitionsOf(name)).map((top) => project.hierarchyOf(top));
  const current = bestBy(
    [...new Set(found)],
    (one) => isListed(folder, fileOf(one).path),
    (one) => !isBackup(joinPath(folder.path, "-"), fileOf(one).path),
    (one) => built.some((hierarchy) => holds(hierarchy, one)),
  );
  return current.every(({ module }) => module.name.text === current[0].module.name.text)
    ? bestBy(current, isInOwnFile)
    : current;
}

export function ambiguityOf(tops: readonly Definition[]): InputError {
  const named = tops
    .slice(0, MAX_LISTED)
    .map((one) => `${one.module.name.text} (${fileOf(one).path})`)
    .join(", ");
  const list = tops.length > MAX_LISTED ? t("{0} and {1} more", named, tops.length - MAX_LISTED) : named;
  return new InputError(
    t(
      "More than one module could be the CPU: {0}. Name the module or its file with --top, or check a folder that holds only one.",
      list,
    ),
  );
}
