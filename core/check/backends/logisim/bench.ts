/**
 * A copy of a circuit that runs many programs in one start of Logisim, which is slow to start.
 *
 * Every Clock of a project ticks together, so a Clock and a Counter give the number of the cycle in any subcircuit, with
 * no new pin. Small ROMs turn that number into the reset, the end of the run, and where the present program starts in
 * one large ROM, which takes the place of the student's. The count steps on the falling edge, away from the CPU's own.
 * Each program begins with one cycle of reset, in which the ROM gives a nop.
 *
 * Tunnels make every connection: one at the very place of a port is joined to it. The offsets are Logisim 2.7's.
 */
import { hex } from "../../../base/bits";
import { InputError } from "../../../base/diagnostics";
import { t } from "../../../base/l10n";
import type { Run } from "../../run";
import { romImageOf } from "../bench/stimulus";
import {
  addressBitsOf,
  attributeOf,
  componentsOf,
  isOutput,
  nameOf,
  placeOf,
  widthOf,
  WRITE_PINS,
  type CpuCircuit,
  type Place,
} from "./circuit";
import { childrenOf, element, writeXml, type Element } from "../../../base/xml";

export interface Slot {
  readonly run: Run;
  /** After its reset. */
  readonly cycles: number;
}

/** Of the count and of the large ROM's address: the most that Logisim allows. */
const BITS = 24;
/** No program has more words. */
const MOST_PROGRAM_BITS = 13;
export const MOST_SLOTS = 2 ** (BITS - MOST_PROGRAM_BITS) - 1;
/** Beyond anything that a student draws. */
const MARGIN = 50_000;
const LIBRARIES = {
  Pin: "#Wiring",
  Tunnel: "#Wiring",
  Clock: "#Wiring",
  "Bit Extender": "#Wiring",
  Adder: "#Arithmetic",
  Counter: "#Memory",
  ROM: "#Memory",
};

type Wire = readonly [name: string, width: number];
type Port = readonly [dx: number, dy: number, wire: Wire];
type Runs = (readonly [count: number, value: number])[];
/** What a ROM of the bench holds for some programs. */
type Filling = (slots: readonly Slot[]) => Runs;

export interface Bench {
  /** Its ROMs are empty. */
  readonly project: Element;
  readonly roms: ReadonlyMap<Element, Filling>;
}

const CLOCK: Wire = ["clock", 1];
const COUNT: Wire = ["count", BITS];
const romPorts = (address: Wire, data: Wire): Port[] => [
  [-140, 0, address],
  [0, 0, data],
];
const ROM_SELECT: Port = [-90, 40, ["select", 1]];

/** The components that are added to one circuit. */
class Additions {
  readonly components: Element[] = [];
  private rows = 0;

  constructor(
    private readonly libraries: ReadonlyMap<string, string>,
    private readonly roms: Map<Element, Filling>,
  ) {}

  at([x, y]: Place, name: keyof typeof LIBRARIES, settings: Record<string, string | number> = {}): Element {
    const attributes = Object.entries(settings).map(([key, value]) => element("a", { name: key, val: `${value}` }));
    const component = element(
      "comp",
      { lib: this.libraries.get(LIBRARIES[name]), loc: `(${x},${y})`, name },
      attributes,
    );
    this.components.push(component);
    return component;
  }

  join([x, y]: Place, ports: readonly Port[]): void {
    for (const [dx, dy, [name, width]] of ports)
      this.at([x + dx, y + dy], "Tunnel", { width, label: `mips-lab ${name}` });
  }

  /** Below the one before it, which gives pins their order in the table. */
  add(name: keyof typeof LIBRARIES, settings: Record<string, string | number>, ports: readonly Port[]): Element {
    const place: Place = [MARGIN, MARGIN + 200 * this.rows++];
    this.join(place, ports);
    return this.at(place, name, settings);
  }

  rom(address: Wire, data: Wire, filling: Filling, ...more: Port[]): void {
    const settings = { addrWidth: BITS, dataWidth: data[1] };
    this.roms.set(this.add("ROM", settings, [...romPorts(address, data), ...more]), filling);
  }

  counter(): void {
    this.add("Clock", {}, [[0, 0, CLOCK]]);
    this.add("Counter", { width: BITS, max: "0xffffff", trigger: "falling" }, [
      [0, 0, COUNT],
      [-20, 20, CLOCK],
    ]);
  }

  output(wire: Wire): void {
    this.add("Pin", { output: "true", width: wire[1], label: wire[0] }, [[0, 0, wire]]);
  }
}

function replaceRom(added: Additions, rom: Element): void {
  const bits = addressBitsOf(rom);
  const size = 2 ** Math.min(bits, MOST_PROGRAM_BITS);
  const [narrow, wide, start, sum, word]: Wire[] = [
    ["index", bits],
    ["offset", BITS],
    ["start", BITS],
    ["address", BITS],
    ["word", 32],
  ];
  added.join(placeOf(rom), [...romPorts(narrow, word), ROM_SELECT]);
  added.add("Bit Extender", { in_width: bits, out_width: BITS, type: "zero" }, [
    [-40, 0, narrow],
    [0, 0, wide],
  ]);
  added.rom(COUNT, start, (slots) =>
    slots.flatMap(({ cycles }, index): Runs => [
      [1, 0],
      [cycles, size * (index + 1)],
    ]),
  );
  added.add("Adder", { width: BITS }, [
    [-40, -10, wide],
    [-40, 10, start],
    [0, 0, sum],
  ]);
  const programs: Filling = (slots) =>
    slots.flatMap(({ run }): Runs => {
      const image = romImageOf(run.program);
      return [...image.map((value) => [1, value] as const), [size - image.length, 0]];
    });
  added.rom(sum, word, (slots) => [[size, 0], ...programs(slots)], ROM_SELECT);
}

