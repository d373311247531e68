/** Logisim's jar under Java, with no window. */
import { InputError } from "../../../base/diagnostics";
import { sentences, t } from "../../../base/l10n";
import { joinPath, unquoted } from "../../../base/paths";
import type { Disk, Platform, WorkFolder } from "../../../base/platform";
import type { PrepareRequest } from "../../engine";

const SILENT_SECONDS = 60;
const MEBIBYTE = 1 << 20;
/** Well over its two rows. */
const BYTES_FOR_A_CYCLE = 1024;
/** Debian's `logisim` is the jar itself, and so is the `.exe` for Windows. */
const JAR = /^logisim(-(generic|win))?(-2\.7[\d.]*)?\.(jar|exe)$/i;
const IN_APPLICATION = "Contents/Resources/Java";
const USUAL_FOLDERS = ["/usr/share/logisim", `/Applications/Logisim.app/${IN_APPLICATION}`];

const JAVA_FLAGS = [
  "-Djava.awt.headless=true",
  // The user's own preferences are neither read nor changed, where they are kept in files.
  "-Djava.util.prefs.userRoot=.",
  // A line of Java's log could land in the middle of a row.
  "-Djava.util.logging.config.file=none",
  "-Duser.language=en",
  // These suit a short run, and leave no file behind.
  "-XX:+IgnoreUnrecognizedVMOptions",
  "-XX:TieredStopAtLevel=1",
  "-XX:+UseSerialGC",
  "-XX:-UsePerfData",
];

function noJava(place: string): InputError {
  return new InputError(
    sentences(
      t("Checking a circuit needs Java, and {0} was not found.", place),
      t(
        "Windows: install it from https://adoptium.net. macOS: brew install --cask temurin. Debian and Ubuntu: sudo apt install default-jre.",
      ),
      t("If it is installed elsewhere, give its path with --java."),
    ),
  );
}

function jarIn(disk: Disk, folder: string): string | undefined {
  try {
    const found = disk.list(folder).find(({ name }) => JAR.test(name));
    return found && disk.absolute(joinPath(folder, found.name));
  } catch {
    return undefined;
  }
}

/** `given` is the jar, or its folder. One that lies beside a student's circuit is never taken unasked. */
function findJar({ disk, programs }: Platform, given: string): string {
  if (given && disk.kindOf(given) === "file") return disk.absolute(given);
  const folders = given ? [given, joinPath(given, IN_APPLICATION)] : programs.searchedFolders(USUAL_FOLDERS);
  const jar = folders.map((folder) => jarIn(disk, folder)).find(Boolean);
  if (jar) return jar;
  throw new InputError(
    sentences(
      t("Checking a circuit needs Logisim 2.7, and {0} was not found.", given || "logisim.jar"),
      t(
        "Windows and macOS: use your course's copy, or get logisim-generic-2.7.1.jar from https://sourceforge.net/projects/circuit, and give its path with --logisim. Debian and Ubuntu: sudo apt install logisim.",
      ),
    ),
  );
}

export class Logisim {
  private constructor(
    private readonly java: string,
    private readonly jar: string,
    readonly folder: WorkFolder,
  ) {}

  static async open(
    platform: Platform,
    { tools = {}, signal }: Pick<PrepareRequest, "tools" | "signal">,
  ): Promise<Logisim> {
    const { programs } = platform;
    programs.require("Logisim");
    const home = programs.variable("JAVA_HOME");
    const java = programs.find("java", tools.java, programs.searchedFolders(home ? [joinPath(home, "bin")] : []));
    if (!java) throw noJava(tools.java || "java");
    return new Logisim(java, findJar(platform, unquoted(tools.logisim ?? "")), await programs.openWorkFolder(signal));
  }

  /** What `read` makes of the table of a circuit that halts after `cycles`. It gives undefined if rows are missing. */
  async simulate<T>(circuit: string, cycles: number, read: (table: string) => T | undefined): Promise<T> {
    const file = await this.folder.write(this.folder.newName("bench", "circ"), circuit);
    const { end, output } = await this.folder.run(
      this.java,
      [...JAVA_FLAGS, "-jar", this.jar, file, "-tty", "table,halt"],
      {
        silentSeconds: SILENT_SECONDS,
        mostBytes: MEBIBYTE + BYTES_FOR_A_CYCLE * cycles,
        // On Windows, the java on the PATH may only start the real one.
        hasChildren: true,
      },
    );
    if (end === "silence")
      throw new InputError(t("Logisim was stopped at the limit of {0} seconds without a clock edge.", SILENT_SECONDS));
    if (end === "flood")
      throw new InputError(
        t("Logisim was stopped at the limit of {0} bytes of output for a cycle.", BYTES_FOR_A_CYCLE),
      );
    if (output.includes("oscillation"))
      throw new InputError(
        t("The circuit oscillates, so Logisim stopped. Look for a loop of wires and gates with no register in it."),
      );
    const result = read(output);
    if (result !== undefined) return result;
    const words = output.split("\n").filter((line) => /^[^\s01xE]|^E[a-z]/.test(line));
    throw new InputError(
      t(
        "{0} did not run the circuit. See that it is Logisim 2.7, and that it opens your file. It said: {1}",
        this.jar,
        words.slice(0, 3).join(" ").slice(0, 300) || "-",
      ),
    );
  }
}
