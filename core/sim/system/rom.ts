import { contains, fetchedAddress } from "../../machine/machine";
import { wordAt, type Program } from "../../machine/program";
import { decode } from "../execute/decode";
import { END, OUTSIDE, type Op } from "../execute/op";

/** The program as ops. A word is decoded when it is first fetched. */
export class Rom {
  /** The Loongson CPUs fetch the zero word where there is no program. */
  private readonly isZeroFilled: boolean;
  /** Just past the last word, not counting a kernel that is in a memory of its own. */
  readonly end: number;
  /** A pipeline fetches from `end` in every round of a loop that stands last. */
  private readonly endsThere: boolean;
  private readonly base: number;
  private readonly cache: (Op | undefined)[];
  private readonly byWord = new Map<number, Op>();

  constructor(
    private readonly program: Program,
    private readonly annotate?: (op: Op) => void,
  ) {
    const { memory } = program.machine;
    const { emptyRom } = program.machine.traits;
    const last = program.text.findLast(({ kernel }) => !kernel || emptyRom === "zerosInText");
    this.base = memory.text.base | 0;
    this.end = (last ? last.address + 4 * last.words.length : program.entry) | 0;
    this.isZeroFilled = emptyRom === "zeros";
    this.endsThere = !this.isZeroFilled && wordAt(program, this.end) === undefined;
    const length = this.isZeroFilled ? memory.text.size : (this.end - this.base) >>> 0;
    this.cache = new Array<Op | undefined>(Math.min(length, memory.text.size) / 4).fill(undefined);
  }

  opAt(pc: number): Op {
    const { cache } = this;
    const index = (pc - this.base) >> 2;
    if (pc & 3 || index < 0 || index >= cache.length) return this.decodeAt(pc, -1);
    return cache[index] ?? this.decodeAt(pc, index);
  }

  /** Whether a fetch from `pc` finds a word of the program. */
  holds(pc: number): boolean {
    return this.opAt(pc).word !== 0 || wordAt(this.program, fetchedAddress(this.program.machine, pc)) !== undefined;
  }

  opOf(word: number): Op {
    let op = this.byWord.get(word);
    if (!op) {
      op = decode(this.program.machine, word);
      this.annotate?.(op);
      this.byWord.set(word, op);
    }
    return op;
  }

  private decodeAt(pc: number, index: number): Op {
    const { machine, text } = this.program;
    const isZeroInText = machine.traits.emptyRom === "zerosInText";
    if (isZeroInText && (pc & 3 || !contains(machine.memory.text, pc))) return OUTSIDE;
    if (pc === this.end && this.endsThere) return END;
    const address = fetchedAddress(machine, pc);
    const word = address & 3 ? undefined : wordAt(this.program, address);
    // A lab's ROM has zeros between the parts of a program; MARS stops at the end of each part.
    const isGap =
      machine.traits.emptyRom === "zerosInGaps" && (pc & 3) === 0 && pc < this.end && contains(machine.memory.text, pc);
    if (word === undefined && !this.isZeroFilled && !isZeroInText && !isGap) {
      return text.some((part) => part.address + 4 * part.words.length === address) ? END : OUTSIDE;
    }
    const op = this.opOf(word ?? 0);
    if (index >= 0) this.cache[index] = op;
    return op;
  }
}
