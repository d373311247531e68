/**
 * Runs a listing one instruction at a time, and refuses all that a course leaves undefined: reading what was never
 * written, an unaligned or outlying address, overflow, division by zero, a jump in a delay slot, a link into the jump's
 * own register. It only chooses and vets programs. What a CPU should write always comes from the machine's model.
 */
import { maskOf } from "../base/bits";
import { Reg } from "../isa/registers";
import { CONSTANT_NAMES, machineWord } from "../machine/does";
import { addressAt, encodeLine, indexAt, registerIn, type Line, type Listing } from "./listing";
import { semanticsOf, UNDEFINED, type Inputs } from "./semantics";
import type { Target } from "./target";

/** A register's index, or FIRST_WORD plus the index of a word of RAM. */
export type Place = number;
export const FIRST_WORD = 64;

/** The value of every place that has been written. */
export type State = Map<Place, number>;

export interface Step {
  readonly index: number;
  readonly line: Line;
  readonly reads: State;
  /** A write to $0 is here too, though it changes nothing. */
  readonly writes: State;
  /** The address that it goes to, if it is a taken branch or a jump. */
  readonly goesTo?: number;
  readonly nullifies?: boolean;
  /** The registers that it read through `GPR[…]`. */
  readonly chosenReads?: readonly number[];
}

/** Far more than any generated loop takes. */
const MOST_STEPS_FOR_A_LINE = 16;

export function addressOfPlace({ machine }: Target, place: Place): number {
  return machine.memory.dataStart + 4 * (place - FIRST_WORD);
}

function laneOf({ machine, ramWords }: Target, address: number, size: number): { place: Place; shift: number } {
  const offset = (address - machine.memory.dataStart) >>> 0;
  if (offset % size !== 0 || offset >= 4 * ramWords) throw UNDEFINED;
  return { place: FIRST_WORD + (offset >>> 2), shift: 8 * (machine.bigEndian ? 4 - size - (offset & 3) : offset & 3) };
}

/** The names of a `does`, for `line` at `index`. */
export function inputsOf(
  target: Target,
  listing: Listing,
  line: Line,
  index: number,
  valueAt: (place: Place) => number,
): Inputs {
  const pc = addressAt(target, listing, index);
  return {
    read(name) {
      const constant = CONSTANT_NAMES.get(name);
      if (constant) return constant(machineWord(target.machine, encodeLine(target, listing, line, index)), pc);
      if (name === "hi" || name === "lo") return valueAt(name === "hi" ? Reg.Hi : Reg.Lo);
      return registerIn(line, name) === 0 ? 0 : valueAt(registerIn(line, name));
    },
    load(address, size) {
      const { place, shift } = laneOf(target, address, size);
      return (valueAt(place) >>> shift) & maskOf(8 * size);
    },
  };
}

/** What `line` would do at `index`. It changes nothing. Throws UNDEFINED. */
export function stepOf(
  target: Target,
  listing: Listing,
  line: Line,
  index: number,
  valueAt: (place: Place) => number | undefined,
): Step {
  const [reads, writes]: State[] = [new Map<Place, number>(), new Map<Place, number>()];
  if (!line.instruction) return { index, line, reads, writes };
  const read = (place: Place): number => {
    const value = valueAt(place);
    if (value === undefined) throw UNDEFINED;
    reads.set(place, value);
    return value;
  };
  const semantics = semanticsOf(line.instruction);
  const inputs = inputsOf(target, listing, line, index, read);
  // Hardware reads an operand even where the result does not depend on it, and an x there may spread.
  for (const { name } of semantics.sources) inputs.read(name);
  // It also sends an address to the memory when a condition turns out to have no use for the word.
  if (semantics.isInvented && semantics.access) laneOf(target, semantics.access.address(inputs), semantics.access.size);
  const { register, hi, lo, pc, store, chosenWrite, chosenReads, nullifies } = semantics.evaluate(inputs);
  const destination = chosenWrite ?? registerIn(line, semantics.destination ?? "$0");
  if (semantics.produces === "link" && reads.has(destination)) throw UNDEFINED;
  if (register !== undefined) writes.set(destination, register);
  if (hi !== undefined) writes.set(Reg.Hi, hi);
  if (lo !== undefined) writes.set(Reg.Lo, lo);
  if (store) {
    const { place, shift } = laneOf(target, store.address, store.size);
    const lanes = maskOf(8 * store.size) << shift;
    writes.set(place, (store.size === 4 ? 0 : read(place) & ~lanes) | ((store.value << shift) & lanes));
  }
  return { index, line, reads, writes, goesTo: pc, nullifies, chosenReads };
}

/** What a step read in its earlier run. */
export function inputsOfStep(target: Target, listing: Listing, { line, index, reads }: Step): Inputs {
  return inputsOf(target, listing, line, index, (place) => reads.get(place) ?? 0);
}

export function transfers({ instruction }: Line): boolean {
  return instruction !== undefined && semanticsOf(instruction).transfers;
}

/** Runs from the line `from` to the end, changing `state`. Throws UNDEFINED. */
export function execute(target: Target, listing: Listing, state: State = new Map(), from = 0): Step[] {
  const { lines, gap } = listing;
  if (gap?.before === 0) throw UNDEFINED;
  const steps: Step[] = [];
  const perform = (index: number): Step => {
    const step = stepOf(target, listing, lines[index], index, (place) => state.get(place));
    for (const [place, value] of step.writes) if (place !== 0) state.set(place, value);
    if (steps.push(step) > MOST_STEPS_FOR_A_LINE * (lines.length - from)) throw UNDEFINED;
    return step;
  };
  for (let index = from; index < lines.length;) {
    const { goesTo, line, nullifies } = perform(index++);
    if (target.machine.delaySlot && transfers(line)) {
      if (index === lines.length || index === gap?.before || transfers(lines[index])) throw UNDEFINED;
      if (!nullifies) perform(index);
      index++;
    }
    const next = goesTo === undefined ? index : indexAt(target, listing, goesTo);
    if (next === undefined || (goesTo === undefined && next === gap?.before)) throw UNDEFINED;
    index = next;
  }
  return steps;
}
