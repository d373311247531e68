import { setMaxListeners } from "node:events";
import { readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import type { ProcessLimits, ProcessResult, WorkFolder } from "../../core/base/platform";
import { cannotRead } from "../../core/base/files";
import { describeFileError } from "./files";
import { runProcess } from "./processes";
import { makeTemporaryFolder } from "./temporary-folder";
import { cannotWrite } from "./write-file";

class TemporaryFolder implements WorkFolder {
  private readonly stopper = new AbortController();
  private readonly busy = new Set<Promise<unknown>>();
  private readonly stop = (): void => this.stopper.abort(this.signal?.reason);
  private names = 0;

  constructor(
    private readonly folder: string,
    private readonly remove: () => Promise<void>,
    private readonly signal: AbortSignal | undefined,
  ) {
    setMaxListeners(0, this.stopper.signal);
    signal?.addEventListener("abort", this.stop);
    if (signal?.aborted) this.stop();
  }

  newName(stem: string, extension: string): string {
    return `${stem}${++this.names}.${extension}`;
  }

  async write(name: string, text: string): Promise<string> {
    this.stopper.signal.throwIfAborted();
    const file = path.join(this.folder, name);
    await this.track(writeFile(file, text)).catch((error: unknown) => {
      throw cannotWrite(file, error);
    });
    return name;
  }

  read(name: string): Promise<string> {
    const file = path.join(this.folder, name);
    return readFile(file, "utf8").catch((error: unknown) => {
      throw cannotRead(file, describeFileError(error));
    });
  }

  async close(): Promise<void> {
    this.stop();
    this.signal?.removeEventListener("abort", this.stop);
    await Promise.allSettled(this.busy);
    await this.remove();
  }

  async run(command: string, args: readonly string[], limits: ProcessLimits): Promise<ProcessResult> {
    const result = await this.track(
      runProcess(command, args, { ...limits, cwd: this.folder, signal: this.stopper.signal }),
    );
    if (result.end !== "unstartable") return result;
    throw new InputError(
      t("{0} is not a program that this computer can start. Check the path, or install it again.", command),
    );
  }

  private async track<T>(work: Promise<T>): Promise<T> {
    this.busy.add(work);
    try {
      return await work;
    } finally {
      this.busy.delete(work);
    }
  }
}

export async function openWorkFolder(signal: AbortSignal | undefined): Promise<WorkFolder> {
  const { path: folder, remove } = makeTemporaryFolder("mips-lab-check-");
  return Promise.resolve(new TemporaryFolder(folder, remove, signal));
}
