import type { TextDocument } from "vscode-languageserver-textdocument";
import { URI } from "vscode-uri";
import { InputError } from "../core/base/diagnostics";
import type { Files } from "../core/base/files";
import { disk, path } from "../host/platform";
import { analyse, seenFrom, type Analysis } from "./analysis";
import { filesMentioning, isAssemblyFile } from "./includers";
import { readSettings, type Settings } from "./settings";

interface Open {
  readonly document: TextDocument;
  readonly file: string;
  readonly key: string;
  settings: Settings;
  analysis?: Analysis;
  /** The keys of the files that the analysis read, or tried to. */
  readonly reads: Set<string>;
  /** The files on disk that may include this one. */
  includers?: readonly string[];
  /** This file as those programs see it, and the keys of the files that they read. */
  included?: { readonly views: readonly Analysis[]; readonly reads: Set<string> };
}

/** How many entries of folders are searched for programs that include a file. Typing cannot wait as a rename can. */
const MAX_ENTRIES = { rename: 20_000, typing: 2000 };

function countErrors({ file, diagnostics }: Analysis): number {
  return diagnostics.filter(({ severity, span }) => severity === "error" && span.file === file).length;
}

/** A document that is not on disk goes by its URI. */
export function fileOf(uri: string): string {
  const parsed = URI.parse(uri);
  return parsed.scheme === "file" ? parsed.fsPath : uri;
}

export const IMAGE_LANGUAGE = "mips-lab-image";

export function isMachineFile(uri: string): boolean {
  return /\.json$/i.test(uri);
}

/** The open documents, and analyses of them that are kept until a file that they read changes. */
export class Workspace {
  folders: readonly string[] = [];
  private readonly open = new Map<string, Open>();
  readonly files: Files = disk.files((file) => this.find(file)?.document.getText());

  /** The client's own spelling where it has given one. */
  readonly uriOf = (file: string): string => this.find(file)?.document.uri ?? URI.file(file).toString();

  get uris(): string[] {
    return [...this.open.keys()];
  }

  /** Says whether any other document depends on this one. */
  update(document: TextDocument): boolean {
    const file = fileOf(document.uri);
    const known = this.open.get(document.uri);
    const fresh = { file, key: this.files.key(file), settings: readSettings(undefined), reads: new Set<string>() };
    this.open.set(document.uri, { ...(known ?? fresh), document });
    return this.changed(document.uri);
  }

  close(uri: string): void {
    this.open.delete(uri);
    this.changed(uri);
  }

  /** Drops what depends on a file, and says whether that reaches any other open document. */
  changed(uri: string): boolean {
    const key = this.files.key(fileOf(uri));
    const stale = [...this.open.values()].filter(({ reads }) => reads.has(key));
    for (const entry of stale) entry.analysis = undefined;
    return (
      this.forgetIncluders(uri, key) ||
      stale.some((entry) => [...this.open.values()].some((other) => other.key !== key && entry.reads.has(other.key)))
    );
  }

  configure(uri: string, settings: Settings): void {
    const entry = this.open.get(uri);
    if (entry) Object.assign(entry, { settings, analysis: undefined, included: undefined });
  }

  languageOf(uri: string): string | undefined {
    return this.open.get(uri)?.document.languageId;
  }

  /** A .hex or .mem may be for another tool altogether, and a RAM's contents need not fit the ROM. */
  isForeign(uri: string): boolean {
    return this.languageOf(uri) === IMAGE_LANGUAGE && !/\.coe$/i.test(uri);
  }

  settingsOf(uri: string): Settings {
    return this.open.get(uri)?.settings ?? readSettings(undefined);
  }

  /** An included file makes sense only as part of its program, so a program that includes it is analysed. */
  analysisOf(uri: string): Analysis | undefined {
    const entry = this.open.get(uri);
    if (!entry || isMachineFile(uri)) return undefined;
    const own = this.ownAnalysis(entry);
    if (own.machineLine) return own;
    const programs = [...this.open.values()]
      .filter((other) => other !== entry && !isMachineFile(other.document.uri) && !entry.reads.has(other.key))
      .map((other) => this.ownAnalysis(other))
      .sort((a, b) => (b.assembly?.sources.length ?? 0) - (a.assembly?.sources.length ?? 0));
    return this.viewsOf(entry.key, programs)[0] ?? this.viewFromClosedProgram(entry, own) ?? own;
  }

