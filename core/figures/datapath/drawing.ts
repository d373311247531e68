/** A datapath as data. Lengths are pixels at full size, and y runs down. */

export type Point = readonly [x: number, y: number];
export type Box = readonly [x: number, y: number, width: number, height: number];
export type Side = "left" | "right" | "top" | "bottom";

/** Text in the expression language, over the names of reading.ts. */
export type Formula = string;

export interface Readout {
  /** For `digits` and `meaning`, which follow the panel, the name of a signal. */
  readonly value: Formula;
  /** How the value is written; `word` if absent. A `code` is two binary digits. */
  readonly as?: "word" | "half" | "register" | "number" | "code" | "digits" | "meaning";
}

/** A control signal, drawn as a short line with its name and value in place of a wire from the controller. */
export interface Control {
  readonly signal: string;
  readonly label?: string;
  readonly side: Side;
  /** Its position along the part's side; the middle if absent. */
  readonly at?: number;
  /** The condition under which this control signal is highlighted; if absent, whenever its part is in use. */
  readonly when?: Formula;
}

/** One row of a latch. It is a port on both sides. */
export interface Field extends Readout {
  readonly name: string;
  readonly y: number;
}

/** Ports by name, each with its place along the side. Those called `in`, `out`, `in2` and so on have no label. */
type Ports = { readonly [side in Side]?: Readonly<Record<string, number>> };

export interface Part extends Ports {
  readonly id: string;
  /** A `source` is only its title: a constant, or the name of a wire elsewhere. */
  readonly shape: "unit" | "register" | "latch" | "alu" | "mux" | "oval" | "source" | "table";
  readonly box: Box;
  /** The id if absent, but a multiplexer has none. A title is passed through `t`, and may have two lines. */
  readonly title?: string;
  /** The middle of the title, where the usual place is taken. */
  readonly titleY?: number;
  readonly titleX?: number;
  /** What ports and fields are called on the drawing, where that is not their name. A port's may have two lines. */
  readonly labels?: Readonly<Record<string, string>>;
  /** Under the title. A register's are always shown; others', while the part is in use. */
  readonly shows?: readonly Readout[];
  /** Under a port's label, while its wire is lit. */
  readonly portValues?: Readonly<Record<string, Readout>>;
  readonly fields?: readonly Field[];
  /** A condition that is false while the part holds only a stale value from an earlier instruction. */
  readonly live?: Formula;
  /** For a multiplexer: the number of the input that passes. Its inputs are the ports `0`, `1` and so on. */
  readonly select?: Formula;
  readonly controls?: readonly Control[];
  /** For a table: its signals, row by row. */
  readonly rows?: readonly (readonly string[])[];
}

export interface WireLabel extends Partial<Readout> {
  /** Where the text starts, on the wire or beside it; the text stands just above this point. */
  readonly at: Point;
  /** Passed through `t`, and always shown; the value follows it while the wire is lit. */
  readonly name?: string;
}

/**
 * Wires are lit backward from where values end. A wire with `needed` is lit when that holds. Any other is lit when
 * a lit wire leaves the part that it enters, its `when` holds, and a multiplexer that it enters selects it.
 */
export interface Wire {
  /** `part:port` */
  readonly from: string;
  readonly to: string;
  /** Where it turns: x and y by turns, beginning with x from a left or right side. The last turn can be left out. */
  readonly via?: readonly number[];
  readonly needed?: Formula;
  readonly when?: Formula;
  /** The one output that this input feeds, where it does not feed them all. */
  readonly serves?: string;
  readonly kind?: "control" | "forward";
  readonly label?: WireLabel;
}

/** The heading over one of the snapshot's stages. */
export interface Column {
  readonly stage: string;
  readonly title?: string;
  readonly x: number;
  readonly width: number;
  readonly flags?: Readonly<Record<string, Formula>>;
}

export interface Drawing {
  readonly width: number;
  readonly height: number;
  /** Without them, the heading is the one instruction, and the states if there are any. */
  readonly columns?: readonly Column[];
  /** A dashed line round parts that the course treats as one unit. */
  readonly group?: { readonly title: string; readonly at: Point; readonly outline: readonly Point[] };
  readonly parts: readonly Part[];
  readonly wires: readonly Wire[];
  /** Said under the drawing. `text` is passed through `t`, with the mnemonic of the instruction in `stage`. */
  readonly notes: readonly { readonly when: Formula; readonly text: string; readonly stage?: string }[];
}
