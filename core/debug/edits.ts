import { InputError } from "../base/diagnostics";
import { doubleHighBits, doubleLowBits, singleBits } from "../base/float";
import { t } from "../base/l10n";
import type { Cpu } from "../sim/cpu";
import type { FetchedInstruction } from "../sim/inspect/description";
import type { WatchScope } from "./scope";
import { isAccessSize, readMemory, wordsOfDouble, type Storage } from "./storage";

/** Gives an instruction that has read the old value, and keeps it. */
export type Assignment = (cpu: Cpu) => FetchedInstruction | undefined;

const DECIMAL = /^[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|Infinity|NaN)$/i;

/**
 * What stores the value of `text`, for a timeline to apply. Throws an InputError if nothing could.
 * Where a float is kept, a decimal number is that float; any other expression is its bits.
 */
export function editOf(cpu: Cpu, scope: WatchScope, storage: Storage, text: string, isFloat = false): Assignment {
  // An editor offers the old text for editing, with any second reading of the value after it.
  const source = text.trim().replace(/^(-?(?:\d[\w.+-]*|NaN|Infinity)) \([^()]*\)$/, "$1");
  const float = isFloat && DECIMAL.test(source) ? Number(source) : undefined;
  const halves = wordsOfDouble(cpu.program.machine, storage);
  if (!isFloat || !halves)
    return store(cpu, storage, float === undefined ? scope.compile(source)() : singleBits(float));
  if (float === undefined) throw new InputError(t("Write a double as a decimal number, such as 1.5."));
  const edits = [store(cpu, halves.low, doubleLowBits(float)), store(cpu, halves.high, doubleHighBits(float))];
  return (edited) => edits.map((edit) => edit(edited)).find(Boolean);
}

function store(cpu: Cpu, storage: Storage, value: number): Assignment {
  if ("register" in storage) {
    const { register } = storage;
    if (register === 0) throw new InputError(t("$0 is always 0, and cannot be changed."));
    return (edited) => {
      edited.registers[register] = value;
      return edited.edited(register);
    };
  }
  const { address, size } = storage;
  if (!isAccessSize(size)) throw new InputError(t("Only a register, a word, a halfword or a byte can be changed."));
  readMemory(cpu, address, size);
  const bits = 8 * size;
  if ((value | 0) >= 2 ** bits || (value | 0) < -(2 ** (bits - 1))) {
    throw new InputError(t("{0} does not fit in {1} bits.", value | 0, bits));
  }
  return (edited) => {
    edited.memory.poke(address, size, value);
    return edited.memoryEdited();
  };
}