  filesReadFor(uri: string): string[] {
    const entry = this.open.get(uri);
    return [...(entry?.reads ?? []), ...(entry?.included?.reads ?? [])];
  }

  /** The file as each program that includes it sees it, whether that program is open or not. */
  includersOf(uri: string, file: string): Analysis[] {
    const open = [...this.open.values()].map((entry) => entry.file);
    const candidates = new Set([...open, ...this.filesMentioning(file, MAX_ENTRIES.rename)]);
    return this.viewsFrom([...candidates], file, this.settingsOf(uri), new Set());
  }

  private filesMentioning(file: string, maxEntries: number): string[] {
    const nearby = [path.dirname(file), ...this.folders].filter((folder) => path.isAbsolute(folder));
    return filesMentioning(file, nearby, this.files, maxEntries);
  }

  /** A file that is right by itself is a program of its own, whoever includes it. */
  private viewFromClosedProgram(entry: Open, own: Analysis): Analysis | undefined {
    const errors = countErrors(own);
    if (errors === 0 || !path.isAbsolute(entry.file)) return undefined;
    entry.includers ??= this.filesMentioning(entry.file, MAX_ENTRIES.typing);
    if (!entry.included) {
      const reads = new Set<string>();
      entry.included = { views: this.viewsFrom(entry.includers, entry.file, entry.settings, reads), reads };
    }
    const best = entry.included.views.toSorted((a, b) => countErrors(a) - countErrors(b)).at(0);
    return best && best.machineError === undefined && countErrors(best) < errors ? best : undefined;
  }

  /** Says whether another open document may now have a different program. */
  private forgetIncluders(uri: string, key: string): boolean {
    const mayBeNewIncluder = !this.find(fileOf(uri)) && isAssemblyFile(uri);
    const stale = [...this.open.values()].filter(
      ({ includers, included }) => (includers && mayBeNewIncluder) || included?.reads.has(key),
    );
    for (const entry of stale) {
      entry.included = undefined;
      if (mayBeNewIncluder) entry.includers = undefined;
    }
    return stale.some((entry) => entry.key !== key);
  }

  private viewsFrom(candidates: readonly string[], file: string, settings: Settings, reads: Set<string>): Analysis[] {
    const programs = candidates.flatMap((candidate) => {
      try {
        return isMachineFile(candidate) ? [] : [this.analyse(candidate, settings, reads)];
      } catch (error) {
        if (error instanceof InputError) return [];
        throw error;
      }
    });
    return this.viewsOf(this.files.key(file), programs);
  }

  private viewsOf(key: string, programs: readonly Analysis[]): Analysis[] {
    return programs.flatMap((program) => {
      const source = program.assembly?.sources.find(
        ({ file, includedAt }) => includedAt && this.files.key(file) === key,
      );
      return source ? [seenFrom(program, source)] : [];
    });
  }

  private find(file: string): Open | undefined {
    const entries = [...this.open.values()];
    const exact = entries.find((entry) => entry.file === file);
    const key = exact ? exact.key : this.files.key(file);
    return exact ?? entries.find((entry) => entry.key === key);
  }

  private ownAnalysis(entry: Open): Analysis {
    if (!entry.analysis) entry.reads.clear();
    return (entry.analysis ??= this.analyse(entry.file, entry.settings, entry.reads));
  }

  private analyse(file: string, { machine, options }: Settings, reads: Set<string>): Analysis {
    const read = (name: string): string => {
      reads.add(this.files.key(name));
      return this.files.read(name);
    };
    // The innermost folder that holds the file, as in VS Code.
    const folder =
      this.folders.filter((root) => path.isInside(root, file)).sort((a, b) => b.length - a.length)[0] ??
      this.folders[0];
    const defaultMachine = machine && folder && isMachineFile(machine) ? path.resolve(folder, machine) : machine;
    return analyse(file, {
      files: { ...this.files, read },
      defaultMachine,
      defaultOptions: options,
      uriOf: this.uriOf,
    });
  }
}
