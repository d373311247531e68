/** Icarus Verilog's two programs, at work in a temporary folder. */
import { readFile } from "node:fs/promises";
import path from "node:path";
import { InputError } from "../../core/base/diagnostics";
import { sentences, t } from "../../core/base/l10n";
import { BENCH_MARK } from "../../core/check/verilog/bench";
import { findProgram, programIn, searchedFolders } from "./find-program";
import type { ProcessOptions, ProcessResult } from "./processes";
import { makeTemporaryFolder, WorkFolder } from "./work-folder";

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

/** `given` is `iverilog` itself or its folder. `vvp` is beside it, or else on the PATH. */
function locate(given: string | undefined): [iverilog: string, vvp: string] {
  const searched = searchedFolders(USUAL_FOLDERS);
  const iverilog = findProgram("iverilog", given, searched);
  if (!iverilog) throw notInstalled(given || "iverilog");
  const vvp = programIn([path.dirname(iverilog), ...searched], "vvp");
  if (!vvp) throw notInstalled("vvp");
  return [iverilog, vvp];
}

export class Icarus extends WorkFolder {
  private constructor(
    private readonly programs: readonly [iverilog: string, vvp: string],
    folder: string,
    signal: AbortSignal | undefined,
  ) {
    super(folder, signal);
  }

  static async open(iverilog: string | undefined, signal: AbortSignal | undefined): Promise<Icarus> {
    return new Icarus(locate(iverilog), await makeTemporaryFolder(), signal);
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

  private async start(command: string, args: string[], options: Omit<ProcessOptions, "cwd">): Promise<ProcessResult> {
    const result = await this.run(command, args, options);
    if (result.end === "missing") throw notInstalled(command);
    return result;
  }
}
