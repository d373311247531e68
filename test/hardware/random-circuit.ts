/** A Logisim project of random components, fed with random bits of all four values and with each other's outputs. */
import { element, type Element } from "../../core/base/xml";
import type { Place } from "../../core/check/backends/logisim/circuit";
import { pinOffsets } from "../../core/check/backends/logisim/simulate/appearance";
import { MODELS } from "../../core/check/backends/logisim/simulate/netlist";
import { Part } from "../../core/check/backends/logisim/simulate/part";
import { Input } from "../../core/check/backends/logisim/simulate/signals";
import type { Random } from "../../core/testgen/random";

type Settings = Record<string, string | number | boolean>;

export const RANDOM_CYCLES = 60;
const LIBRARIES = Object.entries({
  Gates: /Gate|Buffer/,
  Plexers: /plexer|coder/,
  Arithmetic: /Adder|Subtractor|Negator|Comparator|Shifter/,
  Memory: /Register|Counter|R.M/,
  Wiring: /./,
});
const FACINGS = ["east", "north", "west", "south"];
const WIDTHS = [1, 3, 32];

function component(name: string, [x, y]: Place, settings: Settings): Element {
  const lib = LIBRARIES.find(([, kinds]) => kinds.test(name))?.[0];
  const values = Object.entries(settings).map(([key, value]) => element("a", { name: key, val: `${value}` }));
  return element("comp", { ...(name.startsWith("sub") ? {} : { lib }), loc: `(${x},${y})`, name }, values);
}

/** Logisim passes over those that a kind does not have. */
function randomSettings(name: string, random: Random): Settings {
  const choices: Record<string, Settings[string][]> = {
    facing: FACINGS,
    width: WIDTHS,
    size: name === "NOT Gate" ? [20, 30] : [30, 50, 70],
    inputs: [2, 3, 4, 5, 6],
    negate1: [false, true],
    xor: ["1", "odd"],
    out: ["01", "01", "0Z", "Z1"],
    control: ["left", "right"],
    value: ["0x1", "0x0"],
    in_width: WIDTHS,
    out_width: WIDTHS,
    type: ["zero", "one", "sign", "input"],
    select: [1, 2, 3],
    selloc: ["bl", "tr"],
    tristate: [false, true],
    disabled: ["Z", "0"],
    enable: [false, true],
    mode: ["twosComplement", "unsigned"],
    shift: ["ll", "lr", "ar", "rl", "rr"],
    trigger: name === "RAM" ? ["rising"] : ["rising", "falling", ...(name === "Register" ? ["high", "low"] : [])],
    max: ["0x1"],
    ongoal: ["wrap", "stay", "continue", "load"],
    addrWidth: [3],
    dataWidth: WIDTHS,
    bus: ["combined", "asynch", "separate"],
  };
  return Object.fromEntries(Object.entries(choices).map(([key, values]) => [key, random.pick(values)]));
}

class RandomCircuit {
  readonly components: Element[] = [];
  readonly subcircuits: Element[] = [];
  readonly roms = new Map<Element, Map<number, number>>();
  private readonly wires: { label: string; width: number }[] = [];
  private count = 0;

  constructor(private readonly random: Random) {
    this.add("Clock", {}, [0, 0, "clock", 1]);
    this.add("Counter", {}, [0, 0, "count", 8], [-20, 20, "clock", 1]);
    this.add("Pin", { output: true }, [0, 0, "clock", 1]);
    this.add("Pin", { output: true, width: 8 }, [0, 0, "count", 8]);
    this.add("Pin", { output: true, label: "halt" }, [
      0,
      0,
      this.rom(1, (cycle) => Number(cycle === RANDOM_CYCLES)),
      1,
    ]);
  }

  addPart(name: string): void {
    const added = this.add(name, randomSettings(name, this.random));
    const part = new Part(added, { ticks: 0, schedule() {}, wordsOf: () => new Map() });
    MODELS.get(name)?.(part);
    for (const { place, port } of part.ports) {
      const isBus = part.ports.filter((other) => `${other.place}` === `${place}`).length > 1;
      if (!(port instanceof Input)) this.watch(place, port.width);
      // A RAM drives its bus, so one that others share would close a loop.
      else if (isBus)
        this.components.push(component("Tunnel", place, { label: this.stimulus(port.width), width: port.width }));
      else this.feed(place, port.width);
    }
  }

  /** A pin on every place where an end might be. */
  addSplitter(): void {
    const { random } = this;
    const fanout = 3 + random.below(2);
    const appear = random.pick(["left", "right", "center"]);
    this.add("Splitter", { facing: random.pick(FACINGS), appear, fanout, incoming: 3, bit0: 2, bit2: 0 });
    const [x, y] = this.lastPlace;
    this.feed([x, y], 3, 0);
    for (let dx = -40; dx <= 40; dx += 10)
      for (let dy = -40; dy <= 40; dy += 10)
        if (Math.abs(dx) === 20 || Math.abs(dy) === 20)
          this.components.push(component("Pin", [x + dx, y + dy], { output: true }));
  }

