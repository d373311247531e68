import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import { plainPunctuation } from "../base/text";
import { compile, type Scope } from "../expression/compile";
import { parseExpression, type Indexing } from "../expression/parse";
import { ExpressionError, nodesOf, type Expression, type Place } from "../expression/tree";
import { registerIndex, registerName } from "../isa/registers";
import { registerNameIn } from "../machine/names";
import type { Label } from "../machine/program";
import type { Cpu } from "../sim/cpu";
import type { Signal } from "../sim/inspect/description";
import {
  DESIGN_PREFIX,
  pathIn,
  unitsBelow,
  UnknownValue,
  type DesignView,
  type Net,
  type NetArray,
  type Unit,
} from "../sim/inspect/design";
import { isBus, unmodelledBits, valueOf } from "../sim/inspect/signals";
import { SignalNames } from "./signal-names";
import {
  elementOf,
  elementSizeOf,
  isAccessSize,
  readMemory,
  storageName,
  unknownBitsOf,
  type Storage,
} from "./storage";

const MEMORY_NAME = /^mem(?:ory)?$/i;
const REGISTER_FILE_NAME = /^(?:r|regs?|registers?|rf|gpr|grf|regfile)$/i;

/** What the names in a watch, a hover or a condition mean. A program's own names hide the machine's. */
export class WatchScope implements Scope, Indexing {
  /** The general registers, then the others that this CPU has. */
  readonly registers: readonly number[];
  readonly signals: SignalNames;
  private readonly otherNames: ReadonlyMap<string, string>;
  private readonly counters: ReadonlyMap<string, () => number>;

  private readonly design?: DesignView;
  /** Entries of Verilog arrays whose index is an expression, under names that no user can write. */
  private readonly entries = new Map<string, () => number>();

  /** With `unit`, the names of that instance of a student's Verilog come first, and need no path. */
  constructor(
    private readonly cpu: Cpu,
    private readonly unit?: string,
  ) {
    const { specialRegisters, otherNames = {}, design } = cpu.describe();
    this.design = design;
    this.registers = [...Array(32).keys(), ...specialRegisters];
    this.signals = new SignalNames(cpu);
    this.otherNames = new Map(Object.entries(otherNames));
    this.counters = new Map([
      ["pc", () => cpu.current().pc >>> 0],
      ["cycle", () => cpu.cycle],
    ]);
  }

  name(name: string): (() => number) | undefined {
    const own = this.entries.get(name) ?? this.net(name)?.read;
    if (own) return own;
    const constant = this.constant(name);
    if (constant !== undefined) return () => constant >>> 0;
    const counter = this.counters.get(name.replace(/^\$/, ""));
    if (counter) return counter;
    const register = this.register(name);
    if (register !== undefined) return () => this.known({ register }, this.cpu.registers[register] >>> 0);
    const formula = this.otherNames.get(name);
    if (formula) return this.compile(formula);
    const signal = this.signal(name);
    if (signal && unmodelledBits(signal) !== 0n && signal.width <= 32)
      throw new InputError(t("{0} has no value: the machine file says that it is not modelled.", name));
    if (!signal) return this.counters.get(name.toLowerCase().replace(/^\$/, ""));
    if (!isBus(signal)) return () => signal.read();
    if (signal.width <= 32 && !signal.digits) return () => Number(valueOf(signal));
    const example = `${name}.${signal.fields[0].name}`;
    throw new InputError(
      t("{0} has {1} bits, and expressions have 32. Use a field, such as {2}.", name, signal.width, example),
    );
  }

