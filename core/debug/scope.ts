import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import { compile, type Scope } from "../expression/compile";
import { parseExpression } from "../expression/parse";
import { registerIndex, registerName } from "../isa/registers";
import { registerNameIn } from "../machine/names";
import type { Label } from "../machine/program";
import type { Cpu } from "../sim/cpu";
import type { Signal } from "../sim/inspect/description";
import { isBus, unmodelledBits } from "../sim/inspect/signals";
import { readMemory, type Storage } from "./storage";

/** What the names in a watch, a hover or a condition mean. A program's own names hide the machine's. */
export class WatchScope implements Scope {
  /** The general registers, then the others that this CPU has. */
  readonly registers: readonly number[];
  private readonly signals = new Map<string, Signal>();
  private readonly counters: ReadonlyMap<string, () => number>;

  constructor(private readonly cpu: Cpu) {
    const { signals, latches, specialRegisters } = cpu.describe();
    this.registers = [...Array(32).keys(), ...specialRegisters];
    for (const signal of signals) this.addSignal(signal.name, signal);
    for (const latch of latches) this.addSignal(latch.name, latch.signal);
    this.counters = new Map([
      ["pc", () => cpu.current().pc >>> 0],
      ["cycle", () => cpu.cycle],
    ]);
  }

  name(name: string): (() => number) | undefined {
    const constant = this.constant(name);
    if (constant !== undefined) return () => constant >>> 0;
    const counter = this.counters.get(name.replace(/^\$/, ""));
    if (counter) return counter;
    const register = this.register(name);
    if (register !== undefined) return () => this.cpu.registers[register] >>> 0;
    const signal = this.signal(name);
    if (signal && unmodelledBits(signal) !== 0n && signal.width <= 32)
      throw new InputError(t("{0} has no value: the machine file says that it is not modelled.", name));
    if (!signal || !isBus(signal)) return signal && (() => signal.read());
    if (signal.width <= 32)
      return () => signal.fields.reduce((value, field) => value + field.read() * 2 ** field.lsb, 0);
    const example = `${name}.${signal.fields[0].name}`;
    throw new InputError(
      t("{0} has {1} bits, and expressions have 32. Use a field, such as {2}.", name, signal.width, example),
    );
  }

  memory(address: number, size: 1 | 2 | 4): number {
    return readMemory(this.cpu, address, size);
  }

  names(): string[] {
    const { program } = this.cpu;
    const registers = this.registers.flatMap((index) => [registerNameIn(program, index), registerName(index, true)]);
    const own = [...program.labels.keys(), ...program.constants.keys()];
    return [...new Set([...registers, ...this.counters.keys(), ...own, ...this.signals.keys()])];
  }

  compile(text: string): () => number {
    return compile(parseExpression(text), this);
  }

  register(name: string): number | undefined {
    if (this.constant(name) !== undefined || this.signals.has(name)) return undefined;
    const index = registerIndex(name);
    return index !== undefined && this.registers.includes(index) ? index : undefined;
  }

  signal(name: string): Signal | undefined {
    return this.constant(name) === undefined && !this.counters.has(name) ? this.signals.get(name) : undefined;
  }

  label(name: string): Label | undefined {
    return this.cpu.program.labels.get(name);
  }

  /** What a register, `mem32[...]` or a data label stands for now; undefined for any other expression. */
  storage(text: string): Storage | undefined {
    const expression = parseExpression(text);
    if (expression.kind === "memory") return { address: compile(expression.address, this)(), size: expression.size };
    if (expression.kind !== "name") return undefined;
    const register = this.register(expression.name);
    if (register !== undefined) return { register };
    const label = this.label(expression.name);
    return label?.segment === "data" ? { address: label.address, size: label.size || 4 } : undefined;
  }

  /** As `storage`, and any other expression is the address of a word. */
  target(text: string): Storage {
    const storage = this.storage(text) ?? { address: this.compile(text)(), size: 4 };
    if ("address" in storage) this.memory(storage.address, 1);
    return storage;
  }

  private constant(name: string): number | undefined {
    return this.label(name)?.address ?? this.cpu.program.constants.get(name);
  }

  private addSignal(name: string, signal: Signal): void {
    this.signals.set(name, signal);
    if (isBus(signal)) for (const field of signal.fields) this.signals.set(`${name}.${field.name}`, field);
  }
}
