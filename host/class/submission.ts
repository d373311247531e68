/** Finds the CPU in what a student handed in: a folder or a zip, with Verilog, a circuit or further zips in it. */
import { InputError } from "../../core/base/diagnostics";
import { sentences, t } from "../../core/base/l10n";
import { fileName, joinPath } from "../../core/base/paths";
import type { Disk } from "../../core/base/platform";
import { findCpu, readCircuitFile } from "../../core/check/backends/logisim/circuit";
import { CIRCUIT_MACHINE, isCircuit } from "../../core/check/labs";
import { bestBy, isBackup } from "../../core/check/project/copies";
import { listFolder } from "../../core/check/project/folder";
import { PROJECT_FILE } from "../../core/check/project/vendor-project";
import type { CheckResult } from "../../core/check/results";
import { ancestorOf } from "../../core/machine-file/resolve";
import { checkCpu, type CheckRequest } from "../check/check-cpu";
import { disk as wholeDisk } from "../platform";
import { ZIP_LIMITS } from "./archive";
import { Archives, type ZipReader } from "./archive-disk";

export interface SubmissionRequest extends CheckRequest {
  /** Its Verilog runs only in the built-in simulator, which lets it write no file. */
  readonly isUntrusted?: boolean;
}

export interface SubmissionResult extends CheckResult {
  /** The circuits with a CPU's pins that were passed over. */
  readonly otherCircuits?: readonly string[];
}

type Found = Pick<SubmissionResult, "cpu" | "otherCircuits">;

const ZIP = /\.zip$/i;
const OTHER_ARCHIVE = /\.(rar|7z|tar|tgz|gz|xz|bz2)$/i;
const MAX_NAMED = 4;

const listOf = (files: readonly string[]): string =>
  files.slice(0, MAX_NAMED).join(", ") + (files.length > MAX_NAMED ? ", …" : "");

const notZip = (file: string): string => t("{0} is not a zip, and cannot be opened. Unpack it, or make a zip.", file);

function isCpuCircuit(disk: Disk, file: string, top: string | undefined): boolean {
  try {
    findCpu(readCircuitFile(file, disk.readText(file)), file, top);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Exercises, libraries, tests and old copies often lie beside the CPU, or in folders below it. */
function chooseCircuit(disk: Disk, { path: folder, top }: CheckRequest, circuits: readonly string[]): Found {
  const cpus = circuits.filter((file) => isCpuCircuit(disk, file, top));
  const best = bestBy(
    cpus.length > 0 ? cpus : circuits,
    (file) => !isBackup(joinPath(folder, "-"), file),
    (file) => -file.split("/").length,
  );
  if (cpus.length > 0 && best.length > 1)
    throw new InputError(t("More than one circuit could be the CPU: {0}. Keep only one, or name it.", listOf(best)));
  // If none is a CPU, the check of the likeliest says what it lacks.
  const [cpu] = bestBy(best, (file) => /cpu|mips|main/i.test(fileName(file)));
  return { cpu, otherCircuits: cpus.filter((file) => file !== cpu) };
}

/** A zip is opened only while no CPU has been found, since one beside the sources is mostly a copy of them, or tests. */
async function findIn(archives: Archives, request: CheckRequest): Promise<Found> {
  const [{ disk, notes }, { path, machine }] = [archives, request];
  const wantsCircuit = machine !== undefined && ancestorOf(machine).name === CIRCUIT_MACHINE;
  const failures = new Map<string, string>();
  for (let depth = ZIP.test(path) ? 1 : 0; ; depth++) {
    const { sources, others } = listFolder(disk, path);
    const hasVerilog = sources.some((file) => /\.s?v$/i.test(file)) || others.some((file) => PROJECT_FILE.test(file));
    const circuits = others.filter(isCircuit).sort();
    const zips = others.filter((file) => ZIP.test(file) && !failures.has(file) && disk.kindOf(file) === "file").sort();
    const isFound = wantsCircuit ? circuits.length > 0 : hasVerilog || (!machine && circuits.length > 0);
    if (!isFound && zips.length > 0 && depth < ZIP_LIMITS.depth) {
      for (const zip of zips)
        await archives.open(zip).catch((error: unknown) => {
          if (!(error instanceof InputError)) throw error;
          failures.set(zip, error.message);
        });
      continue;
    }
    const unread = [...failures.values(), ...others.filter((file) => OTHER_ARCHIVE.test(file)).map(notZip)];
    if (!hasVerilog && circuits.length === 0 && unread.length > 0)
      throw new InputError(sentences(...unread.slice(0, MAX_NAMED)));
    notes.push(...[...failures.values()].slice(0, MAX_NAMED));
    if (zips.length > 0)
      notes.push(
        isFound
          ? t("The zips beside the sources were not opened.")
          : t("{0} was not opened, as it is inside {1} zips.", zips[0], ZIP_LIMITS.depth),
      );
    return circuits.length > 0 && (wantsCircuit || !hasVerilog)
      ? chooseCircuit(disk, request, circuits)
      : { cpu: path };
  }
}

/** Logisim reads a library itself, and so only from the real disk. */
function refusePackedLibrary(archives: Archives, circuit: string): Disk {
  const absolute = (file: string): string => {
    if (archives.isPacked(file))
      throw new InputError(
        t("{0} uses the library {1}, which Logisim cannot read in a zip. Unpack it.", circuit, file),
      );
    return archives.disk.absolute(file);
  };
  return { ...archives.disk, absolute };
}

/** As `checkCpu`, for a path that may also be a zip, or a folder that holds a zip or a circuit. */
export async function checkSubmission(request: SubmissionRequest, reader: ZipReader): Promise<SubmissionResult> {
  const { path, disk: base = wholeDisk } = request;
  const archives = new Archives(base, reader);
  const { notes } = archives;
  if (base.kindOf(path) === "file") {
    if (OTHER_ARCHIVE.test(path)) throw new InputError(notZip(path));
    if (ZIP.test(path)) await archives.open(path);
  }
  const isFolder = archives.disk.kindOf(path) === "folder";
  const { cpu, otherCircuits = [] }: Found = isFolder ? await findIn(archives, request) : { cpu: path };
  if (cpu !== path) notes.push(t("The circuit is {0}.", cpu));
  if (otherCircuits.length > 0) notes.push(t("These were passed over: {0}.", listOf(otherCircuits)));
  const disk = isCircuit(cpu) ? refusePackedLibrary(archives, cpu) : archives.disk;
  const simulator = request.isUntrusted && !isCircuit(cpu) ? "builtin" : request.simulator;
  try {
    const result = await checkCpu({ ...request, path: cpu, disk, simulator });
    return {
      ...result,
      cpu: path,
      notes: [...notes, ...result.notes],
      ...(otherCircuits.length > 0 && { otherCircuits }),
    };
  } catch (error) {
    if (error instanceof InputError) error.message = sentences(error.message, ...notes);
    throw error;
  }
}
