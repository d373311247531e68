import { InputError } from "../core/base/diagnostics";
import { t } from "../core/base/l10n";
import type { Folder } from "../core/view/items";

/** Numbers for what can be expanded. A folder keeps its number for the whole session, so none ever goes stale. */
export class References {
  private readonly numbers = new Map<string, number>();
  private readonly folders = new Map<number, Folder>();

  of(folder: Folder | undefined): number {
    if (!folder) return 0;
    const reference = this.numbers.get(folder.key) ?? this.numbers.size + 1;
    this.numbers.set(folder.key, reference);
    this.folders.set(reference, folder);
    return reference;
  }

  folder(reference: number): Folder {
    const folder = this.folders.get(reference);
    if (!folder) throw new InputError(t("That variable is no longer there."));
    return folder;
  }
}
