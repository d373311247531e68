import type * as vscode from "vscode";

const KEY = "pagePreferences";
const VERSION = 1;

interface Stored {
  readonly version: number;
  readonly values: Record<string, unknown>;
}

/** What the user has chosen in the pages, such as a waveform's signals. It outlives their tabs and the window. */
export class Preferences {
  values: Record<string, unknown>;

  constructor(private readonly memory: vscode.Memento) {
    const stored = memory.get<Stored>(KEY);
    this.values = stored?.version === VERSION ? stored.values : {};
  }

  set(key: string, value: unknown): Thenable<void> {
    this.values = { ...this.values, [key]: value };
    return this.memory.update(KEY, { version: VERSION, values: this.values } satisfies Stored);
  }
}
