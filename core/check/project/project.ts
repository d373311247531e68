/** A folder of Verilog as a whole: which modules it has, and which of them a top module needs. */
import type { Diagnostic } from "../../base/diagnostics";
import { addTo } from "../../base/graph";
import { t } from "../../base/l10n";
import { fileName, folderOf } from "../../base/paths";
import { spell } from "../../verilog/syntax/lexer";
import type { Macro } from "../../verilog/syntax/macros";
import type { ParsedFile } from "../../verilog/syntax/parser";
import { errorAt } from "../../verilog/syntax/problems";
import { extentOf, outsideMacros, type SourceFile } from "../../verilog/syntax/source";
import { SourceSet } from "../../verilog/syntax/source-set";
import type { ModuleSyntax } from "../../verilog/syntax/tree";
import { bestBy, criteriaFor } from "./copies";
import type { Folder } from "./folder";

/** A module or a package, as one reading of a file has it. That file may only include it. */
export interface Definition {
  readonly module: ModuleSyntax;
  readonly unit: ParsedFile;
}

export interface Hierarchy {
  readonly top: Definition;
  /** The top module and all below it, by the names that are used for them. */
  readonly members: ReadonlyMap<string, Definition>;
  /** The names of modules that are used, but are in no file. */
  readonly missing: readonly string[];
  readonly notes: readonly string[];
  /** Copies of a module between which there is no choosing. */
  readonly errors: readonly Diagnostic[];
}

export const VENDOR_MODEL = /^(?:blk|dist)_mem_gen_v\d/i;

export const fileOf = ({ module }: Definition): SourceFile => outsideMacros(module.first).file;

export function isInOwnFile(definition: Definition): boolean {
  return (
    fileName(fileOf(definition).path)
      .replace(/\.\w+$/, "")
      .toLowerCase() === definition.module.name.text.toLowerCase()
  );
}

const isSamePlace = (a: Definition, b: Definition): boolean =>
  fileOf(a) === fileOf(b) && a.module.first.offset === b.module.first.offset;
const textOf = ({ module }: Definition): string => spell(module.tokens.map((token) => ({ ...token, gap: "space" })));

/** One for each folder, since a second copy of a whole CPU is common. */
function notesOnCopies(chosen: readonly Definition[]): string[] {
  const byFolder = new Map<string, Definition[]>();
  for (const one of chosen) addTo(byFolder, folderOf(fileOf(one).path), one);
  return Array.from(byFolder, ([folder, own]) => {
    const names = own.map(({ module }) => module.name.text).join(", ");
    return own.length > 1
      ? t("More than one file has the modules {0}. Those in {1} were used.", names, folder)
      : t("More than one file has a module {0}. The one in {1} was used.", names, fileOf(own[0]).path);
  });
}

export class Project {
  readonly sourceSet: SourceSet;
  /** One for each place where a module is written, as its own file has it if it can. */
  readonly definitions: readonly Definition[];
  private readonly byName = new Map<string, Definition[]>();

  constructor(
    readonly folder: Folder,
    readonly defines: readonly string[] = [],
    earlier?: Project,
  ) {
    this.sourceSet = new SourceSet(folder.sources, {
      defines,
      earlier: earlier?.sourceSet,
      otherFiles: (name) => folder.filesNamed(name),
      prefer: (from, files) =>
        bestBy(files, ...criteriaFor(folder, from.path).map((criterion) => (file: SourceFile) => criterion(file.path))),
    });
    const all = folder.sources
      .map((file) => this.sourceSet.parse(file))
      .flatMap((unit) => unit.modules.map((module) => ({ module, unit })))
      // A stand-in takes the place of the vendor's model, which few simulators can read.
      .filter(({ module }) => !VENDOR_MODEL.test(module.name.text));
    const isOwn = (definition: Definition): number => Number(fileOf(definition) === definition.unit.file);
    for (const definition of all.sort((a, b) => isOwn(b) - isOwn(a)))
      if (!this.definitionsOf(definition.module.name.text).some((other) => isSamePlace(other, definition)))
        addTo(this.byName, definition.module.name.text, definition);
    this.definitions = [...this.byName.values()].flat();
  }

