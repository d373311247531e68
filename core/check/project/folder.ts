/** Reads a student's folder. Nothing here writes to it. */
import { InputError } from "../../base/diagnostics";
import { t } from "../../base/l10n";
import { fileName, joinPath } from "../../base/paths";
import type { Disk, FolderEntry } from "../../base/platform";
import type { SourceFile } from "../../verilog/syntax/source";
import { PROJECT_FILE, readVendorProject } from "./vendor-project";

/** Starts every Verilog file that `check` writes, so that a kept one is never taken for the student's. */
export const GENERATED_MARK = "// Written by mips-lab check.";

export interface Folder {
  readonly path: string;
  readonly sources: readonly SourceFile[];
  /** The paths of the files that its Vivado or ISE projects use, in lower case. */
  readonly listed: ReadonlySet<string>;
  /** The top modules of those projects. */
  readonly tops: readonly string[];
  readonly notes: readonly string[];
  /** Its other files of this name, in any letter case. Only these can be read by a simulation. */
  filesNamed(name: string): SourceFile[];
}

const VERILOG = /\.(s?vh?|h|inc)$/i;
/** What Vivado, ISE and ModelSim make, which holds copies and netlists of the sources. */
const TOOL_FOLDER = /^\.|\.(cache|sim|runs|gen|hw|ip_user_files)$|^(isim|netgen|xst|node_modules)$/i;
const TOOL_FILE = /_(stub|sim_netlist|synthesis|timesim)\.v$|^glbl\.v$/i;
const IP_SETTINGS = /\.(?:xci|xco)$/i;
const MAX_ENTRIES = 50_000;
const MAX_SOURCES = 2000;

/** It holds the vendor's own model, which only its simulator can read. Git may have left out the .xci. */
function isIpFolder(folder: string, entries: readonly FolderEntry[]): boolean {
  // Vivado puts a memory that is made again into NAME_1.
  const names = [fileName(folder), fileName(folder).replace(/_\d+$/, "")];
  return entries.some(({ name }) => names.some((own) => name === `${own}.xci` || name === `${own}_stub.v`));
}

function walk(disk: Disk, root: string): { sources: string[]; others: string[] } {
  const [folders, sources, others]: string[][] = [[root], [], []];
  let count = 0;
  for (const folder of folders) {
    const entries = disk.list(folder);
    const isIp = folder !== root && isIpFolder(folder, entries);
    const cores = entries.flatMap(({ name }) => (/\.xco$/i.test(name) ? name.slice(0, -4) : []));
    for (const { name, isFolder } of entries) {
      const isMadeByIse = cores.some((core) => name === core || name === `${core}_synth.v`);
      if (isMadeByIse || name.startsWith("._") || (isFolder && (isIp || TOOL_FOLDER.test(name)))) continue;
      const isSource = !isIp && VERILOG.test(name) && !TOOL_FILE.test(name);
      (isFolder ? folders : isSource ? sources : others).push(joinPath(folder, name));
    }
    if ((count += entries.length) > MAX_ENTRIES || sources.length > MAX_SOURCES)
      throw new InputError(
        t(
          "{0} is over the limit of {1} Verilog files or {2} files in all. Name the folder of one CPU.",
          root,
          MAX_SOURCES,
          MAX_ENTRIES,
        ),
      );
  }
  return { sources, others };
}

/** A file that cannot be read is left out with a note, since the CPU may not need it. */
export function readFolder(disk: Disk, path: string): Folder {
  const { sources, others } = walk(disk, path);
  const notes: string[] = [];
  const leniently = <Result>(work: () => Result): Result[] => {
    try {
      return [work()];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      notes.push(error.message);
      return [];
    }
  };
  const opened = new Map<string, SourceFile[]>();
  const open = (file: string): SourceFile[] => {
    const found =
      opened.get(file) ??
      (disk.kindOf(file) === "file" ? leniently(() => ({ path: file, text: disk.readText(file) })) : []);
    opened.set(file, found);
    return found;
  };
  const projects = others
    .filter((file) => PROJECT_FILE.test(file))
    .flatMap(open)
    .flatMap((file) => leniently(() => readVendorProject(file.path, file.text)));
  const listed = [...new Set(projects.flatMap(({ files }) => files))];
  const known = new Map([...sources, ...others].map((file) => [disk.absolute(file).toLowerCase(), file]));
  const asKnown = (file: string): string | undefined => known.get(disk.absolute(file).toLowerCase());
  // Many projects keep their Verilog outside their own folder.
  for (const file of listed.filter((one) => asKnown(one) === undefined).slice(0, MAX_SOURCES)) {
    if (VERILOG.test(file) && !TOOL_FILE.test(fileName(file))) sources.push(file);
    else if (IP_SETTINGS.test(file)) others.push(file);
  }
  others.sort();
  return {
    path,
    sources: sources
      .sort()
      .flatMap(open)
      .filter(({ text }) => !text.startsWith(GENERATED_MARK)),
    listed: new Set(listed.map((file) => (asKnown(file) ?? file).toLowerCase())),
    tops: projects.flatMap(({ tops }) => tops),
    notes,
    filesNamed: (name) => others.filter((file) => fileName(file).toLowerCase() === name.toLowerCase()).flatMap(open),
  };
}
