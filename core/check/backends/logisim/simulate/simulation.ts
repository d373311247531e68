/**
 * Simulates a Logisim 2.7 project in our own process, and prints the table that Logisim's `-tty table` would.
 *
 * Wires take no time, and each kind of component has the delay that it has in Logisim. So a glitch on a clock or a clear
 * is the same in both. What is not modelled is never guessed: the whole circuit is then left to Logisim.
 */
import { childrenOf, type Element } from "../../../../base/xml";
import { attributeOf } from "../circuit";
import { Netlist } from "./netlist";
import { Unsupported, type Surroundings } from "./part";
import { HIGH, type Input, type Net, type Output, type Reader } from "./signals";

/** A power of two that is above every delay. */
const WHEEL_SIZE = 128;
/** Logisim calls a circuit oscillating after 1,000 steps, but also counts steps in which nothing changes. */
const MOST_STEPS = 400;
const NO_WORDS: ReadonlyMap<number, number> = new Map();
/** The options that change how a circuit runs, with their defaults. */
const OPTIONS = Object.entries({ gateUndefined: "ignore", simlimit: "1000", simrand: "0" });

export type RomContents = ReadonlyMap<Element, ReadonlyMap<number, number>>;

interface Event {
  readonly output: Output;
  readonly high: number;
  readonly low: number;
}

function spell(input: Input): string {
  if (input.isKnown) return (input.high >>> 0).toString(2).padStart(input.width, "0");
  return Array.from({ length: input.width }, (_, index) => "x10E"[input.bit(input.width - 1 - index)]).join("");
}

export class CircuitSimulation implements Surroundings {
  ticks = 0;
  private readonly netlist: Netlist;
  private readonly wheel = Array.from({ length: WHEEL_SIZE }, (): Event[] => []);
  private time = 0;
  private waiting = 0;
  private contents: RomContents = new Map();

  private constructor(project: Element) {
    this.netlist = new Netlist(project, this);
  }

  /** Undefined if the project has anything that is not modelled. */
  static of(project: Element): CircuitSimulation | undefined {
    const isUsual = childrenOf(project, "options").every((options) =>
      OPTIONS.every(([name, usual]) => (attributeOf(options, name) ?? usual) === usual),
    );
    try {
      return isUsual && project.attributes.source?.startsWith("2.7") ? new CircuitSimulation(project) : undefined;
    } catch (error) {
      if (error instanceof Unsupported) return undefined;
      throw error;
    }
  }

  schedule(output: Output, high: number, low: number): void {
    this.wheel[(this.time + output.delay) % WHEEL_SIZE].push({ output, high, low });
    this.waiting++;
  }

  wordsOf(rom: Element): ReadonlyMap<number, number> {
    return this.contents.get(rom) ?? NO_WORDS;
  }

  /**
   * From power-on until the pin `halt` is high: a row of the other pins for each tick, without spaces. Undefined if the
   * circuit does not settle, or has not halted after `mostTicks`.
   */
  run(contents: RomContents, mostTicks: number): string | undefined {
    const { pins, readers, clocks } = this.netlist;
    const halt = pins.find(({ label }) => label === "halt");
    const shown = pins.filter((pin) => pin !== halt);
    this.powerOn(contents);
    let table = "";
    for (; this.ticks <= mostTicks && this.settle(this.ticks === 0 ? readers : clocks); this.ticks++) {
      table += `${shown.map(({ input }) => spell(input)).join("\t")}\n`;
      if (halt?.input.bit() === HIGH) return table;
    }
    return undefined;
  }

  private powerOn(contents: RomContents): void {
    const { outputs, nets, restarts } = this.netlist;
    this.contents = contents;
    this.ticks = this.time = this.waiting = 0;
    for (const events of this.wheel) events.length = 0;
    for (const output of outputs) output.clear();
    for (const net of nets) net.resolve();
    for (const restart of restarts) restart();
  }

  private settle(first: readonly Reader[]): boolean {
    for (const reader of first) reader.evaluate();
    for (let steps = 0; this.waiting > 0; steps++) {
      if (steps === MOST_STEPS) return false;
      do this.time = (this.time + 1) % WHEEL_SIZE;
      while (this.wheel[this.time].length === 0);
      const events = this.wheel[this.time];
      this.wheel[this.time] = [];
      this.waiting -= events.length;
      for (const reader of readersWokenBy(events)) {
        reader.isDue = false;
        reader.evaluate();
      }
    }
    return true;
  }
}

/** Every event of one moment takes effect before any component looks. */
function readersWokenBy(events: readonly Event[]): Reader[] {
  const nets: Net[] = [];
  for (const { output, high, low } of events) {
    output.high = high;
    output.low = low;
    for (const net of output.nets) {
      if (!net.isDue) nets.push(net);
      net.isDue = true;
    }
  }
  const readers: Reader[] = [];
  for (const net of nets) {
    net.isDue = false;
    if (!net.resolve()) continue;
    for (const reader of net.readers) {
      if (!reader.isDue) readers.push(reader);
      reader.isDue = true;
    }
  }
  return readers;
}
