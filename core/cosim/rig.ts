/**
 * A student's CPU on its bench in the built-in simulator, clocked one edge at a time. It rests just before an edge, with
 * everything settled. The timing is that of a check, so the CPU does here exactly what it did there.
 */
import { BENCH_MODULE, benchOf, QUARTER_CYCLE } from "../check/backends/bench/frame";
import type { Stimulus } from "../check/backends/bench/stimulus";
import { Driver } from "../check/backends/builtin/driver";
import { findSignal, type Memory } from "../check/backends/builtin/memories";
import type { Wiring } from "../check/probe/wiring";
import { elaborateInBench, GENERATED_PATH, inOwnFiles, refusalOf, type CpuSources } from "../check/project/sources";
import type { Signal } from "../verilog/elaborate/design";
import { Netlist } from "../verilog/elaborate/netlist";
import { instanceOf, isVisible } from "../verilog/elaborate/paths";
import { Simulation, type Checkpoint } from "../verilog/simulate/simulation";
import { diagnosticOf } from "../verilog/syntax/problems";

/** A register by its number, or a word of the RAM by its index. */
export interface Location {
  readonly kind: "register" | "memory";
  readonly index: number;
}

const NOTHING: readonly Location[] = [];

export class Rig {
  readonly simulation: Simulation;
  readonly netlist: Netlist;
  readonly rom: Memory;
  readonly ram?: Memory;
  readonly registers?: Memory;
  /** Those of the CPU that have a name, without the bench's. */
  readonly signals: readonly Signal[];
  /** Hears what the Verilog prints. */
  print?: (text: string) => void;
  private readonly driver: Driver;
  private readonly clock: Signal;
  private readonly clocks: Set<Signal>;
  private readonly resets: Set<Signal>;
  private readonly quarter: number;

  /** Throws an InputError if the design cannot be simulated. */
  constructor(
    readonly sources: CpuSources,
    readonly wiring: Wiring,
  ) {
    const design = elaborateInBench(sources, benchOf(sources.outline, wiring));
    if (design.errors.length > 0) throw refusalOf(design.errors);
    this.netlist = new Netlist(design);
    this.simulation = this.refusing(
      () =>
        new Simulation(this.netlist, {
          print: (text) => this.print?.(text),
          readFile: (name, at, array) =>
            array && this.driver.owns(array) ? undefined : sources.readData(name, at.first.file),
        }),
    );
    this.driver = new Driver(this.simulation, this.simulation.save(), wiring);
    ({ rom: this.rom, ram: this.ram, registers: this.registers } = this.driver);
    this.clock = findSignal(this.simulation, "clock", true);
    this.clocks = this.wiredFrom(this.clock);
    this.resets = this.wiredFrom(findSignal(this.simulation, "resetting", true));
    this.quarter = QUARTER_CYCLE * 10 ** (-9 - this.simulation.precision);
    this.signals = design.signals.filter(
      (signal) => isVisible(signal) && instanceOf(signal.place).module?.name.text !== BENCH_MODULE,
    );
  }

  get isClockHigh(): boolean {
    return this.reader(this.clock)() === 1;
  }

  /** Loads the program and resets the CPU. Gives the state after each step of the reset, and then as it is released. */
  reset(stimulus: Stimulus): Checkpoint[] {
    const { simulation } = this;
    const moments: Checkpoint[] = [];
    this.refusing(() => {
      this.driver.run({ ...stimulus, maxCycles: 0 }, { settled: () => moments.push(simulation.save()) });
      simulation.advance(this.quarter);
      moments.push(simulation.save());
    });
    simulation.storage.changes = [];
    return moments;
  }

  /** Makes the next edge, and gives what it has changed. Throws a VerilogError if the simulation cannot go on. */
  edge(level: 0 | 1): readonly Location[] {
    const { simulation, registers, ram } = this;
    const { storage } = simulation;
    const { id, start } = simulation.layout.slotOf(this.clock);
    storage.store(id, start, 1, level, 0);
    simulation.advance(2 * this.quarter);
    const cells = storage.changes;
    if (cells.length === 0) return NOTHING;
    storage.changes = [];
    const changed = new Map<number, Location>();
    for (let at = 0; at < cells.length; at += 2) {
      const register = registers?.indexOf(cells[at], cells[at + 1]) ?? -1;
      const word = register < 0 ? (ram?.indexOf(cells[at], cells[at + 1]) ?? -1) : -1;
      if (register > 0) changed.set(-register, { kind: "register", index: register });
      else if (word >= 0) changed.set(word, { kind: "memory", index: word });
    }
    return [...changed.values()];
  }

  /** Reads at most 32 bits of a signal quickly, unsigned. They are NaN if any is x or z. */
  reader(signal: Signal, lsb = 0, width = Math.min(32, signal.type.width - lsb)): () => number {
    const { storage, layout } = this.simulation;
    const [cell, shift] = [layout.slotOf(signal).start + (lsb >> 5), lsb & 31];
    const mask = width === 32 ? -1 : 2 ** width - 1;
    const half = (which: number): number =>
      ((storage.read(cell, which) >>> shift) | (shift + width > 32 ? storage.read(cell + 1, which) << -shift : 0)) &
      mask;
    return () => (half(1) === 0 ? half(0) >>> 0 : NaN);
  }

  /** Whether a signal is the bench's clock, or is made from that by wires alone. */
  readonly isClock = (signal: Signal): boolean => this.clocks.has(this.netlist.netOf(signal));
  readonly isReset = (signal: Signal): boolean => this.resets.has(this.netlist.netOf(signal));

  /** Whether a clocked block assigns it. */
  isRegister(signal: Signal): boolean {
    return this.netlist.writesTo(signal).some(({ element }) => element.kind === "clocked");
  }

  /** The nets that follow this one. A gated clock is among them, but `reset || stall` is not. */
  private wiredFrom(source: Signal): Set<Signal> {
    const nets = new Set([source]);
    for (const from of nets)
      for (const { driver, reads, writes } of this.netlist.readersOf(from))
        if (driver && (source === this.clock || reads.size === 1)) for (const { net } of writes) nets.add(net);
    return nets;
  }

  private refusing<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw refusalOf([inOwnFiles(this.sources, diagnosticOf(error))]);
    }
  }
}

/** False for a signal of a stand-in for a vendor's memory. */
export function isStudents({ declaration }: Signal): boolean {
  return declaration.file.path !== GENERATED_PATH;
}
