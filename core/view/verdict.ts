/** How a comparison with the user's own CPU came out, for the panel's card. Its texts are already translated. */
export interface VerdictView {
  readonly outcome: "same" | "different" | "stopped-early" | "incomplete";
  readonly title: string;
  readonly observedFile: string;
  /** What agreed, such as 25 register writes. */
  readonly counts: readonly { readonly name: string; readonly count: number }[];
  /** Why the outcome is what it is; and then what else the reader must know. */
  readonly reasons: readonly string[];
  readonly notes: readonly string[];
  /** For a waveform: each wire of the write ports. */
  readonly wires: readonly WireView[];
  /** Some of the wires were paired by the user in an earlier comparison. */
  readonly hasRememberedWires: boolean;
}

export interface WireView {
  /** As `--signal` takes it: `GRF.WD`. */
  readonly name: string;
  readonly meaning: string;
  /** The path of the wire that was compared, and all that could be, likeliest first. */
  readonly paired?: string;
  readonly choices: readonly string[];
  /** Its port was not found. */
  readonly isMissing: boolean;
}
