/** What the system around us can do. Each kind of system has one Platform, in host/. Paths may have either kind of slash. */

export interface FolderEntry {
  readonly name: string;
  /** A link to a folder is not one, as it may lead round in a circle. */
  readonly isFolder: boolean;
}

/** Its methods throw an InputError that names the path and the cause. */
export interface Disk {
  kindOf(path: string): "file" | "folder" | undefined;
  list(folder: string): FolderEntry[];
  /** In whichever encoding it has. */
  readText(path: string): string;
  /** A failure leaves what was there. */
  writeText(path: string, text: string): void;
  absolute(path: string): string;
}

export interface ProcessLimits {
  /** It is ended when it has printed nothing, or nothing that holds `signOfLife`, for this long. */
  readonly silentSeconds: number;
  readonly signOfLife?: string;
  readonly mostBytes: number;
  /** It starts processes of its own, which must end with it. */
  readonly hasChildren?: boolean;
  /** Variables to add to its environment. */
  readonly variables?: Readonly<Record<string, string>>;
}

export interface ProcessResult {
  /** `unstartable`: the system would not start it. `silence` and `flood`: it was ended at a limit. */
  readonly end: "success" | "failure" | "unstartable" | "silence" | "flood";
  /** stdout and stderr together. */
  readonly output: string;
  /** The exit code, or the name of the signal that ended it. */
  readonly status?: number | string;
}

/** A temporary folder, and the processes at work in it. They see only plain, relative names. */
export interface WorkFolder {
  /** A name that no other file in the folder has. */
  newName(stem: string, extension: string): string;
  /** Gives the name. */
  write(name: string, text: string): Promise<string>;
  read(name: string): Promise<string>;
  /** Throws an InputError if it cannot be started. */
  run(command: string, args: readonly string[], limits: ProcessLimits): Promise<ProcessResult>;
  /** Ends every process, and then removes the folder. */
  close(): Promise<void>;
}

export interface Programs {
  variable(name: string): string | undefined;
  /** The folders of the PATH, and then these. */
  searchedFolders(usual: readonly string[]): string[];
  /** `given` is what the user wrote, if anything: the program itself, its folder, or another name for it. */
  find(name: string, given: string | undefined, folders: readonly string[]): string | undefined;
  /** When the signal is aborted, its processes end. */
  openWorkFolder(signal: AbortSignal | undefined): Promise<WorkFolder>;
}

export interface Platform {
  readonly disk: Disk;
  readonly programs: Programs;
  /** Lets other events be handled, in the middle of long work. */
  breathe(): Promise<void>;
}
