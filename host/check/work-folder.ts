/** A temporary folder, and the processes at work in it. They see only plain, relative names. */
import { setMaxListeners } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { cannotWrite } from "../write-file";
import { runProcess, type ProcessOptions, type ProcessResult } from "./processes";

export function makeTemporaryFolder(): Promise<string> {
  return mkdtemp(path.join(os.tmpdir(), "mips-lab-check-")).catch((error: unknown) => {
    throw cannotWrite(os.tmpdir(), error);
  });
}

export class WorkFolder {
  private readonly stopper = new AbortController();
  private readonly busy = new Set<Promise<unknown>>();
  private readonly stop = (): void => this.stopper.abort(this.signal?.reason);
  private names = 0;

  protected constructor(
    readonly folder: string,
    private readonly signal: AbortSignal | undefined,
  ) {
    setMaxListeners(0, this.stopper.signal);
    signal?.addEventListener("abort", this.stop);
    if (signal?.aborted) this.stop();
  }

  /** A name that no other file in the folder has. */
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

  /** Ends every process, and then removes the folder. */
  async close(): Promise<void> {
    this.stop();
    this.signal?.removeEventListener("abort", this.stop);
    await Promise.allSettled(this.busy);
    await rm(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  protected async run(command: string, args: string[], options: Omit<ProcessOptions, "cwd">): Promise<ProcessResult> {
    const result = await this.track(
      runProcess(command, args, { ...options, cwd: this.folder, signal: this.stopper.signal }),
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
