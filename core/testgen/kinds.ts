/** A target's instructions by what a case may want of them. They are sorted once, as every case asks. */
import type { Instruction } from "../isa/instruction";
import { semanticsOf, type Semantics } from "./semantics";
import type { Target } from "./target";

interface Kinds {
  readonly calculations: readonly Instruction[];
  /** Those that neither branch nor jump. */
  readonly straight: readonly Instruction[];
  readonly straightAccesses: readonly Instruction[];
  /** They copy that half to a register, or give it a value from one. */
  readonly readers: Readonly<Record<"hi" | "lo", Instruction | undefined>>;
  readonly writers: Readonly<Record<"hi" | "lo", Instruction | undefined>>;
}

export function those({ instructions }: Target, test: (semantics: Semantics) => unknown): Instruction[] {
  return instructions.filter((instruction) => test(semanticsOf(instruction)));
}

function sortInstructions(target: Target): Kinds {
  const readerOf = (half: string): Instruction | undefined =>
    those(target, (x) => x.readsHiLo.join() === half && x.sources.length === 0 && x.destination === "rd").at(0);
  const writerOf = (half: "hi" | "lo"): Instruction | undefined => {
    const all = those(
      target,
      (x) => x.writesHiLo.includes(half) && x.readsHiLo.length === 0 && !x.destination && !x.access,
    );
    return all.find((writer) => semanticsOf(writer).writesHiLo.length === 1) ?? all.at(0);
  };
  return {
    calculations: those(target, ({ produces }) => produces === "alu"),
    straight: those(target, ({ transfers }) => !transfers),
    straightAccesses: those(target, ({ transfers, access }) => !transfers && access),
    readers: { hi: readerOf("hi"), lo: readerOf("lo") },
    writers: { hi: writerOf("hi"), lo: writerOf("lo") },
  };
}

const sorted = new WeakMap<Target["instructions"], Kinds>();

export function kindsOf(target: Target): Kinds {
  let kinds = sorted.get(target.instructions);
  if (!kinds) sorted.set(target.instructions, (kinds = sortInstructions(target)));
  return kinds;
}
