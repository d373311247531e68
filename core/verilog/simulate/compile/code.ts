/**
 * The text of one generated function, and the values in it.
 *
 * Only numbers and our own names enter the text. A string or a name of the user's stays in a table, and is referred to by its
 * index there.
 */
import type { Logic } from "../../values/logic";
import { cellsOf, maskOf } from "../layout";
import { maskBetween, wordsOf } from "../words";

/** A variable or a whole number. */
export type Atom = string;

export interface Cell {
  readonly a: Atom;
  /** "0" where the value is known to have no x or z. */
  readonly b: Atom;
}

export interface Value {
  readonly width: number;
  readonly cells: readonly Cell[];
}

const ZERO: Cell = { a: "0", b: "0" };
const isDigit = (code: number): boolean => code >= 48 && code <= 57;

function hasOnlyDigits(text: string, from: number): boolean {
  for (let at = from; at < text.length; at++) if (!isDigit(text.charCodeAt(at))) return false;
  return true;
}

/** The longest is "-2147483648". The test of length spares a long text from being joined into one piece. */
const isLiteral = (text: string): boolean => text.length < 12 && hasOnlyDigits(text, text[0] === "-" ? 1 : 0);
const isAtom = (text: string): boolean =>
  text.length < 12 && hasOnlyDigits(text, text[0] === "-" || text[0] === "t" ? 1 : 0);

export function or(...terms: string[]): string {
  let text = "0";
  let count = 0;
  for (const term of terms) if (term !== "0") text = count++ === 0 ? term : `${text}|${term}`;
  return count > 1 ? `(${text})` : text;
}
export const xor = (x: string, y: string): string => (x === "0" ? y : y === "0" ? x : `(${x}^${y})`);
export const not = (x: string): string => (isLiteral(x) ? `${~Number(x)}` : `~${x}`);

export function and(x: string, y: string | number): string {
  const other = `${y}`;
  if (isLiteral(x) && isLiteral(other)) return `${Number(x) & Number(other)}`;
  return x === "0" || other === "0" ? "0" : other === "-1" ? x : x === "-1" ? other : `(${x}&${other})`;
}

/** To the left, or by a negative amount to the right, with zeros coming in. */
function shifted(x: string, by: number): string {
  if (isLiteral(x)) return `${by >= 0 ? Number(x) << by : Number(x) >>> -by}`;
  return by === 0 ? x : by > 0 ? `(${x}<<${by})` : `(${x}>>>${-by})`;
}

export function constantValue(value: Logic): Value {
  const { width, aval, bval } = value;
  if (width <= 32) return { width, cells: [{ a: `${Number(aval) | 0}`, b: `${Number(bval) | 0}` }] };
  const words = wordsOf(value);
  return {
    width,
    cells: Array.from({ length: words.length / 2 }, (_, at) => ({ a: `${words[2 * at]}`, b: `${words[2 * at + 1]}` })),
  };
}

export const listOf = (...values: readonly Value[]): string =>
  `[${values.flatMap(({ cells }) => cells.map(({ a, b }) => `${a},${b}`)).join()}]`;

export function unknownsOf(...values: readonly Value[]): string {
  const terms: string[] = [];
  for (const { cells } of values) for (const { b } of cells) terms.push(b);
  return or(...terms);
}

/** `Array.from` takes several times as long, and nearly every value has one cell. */
function eachCell<Item>(width: number, make: (at: number) => Item): Item[] {
  const items = [make(0)];
  for (let at = 1; at < cellsOf(width); at++) items.push(make(at));
  return items;
}

/** `width` bits of a value from `from` on, to be put at `to` in another. */
export interface Piece {
  readonly value: Value;
  readonly from: number;
  readonly to: number;
  readonly width: number;
}

export class Code {
  /** In lines. */
  size = 0;
  private text = "";
  /** Variables are used again once the statement that needed them is over. */
  private inUse = 0;
  private declared = 0;
  private labels = 0;

  add(line: string): void {
    this.text += line;
    this.size++;
  }

  variable(): Atom {
    this.declared = Math.max(this.declared, this.inUse + 1);
    return `t${this.inUse++}`;
  }

  label(): string {
    return `l${this.labels++}`;
  }

  /** Computes it once, here. */
  keep(expression: string): Atom {
    if (isAtom(expression)) return expression;
    const name = this.variable();
    this.add(`${name}=${expression};`);
    return name;
  }

  cell(a: string, b: string): Cell {
    return { a: this.keep(a), b: this.keep(b) };
  }

  /** Frees the variables that `work` takes. */
  scoped(work: () => void): void {
    const { inUse } = this;
    work();
    this.inUse = inUse;
  }

  when(condition: string, then: () => void, otherwise?: () => void): void {
    this.add(`if(${condition}){`);
    this.scoped(then);
    if (otherwise) {
      this.add("}else{");
      this.scoped(otherwise);
    }
    this.add("}");
  }

  /** Variables for a value that branches will assign. */
  result(width: number, isKnown = false): Value {
    return {
      width,
      cells: eachCell(width, () => ({ a: this.variable(), b: isKnown ? "0" : this.variable() })),
    };
  }

  copy(to: Value, from: Value): void {
    this.add(
      to.cells
        .map(({ a, b }, at) => `${a}=${from.cells[at].a};${b === "0" ? "" : `${b}=${from.cells[at].b};`}`)
        .join(""),
    );
  }

  /** The value in a list of words that `expression` gives. */
  unpack(expression: string, width: number, start = 0): Value {
    const list = this.keep(expression);
    return this.cellwise(width, (at) => [`${list}[${start + 2 * at}]`, `${list}[${start + 2 * at + 1}]`]);
  }

  cellwise(width: number, make: (at: number, mask: number) => readonly [a: string, b: string]): Value {
    return {
      width,
      cells: eachCell(width, (at) => {
        const halves = make(at, maskOf(width, at));
        return this.cell(halves[0], halves[1]);
      }),
    };
  }

  /** Bits that no piece gives are 0. */
  assemble(width: number, pieces: readonly Piece[]): Value {
    const terms = eachCell(width, (): [string[], string[]] => [[], []]);
    for (const { value, from, to, width: count } of pieces) {
      for (let done = 0; done < count;) {
        const [source, target] = [from + done, to + done];
        const run = Math.min(count - done, 32 - (source & 31), 32 - (target & 31));
        const { a, b } = value.cells[source >> 5] ?? ZERO;
        const isWholeCell = (source & 31) === 0 && run >= Math.min(32, value.width - source);
        const mask = isWholeCell ? -1 : maskBetween(target & 31, (target & 31) + run);
        terms[target >> 5][0].push(and(shifted(a, (target & 31) - (source & 31)), mask));
        terms[target >> 5][1].push(and(shifted(b, (target & 31) - (source & 31)), mask));
        done += run;
      }
    }
    return this.cellwise(width, (at) => [or(...terms[at][0]), or(...terms[at][1])]);
  }

  slice(value: Value, from: number, width: number): Value {
    return from === 0 && width === value.width ? value : this.assemble(width, [{ value, from, to: 0, width }]);
  }

  asFunction(name: string): string {
    let variables = "t0";
    for (let at = 1; at < this.declared; at++) variables += `,t${at}`;
    return `function ${name}(){var ${variables};${this.text}}`;
  }
}