  arrayOf(name: string): ReturnType<Indexing["arrayOf"]> {
    const array = this.array(name);
    if (array) return (index, place) => ({ kind: "name", name: this.entryName(name, array, index), ...place });
    if (this.net(name)) return undefined;
    const label = this.label(name);
    if (label) return (index, place) => elementNode(label, index, place);
    if (this.constant(name) !== undefined || this.signals.hasExactly(name)) return undefined;
    if (MEMORY_NAME.test(name)) return (address, place) => ({ kind: "memory", size: 4, address, ...place });
    if (!REGISTER_FILE_NAME.test(name)) return undefined;
    return (index, place) => {
      if (index.kind === "number" && index.value < 32) return { kind: "name", name: `$${index.value}`, ...place };
      throw new ExpressionError(t("Write it as {0}.", `${name}[8], $8, $t0`), index);
    };
  }

  wideBusOf(name: string): number | undefined {
    // The indexes of a Verilog signal are those of its declaration, which need not start at 0.
    const net = this.net(name);
    if (net) return Math.max(net.left, net.right) + 1;
    const width = this.signal(name)?.width ?? 0;
    return width > 32 ? width : undefined;
  }

  memory(address: number, size: 1 | 2 | 4): number {
    return this.known({ address, size }, readMemory(this.cpu, address, size));
  }

  names(): string[] {
    const { program } = this.cpu;
    const registers = this.registers.flatMap((index) => [registerNameIn(program, index), registerName(index, true)]);
    const own = [...program.labels.keys(), ...program.constants.keys()];
    const units = this.design ? unitsBelow(this.design.root) : [];
    const paths = units.flatMap(({ nets, arrays }) => [...nets, ...arrays]).map(({ name }) => DESIGN_PREFIX + name);
    const machines = [...this.counters.keys(), ...own, ...this.signals.all, ...this.otherNames.keys()];
    return [...new Set([...registers, ...machines, ...paths])];
  }

  /** The signal of a student's Verilog that the whole text names, with any index and bits. */
  net(text: string): Net | undefined {
    return this.inDesign(text, (path) => this.design?.net(path));
  }

  array(text: string): NetArray | undefined {
    return this.inDesign(text, (path) => this.design?.array(path));
  }

  instance(text: string): Unit | undefined {
    return `${text}.` === DESIGN_PREFIX ? this.design?.root : this.inDesign(text, (path) => this.design?.unit(path));
  }

  compile(text: string): () => number {
    return compile(parseExpression(text, this), this);
  }

  register(name: string): number | undefined {
    if (this.constant(name) !== undefined || this.signals.hasExactly(name)) return undefined;
    const index = registerIndex(name);
    return index !== undefined && this.registers.includes(index) ? index : undefined;
  }

  signal(name: string): Signal | undefined {
    const isOther = this.counters.has(name) || this.otherNames.has(name) || this.register(name) !== undefined;
    return this.constant(name) === undefined && !isOther ? this.signals.find(name) : undefined;
  }

  label(name: string): Label | undefined {
    return this.cpu.program.labels.get(name);
  }

