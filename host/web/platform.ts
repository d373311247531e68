/** The Platform of a browser, in the editor's extension host and in our workers. It is loaded on Node too, and unused there. */
import { hex } from "../../core/base/bits";
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import type { Platform, Programs } from "../../core/base/platform";
import { createDisk, type Backing } from "./disk";
import { createPaths, type Surroundings } from "./paths";

/** Where the disk has the files of our own package. It is hidden, so no search of a workspace at `/` meets it. */
export const PACKAGE_ROOT = "/.mips-lab";

/** What only the editor can supply. */
export interface WebSystem extends Surroundings {
  readonly backing: Backing;
  /** Absent in a worker. */
  readonly startWorker?: Programs["startWorker"];
}

let current: WebSystem | undefined;

/** An entry point calls this before anything uses the Platform. */
export function useWebSystem(system: WebSystem): void {
  current = system;
}

function system(): WebSystem {
  if (!current) throw new Error("The browser's Platform is used before useWebSystem.");
  return current;
}

function cannotStart(name: string): InputError {
  return new InputError(
    t("This needs {0}, which cannot run in a browser. Use MIPS Lab in VS Code on your computer for it.", name),
  );
}

/** A timer would wait for 4 ms each time. */
function breathe(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(undefined);
  });
}

const nonce = (): string => Array.from(crypto.getRandomValues(new Uint32Array(4)), (word) => hex(word)).join("");

export function createWebPlatform(): Platform {
  const path = createPaths(system);
  const disk = createDisk(path, () => system().backing, nonce);
  return {
    path,
    disk,
    programs: {
      runtime: "",
      startWorker(script, ...rest) {
        const { startWorker } = system();
        if (!startWorker) throw cannotStart(script);
        return startWorker(script, ...rest);
      },
      require(name) {
        throw cannotStart(name);
      },
      variable: () => undefined,
      searchedFolders: () => [],
      find: () => undefined,
      openWorkFolder: () => Promise.reject(cannotStart(t("another program"))),
    },
    resourcePath: (name) => path.join(PACKAGE_ROOT, name),
    readResource: (name) => disk.readText(path.join(PACKAGE_ROOT, name)),
    nonce,
    breathe,
  };
}
