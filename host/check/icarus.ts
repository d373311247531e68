/** Icarus Verilog's two programs, at work in a temporary folder. */
import { readFile } from "node:fs/promises";
import path from "node:path";
import { InputError } from "../../core/base/diagnostics";
import { sentences, t } from "../../core/base/l10n";
import { BENCH_MARK } from "../../core/check/verilog/bench";
import { findProgram, programIn, searchedFolders } from "./find-program";
import type { ProcessResult } from "./processes";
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

function lastWords({ output }: ProcessResult): string {
  return output.trim().slice(-300) || "-";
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
    const icarus = new Icarus(locate(iverilog), await makeTemporaryFolder(), signal);
    try {
      await icarus.verifyCompiler();
      return icarus;
    } catch (error) {
      await icarus.close();
      throw error;
    }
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
    const args = [...language, "-s", top, "-o", output, ...files];
    const { end, output: messages } = await this.runCompiler(args);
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
    const result = await this.run(this.programs[1], args, {
      silentSeconds: SILENT_SECONDS,
      signOfLife: BENCH_MARK,
      mostBytes,
    });
    const { end, output } = result;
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
    const hasFailed = end === "failure" && !output.trimEnd().endsWith(`${BENCH_MARK}end`);
    // Of the ways in which a design can end a simulation, only $fatal makes vvp fail.
    if (hasFailed && !output.includes("FATAL: "))
      throw new InputError(
        t(
          "Icarus Verilog's simulator, {0}, failed with the status {1}. If it does so for every CPU, install Icarus Verilog again. It said: {2}",
          this.programs[1],
          result.status ?? "-",
          lastWords(result),
        ),
      );
    if (hasFailed || !output.includes(`${BENCH_MARK}start`))
      throw new InputError(
        t(
          "The simulation ended too soon. Look for $finish, $stop or $fatal in your CPU. Its last words were: {0}",
          lastWords(result),
        ),
      );
    return output;
  }

  private runCompiler(args: string[]): Promise<ProcessResult> {
    // The compiler passes the paths of its temporary files through a shell, so they too must be plain.
    const env = { ...process.env, TMP: ".", TEMP: ".", TMPDIR: "." };
    const limits = { silentSeconds: COMPILE_SECONDS, signOfLife: "\0", mostBytes: MEBIBYTE, hasChildren: true };
    return this.run(this.programs[0], args, { ...limits, env });
  }

  /** What another program, or a broken installation, makes of a design would be blamed on the design. */
  private async verifyCompiler(): Promise<void> {
    const result = await this.runCompiler(["-V"]);
    if (result.output.includes("Icarus Verilog version")) return;
    throw new InputError(
      t(
        "{0} does not answer as Icarus Verilog's compiler does. Give the path of iverilog, or install it again. It said: {1}",
        this.programs[0],
        lastWords(result),
      ),
    );
  }
}
