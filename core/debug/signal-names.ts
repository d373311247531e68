/** Every name under which a user may have seen a signal: in the panel, in Variables or in the course's Verilog. */
import { bitsOf } from "../base/bits";
import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import type { Cpu } from "../sim/cpu";
import type { Signal, Wire } from "../sim/inspect/description";
import { control, data, isBus, unmodelledBits, valueOf } from "../sim/inspect/signals";
import { modelOf } from "../sim/models/registry";

/** By name: the highest and the lowest bit. */
// prettier-ignore
const INSTRUCTION_FIELDS = Object.entries({
  opcode: [31, 26], op: [31, 26], rs: [25, 21], rt: [20, 16], rd: [15, 11], sa: [10, 6], shamt: [10, 6],
  funct: [5, 0], func: [5, 0], imm: [15, 0], immediate: [15, 0],
});

/** Students' Verilog differs in letter case and underscores. */
const loosely = (name: string): string => name.toLowerCase().replaceAll("_", "");

export class SignalNames {
  private readonly exact = new Map<string, Signal>();
  private readonly loose = new Map<string, Signal>();
  /** From the bare name of a field, and from that of a bus without its `_r`, to the full names that have it. */
  private readonly shortened = new Map<string, string[]>();

  constructor(cpu: Cpu) {
    const { signals, latches, groups, design } = cpu.describe();
    // A student's signals go by their paths: a bare name may be that of several.
    if (!design)
      for (const signal of [...groups.flatMap((group) => group.signals), ...signals]) this.add(signal.name, signal);
    for (const { name, signal } of latches) {
      this.add(name, signal);
      this.add(signal.name, signal);
      if (!isBus(signal)) continue;
      const wire = signal.name.replace(/_r$/, "");
      if (wire !== signal.name) this.shortened.set(wire, [signal.name]);
      for (const field of signal.fields) {
        this.shortened.set(field.name, [...(this.shortened.get(field.name) ?? []), `${name}.${field.name}`]);
        if (wire !== signal.name) this.shortened.set(`${wire}.${field.name}`, [`${signal.name}.${field.name}`]);
      }
    }
    for (const [name, signal] of this.exact) this.addLoosely(name, signal);
    for (const [name, { aliases = [] }] of modelOf(cpu.program.machine).comparison.rules) {
      for (const alias of aliases.filter(({ unit }) => !unit).flatMap(({ names }) => names))
        this.addLoosely(alias, this.exact.get(name));
    }
    for (const bus of signals.filter(isBus).filter(({ name }) => name.endsWith("_bus"))) {
      for (const field of bus.fields) this.addLoosely(bus.name.replace(/bus$/, field.name), field);
    }
    this.addLoosely("PC", this.loose.get("ifpc"));
    this.addInstructionFields();
  }

  /** The names worth suggesting. */
  get all(): Iterable<string> {
    return this.exact.keys();
  }

  hasExactly(name: string): boolean {
    return this.exact.has(name);
  }

  /** Throws an InputError for the name of a field that several buses have. */
  find(name: string): Signal | undefined {
    return this.exact.get(this.inFull(name)) ?? this.loose.get(loosely(name)) ?? this.slice(name);
  }

  /** Which latch or field a short name was taken for. Any other name comes back as it is. */
  inFull(name: string): string {
    const full = this.exact.has(name) || this.loose.has(loosely(name)) ? undefined : this.shortened.get(name);
    if (full && full.length > 1)
      throw new InputError(t("Several buses have {0}. Write one of: {1}.", name, full.join(", ")));
    return full?.[0] ?? name;
  }

  private slice(name: string): Wire | undefined {
    const [, whole, high, low] = /^(.+)\[(\d+):(\d+)\]$/.exec(name) ?? [];
    const bus = whole ? this.find(whole) : undefined;
    if (!bus) return undefined;
    const width = Number(high) - Number(low) + 1;
    if (width > 32)
      throw new InputError(t("This range has {0} bits, and expressions have 32. Take it in parts.", width));
    if (BigInt.asUintN(width, unmodelledBits(bus) >> BigInt(low)) !== 0n)
      throw new InputError(t("{0} has no value: the machine file says that it is not modelled.", name));
    return data(name, width, () => Number(BigInt.asUintN(width, valueOf(bus) >> BigInt(low))));
  }

  private add(name: string, signal: Signal): void {
    this.exact.set(name, signal);
    if (isBus(signal)) for (const field of signal.fields) this.exact.set(`${name}.${field.name}`, field);
    else
      signal.bitNames?.forEach((bit, at) =>
        this.exact.set(
          bit,
          control(bit, 1, () => signal.read() >>> (signal.width - 1 - at)),
        ),
      );
  }

  private addLoosely(name: string, signal: Signal | undefined): void {
    if (signal && !this.loose.has(loosely(name))) this.loose.set(loosely(name), signal);
  }

  /** Those of the word that is being decoded, as a datapath labels its wires. */
  private addInstructionFields(): void {
    const word = ["ifid.instruction", "ir", "instr", "instruction", "inst"]
      .map((name) => this.loose.get(name))
      .find(Boolean);
    if (!word || isBus(word)) return;
    for (const [name, [msb, lsb]] of INSTRUCTION_FIELDS) {
      if (!this.shortened.has(name))
        this.addLoosely(
          name,
          data(name, msb - lsb + 1, () => bitsOf(word.read(), msb, lsb)),
        );
    }
  }
}
