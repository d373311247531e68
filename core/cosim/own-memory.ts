/** A student's RAM by the machine's addresses. What it lacks of the machine's memory is x. */
import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import type { Memory } from "../check/backends/builtin/memories";
import { usedWordsOf } from "../check/probe/wiring";
import { contains, type Machine, type Region } from "../machine/machine";
import type { AccessSize } from "../sim/access-size";
import type { DataMemory } from "../sim/cpu";

/** The known digits with 0 for the others, and a mask of those others. */
export type Word = readonly [value: number, unknown: number];

export interface Store {
  /** From the first byte that has changed to the last. */
  readonly address: number;
  readonly size: number;
  readonly before: number;
  readonly after: number;
}

export function wordOfDigits(digits = "xxxxxxxx"): Word {
  if (!/[xz]/.test(digits)) return [parseInt(digits, 16), 0];
  return [
    parseInt(digits.replace(/[xz]/g, "0"), 16),
    parseInt(digits.replace(/[^xz]/g, "0").replace(/[xz]/g, "f"), 16),
  ];
}

export function refuseEdit(): never {
  throw new InputError(t("The values of your CPU come from its Verilog, and cannot be changed here."));
}

export class OwnMemory implements DataMemory {
  /** What watched words held, since a change says only which word it was. */
  private known?: { readonly region: Region; readonly words: Map<number, Word> };

  constructor(
    private readonly ram: Memory | undefined,
    private readonly machine: Machine,
  ) {}

  peek(address: number, size: AccessSize): number | undefined {
    const { data } = this.machine.memory;
    return contains(data, address) && contains(data, address + size - 1) ? this.bytes(address, size, 0) : undefined;
  }

  peekUnknown(address: number, size: AccessSize): number {
    return this.bytes(address, size, 1);
  }

  readonly poke = refuseEdit;

  indexOf(address: number): number {
    return Math.floor((address - this.machine.memory.dataStart) / 4);
  }

  rememberWords(region: Region): void {
    if (this.known?.region === region || !this.ram) return;
    const words = new Map<number, Word>();
    const last = Math.min(usedWordsOf(this.ram.view) - 1, this.indexOf(region.base + region.size - 1));
    for (let index = Math.max(0, this.indexOf(region.base)); index <= last; index++) words.set(index, this.word(index));
    this.known = { region, words };
  }

  forgetWords(): void {
    this.known = undefined;
  }

  /** Undefined unless the word is watched, and has another value now. */
  noteChange(index: number): Store | undefined {
    const [old, now] = [this.known?.words.get(index), this.word(index)];
    if (!old) return undefined;
    this.known?.words.set(index, now);
    const differing = (old[0] ^ now[0]) | (old[1] ^ now[1]);
    const offsets = [0, 1, 2, 3].filter((offset) => (differing >>> this.shiftOf(offset)) & 0xff);
    if (offsets.length === 0) return undefined;
    const address = this.machine.memory.dataStart + 4 * index + offsets[0];
    return { address, size: offsets[offsets.length - 1] - offsets[0] + 1, before: old[0], after: now[0] };
  }

  private word(index: number): Word {
    const { ram } = this;
    return wordOfDigits(ram && index >= 0 && index < ram.view.words ? ram.read(index) : undefined);
  }

  private shiftOf(offset: number, size = 4): number {
    return 8 * (this.machine.bigEndian ? size - 1 - offset : offset);
  }

  private bytes(address: number, size: AccessSize, part: 0 | 1): number {
    let value = 0;
    for (let offset = 0; offset < size; offset++) {
      const byte = (this.word(this.indexOf(address + offset))[part] >>> this.shiftOf((address + offset) & 3)) & 0xff;
      value |= byte << this.shiftOf(offset, size);
    }
    return value >>> 0;
  }
}
