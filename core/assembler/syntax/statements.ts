import type { Span } from "../../base/diagnostics";
import type { Origin } from "../../machine/program";
import type { Form, Mnemonic } from "../encode/forms";
import type { LabelSymbol } from "../encode/symbols";
import type { Operand } from "./operands";
import { spanOf, textOf, type Stretch } from "./tokens";

export interface InstructionStatement extends Stretch {
  readonly kind: "instruction";
  /** Undefined, like `operands` and `form`, after an error. The statement then keeps one word's room. */
  readonly mnemonic: Mnemonic | undefined;
  readonly operands: readonly Operand[] | undefined;
  form: Form | undefined;
  /** Whether to use the long form, in which a label's address may take all 32 bits. */
  wide: boolean;
  /** False under `.set noreorder`. */
  readonly reorders: boolean;
  /** Where the assembler fills delay slots: what follows this branch. */
  slot: "nop" | InstructionStatement | undefined;
  address: number;
  size: number;
  /** Empty after an error. */
  words: readonly number[];
}

export type SegmentName = ".text" | ".data" | ".ktext" | ".kdata" | ".smalldata";

/** A directive that fills or skips memory, or a line that continues one. */
export interface DataStatement extends Stretch {
  readonly kind: "data";
  readonly directive: string;
  readonly operands: readonly Operand[];
  readonly inText: boolean;
  address: number;
  size: number;
}

export type Statement =
  | InstructionStatement
  | DataStatement
  | { readonly kind: "label"; readonly symbol: LabelSymbol }
  | { readonly kind: "extern"; readonly symbol: LabelSymbol; readonly size: Operand }
  | ({ readonly kind: "segment"; readonly name: SegmentName; readonly address: Operand | undefined } & Stretch);

const NO_CALLS: Origin["calls"] = [];

/** Worked out on demand: an editor assembles on every keystroke, and looks at few of these. */
export class StatementOrigin implements Origin {
  #statement: Stretch;

  constructor(statement: Stretch) {
    this.#statement = statement;
  }

  get span(): Span {
    return spanOf(this.#statement);
  }

  get text(): string {
    return textOf(this.#statement);
  }

  get calls(): Origin["calls"] {
    return this.#statement.first.call?.spans ?? NO_CALLS;
  }
}
