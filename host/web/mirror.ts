/**
 * The extension's copy of the editor's files. Reading a file may be a download, so nothing is copied until `refresh`
 * asks; then only what MIPS Lab could need, and only if it has changed. Writes reach the real files in order.
 */
import { InputError, messageOf } from "../../core/base/diagnostics";
import { cannotRead } from "../../core/base/files";
import { t } from "../../core/base/l10n";
import { LIMITS } from "../../core/base/limits";
import { joinPath, relativePath } from "../../core/base/paths";
import type { FileStamp, FolderEntry } from "../../core/base/platform";
import { isPassedOver } from "../passed-over";
import { MAX_COPIED_SIZE, type Backing } from "./disk";
import { FileTree, FOLDER, type Change, type Entry } from "./file-tree";

/** The editor's own file system. Its paths are the tree's keys, and it rejects where it cannot do a thing. */
export interface FileSystem {
  /** The folders that a whole refresh covers. */
  roots(): readonly string[];
  stat(key: string): Promise<FileStamp & { readonly isFolder: boolean }>;
  list(key: string): Promise<FolderEntry[]>;
  read(key: string): Promise<Uint8Array>;
  /** It makes the folders above too. */
  write(key: string, bytes: Uint8Array): Promise<void>;
  makeFolder(key: string): Promise<void>;
  remove(key: string): Promise<void>;
}

type Listener = (change: Change) => void;

const COPIED =
  /\.(asm|s|mips|inc|h|handler|json|coe|hex|mem|mif|txt|dat|data|bin|in|csv|bmp|p[gp]m|s?vh?|xpr|xise|xc[io]|circ)$/i;
/** These are read only for a comparison, but are offered by their age. */
const DATED = /\.(vcd|log|out)$/i;
/** A workspace may be a whole home folder. */
const MAX_ENTRIES = 20_000;
const MAX_BYTES = 128 << 20;

/** What a scan may still spend. */
interface Budget {
  entries: number;
  bytes: number;
}

export class Mirror implements Backing {
  readonly tree = new FileTree();
  /** They hear of every change but their own. */
  readonly listeners = new Set<Listener>();
  /** Resolves once every refresh so far has ended. */
  scanned = Promise.resolve();
  /** Resolves once every write so far has been tried. */
  written = Promise.resolve();
  /** Those that have not reached the real files, which a scan must therefore not undo. */
  private readonly pending = new Set<Change>();
  private failure: InputError | undefined;

  constructor(private readonly system: FileSystem) {}

  write(change: Change, origin?: Listener): void {
    this.apply(change, origin);
    this.pending.add(change);
    this.written = this.written
      .then(() => this.store(change))
      .catch((error: unknown) => {
        this.failure ??= new InputError(t("Cannot write {0}: {1}.", change[0], messageOf(error)));
      })
      .then(() => void this.pending.delete(change));
  }

  async flush(): Promise<void> {
    await this.written;
    const { failure } = this;
    this.failure = undefined;
    if (failure) throw failure;
  }

  async read(key: string): Promise<Uint8Array> {
    await this.written;
    return this.system.read(key).catch(async (error: unknown) => {
      const exists = await this.system.stat(key).then(Boolean, () => false);
      throw cannotRead(key, exists ? messageOf(error) : t("there is no such file or folder"));
    });
  }

  /** A file that is named is copied whatever its kind. */
  refresh(keys?: readonly string[]): Promise<void> {
    return this.scan(keys ?? this.system.roots(), true);
  }

  /** For what the editor says has changed. */
  notice(key: string): void {
    const ways = this.system.roots().map((root) => relativePath(`.${root}`, `.${key}`).split("/"));
    if (this.tree.get(key) || ways.some((names) => !names.some(isPassedOver))) void this.scan([key], false);
  }

  /** For the extension's own files, which are in no folder that could be listed. */
  add(key: string, bytes: Uint8Array): void {
    this.apply([key, { isFolder: false, bytes }]);
  }

  private apply(change: Change, origin?: Listener): void {
    this.tree.apply(change);
    for (const listener of this.listeners) if (listener !== origin) listener(change);
  }

  private async store([key, entry]: Change): Promise<void> {
    const { system } = this;
    if (entry) await (entry.bytes ? system.write(key, entry.bytes) : system.makeFolder(key));
    else if (await system.stat(key).then(Boolean, () => false)) await system.remove(key);
  }

  private scan(keys: readonly string[], isNamed: boolean): Promise<void> {
    return (this.scanned = this.scanned.then(async () => {
      await this.written;
      const budget = { entries: MAX_ENTRIES, bytes: MAX_BYTES };
      await Promise.all(keys.map((key) => this.look(key, budget, isNamed)));
    }));
  }

  /** What cannot be read is not there. */
  private async look(key: string, budget: Budget, isNamed = false): Promise<void> {
    const known = this.tree.get(key);
    try {
      const { isFolder, modified, size } = await this.system.stat(key);
      if (isFolder) return await this.lookInto(key, budget);
      const isSame = known?.stamp?.modified === modified && known.stamp.size === size;
      const isWanted = isNamed || known?.bytes ? size <= LIMITS.fileSize : COPIED.test(key) && size <= MAX_COPIED_SIZE;
      const isCopied = isWanted && (budget.bytes -= size) >= 0;
      if (isSame && (known.bytes || !isCopied)) return;
      const bytes = isCopied ? await this.system.read(key) : undefined;
      this.found(key, known, { isFolder, stamp: { modified, size }, bytes });
    } catch {
      this.found(key, known, undefined);
    }
  }

  private async lookInto(folder: string, budget: Budget): Promise<void> {
    const { tree } = this;
    const before = tree.namesIn(folder).map((name) => [name, tree.get(joinPath(folder, name))] as const);
    const entries = await this.system.list(folder);
    const names = new Set(entries.map(({ name }) => name));
    this.found(folder, tree.get(folder), FOLDER);
    for (const [name, known] of before) {
      const key = joinPath(folder, name);
      // A workspace at `/` seems to hold our package and our storage, which are really elsewhere.
      const isElsewhere = isPassedOver(name) || this.system.roots().some((root) => `${root}/`.startsWith(`${key}/`));
      if (!names.has(name) && !isElsewhere) this.found(key, known, undefined);
    }
    const looks = entries.map(async ({ name, isFolder }) => {
      const key = joinPath(folder, name);
      const known = tree.get(key);
      if (isPassedOver(name) || --budget.entries < 0) return;
      if (isFolder || known?.bytes || COPIED.test(name) || DATED.test(name)) await this.look(key, budget);
      else if (!known) this.found(key, known, { isFolder });
    });
    await Promise.all(looks);
  }

  /** `known` is what the tree had when the look began. If we have written there since, ours is the newer. */
  private found(key: string, known: Entry | undefined, entry: Entry | undefined): void {
    const isPending = [...this.pending].some(([other]) => `${other}/`.startsWith(`${key}/`));
    if (entry !== known && this.tree.get(key) === known && !isPending) this.apply([key, entry]);
  }
}
