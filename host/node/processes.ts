/** Runs simulators: never through a shell, a few at a time, and always within limits. */
import { spawn, type ChildProcess } from "node:child_process";
import { readFileSync } from "node:fs";
import os from "node:os";
import type { ProcessLimits, ProcessResult } from "../../core/base/platform";

interface ProcessOptions extends ProcessLimits {
  readonly cwd: string;
  readonly signal?: AbortSignal;
}

const MOST_AT_ONCE = Math.min(os.availableParallelism(), 8);
const TICKS_IN_A_SECOND = 100;
/** A second in which a process gets no work done counts for this much, so that one that is blocked ends too. */
const IDLE_SECOND = 0.1;
const waiting: (() => void)[] = [];
let running = 0;

export function killProcess(child: ChildProcess, hasChildren: boolean): void {
  if (child.pid === undefined) return;
  if (!hasChildren) child.kill("SIGKILL");
  else if (process.platform === "win32")
    spawn("taskkill", ["/pid", `${child.pid}`, "/t", "/f"], { windowsHide: true }).on("error", () => child.kill());
  else {
    try {
      process.kill(-child.pid, "SIGKILL");
    } catch {
      // They have all ended already.
    }
  }
}

/** The seconds for which a process has run, where the system tells. On a busy computer that is far less than its age. */
function workedSeconds(pid: number | undefined): number | undefined {
  try {
    const [user, system] = readFileSync(`/proc/${pid}/stat`, "latin1").split(") ")[1].split(" ").slice(11, 13);
    return (Number(user) + Number(system)) / TICKS_IN_A_SECOND;
  } catch {
    return undefined;
  }
}

function start(command: string, args: readonly string[], options: ProcessOptions): Promise<ProcessResult> {
  const { cwd, variables, signal, silentSeconds, signOfLife = "", mostBytes, hasChildren = false } = options;
  return new Promise((resolve) => {
    const detached = hasChildren && process.platform !== "win32";
    const env = { ...process.env, ...variables };
    const child = spawn(command, args, { cwd, env, detached, windowsHide: true, stdio: ["ignore", "pipe", "pipe"] });
    const pieces: Buffer[] = [];
    let [bytes, silence, worked] = [0, 0, 0];
    let end: ProcessResult["end"] | undefined;
    const stop = (reason: ProcessResult["end"]): void => {
      end ??= reason;
      killProcess(child, hasChildren);
    };
    // Counted in ticks, so that time in which this process was itself busy or asleep is not held against the child.
    const watchdog = setInterval(() => {
      const now = (hasChildren ? undefined : workedSeconds(child.pid)) ?? worked + 1;
      silence += Math.max(IDLE_SECOND, Math.min(1, now - worked));
      worked = now;
      if (silence > silentSeconds) stop("silence");
    }, 1000);
    const abort = (): void => stop("failure");
    signal?.addEventListener("abort", abort);
    process.once("exit", abort);
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (piece: Buffer) => {
        if (piece.includes(signOfLife)) silence = 0;
        if ((bytes += piece.length) > mostBytes) stop("flood");
        else pieces.push(piece);
      });
    }
    child.on("error", () => (end ??= "unstartable"));
    child.on("close", (code, killedBy) => {
      clearInterval(watchdog);
      signal?.removeEventListener("abort", abort);
      process.off("exit", abort);
      const output = Buffer.concat(pieces).toString();
      resolve({ end: end ?? (code === 0 ? "success" : "failure"), output, status: code ?? killedBy ?? undefined });
    });
  });
}

/** Waits for a free core. Rejects with the signal's reason, once the process has ended. */
export async function runProcess(
  command: string,
  args: readonly string[],
  options: ProcessOptions,
): Promise<ProcessResult> {
  if (running < MOST_AT_ONCE) running++;
  else await new Promise<void>((resolve) => waiting.push(resolve));
  try {
    options.signal?.throwIfAborted();
    const result = await start(command, args, options).catch((error: NodeJS.ErrnoException): ProcessResult => {
      // For a file that is no program, `spawn` throws instead of sending its error event.
      if (error.syscall !== "spawn") throw error;
      return { end: "unstartable", output: "" };
    });
    options.signal?.throwIfAborted();
    return result;
  } finally {
    const next = waiting.shift();
    if (next) next();
    else running--;
  }
}
