/** From a path to a verdict: what the command line and the editor call. */
import type { Disk } from "../../core/base/platform";
import { printable } from "../../core/base/text";
import { prepareCpu } from "../../core/check/backends/registry";
import { checkPrepared, type CheckOptions, type Keeper } from "../../core/check/check";
import type { PreparedCpu, PrepareRequest } from "../../core/check/engine";
import type { CheckResult } from "../../core/check/results";
import { ancestorOf } from "../../core/machine-file/resolve";
import type { Machine } from "../../core/machine/machine";
import { disk, path, platform } from "../platform";

export interface CheckRequest extends PrepareRequest, CheckOptions {
  /** A folder for each fault's program, log and simulator files. It is made if need be. */
  readonly keep?: string;
  /** In place of the platform's, as for a CPU in a zip. */
  readonly disk?: Disk;
}

function keeperOf(cpu: PreparedCpu, { keep: folder, machine }: CheckRequest): Keeper {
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
  const cpu = await prepareCpu(request, { ...platform, disk: request.disk ?? disk });
  try {
    const { machine = request.machine } = cpu;
    const programs = request.programs?.map((one) => (one.machine === request.machine ? { ...one, machine } : one));
    const options = { ...request, machine, programs };
    return await checkPrepared(request.path, cpu, keeperOf(cpu, request), options);
  } finally {
    await cpu.dispose();
  }
}
