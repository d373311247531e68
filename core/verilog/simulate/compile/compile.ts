/** A whole design as JavaScript: one small function for each node, thread and routine, which the engine then optimises one by one. */
import type { Routine } from "../../elaborate/design";
import type { Element } from "../../elaborate/netlist";
import { Accesses, sizeOf } from "../../elaborate/walk";
import { isSystemVerilog } from "../../syntax/source";
import { PAGED, type Layout, type Slot } from "../layout";
import type { Node } from "../nodes";
import type { Schedule } from "../schedule";
import type { Atom, Code } from "./code";
import { factoryOf, type CodeCache, type Factory } from "./code-cache";
import { writeDriver, writeResolver } from "./drivers";
import { Shapes } from "./shape";
import { Statements, type AddEntry } from "./statements";
import { Thread } from "./threads";
import type { Tables, Unit } from "./unit";

export type Entry = () => void;

export interface Compiled {
  /** Takes `S`, `D`, `F`, `T`, `M` and `R`. It gives the entries: first the nodes, by their numbers. */
  readonly link: Factory<Entry[]>;
  readonly tables: Tables;
  /** The entries that assign the values in declarations, by the language of their files. */
  readonly initializers: { readonly verilog: number; readonly systemVerilog: number };
  /** The entries of the threads, in the order in which they start. */
  readonly threads: readonly number[];
}

/** One with fewer operators and operands is not worth two versions. */
const SMALL_DRIVER = 4;
const DRIVERS_IN_A_PART = 8;

/** A group of drivers is cached in parts, so that an edit of one wire of a decoder leaves the other parts as they were. */
function partsOf(node: Node): Node[] {
  if (!node.followers?.length) return [node];
  const [members, parts] = [[node, ...node.followers], [] as Node[]];
  for (let at = 0; at < members.length; at += DRIVERS_IN_A_PART) {
    const part = members.slice(at, at + DRIVERS_IN_A_PART);
    const reads = new Set<Slot>();
    for (const member of part) for (const slot of member.reads) reads.add(slot);
    parts.push({ ...part[0], reads: [...reads], followers: part.slice(1) });
  }
  return parts;
}

function inTurn(entries: readonly Entry[]): Entry {
  if (entries.length === 1) return entries[0];
  return () => {
    for (const entry of entries) entry();
  };
}

class Compiler implements Unit {
  readonly tables: Tables = { operations: [], calls: [], places: [] };
  /** Empty for one that does nothing, or that comes from the cache. */
  private readonly entries: string[] = [];
  private readonly helpers: string[] = [];
  private readonly routines = new Map<Routine, string>();
  private readonly recursive = new Map<Routine, boolean>();

  constructor(
    readonly layout: Layout,
    readonly schedule: Schedule,
    readonly precision: number,
    private readonly cache: CodeCache | undefined,
  ) {}

  get isShared(): boolean {
    return this.cache !== undefined;
  }

  functionOf(routine: Routine): string {
    const name = this.routines.get(routine) ?? `f${this.routines.size}`;
    this.routines.set(routine, name);
    return name;
  }

  addFunction(code: Code): string {
    const name = `g${this.helpers.length}`;
    this.helpers.push(code.asFunction(name));
    return name;
  }

  isRecursive(routine: Routine): boolean {
    const known = this.recursive.get(routine) ?? new Accesses(true).addStatement(routine.body()).routines.has(routine);
    this.recursive.set(routine, known);
    return known;
  }

  run(): Compiled {
    const { design, elements } = this.layout.netlist;
    const { cache, schedule } = this;
    const shapes = new Shapes(this.layout, schedule);
    const cached = new Map<number, Factory<Entry>[]>();
    while (this.entries.length < schedule.nodes.length) this.entries.push("");
    schedule.nodes.forEach((node, number) => {
      if (!node?.element && !node?.resolves) return;
      const parts = (cache ? partsOf(node) : []).map((part) => {
        const shape = shapes.of(part);
        return shape && cache?.ofShape<Entry>(shape, () => this.writeAlone(part));
      });
      if (cache && parts.every((part) => part !== undefined)) cached.set(number, parts);
      else this.setEntry(number, (statements) => this.writeNode(statements, node, `${number}`));
    });
    const initializerOf = (isWanted: boolean): number =>
      this.addEntry((statements) => {
        for (const one of design.initializers)
          if (isSystemVerilog(one.at.first.file) === isWanted) statements.emit(one);
      });
    const initializers = { verilog: initializerOf(false), systemVerilog: initializerOf(true) };
    const threads = elements.filter(({ kind }) => kind === "thread").map((thread) => this.addThread(thread));
    // The map grows while it is read, as routines call others.
    const functions = Array.from(this.routines, ([routine, name]) => this.writeRoutine(routine, name));
    const list = this.entries.map((text, number) => (text ? `e${number}` : "idle")).join();
    const source = [...functions, ...this.helpers, ...this.entries, `function idle(){}return [${list}];`].join("");
    const rest = cache ? cache.ofSource<Entry[]>(source) : factoryOf<Entry[]>(source);
    const link: Compiled["link"] = (...globals) =>
      rest(...globals).map((entry, number) =>
        inTurn(cached.get(number)?.map((part) => part(...globals, number)) ?? [entry]),
      );
    return { link, tables: this.tables, initializers, threads };
  }

