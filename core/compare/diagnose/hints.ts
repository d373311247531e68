/** Known causes. Each is tried on the instruction, and is named only if it gives the very value that was observed. */
import { hex } from "../../base/bits";
import { t } from "../../base/l10n";
import { type Effects } from "../../isa/effects";
import { branchTarget, type Machine } from "../../machine/machine";
import { registerNameIn } from "../../machine/names";
import type { Program } from "../../machine/program";
import { isPipelined, type Reference } from "../reference";
import {
  destinationsOf,
  effectsOfWord,
  evaluate,
  extendedImmediate,
  namesRead,
  nextAddress,
  sourcesOf,
  type Values,
} from "../semantics";
import { KNOWN_MISTAKES, SIGN_EXTENDED, withMistake, ZERO_EXTENDED } from "./known-mistakes";
import type { StateBefore } from "./state-before";

/** How many instructions back a pipeline can still be writing. */
export const IN_FLIGHT = 4;

export function causesOf(model: Reference, state: StateBefore, expected: number, observed: number): string[] {
  const { machine } = model.program;
  const { fetched, registers, cpu } = state;
  const instruction = machine.isa.decode(fetched.word);
  if (!instruction?.does || expected === observed) return [];
  const { name, signExtends } = instruction;
  const effects = effectsOfWord(machine, fetched.word);
  const attempt = (changed: Effects, from = registers): Values => evaluate(machine, changed, fetched, from, cpu.memory);
  const right = attempt(effects);
  const fits = (wrong: Values): boolean =>
    (Object.keys(right) as (keyof Values)[]).some((key) => right[key] === expected && wrong[key] === observed);

  const hints = KNOWN_MISTAKES.filter((mistake) => fits(attempt(withMistake(effects, mistake)))).map(({ hint }) =>
    t(hint, name),
  );
  const isImmediate =
    namesRead(machine, fetched.word).includes("imm") &&
    expected === extendedImmediate(fetched.word, signExtends) &&
    observed === extendedImmediate(fetched.word, !signExtends);
  if (isImmediate) hints.push(t(signExtends ? ZERO_EXTENDED : SIGN_EXTENDED, name));
  const wrongAddress = effects.pc ? addressCauses(machine, state, right, expected, observed) : [];
  if (wrongAddress.length > 0) return wrongAddress;
  const fitsWith = (changed: Int32Array): boolean => fits(attempt(effects, changed));
  const zero = zeroCauses(model, state, fitsWith);
  hints.push(...(zero.length > 0 ? zero : staleCauses(model, state, fitsWith)));
  return [...new Set(hints)];
}

function addressCauses(
  machine: Machine,
  { fetched }: StateBefore,
  right: Values,
  expected: number,
  observed: number,
): string[] {
  const { pc, word } = fetched;
  const error = (observed - expected) | 0;
  const proper = nextAddress(machine, pc) - pc;
  // The link value, or the constant that the ALU adds to the PC for it.
  if (right.result === pc + proper && [pc + proper, proper].includes(expected) && Math.abs(error) === 4) {
    const wrong = proper + error;
    return [
      machine.delaySlot
        ? t("The link value is PC + {0}. With a delay slot, a call returns to PC + {1}.", wrong, proper)
        : t("The link value is PC + {0}. With no delay slot, a call returns to PC + {1}.", wrong, proper),
    ];
  }
  if (expected !== branchTarget(machine, pc, word) || !namesRead(machine, word).includes("branch_target")) return [];
  if (Math.abs(error) === 4) {
    return [
      machine.branchBase === 0
        ? t("The branch target is off by 4. On this CPU the offset counts from the branch's own PC, not from PC + 4.")
        : t("The branch target is off by 4. The offset counts from PC + 4, the address after the branch."),
    ];
  }
  if (error === 1 << 18) return [t("This fits a zero-extended offset. A branch extends the sign of its offset.")];
  const unshifted = (pc + machine.branchBase + extendedImmediate(word, true)) >>> 0;
  return observed === unshifted
    ? [t("This fits an offset in bytes. A branch's offset counts words: shift it left by 2.")]
    : [];
}

/** A write to $0 shows in no log, but its value may have been kept or forwarded. */
function zeroCauses(model: Reference, state: StateBefore, fits: (registers: Int32Array) => boolean): string[] {
  const { machine } = model.program;
  if (!sourcesOf(machine, state.fetched.word).includes(0)) return [];
  const writers = state.earlier.filter(
    ({ fetched }) => fetched.word && destinationsOf(machine, fetched.word).includes(0),
  );
  for (const step of writers.slice(0, IN_FLIGHT)) {
    const { fetched, registers } = step;
    const { result } = evaluate(machine, effectsOfWord(machine, fetched.word), fetched, registers, state.cpu.memory);
    if (!result || !fits(state.registers.with(0, result))) continue;
    const facts = [hex(result), model.mention(fetched)];
    return isPipelined(state.cpu) && state.earlier.indexOf(step) < IN_FLIGHT
      ? [t("This fits $0 being read as {0}, the result of {1}. A write to $0 must not be forwarded or kept.", ...facts)]
      : [t("This fits $0 being read as {0}, the result of {1}. A write to $0 must not be kept.", ...facts)];
  }
  return [];
}

function staleCauses(model: Reference, state: StateBefore, fits: (registers: Int32Array) => boolean): string[] {
  const { machine } = model.program;
  const sources = sourcesOf(machine, state.fetched.word);
  const recent = state.earlier.slice(0, IN_FLIGHT);
  // Each source alone, then all at once, as when there is no forwarding at all.
  for (const stale of [...sources.map((source) => [source]), sources]) {
    for (const step of recent) {
      const registers = state.registers.slice();
      for (const source of stale) registers[source] = step.registers[source];
      const changed = stale.filter((source) => registers[source] !== state.registers[source]);
      if (changed.length === 0 || !fits(registers)) continue;
      return changed.map((source) => {
        const writer = recent.find((one) => one.registers[source] !== state.registers[source]) ?? step;
        const facts = [registerNameIn(model.program, source), hex(registers[source]), model.mention(writer.fetched)];
        if (!isPipelined(state.cpu))
          return t("This fits a stale {0}: it held {1} before {2} wrote it. Check that the write lands.", ...facts);
        return machine.forwarding
          ? t("This fits a stale {0}: it held {1} before {2} wrote it. Check the forwarding and the stall.", ...facts)
          : t("This fits a stale {0}: it held {1} before {2} wrote it. ID must wait for that write.", ...facts);
      });
    }
  }
  return [];
}

/** For a value with x or z in it. */
export function unknownCause(digits: string): string {
  return /z/i.test(digits)
    ? t("A z is a wire that nothing drives: look for a port that is not connected, or is narrower than its wire.")
    : t("An x comes from a register or memory that was never reset or written, or from a wire with two drivers.");
}

export function unwrittenCauses(program: Program, registers: readonly number[]): string[] {
  return registers.map((register) =>
    t(
      "The instruction reads {0}, to which the program has not given a value. The model takes it as 0, but the hardware has no reset for it.",
      registerNameIn(program, register),
    ),
  );
}
