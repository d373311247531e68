/** Icarus Verilog's two programs, at work in a temporary folder. */
import { InputError } from "../../../base/diagnostics";
import { sentences, t } from "../../../base/l10n";
import { folderOf } from "../../../base/paths";
import type { ProcessResult, Programs, WorkFolder } from "../../../base/platform";
import { BENCH_MARK } from "../bench/driver";
import { floodMessage } from "../bench/stimulus";

const COMPILE_SECONDS = 60;
const SILENT_SECONDS = 10;
const MEBIBYTE = 1 << 20;
/** Where the installers put it, for an editor that was started without a shell's PATH. */
const USUAL_FOLDERS = ["C:\\iverilog\\bin", "/opt/homebrew/bin", "/usr/local/bin"];

function notInstalled(place: string): InputError {
  return new InputError(
    sentences(
      t("Icarus Verilog was asked for, and {0} was not found.", place),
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

/** `given` is the program itself or its folder. */
export function findCompiler(programs: Programs, given: string | undefined): string | undefined {
  return programs.find("iverilog", given, programs.searchedFolders(USUAL_FOLDERS));
}

/** `vvp` is beside the compiler, or else on the PATH. */
function locate(programs: Programs, given: string | undefined): [iverilog: string, vvp: string] {
  const iverilog = findCompiler(programs, given);
  if (!iverilog) throw notInstalled(given || "iverilog");
  const vvp = programs.find("vvp", undefined, [folderOf(iverilog), ...programs.searchedFolders(USUAL_FOLDERS)]);
  if (!vvp) throw notInstalled("vvp");
  return [iverilog, vvp];
}

export class Icarus {
  private constructor(
    private readonly programs: readonly [iverilog: string, vvp: string],
    readonly folder: WorkFolder,
  ) {}

  static async open(programs: Programs, given: string | undefined, signal: AbortSignal | undefined): Promise<Icarus> {
    programs.require("Icarus Verilog");
    const icarus = new Icarus(locate(programs, given), await programs.openWorkFolder(signal));
    try {
      await icarus.verifyCompiler();
      return icarus;
    } catch (error) {
      await icarus.folder.close();
      throw error;
    }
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

  /** Gives what the simulation printed. `plusArguments` are for the bench. */
  async simulate(
    compiled: string,
    plusArguments: Readonly<Record<string, string | undefined>>,
    mostBytes: number,
  ): Promise<string> {
    const given = Object.entries(plusArguments).flatMap(([name, value]) => (value ? `+${name}=${value}` : []));
    const result = await this.folder.run(
      this.programs[1],
      ["-n", compiled, ...(plusArguments.waveform ? [] : ["-none"]), ...given],
      {
        silentSeconds: SILENT_SECONDS,
        signOfLife: BENCH_MARK,
        mostBytes,
      },
    );
    const { end, output } = result;
    if (end === "silence")
      throw new InputError(
        t(
          "The simulation was stopped at the limit of {0} seconds without a clock edge. Look for a combinational loop, or for an always block or a loop that never waits.",
          SILENT_SECONDS,
        ),
      );
    if (end === "flood") throw new InputError(floodMessage(mostBytes));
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
    const variables = { TMP: ".", TEMP: ".", TMPDIR: "." };
    const limits = { silentSeconds: COMPILE_SECONDS, signOfLife: "\0", mostBytes: MEBIBYTE, hasChildren: true };
    return this.folder.run(this.programs[0], args, { ...limits, variables });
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
