/** Finds the CPU in a Logisim project: its top circuit, its ROM and RAM, and the pins that show its writes. */
import { InputError } from "../../../base/diagnostics";
import { t } from "../../../base/l10n";
import { childrenOf, readXml, type Element } from "../../../base/xml";

/** From top to bottom, as Beihang's P3 asks for them. */
export const WRITE_PINS = ["RegWrite", "RegAddr", "RegData", "MemWrite", "MemAddr", "MemData"] as const;
export type WritePins = Record<(typeof WRITE_PINS)[number], Element>;

/** Their widths. MemAddr counts bytes if it has 32 bits, and words if it has fewer. */
const WIDTHS = [1, 5, 32, 1, undefined, 32];

export interface CpuCircuit {
  readonly project: Element;
  readonly top: Element;
  /** The top circuit, and all below it. */
  readonly circuits: readonly Element[];
  readonly rom: Element;
  readonly ram?: Element;
  readonly pins: WritePins;
  readonly reset: Element;
  /** None if the clock is inside. */
  readonly clockPin?: Element;
}

export function attributeOf(component: Element, name: string): string | undefined {
  return component.children.find(({ tag, attributes }) => tag === "a" && attributes.name === name)?.attributes.val;
}

export const nameOf = ({ attributes }: Element): string => attributes.name ?? "";
export const labelOf = (component: Element): string => attributeOf(component, "label") ?? "";
export const widthOf = (pin: Element): number => Number(attributeOf(pin, "width") ?? 1);
export const addressBitsOf = (memory: Element): number => Number(attributeOf(memory, "addrWidth") ?? 8);
export const isOutput = (pin: Element): boolean => attributeOf(pin, "output") === "true";

export type Place = readonly [x: number, y: number];

export function parsePlace(text = ""): Place {
  const [x = 0, y = 0] = text.match(/-?\d+/g)?.map(Number) ?? [];
  return [x, y];
}

export const placeOf = ({ attributes }: Element): Place => parsePlace(attributes.loc);

/** Logisim's own components of one kind, from top to bottom. A subcircuit may have the same name, but has no library. */
export function componentsOf(circuits: readonly Element[], kind: string): Element[] {
  return circuits
    .flatMap((circuit) => childrenOf(circuit, "comp"))
    .filter(({ attributes }) => attributes.lib !== undefined && attributes.name === kind)
    .sort((a, b) => placeOf(a)[1] - placeOf(b)[1] || placeOf(a)[0] - placeOf(b)[0]);
}

function circuitsFrom(top: Element, all: readonly Element[]): Element[] {
  const found = new Set([top]);
  for (const circuit of found) {
    const used = childrenOf(circuit, "comp").filter(({ attributes }) => attributes.lib === undefined);
    for (const other of all) if (used.some((component) => nameOf(component) === nameOf(other))) found.add(other);
  }
  return [...found];
}

function wordMemoriesOf(circuits: readonly Element[], kind: "ROM" | "RAM"): Element[] {
  return componentsOf(circuits, kind).filter((memory) => attributeOf(memory, "dataWidth") === "32");
}

/** By their labels, or else by their widths in order. Others, such as Instr and the PC, may be above or below them. */
function writePinsOf(circuit: Element): WritePins | undefined {
  const outputs = componentsOf([circuit], "Pin").filter(isOutput);
  const labelled = WRITE_PINS.flatMap(
    (name) => outputs.find((pin) => labelOf(pin).toLowerCase() === name.toLowerCase()) ?? [],
  );
  const inOrder = outputs.map((_, first) => outputs.slice(first, first + WIDTHS.length));
  const pins = [labelled, ...inOrder].find(
    (six) =>
      six.length === WIDTHS.length &&
      six.every((pin, at) => (WIDTHS[at] === undefined ? widthOf(pin) > 1 : widthOf(pin) === WIDTHS[at])),
  );
  return pins && (Object.fromEntries(WRITE_PINS.map((name, at) => [name, pins[at]])) as WritePins);
}