  /** As a source of its own, unless it needs a table. */
  private writeAlone(node: Node): string | undefined {
    const alone = new Compiler(this.layout, this.schedule, this.precision, this.cache);
    alone.addEntry((statements) => alone.writeNode(statements, node, "N"));
    return alone.tables.operations.length > 0 ? undefined : `${alone.helpers.join("")}return ${alone.entries[0]}`;
  }

  private readonly addEntry: AddEntry = (write) => this.setEntry(this.entries.push("") - 1, write);

  private setEntry(number: number, write: (statements: Statements) => void): number {
    const statements = new Statements(this, this.addEntry);
    write(statements);
    this.entries[number] = statements.code.asFunction(`e${number}`);
    return number;
  }

  /** Where it is worth the test, the version for unknown inputs is a function of its own, which the engine can leave cold. */
  private writeNode(statements: Statements, node: Node, number: Atom): void {
    const { element, followers = [] } = node;
    const written = new Set([node, ...followers].flatMap(({ writes }) => writes.map((slot) => slot.whole ?? slot)));
    const inputs = [...new Set(node.reads.map((slot) => slot.whole ?? slot))].filter(
      (slot) => slot.length === 1 && !written.has(slot),
    );
    const isSmall =
      followers.length === 0 &&
      element?.driver !== undefined &&
      sizeOf(element.driver.value, SMALL_DRIVER) < SMALL_DRIVER;
    if (element?.kind === "clocked" || element?.driver?.delay || inputs.length === 0 || isSmall)
      return this.writeBody(statements, node, number);
    const general = new Statements(this, this.addEntry);
    this.writeBody(general, node, number);
    const unknowns = inputs.flatMap(({ start, cells }) =>
      Array.from({ length: cells }, (_, at) => `S[${2 * (start + at) + 1}]`),
    );
    statements.code.add(`if((${unknowns.join("|")})!==0)return ${this.addFunction(general.code)}();`);
    for (const slot of inputs) statements.expressions.knowledge.slots.add(slot);
    this.writeBody(statements, node, number);
  }

  private writeBody(statements: Statements, node: Node, number: Atom): void {
    const { element, resolves, followers = [] } = node;
    const { knowledge } = statements.expressions;
    if (resolves) writeResolver(statements, resolves);
    else if (element?.wait) {
      statements.emit(element.wait.body);
      // A block that is running does not wait, so it misses what it changes itself.
      statements.code.add(`D[${number}>>5]&=~(1<<${number});`);
    }
    for (const { element: member, writes } of [node, ...followers]) {
      const driver = member?.driver;
      if (!driver) continue;
      statements.code.scoped(() => writeDriver(statements, driver, this.addEntry));
      const isWhole = driver.target.length === 1 && driver.target[0].slices.length === 0 && writes[0].length === 1;
      if (isWhole && knowledge.isKnown(driver.value)) knowledge.slots.add(writes[0]);
    }
  }

  private addThread(element: Element): number {
    const entry = this.entries.push("") - 1;
    const nodes = this.schedule.waits.get(element) ?? new Map<never, number>();
    const thread = new Thread(this, this.addEntry, entry, nodes);
    if (element.process) thread.write(element.process);
    this.entries[entry] = thread.code.asFunction(`e${entry}`);
    for (const node of nodes.values())
      this.entries[node] = `function e${node}(){if(${thread.waitsAt(node)})e${entry}();}`;
    return entry;
  }

  private writeRoutine(routine: Routine, name: string): string {
    const statements = new Statements(this, this.addEntry);
    const body = routine.body();
    statements.countRound(body.at);
    for (const local of routine.isAutomatic ? routine.locals : []) {
      const { id, start } = this.layout.slotOf(local);
      if (start < PAGED && (local.direction ?? "output") === "output") statements.code.add(`M.clear(${id});`);
    }
    statements.emit(body);
    return statements.code.asFunction(name);
  }
}

export function compile(layout: Layout, schedule: Schedule, precision: number, cache?: CodeCache): Compiled {
  return new Compiler(layout, schedule, precision, cache).run();
}