  definitionsOf(name: string): readonly Definition[] {
    return this.byName.get(name) ?? [];
  }

  hierarchyOf(top: Definition): Hierarchy {
    const members = new Map([[top.module.name.text, top]]);
    const units = new Map([[top.unit.file, top.unit]]);
    const [missing, chosen, errors] = [new Set<string>(), [] as Definition[], [] as Diagnostic[]];
    for (const { module } of members.values()) {
      for (const name of [...module.usedPackages, ...module.uses.map(({ text }) => text)]) {
        if (members.has(name) || missing.has(name)) continue;
        const copies = this.copiesOf(name, [...units.values()]);
        const [best, ...rivals] = this.preferred(copies, top, [...units.values()]);
        if (!best) missing.add(name);
        else {
          const rival = rivals.find((other) => textOf(other) !== textOf(best));
          if (rival) errors.push(this.ambiguity(best, rival));
          else if (copies.length > 1) chosen.push(best);
          members.set(name, this.readAfter(best, units));
        }
      }
    }
    return { top, members, missing: [...missing], notes: notesOnCopies(chosen), errors };
  }

  /** As the files that are already in use have them, where they do. */
  private copiesOf(name: string, units: readonly ParsedFile[]): Definition[] {
    const inUse: Definition[] = [];
    for (const unit of units)
      for (const module of unit.modules) if (module.name.text === name) inUse.push({ module, unit });
    // ISE finds a module whatever its letter case.
    const named =
      this.byName.get(name) ??
      this.definitions.filter(({ module }) => module.name.text.toLowerCase() === name.toLowerCase());
    return [...inUse, ...named].filter((one, at, all) => all.findIndex((other) => isSamePlace(one, other)) === at);
  }

  private preferred(
    copies: readonly Definition[],
    top: Definition,
    units: readonly ParsedFile[],
  ): readonly Definition[] {
    if (copies.length < 2) return copies;
    const byPath = criteriaFor(this.folder, fileOf(top).path).map(
      (criterion) => (copy: Definition) => criterion(fileOf(copy).path),
    );
    const isIncluded = (copy: Definition): boolean => units.includes(copy.unit) && copy.unit.file !== fileOf(copy);
    return bestBy(copies, isIncluded, ...byPath, (copy) => fileOf(copy) === fileOf(top), isInOwnFile);
  }

  private ambiguity(one: Definition, other: Definition): Diagnostic {
    const { name } = one.module;
    const message = t(
      "{0} and {1} each have a module {2}, and they differ. Take the old one out of the folder.",
      fileOf(one).path,
      fileOf(other).path,
      name.text,
    );
    return errorAt(extentOf(name), "verilog-two-copies", message, [
      [extentOf(other.module.name), t("The other is here.")],
    ]).diagnostic;
  }

  /** An `ifdef sees the macros of the files before it, unless it guards its own file against being read twice. */
  private readAfter(definition: Definition, units: Map<SourceFile, ParsedFile>): Definition {
    const { file, foundUndefined, macros } = definition.unit;
    const inherited = [...foundUndefined].flatMap((name): Macro | [] =>
      macros.has(name) ? [] : ([...units.values()].findLast((unit) => unit.macros.has(name))?.macros.get(name) ?? []),
    );
    const unit =
      units.get(file) ?? (inherited.length > 0 ? this.sourceSet.parseAfter(file, inherited) : definition.unit);
    const module =
      unit === definition.unit
        ? definition.module
        : unit.modules.find(({ name }) => name.text === definition.module.name.text);
    const chosen = module ? { module, unit } : definition;
    units.set(file, chosen.unit);
    return chosen;
  }
}
