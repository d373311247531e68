/** Short ways to write the parts that every drawing has. */
import { msg } from "../../../base/l10n";
import type { Box, Control, Drawing, Field, Formula, Part, Point, Readout } from "../drawing";

export const NOT_DRAWN = msg("{0} also uses hardware that is not drawn.");

interface MuxOptions {
  /** The position of the output; the middle if absent. */
  readonly out?: number;
  readonly facesLeft?: boolean;
  /** Where its signal, which is then `select`, is drawn. */
  readonly control?: "top" | "bottom";
}

/** `inputs` gives each input's y by its number. */
export function mux(
  id: string,
  x: number,
  inputs: Record<number, number>,
  select: Formula,
  options: MuxOptions = {},
): Part {
  const { control, facesLeft } = options;
  const ys = Object.values(inputs);
  const [first, last] = [Math.min(...ys), Math.max(...ys)];
  const [width, margin] = control ? [20, 13] : [14, 10];
  const output = { out: options.out ?? (first + last) / 2 };
  const controls: Control[] | undefined = control && [{ signal: select, side: control }];
  const ports = facesLeft ? { left: output, right: inputs } : { left: inputs, right: output };
  return { id, shape: "mux", box: [x, first - margin, width, last - first + 2 * margin], select, controls, ...ports };
}

/** A small piece of logic on a level wire, which enters at `x`, `y`. */
export function oval(id: string, title: string, [x, y]: Point, width: number): Part {
  return { id, title, shape: "oval", box: [x, y - 11, width, 22], left: { in: y }, right: { out: y } };
}

/** A pipeline's immediate extender, which shows its output. */
export function extender(title: string, [x, y]: Point): Part {
  const value = "ID_uses.sext ? sext(IF_ID.instruction[15:0]) : IF_ID.instruction[15:0]";
  return { ...oval("extend", title, [x, y], 70), box: [x, y - 16, 70, 32], shows: [{ value }] };
}

/** A constant whose wire starts at `x`, `y`. */
export function constant(title: string, [x, y]: Point): Part {
  return { id: title, shape: "source", box: [x - 20, y - 6, 20, 12], right: { out: y } };
}

/** One word, with its left side's middle at `x`, `y`. */
export function register(id: string, [x, y]: Point, rest: Partial<Part>, value = id): Part {
  return { id, shape: "register", box: [x, y - 18, 64, 36], shows: [{ value }], ...rest };
}

const FORMATS = new Map<string, Readout["as"]>([
  ...["rf_wen", "MemRead", "MemWrite", "mem_control"].map((name) => [name, "digits"] as const),
  ...["alu_control", "ALUOp", "rf_wdest"].map((name) => [name, "meaning"] as const),
]);

/** A pipeline register. `rows` gives the y of each field that is drawn. */
export function latch(id: string, box: Box, rows: Record<string, number>, rest?: Partial<Part>): Part {
  const fields = Object.entries(rows).map(([name, y]): Field => ({
    name,
    y,
    value: `${id}.${name}`,
    as: FORMATS.get(name),
  }));
  return { id, shape: "latch", box, fields, live: `${id}.live`, ...rest };
}

/** The fields of a `uses` bus by their own names: `uses("ID")("rs || rt")` is `(ID_uses.rs || ID_uses.rt)`. */
export function uses(prefix: string): (formula: Formula) => Formula {
  return (formula) => `(${formula.replace(/[a-z]+/g, `${prefix}_uses.$&`)})`;
}

/** A note for each middle stage of a pipeline whose instruction has these uses. */
export function notDrawn(undrawn: Formula): Drawing["notes"] {
  return ["ID", "EXE", "MEM"].map((stage) => ({ stage, when: uses(stage)(undrawn), text: NOT_DRAWN }));
}