  /** If the whole text is `label[index]`. */
  element(text: string): { label: Label; index: number } | undefined {
    const [, name = "", index = ""] =
      /^([^\s[]+)\s*\[((?:[^[\]]|\[[^[\]]*\])*)\]$/.exec(plainPunctuation(text).trim()) ?? [];
    const label = this.label(name);
    return label?.segment === "data" && !/^\s*\d+\s*:/.test(index)
      ? { label, index: this.compile(index)() | 0 }
      : undefined;
  }

  /** Whether the text is a name for the address of the current instruction. */
  isPc(text: string): boolean {
    const name = text.trim();
    return /^\$?pc$/i.test(name) && this.constant(name) === undefined;
  }

  /** For a breakpoint: a label or a number, or `pc == ` one of those. Its value must not depend on the moment. */
  codeAddress(text: string): number {
    const whole = parseExpression(text, this);
    const isPcTest =
      whole.kind === "binary" && whole.operator === "==" && whole.left.kind === "name" && this.isPc(whole.left.name);
    const address = isPcTest ? whole.right : whole;
    const read = compile(address, this);
    const varies = (node: Expression): boolean =>
      node.kind === "memory" || (node.kind === "name" && this.constant(node.name) === undefined);
    if (!isCondition(address) && !nodesOf(address).some(varies)) return read();
    throw new InputError(
      t(
        "A function breakpoint takes a label or an address, such as 0x14. For a condition, edit a breakpoint on a line.",
      ),
    );
  }

  /** The value of an expression that is meant as an address in data memory. */
  dataAddress(text: string): number {
    const expression = parseExpression(text, this);
    const isMachines =
      expression.kind === "name" && (this.constant(expression.name) ?? this.register(expression.name)) === undefined;
    const read = compile(expression, this);
    if (isCondition(expression) || isMachines) throw new InputError(t("Only registers and memory can be watched."));
    return read();
  }

  /** What a register, `mem32[...]` or a data label stands for now; undefined for any other expression. */
  storage(text: string): Storage | undefined {
    const element = this.element(text);
    if (element) return elementOf(element.label, element.index);
    const expression = parseExpression(text, this);
    if (expression.kind === "memory") return { address: compile(expression.address, this)(), size: expression.size };
    if (expression.kind !== "name") return undefined;
    const register = this.register(expression.name);
    if (register !== undefined) return { register };
    const label = this.label(expression.name);
    return label?.segment === "data" ? { address: label.address, size: label.size || 4 } : undefined;
  }

  /** As `storage`, and any other expression is the address of a word. */
  target(text: string): Storage {
    const storage = this.storage(text) ?? { address: this.dataAddress(text), size: 4 };
    if ("address" in storage) readMemory(this.cpu, storage.address, 1);
    return storage;
  }

  /** A path needs no `cpu.` where it can mean nothing else. */
  private inDesign<Found>(text: string, find: (path: string) => Found | undefined): Found | undefined {
    if (!this.design || text === "") return undefined;
    const local = this.unit === undefined ? undefined : find(pathIn(this.unit, text));
    if (local) return local;
    if (text.startsWith(DESIGN_PREFIX)) return find(text.slice(DESIGN_PREFIX.length)) ?? find(text);
    const isTaken = this.counters.has(text) || (this.constant(text) ?? this.register(text)) !== undefined;
    return isTaken ? undefined : find(text);
  }

  private entryName(name: string, array: NetArray, index: Expression): string {
    if (index.kind === "number" && array.at(index.value)) return `${name}[${index.value}]`;
    const [key, read] = [`${name}[#${this.entries.size}]`, compile(index, this)];
    this.entries.set(key, () => {
      const entry = array.at(read());
      if (entry) return entry.read();
      throw new InputError(t("{0} has the entries {1} to {2}.", name, array.lowest, array.lowest + array.length - 1));
    });
    return key;
  }

  private known(storage: Storage, value: number): number {
    if (unknownBitsOf(this.cpu, storage) === 0) return value;
    throw new UnknownValue(t("{0} is {1}, which is not a number.", storageName(this.cpu.program, storage), "x"));
  }

  private constant(name: string): number | undefined {
    return this.label(name)?.address ?? this.cpu.program.constants.get(name);
  }
}

function isCondition(node: Expression): boolean {
  return (node.kind === "binary" || node.kind === "unary") && /^(?:[<>=!]=|[<>!]|&&|\|\|)$/.test(node.operator);
}

function elementNode(label: Label, index: Expression, place: Place): Expression {
  if (label.segment !== "data")
    throw new ExpressionError(t("{0} is a label in the code, so it has no elements.", label.name), place);
  const size = elementSizeOf(label);
  if (!isAccessSize(size))
    throw new ExpressionError(t("A double can be shown alone, but not used in an expression."), place);
  const number = (value: number): Expression => ({ kind: "number", value, ...place });
  const offset: Expression = { kind: "binary", operator: "*", left: index, right: number(size), ...place };
  const address: Expression = { kind: "binary", operator: "+", left: number(label.address), right: offset, ...place };
  return { kind: "memory", size, address, ...place };
}