  /** Each of its outputs repeats an input. */
  addSubcircuit(): void {
    const { random } = this;
    const inside = Array.from({ length: 1 + random.below(5) }, (_, pair) =>
      [false, true].flatMap((output) => {
        const place: Place = [100 * random.below(9) + 10 * pair, 100 * pair + 50 * Number(output)];
        const settings = {
          output,
          facing: random.pick(FACINGS),
          pull: random.pick(["none", "up", "down"]),
          tristate: random.chance(0.5),
        };
        return [component("Pin", place, settings), component("Tunnel", place, { label: pair })];
      }),
    ).flat();
    const name = `sub${this.count}`;
    const circuit = element("circuit", { name }, inside);
    this.subcircuits.push(circuit);
    const offsets = pinOffsets(circuit, this.add(name, { facing: random.pick(FACINGS) }));
    const [x, y] = this.lastPlace;
    for (const [pin, [dx, dy]] of offsets) {
      if (inside.indexOf(pin) % 4 === 0) this.feed([x + dx, y + dy], 1);
      else this.watch([x + dx, y + dy], 1);
    }
  }

  private get lastPlace(): Place {
    return [1000, 400 * this.count];
  }

  private add(name: string, settings: Settings, ...ports: [number, number, string, number][]): Element {
    this.count++;
    const [x, y] = this.lastPlace;
    const added = component(name, [x, y], settings);
    const tunnels = ports.map(([dx, dy, label, width]) => component("Tunnel", [x + dx, y + dy], { label, width }));
    this.components.push(added, ...tunnels);
    return added;
  }

  private rom(width: number, wordAt: (cycle: number) => number): string {
    const label = `rom${this.count}`;
    const rom = this.add("ROM", { dataWidth: width }, [-140, 0, "count", 8], [0, 0, label, width]);
    const words = Array.from({ length: RANDOM_CYCLES + 1 }, (_, cycle) => (wordAt(cycle) >>> 0) % 2 ** width);
    const text = `addr/data: 8 ${width}\n${words.map((word) => word.toString(16)).join(" ")}\n`;
    rom.children.push(element("a", { name: "contents" }, [], text));
    this.roms.set(rom, new Map(words.entries()));
    return label;
  }

  /** One gate drives the high bits and another the low ones. Now and then both drive a bit, or neither does. */
  private stimulus(width: number): string {
    const { random } = this;
    const label = `in${this.count}`;
    const words = Array.from({ length: RANDOM_CYCLES + 1 }, () => random.below(2 ** 16) * 0x10001);
    for (const out of ["Z1", "0Z"]) {
      const rom = this.rom(width, (cycle) => words[cycle] ^ (random.chance(0.1) ? 1 << random.below(width) : 0));
      this.add("NOT Gate", { width, out }, [-30, 0, rom, width], [0, 0, label, width]);
    }
    if (random.chance(0.1)) this.add("Pull Resistor", { pull: random.below(2) }, [0, 0, label, width]);
    return label;
  }

  private feed(place: Place, width: number, chanceOfNothing = 0.1): void {
    const { random } = this;
    if (random.chance(chanceOfNothing)) return;
    const fitting = this.wires.filter((wire) => wire.width === width);
    const fresh = fitting.filter(({ label }) => label.startsWith("in"));
    const label = fresh.length < 8 ? this.stimulus(width) : random.pick(random.chance(0.7) ? fresh : fitting).label;
    if (fresh.length < 8) this.wires.push({ label, width });
    this.components.push(component("Tunnel", place, { label, width }));
  }

  /** A counter of its rising edges shows glitches, and so delays. */
  private watch(place: Place, width: number): void {
    const label = `out${this.count}`;
    this.components.push(component("Tunnel", place, { label, width }));
    this.add("Pin", { output: true, width }, [0, 0, label, width]);
    this.wires.push({ label, width });
    if (width > 1) return;
    this.add("Counter", {}, [0, 0, `${label} edges`, 8], [-20, 20, label, 1]);
    this.add("Pin", { output: true, width: 8 }, [0, 0, `${label} edges`, 8]);
  }
}

/** With `each` components of every kind that is modelled. */
export function randomCircuit(random: Random, each: number): { project: Element; roms: RandomCircuit["roms"] } {
  const circuit = new RandomCircuit(random);
  for (let round = 0; round < each; round++) {
    for (const name of MODELS.keys()) circuit.addPart(name);
    circuit.addSplitter();
    circuit.addSubcircuit();
  }
  const project = element("project", { source: "2.7.1", version: "1.0" }, [
    ...LIBRARIES.map(([name]) => element("lib", { desc: `#${name}`, name })),
    element("main", { name: "main" }),
    element("circuit", { name: "main" }, circuit.components),
    ...circuit.subcircuits,
  ]);
  return { project, roms: circuit.roms };
}
