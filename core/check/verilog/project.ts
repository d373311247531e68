/** A folder of Verilog as a whole: which module is the CPU, and which modules that needs. */
import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import { nearest } from "../../base/suggest";
import type { Lab } from "../labs";
import type { Module, SourceFile } from "./source";

export interface Hierarchy {
  readonly top: Module;
  /** The top module and all below it. */
  readonly modules: readonly Module[];
  /** The names of modules that are used, but are in no file. */
  readonly missing: readonly string[];
}

/** Besides the clock and reset, a CPU has at most a few inputs for the board's display. A datapath has many more. */
const MOST_INPUTS = 6;
/** A register file, a ROM and a RAM. */
const ALL_MEMORIES = 3;
export const MEMORY_NAME = /rom|ram|mem/i;

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** Higher for a path that shares more folders with `from`, and goes less deep after them. */
export function closeness(from: string, path: string): number {
  const [here, there] = [from, path].map((one) => one.split("/").slice(0, -1));
  const shared = there.findIndex((folder, depth) => folder !== here[depth]);
  return 100 * (shared < 0 ? there.length : shared) - there.length;
}

function isInOwnFile({ name, file }: Module): boolean {
  return (
    baseName(file.path)
      .replace(/\.\w+$/, "")
      .toLowerCase() === name.toLowerCase()
  );
}

export class Project {
  private readonly modules: readonly Module[];

  constructor(readonly files: readonly SourceFile[]) {
    this.modules = files.flatMap(({ modules }) => modules);
  }

  /** One for each file that has a module of this name. Two in one file are the arms of an `ifdef. */
  definitionsOf(name: string): Module[] {
    const named = this.modules.filter((module) => module.name === name);
    return named.filter((module, index) => named.findIndex(({ file }) => file === module.file) === index);
  }

  /** Of two modules with one name, the nearer to the top module is taken, and then the one in a file of its name. */
  hierarchyOf(top: Module): Hierarchy {
    const modules = new Set([top]);
    const missing = new Set<string>();
    const rank = (module: Module): number =>
      4 * closeness(top.file.path, module.file.path) +
      2 * Number(module.file === top.file) +
      Number(isInOwnFile(module));
    for (const { uses } of modules) {
      for (const name of uses.filter((used) => used !== top.name)) {
        const best = this.definitionsOf(name)
          .sort((a, b) => rank(b) - rank(a))
          .at(0);
        if (!best) missing.add(name);
        for (const module of best?.file.modules ?? []) if (module.name === name) modules.add(module);
      }
    }
    return { top, modules: [...modules], missing: [...missing] };
  }

  /** `wanted` is a module's name, or the end of the path of its file. Throws an InputError. */
  findTop(lab: Lab, folder: string, wanted?: string): Hierarchy {
    const byName = (name: string): Module[] => this.definitionsOf(name).filter(({ inputs }) => inputs.length > 0);
    const named = wanted === undefined ? lab.topModules.flatMap(byName) : this.modulesCalled(wanted);
    const found = wanted === undefined && named.length === 0 ? this.likelyTops(this.modules) : named;
    const inOwnFiles = found.filter(isInOwnFile);
    const isOneName = found.every(({ name }) => name === found[0].name);
    const best = isOneName && inOwnFiles.length === 1 ? inOwnFiles : found;
    if (best.length === 1) return this.hierarchyOf(best[0]);
    if (best.length === 0)
      throw new InputError(
        t(
          "No module in {0} looks like a CPU, with a clock, a register file and memories below it. Name the top module with --top.",
          folder,
        ),
      );
    const list = best.map(({ name, file }) => `${name} (${file.path})`).join(", ");
    throw new InputError(
      t(
        "More than one module could be the CPU: {0}. Name the module or its file with --top, or check a folder that holds only one.",
        list,
      ),
    );
  }

  private modulesCalled(wanted: string): Module[] {
    const ending = `/${wanted.replaceAll("\\", "/").replace(/^\.?\//, "")}`;
    const inFile = this.modules.filter(({ file }) => `/${file.path}`.endsWith(ending));
    const roots = inFile.filter(({ name, file }) => !file.modules.some(({ uses }) => uses.includes(name)));
    const found = [...this.definitionsOf(wanted), ...roots];
    if (found.length > 0) return found;
    const guess = nearest(
      wanted,
      this.modules.map(({ name }) => name),
    );
    throw new InputError(
      guess
        ? t("There is no module called {0}. Did you mean {1}?", wanted, guess)
        : t("There is no module called {0}.", wanted),
    );
  }

  /** The lowest modules that hold all the memories: above them are only benches and the wrapper for a board. */
  private likelyTops(modules: readonly Module[]): Module[] {
    const able = modules
      .filter(
        ({ name, inputs }) => inputs.length > 0 && inputs.length <= MOST_INPUTS && this.definitionsOf(name).length > 0,
      )
      .map((module) => {
        const { modules: below, missing } = this.hierarchyOf(module);
        const memories = below.reduce(
          (sum, { arrays }) => sum + arrays,
          missing.filter((name) => MEMORY_NAME.test(name)).length,
        );
        return { module, below: below.slice(1), memories };
      })
      .filter(({ memories }) => memories >= 2);
    const lowest = able.filter(({ below, memories }) =>
      able.every((other) => !below.includes(other.module) || other.memories < Math.min(memories, ALL_MEMORIES)),
    );
    const most = Math.min(ALL_MEMORIES, Math.max(...lowest.map(({ memories }) => memories)));
    return lowest.filter(({ memories }) => memories >= most).map(({ module }) => module);
  }
}
