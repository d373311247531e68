/**
 * Spreads a class over processes, so that a submission which hangs or takes all the memory costs only its own result. A worker
 * checks many in turn, since a new process spends most of a check on compiling ourselves.
 */
import os from "node:os";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import { unchecked, type Outcome } from "../../host/class/outcome";
import { makeTemporaryFolder } from "../../host/node/temporary-folder";
import type { Setup, Task } from "./messages";
import { MAX_HEAP_MEGABYTES, WorkerProcess, type Ending } from "./worker-process";

/** A worker that has grown beyond this is replaced. */
const WORN_BYTES = 500 << 20;

export interface PoolOptions {
  readonly setup: Setup;
  readonly jobs: number;
  readonly maxSeconds: number;
  readonly signal: AbortSignal;
  onStart(index: number): void;
  onOutcome(index: number, outcome: Outcome): void;
}

/** One for each core, as far as the memory allows. */
export function defaultJobs(): number {
  const memory = Math.min(os.totalmem(), process.constrainedMemory() || Infinity);
  return Math.max(1, Math.min(os.availableParallelism(), Math.floor(memory / (MAX_HEAP_MEGABYTES << 20))));
}

function outcomeOf({ path }: Task, ending: Ending, maxSeconds: number): Outcome {
  if ("answer" in ending) return ending.answer.outcome;
  const message =
    "crash" in ending
      ? t("The check ended with {0}, perhaps at the limit of {1} MB of memory.", ending.crash, MAX_HEAP_MEGABYTES)
      : t("The check was stopped at the limit of {0} seconds. --time-limit gives it longer.", maxSeconds);
  return unchecked(path, new InputError(message));
}

/** Rejects if the signal is aborted, or if `onOutcome` throws. Either way no process and no temporary file is left. */
export async function runPool(tasks: readonly Task[], options: PoolOptions): Promise<void> {
  const { setup, jobs, maxSeconds, signal } = options;
  const scratch = makeTemporaryFolder("mips-lab-class-");
  const workers = new Set<WorkerProcess>();
  let [next, isOver] = [0, signal.aborted];
  const retire = (worker: WorkerProcess): Promise<unknown> => worker.stop().then(() => workers.delete(worker));
  const stopAll = (): void => {
    isOver = true;
    for (const worker of workers) void worker.stop();
  };
  const killAll = (): void => workers.forEach((worker) => worker.kill());

  const work = async (): Promise<void> => {
    let worker: WorkerProcess | undefined;
    const attempt = async (task: Task): Promise<Ending> => {
      if (!worker) workers.add((worker = new WorkerProcess(setup, scratch.path)));
      const { isFresh } = worker;
      const ending = await worker.run(task, maxSeconds);
      if ("answer" in ending && ending.answer.memory < WORN_BYTES) return ending;
      await retire(worker);
      worker = undefined;
      // What an earlier submission left in the process must not count against this one.
      return "crash" in ending && !isFresh && !isOver ? attempt(task) : ending;
    };
    for (let index = next++; index < tasks.length && !isOver; index = next++) {
      options.onStart(index);
      const ending = await attempt(tasks[index]);
      if (!isOver) options.onOutcome(index, outcomeOf(tasks[index], ending, maxSeconds));
    }
    if (worker) await retire(worker);
  };

  signal.addEventListener("abort", stopAll);
  process.prependOnceListener("exit", killAll);
  try {
    await Promise.all(Array.from({ length: Math.min(jobs, tasks.length) }, work));
    signal.throwIfAborted();
  } finally {
    isOver = true;
    await Promise.all([...workers].map(retire));
    signal.removeEventListener("abort", stopAll);
    process.off("exit", killAll);
    await scratch.remove();
  }
}
