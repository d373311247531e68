/** Follows a wrong value back through what no write shows: hi and lo, the RAM's contents, and $0. */
import { t } from "../../base/l10n";
import { mainAccess, readsMemory, type Effects } from "../../isa/effects";
import { Reg } from "../../isa/registers";
import { registerNameIn } from "../../machine/names";
import type { DataMemory } from "../../sim/cpu";
import type { FetchedInstruction } from "../../sim/inspect/description";
import { modelOf } from "../../sim/models/registry";
import { isPipelined, type Reference } from "../reference";
import { destinationsOf, effectsOfWord, evaluate, sourcesOf } from "../semantics";
import { causesOf, IN_FLIGHT, unknownCause } from "./hints";
import { stateBefore, type StateBefore } from "./state-before";

interface Writer {
  readonly by: FetchedInstruction;
  readonly cycle: number;
  /** The register or the whole word, before the write. */
  readonly before: number;
  readonly size: number;
}

/** The last instruction before `state`'s to write a register, or any of some bytes. */
function lastWriter(
  model: Reference,
  state: StateBefore,
  place: number | { low: number; high: number },
): Writer | undefined {
  const cpu = model.start();
  let writer: Writer | undefined;
  const note = (by: FetchedInstruction, before: number, size: number): void => {
    if (by.serial < state.fetched.serial) writer = { by: { ...by }, cycle: cpu.cycle, before, size };
  };
  cpu.observe(
    {
      registerWritten: (by, _, before) => note(by, before, 4),
      memoryWritten: (by, _, size, before) => note(by, before, size),
    },
    typeof place === "number" ? { registerWrites: [place] } : { memory: place },
  );
  cpu.run(state.cycle + 1);
  return writer;
}

/** For mfhi and mflo. */
function productCauses(model: Reference, state: StateBefore, observed: number | undefined): string[] {
  const { program } = model;
  const source = sourcesOf(program.machine, state.fetched.word).find((one) => one === Reg.Hi || one === Reg.Lo);
  const writer = source === undefined ? undefined : lastWriter(model, state, source);
  if (source === undefined || !writer) return [];
  const [name, mention] = [registerNameIn(program, source), model.mention(writer.by)];
  const other = source === Reg.Hi ? Reg.Lo : Reg.Hi;
  const earlier = stateBefore(model, writer.by, writer.cycle);
  const causes =
    earlier && observed !== undefined ? causesOf(model, earlier, state.registers[source] >>> 0, observed) : [];
  const origin = t("{0} was last written by {1}. No write shows that result, so the bug may be there.", name, mention);
  if (causes.length > 0) return [origin, ...causes];
  if (observed && observed === state.registers[other] >>> 0)
    return [
      origin,
      t("This is the value of {0}. Check that hi and lo are not swapped.", registerNameIn(program, other)),
    ];
  if (observed !== writer.before) return [origin];
  return [
    origin,
    t("This is what {0} held before. Check that it is written, and that this instruction waits for it.", name),
  ];
}

function holding(word: number, bigEndian: boolean): DataMemory {
  return {
    peek: (address, size) => (word >>> (8 * (bigEndian ? 4 - size - (address & 3) : address & 3))) % 2 ** (8 * size),
    poke: () => false,
  };
}