/** `<main>` often names the circuit that was last tried, so it only decides between those that could be the CPU. */
function findTop(project: Element, file: string, given: string | undefined): Element {
  const all = childrenOf(project, "circuit");
  if (given !== undefined) {
    const top = all.find((circuit) => nameOf(circuit) === given);
    if (top) return top;
    throw new InputError(
      t("{0} has no circuit called {1}. Give --top one of: {2}.", file, given, all.map(nameOf).join(", ")),
    );
  }
  const withRom = all.filter((circuit) => wordMemoriesOf(circuitsFrom(circuit, all), "ROM").length > 0);
  if (withRom.length === 0)
    throw new InputError(t("{0} has no ROM with 32 data bits. Use Logisim's ROM for the instructions.", file));
  const withPins = withRom.filter(writePinsOf);
  const able = withPins.length > 0 ? withPins : withRom;
  const outermost = able.filter(
    (one) => !able.some((other) => other !== one && circuitsFrom(other, all).includes(one)),
  );
  const named = [...childrenOf(project, "main").map(nameOf), "main"];
  const top = named.flatMap((name) => outermost.filter((circuit) => nameOf(circuit) === name)).at(0);
  if (top || outermost.length <= 1 || withPins.length === 0) return top ?? outermost.at(0) ?? able[0];
  throw new InputError(t("{0} has more than one CPU. Choose with --top: {1}.", file, outermost.map(nameOf).join(", ")));
}

function inputsOf(top: Element, hasClock: boolean): Pick<CpuCircuit, "reset" | "clockPin"> {
  const inputs = componentsOf([top], "Pin").filter((pin) => !isOutput(pin) && widthOf(pin) === 1);
  const labelled = (pattern: RegExp): Element | undefined => inputs.find((pin) => pattern.test(labelOf(pin).trim()));
  const onlyBut = (other: Element | undefined): Element | undefined => {
    const rest = inputs.filter((pin) => pin !== other);
    return rest.length === 1 ? rest[0] : undefined;
  };
  const clock = labelled(/^(clk|clock)$/i);
  const reset = labelled(/^reset$/i) ?? labelled(/^(rst|clr|clear)$/i) ?? onlyBut(clock);
  if (!reset) throw new InputError(t("The circuit {0} needs an input pin with the label reset.", nameOf(top)));
  const clockPin = clock ?? (hasClock ? undefined : onlyBut(reset));
  if (!clockPin && !hasClock)
    throw new InputError(t("The circuit {0} needs a Clock, or an input pin with the label clk.", nameOf(top)));
  return { reset, clockPin };
}

/** Throws an InputError that says what to add. */
export function findCpu(project: Element, file: string, givenTop?: string): CpuCircuit {
  // Its components have other shapes, so Logisim would read its wires as going nowhere.
  if (/evolution/i.test(project.text) || parseInt(project.attributes.source ?? "") > 2)
    throw new InputError(
      t(
        "{0} was made with Logisim-evolution. Only circuits of Logisim 2.7 can be checked. But compare reads a waveform or a write log from any simulator.",
        file,
      ),
    );
  const top = findTop(project, file, givenTop);
  const circuits = circuitsFrom(top, childrenOf(project, "circuit"));
  const pins = writePinsOf(top);
  if (!pins)
    throw new InputError(
      t(
        "The circuit {0} does not show its writes. Give it these output pins, from top to bottom or with these labels: RegWrite (1 bit), RegAddr (5), RegData (32), MemWrite (1), MemAddr (5 for a word's index, or 32 for a byte address), MemData (32).",
        nameOf(top),
      ),
    );
  const roms = wordMemoriesOf(circuits, "ROM");
  if (roms.length !== 1)
    throw new InputError(
      t(
        "The circuit {0} has {1} ROMs with 32 data bits. It needs just one, for the instructions.",
        nameOf(top),
        roms.length,
      ),
    );
  const rams = wordMemoriesOf(circuits, "RAM");
  const inputs = inputsOf(top, componentsOf(circuits, "Clock").length > 0);
  return { project, top, circuits, rom: roms[0], ram: rams.length === 1 ? rams[0] : undefined, pins, ...inputs };
}

export function readCircuitFile(file: string, text: string): Element {
  return readXml(text, "project", (line) =>
    t("{0} is damaged at line {1}, or is not a Logisim circuit. Open it in Logisim, and save it.", file, line),
  );
}
