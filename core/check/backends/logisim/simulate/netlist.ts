/** A project's top circuit, with every subcircuit expanded, as parts and nets. */
import { childrenOf, type Element } from "../../../../base/xml";
import { attributeOf, componentsOf, isOutput, labelOf, nameOf, parsePlace, type Place } from "../circuit";
import { pinOffsets } from "./appearance";
import { ARITHMETIC } from "./arithmetic";
import { GATES } from "./gates";
import { MEMORIES } from "./memories";
import { Part, Unsupported, type Model, type Surroundings } from "./part";
import { PLEXERS } from "./plexers";
import { Sheet } from "./sheet";
import { ERROR, HIGH, LOW, Output, type Input, type Net, type Reader } from "./signals";

export const MODELS = new Map<string, Model>(Object.entries({ ...GATES, ...PLEXERS, ...ARITHMETIC, ...MEMORIES }));
/** They only show something. */
const DISPLAYS = ["Probe", "LED", "Hex Digit Display", "7-Segment Display"];
const MOST_PARTS = 20_000;
const MOST_DEPTH = 32;

/** The part that a subcircuit is in the circuit above it. */
interface Instance {
  readonly part: Part;
  readonly sheet: Sheet;
  readonly offsets: ReadonlyMap<Element, Place>;
}

function addSplitter(sheet: Sheet, part: Part): void {
  const [count, width] = [part.number("fanout", 2), part.number("incoming", 2)];
  const ends = Array.from({ length: width }, (_, bit) =>
    attributeOf(part.component, `bit${bit}`) === "none" ? -1 : part.number(`bit${bit}`, bit, 0, count - 1),
  );
  const { facing } = part;
  const appearance = part.choice("appear", "left", "right", "center", "legacy");
  const isCentred = appearance === "center" || appearance === "legacy";
  const isBefore = (appearance === "left") === (facing === "east" || facing === "south");
  const first = isCentred ? -Math.floor(count / 2) : isBefore ? -count : 1;
  // The ends count from the top, or from the right.
  const isSideways = facing === "east" || facing === "west";
  const start = isSideways ? first : isCentred ? Math.ceil(count / 2) - 1 : -first;
  sheet.touch(part.at([0, 0]), width);
  for (let end = 0; end < count; end++) {
    const bits = ends.flatMap((one, bit) => (one === end ? bit : []));
    sheet.addSplit(part.at([0, 0]), part.at(part.upright(20, 10 * (isSideways ? start + end : start - end))), bits);
  }
}

export class Netlist {
  readonly nets: Net[] = [];
  readonly outputs: Output[] = [];
  readonly readers: Reader[] = [];
  readonly clocks: Reader[] = [];
  readonly restarts: (() => void)[] = [];
  /** The top circuit's output pins, from top to bottom. */
  readonly pins: { readonly label: string; readonly input: Input }[] = [];
  private readonly circuits: ReadonlyMap<string, Element>;
  private readonly ownLibraries: ReadonlySet<string>;
  private parts = 0;

  /** Throws Unsupported. */
  constructor(
    project: Element,
    private readonly surroundings: Surroundings,
  ) {
    this.circuits = new Map(childrenOf(project, "circuit").map((circuit) => [nameOf(circuit), circuit]));
    const libraries = childrenOf(project, "lib");
    this.ownLibraries = new Set(libraries.filter(({ attributes }) => attributes.desc?.startsWith("#")).map(nameOf));
    this.addCircuit(this.circuitCalled(childrenOf(project, "main")[0]), undefined, 0);
  }

  private circuitCalled(user: Element): Element {
    const circuit = this.circuits.get(nameOf(user));
    if (!circuit) throw new Unsupported();
    return circuit;
  }

  private addCircuit(circuit: Element, instance: Instance | undefined, depth: number): void {
    const sheet = new Sheet();
    for (const { attributes } of childrenOf(circuit, "wire"))
      sheet.addWire(parsePlace(attributes.from), parsePlace(attributes.to));
    for (const pin of componentsOf([circuit], "Pin")) this.addPin(sheet, new Part(pin, this.surroundings), instance);
    for (const component of childrenOf(circuit, "comp")) {
      if (++this.parts > MOST_PARTS || depth > MOST_DEPTH) throw new Unsupported();
      const part = new Part(component, this.surroundings);
      const { lib } = component.attributes;
      if (lib === undefined) {
        const inner = this.circuitCalled(component);
        this.addCircuit(inner, { part, sheet, offsets: pinOffsets(inner, component) }, depth + 1);
      } else if (this.ownLibraries.has(lib)) this.addComponent(sheet, part);
      else throw new Unsupported();
    }
    for (const net of sheet.finish()) this.nets.push(net);
  }

  private addComponent(sheet: Sheet, part: Part): void {
    const [name, place] = [nameOf(part.component), part.at([0, 0])];
    const model = MODELS.get(name);
    if (model) {
      const reader = this.readerOf(model(part));
      this.addPorts(sheet, part.ports, reader);
      if (part.restart) this.restarts.push(part.restart);
      if (name === "Clock") this.clocks.push(reader);
    } else if (name === "Splitter") addSplitter(sheet, part);
    else if (name === "Tunnel") sheet.addTunnel(place, part.number("width", 1), labelOf(part.component).trim());
    else if (name === "Pull Resistor")
      sheet.addPull(place, { 0: LOW, 1: HIGH, X: ERROR }[part.choice("pull", "0", "1", "X")]);
    else if (DISPLAYS.includes(name)) sheet.touch(place);
    else if (name !== "Pin" && name !== "Text") throw new Unsupported();
  }

  /** A value takes one step of time to pass into or out of a subcircuit. */
  private addPin(sheet: Sheet, pin: Part, instance: Instance | undefined): void {
    const width = pin.number("width", 1);
    const isOut = isOutput(pin.component);
    if (!instance) {
      if (isOut) this.pins.push({ label: labelOf(pin.component), input: pin.input([0, 0], width) });
      const output = isOut || pin.flag("tristate", true) ? undefined : pin.output([0, 0], width);
      if (pin.ports.length === 0) sheet.touch(pin.at([0, 0]), width);
      return this.addPorts(sheet, pin.ports, output && this.readerOf(() => output.put(0)));
    }
    const { part, offsets } = instance;
    const offset = offsets.get(pin.component) as Place;
    const input = isOut ? pin.input([0, 0], width) : part.input(offset, width);
    const output = isOut ? part.output(offset, width) : pin.output([0, 0], width);
    const pull = isOut ? "none" : pin.choice("pull", "none", "up", "down");
    // A three-state pin that has floated from the start is not pulled.
    const isThreeState = pin.flag("tristate", true);
    const reader = this.readerOf(() => {
      if (pull === "none" || (isThreeState && (input.high | input.low) === 0 && output.isFloating)) output.copy(input);
      else output.put(pull === "up" ? input.high | ~input.low : input.high & ~input.low);
    });
    this.addPorts(sheet, pin.ports, reader);
    this.addPorts(instance.sheet, part.ports.slice(-1), reader);
  }

  private readerOf(evaluate: () => void): Reader {
    const reader = { evaluate, isDue: false };
    this.readers.push(reader);
    return reader;
  }

  private addPorts(sheet: Sheet, ports: Part["ports"], reader: Reader | undefined): void {
    sheet.addPorts(ports, reader);
    for (const { port } of ports) if (port instanceof Output) this.outputs.push(port);
  }
}
