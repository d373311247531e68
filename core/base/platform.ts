/** What the system around us can do. Each kind of system has one Platform, in host/. Paths may have either kind of slash. */
import type { Files } from "./files";

/** The system's own spelling of paths, with the names and meanings of Node's `path`. */
export interface Paths {
  readonly sep: string;
  /** Between the folders of the PATH. */
  readonly delimiter: string;
  isAbsolute(path: string): boolean;
  basename(path: string): string;
  dirname(path: string): string;
  parse(path: string): { readonly root: string; readonly name: string };
  join(...parts: string[]): string;
  resolve(...parts: string[]): string;
  relative(from: string, to: string): string;
  /** Whether `file` is `folder`, or below it. */
  isInside(folder: string, file: string): boolean;
  fromUri(uri: string): string;
  toUri(path: string): string;
  home(): string;
}

export interface FileStamp {
  /** In milliseconds. */
  readonly modified: number;
  readonly size: number;
}

export type OpenMode = "read" | "write" | "append";

/** The files that a running program opens with syscalls. A failure is -1 or undefined, for the program to see. */
export interface OpenFiles {
  open(name: string, mode: OpenMode): number;
  read(descriptor: number, length: number): Uint8Array | undefined;
  write(descriptor: number, bytes: Uint8Array): number;
  close(descriptor: number): void;
  closeAll(): void;
}

export interface FolderEntry {
  readonly name: string;
  /** A link to a folder is not one, as it may lead round in a circle. */
  readonly isFolder: boolean;
  readonly isLink?: boolean;
}

/** Its methods throw an InputError that names the path and the cause. */
export interface Disk {
  kindOf(path: string): "file" | "folder" | undefined;
  stampOf(path: string): FileStamp | undefined;
  /** Whether one of `others` is the same file, under any name. */
  isAmong(path: string, others: readonly string[]): boolean;
  list(folder: string): FolderEntry[];
  /** In whichever encoding it has. */
  readText(path: string): string;
  readBytes(path: string): Uint8Array;
  /** For a file of any size. `-` is the standard input. */
  readPieces(path: string): AsyncIterable<Uint8Array>;
  /** A failure leaves what was there. */
  writeText(path: string, text: string): void;
  writeBytes(path: string, bytes: Uint8Array): void;
  /** With the folders above it. It may exist already. */
  makeFolder(path: string): void;
  /** Gives a new folder, whose path starts with `prefix`. */
  makeUniqueFolder(prefix: string): string;
  makeExecutable(path: string): Promise<void>;
  /** With all that is in it. It need not exist. */
  remove(path: string): Promise<void>;
  absolute(path: string): string;
  /** A disk that answers from a copy brings it up to date: for these files and folders, or else for the workspace. */
  refresh(paths?: readonly string[]): Promise<void>;
  /** Resolves once others can read all that has been written. It may be here that a write fails. */
  flush(): Promise<void>;
  /** Programs and machine files. `openText` gives an editor's text for a path, which wins over what is saved. */
  files(openText?: (path: string) => string | undefined): Files;
  /** The program can reach only what is inside `folder`. */
  openFilesIn(folder: string): OpenFiles;
}

/** One of our own scripts, running apart from its caller. Messages are JSON. */
export interface Worker {
  send(message: object): void;
  /** Tells it to end. */
  disconnect(): void;
}

export interface WorkerEvents {
  message(message: unknown): void;
  /** `cause` is an exit code, a signal, or why it could not start. */
  ended(cause: string): void;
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
  /** The program that runs our own scripts. */
  readonly runtime: string;
  /** Its relative paths count from `folder`. */
  startWorker(script: string, args: readonly string[], folder: string | undefined, events: WorkerEvents): Worker;
  /** Throws an InputError if this system can start no other program. `name` is the one that is wanted. */
  require(name: string): void;
  variable(name: string): string | undefined;
  /** The folders of the PATH, and then these. */
  searchedFolders(usual: readonly string[]): string[];
  /** `given` is what the user wrote, if anything: the program itself, its folder, or another name for it. */
  find(name: string, given: string | undefined, folders: readonly string[]): string | undefined;
  /** When the signal is aborted, its processes end. */
  openWorkFolder(signal: AbortSignal | undefined): Promise<WorkFolder>;
}

export interface Platform {
  readonly path: Paths;
  readonly disk: Disk;
  readonly programs: Programs;
  /** Where the disk has a file or folder of our own package, by its path from the package's root. */
  resourcePath(path: string): string;
  /** The text of such a file. */
  readResource(path: string): string;
  /** In hex. Nobody can guess it. */
  nonce(): string;
  /** Lets other events be handled, in the middle of long work. */
  breathe(): Promise<void>;
}
