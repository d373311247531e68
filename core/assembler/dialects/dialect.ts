import type { Pseudo } from "../encode/pseudo";
import type { Directive } from "../syntax/directives";
import type { Handler } from "./handler";
import type { Spelling } from "./spelling";

/** One assembler's language, as data. The passes of our assembler read this, and name no dialect. */
export interface Dialect {
  /** For messages. */
  readonly title: string;
  readonly spelling: Spelling;
  /** The bytes of what stands between a string's quotes. */
  stringBytes(body: string): Uint8Array;
  /** Slips that MARS lets pass are read as it reads them, with a warning: `.word 5-1` is two values. */
  readonly splitsGluedValues: boolean;
  /** Its own directives, and instructions whose operands need rewriting, by name. Absent where there are none. */
  readonly handlers?: ReadonlyMap<string, Handler>;
  /** Those of them that the editor offers and explains. */
  readonly directives: ReadonlyMap<string, Directive>;
  /** Mnemonics that are added to MARS's, or that replace them. */
  pseudos(hasDelaySlot: boolean): Readonly<Record<string, Pseudo>>;
  /** Mnemonics whose destination may stand for their first source too, as in `addi $t0,1`. */
  readonly repeatsDestination: ReadonlySet<string>;
  /** Constants and addresses are built in `$at`; or in the fewest words, and in the destination where that is free. */
  readonly buildsValues: "inAt" | "shortest";
  /** An offset from 0x8000 to 0xffff fills its field as it is, and so is negative. */
  readonly wrapsOffsets: boolean;
  /** A number after a branch is its offset field, and real instructions are then never expanded. */
  readonly hasListings: boolean;
  /** Outside `.set noreorder`, the assembler fills delay slots. */
  readonly fillsDelaySlots: boolean;
  /** The run starts at the first of these labels that there is. With none listed, MARS's rule holds. */
  readonly entryLabels: readonly string[];
}
