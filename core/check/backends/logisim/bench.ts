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
  componentsOf,
  isOutput,
  nameOf,
  placeOf,
  widthOf,
  WRITE_PINS,
  type CpuCircuit,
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

type Place = readonly [x: number, y: number];
type Wire = readonly [name: string, width: number];
type Port = readonly [dx: number, dy: number, wire: Wire];
type Runs = (readonly [count: number, value: number])[];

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

  constructor(private readonly libraries: ReadonlyMap<string, string>) {}

  at([x, y]: Place, name: keyof typeof LIBRARIES, settings: Record<string, string | number> = {}): void {
    const attributes = Object.entries(settings).map(([key, value]) =>
      key === "contents" ? element("a", { name: key }, [], `${value}`) : element("a", { name: key, val: `${value}` }),
    );
    this.components.push(
      element("comp", { lib: this.libraries.get(LIBRARIES[name]), loc: `(${x},${y})`, name }, attributes),
    );
  }

  join([x, y]: Place, ports: readonly Port[]): void {
    for (const [dx, dy, [name, width]] of ports)
      this.at([x + dx, y + dy], "Tunnel", { width, label: `mips-lab ${name}` });
  }

  /** Below the one before it, which gives pins their order in the table. */
  add(name: keyof typeof LIBRARIES, settings: Record<string, string | number>, ports: readonly Port[]): void {
    const place: Place = [MARGIN, MARGIN + 200 * this.rows++];
    this.at(place, name, settings);
    this.join(place, ports);
  }

  rom(address: Wire, data: Wire, words: Runs, ...more: Port[]): void {
    const values = words.flatMap(([count, value]) => (count > 0 ? `${count > 1 ? `${count}*` : ""}${hex(value)}` : []));
    const contents = `addr/data: ${BITS} ${data[1]}\n${values.join("\n")}\n`;
    this.add("ROM", { addrWidth: BITS, dataWidth: data[1], contents }, [...romPorts(address, data), ...more]);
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

function replaceRom(added: Additions, rom: Element, slots: readonly Slot[]): void {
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
  added.rom(
    COUNT,
    start,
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
  const programs = slots.flatMap(({ run }): Runs => {
    const image = romImageOf(run.program);
    return [...image.map((value) => [1, value] as const), [size - image.length, 0]];
  });
  added.rom(sum, word, [[size, 0], ...programs], ROM_SELECT);
}

export function cyclesOf(slots: readonly Slot[]): number {
  return slots.reduce((sum, { cycles }) => sum + 1 + cycles, 0);
}

/** Logisim prints a row only when it changes, so the clock and the count are in it. It stops when `halt` is 1. */
function replacePins(added: Additions, { pins, reset, clockPin }: CpuCircuit, slots: readonly Slot[]): void {
  const [resetWire, halt]: Wire[] = [
    ["reset", 1],
    ["halt", 1],
  ];
  added.join(placeOf(reset), [[0, 0, resetWire]]);
  if (clockPin) added.at(placeOf(clockPin), "Clock");
  added.rom(
    COUNT,
    resetWire,
    slots.flatMap(({ cycles }): Runs => [
      [1, 1],
      [cycles, 0],
    ]),
  );
  added.rom(COUNT, halt, [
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

export function benchOf(cpu: CpuCircuit, slots: readonly Slot[], locate: (file: string) => string): string {
  const { project, top, circuits, rom, reset, clockPin } = cpu;
  const libraries = librariesOf(cpu, locate);
  const removed = new Set([rom, reset, clockPin, ...componentsOf([top], "Pin").filter(isOutput)]);
  // A clock that was slowed for watching would not keep step with the count.
  const clocks = new Set(componentsOf(circuits, "Clock"));
  const copies = circuits.map((circuit) => {
    const added = new Additions(libraries);
    const hasRom = circuit.children.includes(rom);
    if (hasRom || circuit === top) added.counter();
    if (hasRom) replaceRom(added, rom, slots);
    if (circuit === top) replacePins(added, cpu, slots);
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
  return `<?xml version="1.0" encoding="UTF-8"?>\n${writeXml({ ...project, children })}`;
}
