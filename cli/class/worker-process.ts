/** One worker, as the process that marks a class sees it. */
import { fork, type ChildProcess } from "node:child_process";
import path from "node:path";
import { killProcess } from "../../host/node/processes";
import { WORKER_ARGUMENT, type Answer, type Setup, type Task } from "./messages";

export const MAX_HEAP_MEGABYTES = 1024;
/** A worker that is told to end has this long to end its simulators. */
const GRACE_MILLISECONDS = 1000;

export type Ending = { readonly answer: Answer } | { readonly crash: string } | { readonly isLate: true };

export class WorkerProcess {
  /** It has answered no task yet. */
  isFresh = true;
  private readonly child: ChildProcess;
  /** With an exit code, a signal, or why it could not start. */
  private readonly ended: Promise<string>;
  private cause?: string;
  private settle?: (ending: Ending) => void;

  /** Its temporary files go into `scratch`, so that none is left if it must be killed. */
  constructor(setup: Setup, scratch: string) {
    this.child = fork(path.join(__dirname, "cli.js"), [WORKER_ARGUMENT], {
      env: { ...process.env, TMPDIR: scratch, TEMP: scratch, TMP: scratch },
      execArgv: [`--max-old-space-size=${MAX_HEAP_MEGABYTES}`],
      stdio: ["ignore", "ignore", "ignore", "ipc"],
      // In a group of its own, which can be killed with its simulators.
      detached: process.platform !== "win32",
    });
    this.child.on("message", (answer: Answer) => {
      this.isFresh = false;
      this.settle?.({ answer });
    });
    this.ended = new Promise((resolve) => {
      this.child.on("error", ({ message }) => resolve(message));
      this.child.on("exit", (code, killer) => resolve(`${killer ?? code}`));
    });
    void this.ended.then((crash) => {
      this.cause = crash;
      this.settle?.({ crash });
    });
    this.send(setup);
  }

  async run(task: Task, maxSeconds: number): Promise<Ending> {
    if (this.cause !== undefined) return { crash: this.cause };
    let seconds = 0;
    // Counted in ticks, so that the time for which a laptop slept is not held against a student.
    const watchdog = setInterval(() => ++seconds >= maxSeconds && this.settle?.({ isLate: true }), 1000);
    const ending = await new Promise<Ending>((resolve) => {
      this.settle = resolve;
      this.send(task);
    });
    clearInterval(watchdog);
    return ending;
  }

  async stop(): Promise<void> {
    if (this.child.connected) this.child.disconnect();
    const timer = setTimeout(() => this.kill(), GRACE_MILLISECONDS);
    await this.ended;
    clearTimeout(timer);
  }

  kill(): void {
    if (this.cause === undefined) killProcess(this.child, true);
  }

  private send(message: Setup | Task): void {
    // If it has died, its exit says more than this error.
    if (this.child.connected) this.child.send(message, () => undefined);
  }
}