function loadCauses(model: Reference, state: StateBefore, effects: Effects, observed: number | undefined): string[] {
  const { machine } = model.program;
  const { fetched, registers, cpu } = state;
  const { address } = evaluate(machine, effects, fetched, registers, cpu.memory);
  const size = mainAccess(effects)?.size ?? 4;
  if (address === undefined) return [];
  const fits = (memory: DataMemory): boolean =>
    evaluate(machine, effects, fetched, registers, memory).result === observed;
  const [aligned, hints] = [(address & ~3) >>> 0, [] as string[]];
  const store = lastWriter(model, state, { low: aligned, high: aligned + 3 });
  const isOld = store && fits(holding(store.before, machine.bigEndian));
  const offsets = [0, 1, 2, 3].filter((offset) => size < 4 && offset % size === 0 && offset !== (address & 3));
  const otherBytes = (offset: number): DataMemory => ({
    peek: (_, bytes) => cpu.memory.peek(aligned + offset, bytes),
    poke: () => false,
  });
  if (isOld)
    hints.push(
      t(
        "This is what the word held before {0} stored to it. Check that the store lands, and that the load reads that address.",
        model.mention(store.by),
      ),
    );
  else if (observed && offsets.some((offset) => fits(otherBytes(offset))))
    hints.push(t("This is another part of the same word. Check how the low two bits of the address choose the bytes."));
  else if (store)
    hints.push(
      t(
        "The word was last stored by {0}. The bug may be in how the RAM keeps it, or in this load.",
        model.mention(store.by),
      ),
    );

  return hints;
}

/** A block RAM with its output register on gives the word at the address before: the result of an earlier instruction. */
export function lateRamCauses(model: Reference, state: StateBefore, observed: number | undefined): string[] {
  const { machine } = model.program;
  const { fetched, registers, cpu, earlier } = state;
  const effects = effectsOfWord(machine, fetched.word);
  if (!modelOf(machine).comparison.hasBlockMemories || !readsMemory(effects.register)) return [];
  const isLate = earlier.slice(0, 2).some((step) => {
    const values = evaluate(
      machine,
      effectsOfWord(machine, step.fetched.word),
      step.fetched,
      step.registers,
      cpu.memory,
    );
    const address = (values.address ?? values.result ?? 0) & (machine.memory.data.size - 4);
    const word = cpu.memory.peek(address, 4) ?? 0;
    // A word that was never written is x in some RAMs.
    if (observed === undefined) return word === 0;
    return evaluate(machine, effects, fetched, registers, holding(word, machine.bigEndian)).result === observed;
  });
  const hint = t(
    'This fits a RAM that answers a cycle late. Turn off "Primitives Output Register" in the RAM\'s settings.',
  );
  return isLate || observed === 0 ? [hint] : [];
}

/** Where an instruction's wrong result was made, if that may have been before it. `observed` is absent for an x. */
export function originCauses(model: Reference, state: StateBefore, observed: number | undefined): string[] {
  const effects = effectsOfWord(model.program.machine, state.fetched.word);
  return readsMemory(effects.register)
    ? loadCauses(model, state, effects, observed)
    : productCauses(model, state, observed);
}

/** The nearest instruction that is still in the pipeline and writes a register that `state`'s reads. */
export function producerInFlight(
  { program: { machine } }: Reference,
  { fetched, earlier, cpu }: StateBefore,
): { readonly register: number; readonly by: FetchedInstruction } | undefined {
  const sources = sourcesOf(machine, fetched.word).filter((source) => source !== 0);
  for (const { fetched: by } of isPipelined(cpu) ? earlier.slice(0, IN_FLIGHT - 1) : []) {
    const register = destinationsOf(machine, by.word).find((one) => sources.includes(one));
    if (register !== undefined) return { register, by };
  }
  return undefined;
}

export function hazardCause(model: Reference, state: StateBefore): string[] {
  const producer = producerInFlight(model, state);
  if (!producer) return [];
  const facts = [registerNameIn(model.program, producer.register), model.mention(producer.by)];
  return [t("It reads {0} from {1}, which is still in the pipeline. Check the stall and the forwarding.", ...facts)];
}

/** For a value with x or z in it. */
export function unknownValueCauses(model: Reference, state: StateBefore | undefined, digits: string): string[] {
  if (!state || /z/i.test(digits)) return [unknownCause(digits)];
  const producer = producerInFlight(model, state);
  const isBehindLoad = producer && readsMemory(effectsOfWord(model.program.machine, producer.by.word).register);
  return isBehindLoad
    ? hazardCause(model, state)
    : [...lateRamCauses(model, state, undefined), ...originCauses(model, state, undefined), unknownCause(digits)];
}
