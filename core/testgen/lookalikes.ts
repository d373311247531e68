/**
 * Instructions whose immediate looks like the `rd` and `funct` of another. A decoder that leaves out the opcode takes them for
 * that one, and a hazard unit that does so forwards to the register that they seem to write.
 */
import { FIELDS, placeField, readField, type Instruction } from "../isa/instruction";
import { Reg } from "../isa/registers";
import type { Case } from "./draft";
import { those } from "./kinds";
import type { Line } from "./listing";
import { prepare } from "./operands";
import { canGenerate, type Target } from "./target";
import { semanticsOf } from "./semantics";

/** The opcodes below this are those of the jumps and branches, which a wrong field may be compared with. */
const LOW_REGISTERS = 8;

interface Lookalike {
  readonly instruction: Instruction;
  readonly looksLike: Instruction;
  /** Its `rs`, unless that is an address. */
  readonly source: number;
  /** The lines round it read $31 and the register that it seems to write. This says which is their `rt`. */
  readonly isSwapped: boolean;
  /** The first of those behind it. */
  readonly next: Instruction;
}

function lookalikeCase(reader: Instruction, { instruction, looksLike, source, isSwapped, next }: Lookalike): Case {
  return (draft) => {
    const named = draft.richRegister();
    if (!draft.state.has(Reg.Ra)) draft.setRegister(Reg.Ra, draft.random.below(0x8000));
    const [rs, rt] = isSwapped ? [Reg.Ra, named] : [named, Reg.Ra];
    const imm = placeField(FIELDS.rd, named) | readField(looksLike.match, FIELDS.funct);
    const line = prepare(draft, instruction, {
      fields: semanticsOf(instruction).access ? { imm } : { imm, rs: source },
    });
    const read = (rd: number): Line => ({ instruction: reader, rd, rs, rt });
    const first = next === reader ? read(draft.scratch) : prepare(draft, next, { fields: { rt } });
    const [one, other] = [draft.freeRegister(), draft.freeRegister()];
    const before = semanticsOf(looksLike).transfers ? [read(one), read(other)] : [];
    draft.place(...before, line, first, read(one), read(other));
  };
}

export function lookalikeCases(target: Target): Case[] {
  const { unsigned, signed, loadWord, storeWord } = target.helpers;
  const constant = unsigned ?? signed;
  const reader = those(target, (x) => x.produces === "alu" && x.destination === "rd" && x.sources.length === 2).at(0);
  // A CPU may decode more instructions than it is tested on.
  const coded = target.machine.isa.own.filter((one) => canGenerate(one) && readField(one.selector, FIELDS.funct) !== 0);
  if (!reader || !constant) return [];
  // ori taken for `or` may give the same value, and only a store shows a write that should not happen.
  const carriers = [...new Set([constant, signed, loadWord, storeWord])].filter((one) => one !== undefined);
  const each = carriers.flatMap((instruction) =>
    coded.map((looksLike, at) => ({
      instruction,
      looksLike,
      source: at % LOW_REGISTERS,
      isSwapped: (at & LOW_REGISTERS) !== 0,
      next: reader,
    })),
  );
  const ways = [
    [constant, reader],
    [constant, storeWord],
    [loadWord, reader],
    [storeWord, reader],
  ];
  const thorough = coded
    .filter((one) => one === reader || semanticsOf(one).transfers)
    .flatMap((looksLike) =>
      ways.flatMap(([instruction, next]) =>
        instruction && next
          ? [false, true].map((isSwapped) => ({ instruction, looksLike, source: 0, isSwapped, next }))
          : [],
      ),
    );
  return [...each, ...thorough].map((lookalike) => lookalikeCase(reader, lookalike));
}
