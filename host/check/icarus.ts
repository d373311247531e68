/** Icarus Verilog's two programs, at work in a temporary folder. They see only plain, relative names. */
import { setMaxListeners } from "node:events";
import { accessSync, constants, statSync } from "node:fs";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { InputError } from "../../core/base/diagnostics";
import { sentences, t } from "../../core/base/l10n";
import { BENCH_MARK } from "../../core/check/verilog/bench";
import { cannotWrite } from "../write-file";
import { runProcess, type ProcessOptions, type ProcessResult } from "./processes";

const COMPILE_SECONDS = 60;
const SILENT_SECONDS = 10;
const MEBIBYTE = 1 << 20;
/** Far more than a CPU prints that reports all its signals in every cycle. */
const BYTES_FOR_A_CYCLE = 2048;
const MOST_OUTPUT = 256 * MEBIBYTE;
/** Where the installers put it, for an editor that was started without a shell's PATH. */
const USUAL_FOLDERS = process.platform === "win32" ? ["C:\\iverilog\\bin"] : ["/opt/homebrew/bin", "/usr/local/bin"];

/** Plain Verilog first, in which `logic` and `bit` are names like any other. */
export const LANGUAGES = [["-g2005", "-gno-xtypes"], ["-g2012"]] as const;

function notInstalled(place: string): InputError {
  return new InputError(
    sentences(
      t("Checking Verilog needs Icarus Verilog, and {0} was not found.", place),
      t(
        "Windows: install it from https://bleyer.org/icarus and tick the box that adds it to the PATH. macOS: brew install icarus-verilog. Debian and Ubuntu: sudo apt install iverilog.",
      ),
      t("If it is installed elsewhere, give its path with --iverilog, or in the editor's settings."),
    ),
  );
}

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** `given` is `iverilog` itself or its folder. `vvp` is beside it, or else on the PATH. */
function locate(given: string | undefined): [iverilog: string, vvp: string] {
  const inFolders = (folders: readonly string[], name: string): string | undefined =>
    folders.map((folder) => path.resolve(folder, process.platform === "win32" ? `${name}.exe` : name)).find(isProgram);
  // A relative folder of the PATH could be the student's own.
  const searched = [
    ...(process.env.PATH ?? "").split(path.delimiter).filter((folder) => path.isAbsolute(folder)),
    ...USUAL_FOLDERS,
  ];
  const iverilog = !given
    ? inFolders(searched, "iverilog")
    : isProgram(given)
      ? path.resolve(given)
      : /^[\w.-]+$/.test(given) && !statSync(given, { throwIfNoEntry: false })
        ? inFolders(searched, given)
        : inFolders([given, path.join(given, "bin")], "iverilog");
  if (!iverilog) throw notInstalled(given || "iverilog");
  const vvp = inFolders([path.dirname(iverilog), ...searched], "vvp");
  if (!vvp) throw notInstalled("vvp");
  return [iverilog, vvp];
}

export class Icarus {
  private readonly stopper = new AbortController();
  private readonly busy = new Set<Promise<unknown>>();
  private readonly stop = (): void => this.stopper.abort(this.signal?.reason);
  private names = 0;

  private constructor(
    private readonly programs: readonly [iverilog: string, vvp: string],
    readonly folder: string,
    private readonly signal: AbortSignal | undefined,
  ) {
    setMaxListeners(0, this.stopper.signal);
    signal?.addEventListener("abort", this.stop);
    if (signal?.aborted) this.stop();
  }

  static async open(iverilog: string | undefined, signal: AbortSignal | undefined): Promise<Icarus> {
    const programs = locate(iverilog);
    const folder = await mkdtemp(path.join(os.tmpdir(), "mips-lab-check-")).catch((error: unknown) => {
      throw cannotWrite(os.tmpdir(), error);
    });
    return new Icarus(programs, folder, signal);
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

  read(name: string): Promise<string> {
    return readFile(path.join(this.folder, name), "utf8");
  }

  /** Gives the compiler's messages if it fails. */
  async compile(
    language: readonly string[],
    top: string,
    files: readonly string[],
    output: string,
  ): Promise<string | undefined> {
    // The compiler passes the paths of its temporary files through a shell, so they too must be plain.
    const env = { ...process.env, TMP: ".", TEMP: ".", TMPDIR: "." };
    const limits = { silentSeconds: COMPILE_SECONDS, signOfLife: "\0", mostBytes: MEBIBYTE, hasChildren: true };
    const { end, output: messages } = await this.start(
      this.programs[0],
      [...language, "-s", top, "-o", output, ...files],
      { ...limits, env },
    );
    if (end === "silence")
      throw new InputError(
        t(
          "Icarus Verilog was stopped at the limit of {0} seconds for compiling. Look for a macro, an include or a generate loop that never ends.",
          COMPILE_SECONDS,
        ),
      );
    return end === "success" ? undefined : messages;
  }

  /** Gives what the simulation printed. `cycles` is the most that it may run. */
  async simulate(compiled: string, programs: string, cycles: number, waveform?: string): Promise<string> {
    const mostBytes = Math.min(MOST_OUTPUT, 4 * MEBIBYTE + BYTES_FOR_A_CYCLE * cycles);
    const args = ["-n", compiled, waveform ? `+waveform=${waveform}` : "-none", `+programs=${programs}`];
    const { end, output } = await this.start(this.programs[1], args, {
      silentSeconds: SILENT_SECONDS,
      signOfLife: BENCH_MARK,
      mostBytes,
    });
    if (end === "silence")
      throw new InputError(
        t(
          "The simulation was stopped at the limit of {0} seconds without a clock edge. Look for a combinational loop, or for an always block or a loop that never waits.",
          SILENT_SECONDS,
        ),
      );
    if (end === "flood")
      throw new InputError(
        t(
          "The simulation was stopped at the limit of {0} MB of output. Look for a $display in a combinational loop, or take out some $display lines.",
          Math.floor(mostBytes / MEBIBYTE),
        ),
      );
    if (!output.includes(`${BENCH_MARK}start`) || (end === "failure" && !output.trimEnd().endsWith(`${BENCH_MARK}end`)))
      throw new InputError(
        t(
          "The simulation ended too soon. Look for $finish, $stop or $fatal in your CPU. Its last words were: {0}",
          output.trim().slice(-300) || "-",
        ),
      );
    return output;
  }

  /** Ends every process, and then removes the folder. */
  async close(): Promise<void> {
    this.stop();
    this.signal?.removeEventListener("abort", this.stop);
    await Promise.allSettled(this.busy);
    await rm(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  private async start(command: string, args: string[], options: Omit<ProcessOptions, "cwd">): Promise<ProcessResult> {
    const result = await this.track(
      runProcess(command, args, { ...options, cwd: this.folder, signal: this.stopper.signal }),
    );
    if (result.end === "missing") throw notInstalled(command);
    return result;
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
