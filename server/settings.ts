export const HINT_MODES = ["address-and-word", "word", "off"] as const;

export interface Settings {
  readonly machine: string | undefined;
  /** Unchecked: a slip in it is reported with each program. */
  readonly options: unknown;
  readonly hints: (typeof HINT_MODES)[number];
  readonly diagnostics: boolean;
  readonly ignored: ReadonlySet<unknown>;
}

interface Section {
  readonly machine?: unknown;
  readonly options?: unknown;
  readonly hints?: { readonly encoding?: unknown };
  readonly diagnostics?: { readonly enable?: unknown; readonly ignore?: unknown };
}

/** Reads the `mipsLab` section. Settings files are typed by hand, so anything unexpected means the default. */
export function readSettings(section: unknown): Settings {
  const { machine, options, hints, diagnostics } = (section ?? {}) as Section;
  return {
    machine: (typeof machine === "string" && machine.trim()) || undefined,
    options,
    hints: HINT_MODES.find((mode) => mode === hints?.encoding) ?? "address-and-word",
    diagnostics: diagnostics?.enable !== false,
    ignored: new Set(Array.isArray(diagnostics?.ignore) ? diagnostics.ignore : []),
  };
}
