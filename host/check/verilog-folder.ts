/** Reads a student's folder. Nothing here writes to it. */
import { readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { LIMITS } from "../../core/base/limits";
import { decodeText } from "../../core/base/text";
import { GENERATED_MARK } from "../../core/check/verilog/bench";
import { readSource, type SourceFile } from "../../core/check/verilog/source";
import type { IpFile } from "../../core/check/verilog/stand-ins";
import { describeFileError } from "../files";

export interface VerilogFolder {
  readonly sources: readonly SourceFile[];
  ipFileOf(name: string): IpFile | undefined;
}

const VERILOG = /\.(s?vh?|h|inc)$/i;
/** What Vivado, ISE and ModelSim make, which holds copies and netlists of the sources. */
const TOOL_FOLDER = /^\.|\.(cache|sim|runs|gen|hw|ip_user_files)$|^(isim|netgen|xst|node_modules)$/i;
const TOOL_FILE = /_(stub|sim_netlist|synthesis|timesim)\.v$|^glbl\.v$/i;
const MOST_ENTRIES = 50_000;
const MOST_SOURCES = 2000;

function reading<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(t("Cannot read {0}: {1}.", file, describeFileError(error)));
  }
}

function readText(file: string): string {
  return reading(file, () => {
    if (statSync(file).size <= LIMITS.fileSize) return decodeText(readFileSync(file));
    throw new InputError(
      t("Cannot read {0}: {1}.", file, t("it is over the size limit of {0} MB", LIMITS.fileSize >> 20)),
    );
  });
}

/** Links to folders are not followed, as they may go round in a circle. */
function filesBelow(root: string): string[] {
  const [folders, files] = [[root], [] as string[]];
  let entries = 0;
  for (const folder of folders) {
    const listed = reading(folder, () => readdirSync(folder, { withFileTypes: true }));
    // The folder of a Xilinx IP holds the vendor's own model, which only its simulator can read. Git may have left out the .xci.
    const marks = [".xci", "_stub.v"].map((ending) => path.basename(folder) + ending);
    const isIp = folder !== root && listed.some(({ name }) => marks.includes(name));
    for (const entry of listed) {
      const full = path.join(folder, entry.name);
      const isWanted = /\.xci$/i.test(entry.name) || (!isIp && VERILOG.test(entry.name) && !TOOL_FILE.test(entry.name));
      if (entry.isDirectory() && !isIp && !TOOL_FOLDER.test(entry.name)) folders.push(full);
      else if (isWanted && !entry.name.startsWith("._") && statSync(full, { throwIfNoEntry: false })?.isFile())
        files.push(full);
    }
    if ((entries += listed.length) > MOST_ENTRIES || files.length > MOST_SOURCES)
      throw new InputError(
        t(
          "{0} is over the limit of {1} Verilog files or {2} files in all. Name the folder of one CPU.",
          root,
          MOST_SOURCES,
          MOST_ENTRIES,
        ),
      );
  }
  return files.sort();
}

/** Throws an InputError if there is no Verilog. */
export function readVerilogFolder(folder: string): VerilogFolder {
  const files = filesBelow(folder);
  const portable = (file: string): string => file.split(path.sep).join("/");
  const sources = files
    .filter((file) => VERILOG.test(file))
    .map((file) => ({ file, text: readText(file) }))
    .filter(({ text }) => !text.startsWith(GENERATED_MARK))
    .map(({ file, text }) => readSource(portable(file), text));
  if (!sources.some(({ modules }) => modules.length > 0))
    throw new InputError(t("There is no Verilog module in {0}. Name the folder that holds your .v files.", folder));
  return {
    sources,
    ipFileOf(name) {
      const file = files.find((candidate) => path.basename(candidate) === `${name}.xci`);
      return file === undefined ? undefined : { path: portable(file), text: readText(file) };
    },
  };
}
