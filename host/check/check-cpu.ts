/** From a path to a verdict: what the command line and the editor call. */
import type { Disk } from "../../core/base/platform";
import { printable } from "../../core/base/text";
import { prepareCpu } from "../../core/check/backends/registry";
import { checkPrepared, type CheckOptions, type Keeper } from "../../core/check/check";
import { FOUND_MACHINE_FILE } from "../../core/check/discover/machine-text";
import type { PreparedCpu, PrepareRequest } from "../../core/check/engine";
import { instructionsOrSet } from "../../core/check/named-set";
import type { CheckResult } from "../../core/check/results";
import { ancestorOf } from "../../core/machine-file/resolve";
import type { Machine } from "../../core/machine/machine";
import type { Program } from "../../core/machine/program";
import { disk, path, platform } from "../platform";

export interface CheckRequest extends PrepareRequest, Omit<CheckOptions, "machine"> {
  /** With no `machine`, these stand for `instructions` and `programs`, which need one. */
  readonly instructionList?: string;
  readonly programsFor?: (machine: Machine) => readonly Program[];
  /** Files for what is found. */
  readonly saveMachine?: string;
  readonly saveWiring?: string;
  /** A folder for each fault's program, log and simulator files. It is made if need be. */
  readonly keep?: string;
  /** In place of the platform's, as for a CPU in a zip. */
  readonly disk?: Disk;
}

function keeperOf(cpu: PreparedCpu, folder: string | undefined): Keeper {
  const { machine } = cpu;
  const pathOf = (name: string): string => path.join(folder ?? "", name);
  return {
    pathOf,
    async keep(name, { source, run, isReordered }, log) {
      if (folder === undefined) return;
      disk.makeFolder(folder);
      if (source !== undefined) disk.writeText(pathOf(`${name}.asm`), withMachineFrom(folder, machine, source));
      disk.writeText(pathOf(`${name}.log`), printable(log));
      await cpu.keep(run, pathOf(name), isReordered);
    },
  };
}

/** A program names a machine file by its path from the program's own folder. */
export function withMachineFrom(folder: string, machine: Machine, source: string): string {
  const { name } = machine;
  if (name === ancestorOf(machine).name) return source;
  return source.replace(
    `# machine: ${name}`,
    () => `# machine: ${path.relative(folder, name).replaceAll(path.sep, "/")}`,
  );
}

/**
 * Throws an InputError when the CPU cannot be checked; its diagnostics hold the compiler's errors. When `signal` is
 * aborted, it rejects with the reason. Either way no process and no temporary file is left.
 */
export async function checkCpu(request: CheckRequest): Promise<CheckResult> {
  const { keep, saveMachine, saveWiring, instructionList, programsFor } = request;
  const kept = keep === undefined ? undefined : path.join(keep, FOUND_MACHINE_FILE);
  const finding = {
    acceptsOtherYears: !request.programs?.length && !request.instructions,
    statedInstructions: instructionList?.toLowerCase().match(/\w+/g) ?? undefined,
    machineFile: kept ?? saveMachine,
    onWiring: saveWiring === undefined ? undefined : (text: string): void => disk.writeText(saveWiring, text),
  };
  const cpu = await prepareCpu({ ...request, ...finding }, { ...platform, disk: request.disk ?? disk });
  try {
    const { machine, discovery } = cpu;
    if (discovery && keep !== undefined) disk.makeFolder(keep);
    for (const file of [kept, saveMachine])
      if (discovery && file !== undefined) disk.writeText(file, discovery.machineText);
    const programs =
      programsFor?.(machine) ??
      request.programs?.map((one) => (one.machine === request.machine ? { ...one, machine } : one));
    const instructions =
      instructionList === undefined ? request.instructions : instructionsOrSet(machine, instructionList);
    const options = { ...request, machine, programs, instructions };
    const result = await checkPrepared(request.path, cpu, keeperOf(cpu, keep), options);
    return discovery && kept !== undefined ? { ...result, machineFile: kept } : result;
  } finally {
    await cpu.dispose();
  }
}