export function cyclesOf(slots: readonly Slot[]): number {
  return slots.reduce((sum, { cycles }) => sum + 1 + cycles, 0);
}

/** Logisim prints a row only when it changes, so the clock and the count are in it. It stops when `halt` is 1. */
function replacePins(added: Additions, { pins, reset, clockPin }: CpuCircuit): void {
  const [resetWire, halt]: Wire[] = [
    ["reset", 1],
    ["halt", 1],
  ];
  added.join(placeOf(reset), [[0, 0, resetWire]]);
  if (clockPin) added.at(placeOf(clockPin), "Clock");
  added.rom(COUNT, resetWire, (slots) =>
    slots.flatMap(({ cycles }): Runs => [
      [1, 1],
      [cycles, 0],
    ]),
  );
  added.rom(COUNT, halt, (slots) => [
    [cyclesOf(slots), 0],
    [1, 1],
  ]);
  for (const wire of [halt, CLOCK, COUNT]) added.output(wire);
  for (const name of WRITE_PINS) {
    const wire: Wire = [name, widthOf(pins[name])];
    added.join(placeOf(pins[name]), [[0, 0, wire]]);
    added.output(wire);
  }
}

/** Only those in use. `locate` gives the whole path of another .circ, since the copy is in another folder. */
function librariesOf({ project, circuits }: CpuCircuit, locate: (file: string) => string): Map<string, string> {
  const used = new Set(
    circuits.flatMap((circuit) => childrenOf(circuit, "comp").map(({ attributes }) => attributes.lib)),
  );
  const libraries = new Map<string, string>();
  for (const library of childrenOf(project, "lib").filter((one) => used.has(nameOf(one)))) {
    const { desc = "" } = library.attributes;
    if (!/^(file)?#/.test(desc))
      throw new InputError(
        t("The circuit uses the library {0}, which is Java code. Use Logisim's own components.", desc),
      );
    libraries.set(desc.startsWith("#") ? desc : `file#${locate(desc.slice("file#".length))}`, nameOf(library));
  }
  for (const desc of Object.values(LIBRARIES)) if (!libraries.has(desc)) libraries.set(desc, `mips-lab${desc}`);
  return libraries;
}

export function benchOf(cpu: CpuCircuit, locate: (file: string) => string): Bench {
  const { project, top, circuits, rom, reset, clockPin } = cpu;
  const libraries = librariesOf(cpu, locate);
  const removed = new Set([rom, reset, clockPin, ...componentsOf([top], "Pin").filter(isOutput)]);
  // A clock that was slowed for watching would not keep step with the count.
  const clocks = new Set(componentsOf(circuits, "Clock"));
  const roms = new Map<Element, Filling>();
  const copies = circuits.map((circuit) => {
    const added = new Additions(libraries, roms);
    const hasRom = circuit.children.includes(rom);
    if (hasRom || circuit === top) added.counter();
    if (hasRom) replaceRom(added, rom);
    if (circuit === top) replacePins(added, cpu);
    const kept = circuit.children
      .filter((child) => !removed.has(child) && !(circuit === top && child.tag === "appear"))
      .map((child) => (clocks.has(child) ? { ...child, children: [] } : child));
    return { ...circuit, children: [...kept, ...added.components] };
  });
  const children = [
    ...[...libraries].map(([desc, name]) => element("lib", { desc, name })),
    element("main", { name: nameOf(top) }),
    ...childrenOf(project, "options"),
    ...copies,
  ];
  return { project: { ...project, children }, roms };
}

/** The file that Logisim opens. */
export function spellBench({ project, roms }: Bench, slots: readonly Slot[]): string {
  const filled = (part: Element): Element => {
    const runs = roms.get(part)?.(slots);
    if (!runs) return { ...part, children: part.children.map(filled) };
    const values = runs.flatMap(([count, value]) => (count > 0 ? `${count > 1 ? `${count}*` : ""}${hex(value)}` : []));
    const contents = `addr/data: ${BITS} ${attributeOf(part, "dataWidth")}\n${values.join("\n")}\n`;
    return { ...part, children: [...part.children, element("a", { name: "contents" }, [], contents)] };
  };
  return `<?xml version="1.0" encoding="UTF-8"?>\n${writeXml(filled(project))}`;
}

/** For each of the bench's ROMs, the words that are not zero. */
export function romContentsOf({ roms }: Bench, slots: readonly Slot[]): Map<Element, Map<number, number>> {
  const wordsOf = (runs: Runs): Map<number, number> => {
    const words = new Map<number, number>();
    let address = 0;
    for (const [count, value] of runs) {
      for (let index = 0; value !== 0 && index < count; index++) words.set(address + index, value);
      address += Math.max(0, count);
    }
    return words;
  };
  return new Map(Array.from(roms, ([rom, filling]) => [rom, wordsOf(filling(slots))]));
}
