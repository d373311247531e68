/** A whole design as JavaScript: one small function for each node, thread and routine, which the engine then optimises one by one. */
import type { Routine } from "../../elaborate/design";
import type { Element } from "../../elaborate/netlist";
import { Accesses, sizeOf } from "../../elaborate/walk";
import { isSystemVerilog } from "../../syntax/source";
import { PAGED, type Layout } from "../layout";
import type { Node } from "../nodes";
import type { Schedule } from "../schedule";
import type { Code } from "./code";
import { writeDriver, writeResolver } from "./drivers";
import { Statements, type AddEntry } from "./statements";
import { Thread } from "./threads";
import type { Tables, Unit } from "./unit";

export interface Compiled {
  /** The body of a function of `S`, `D`, `F`, `M` and `R`. It gives the entries: first the nodes, by their numbers. */
  readonly source: string;
  readonly tables: Tables;
  /** The entries that assign the values in declarations, by the language of their files. */
  readonly initializers: { readonly verilog: number; readonly systemVerilog: number };
  /** The entries of the threads, in the order in which they start. */
  readonly threads: readonly number[];
}

/** One with fewer operators and operands is not worth two versions. */
const SMALL_DRIVER = 4;

class Compiler implements Unit {
  readonly tables: Tables = { operations: [], calls: [], places: [] };
  private readonly entries: string[];
  private readonly helpers: string[] = [];
  private readonly routines = new Map<Routine, string>();
  private readonly recursive = new Map<Routine, boolean>();

  constructor(
    readonly layout: Layout,
    readonly schedule: Schedule,
    readonly precision: number,
  ) {
    this.entries = Array.from(schedule.nodes, (_, number) => `function e${number}(){}`);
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
    this.schedule.nodes.forEach((node, number) => {
      if (node?.element || node?.resolves)
        this.setEntry(number, (statements) => this.writeNode(statements, node, number));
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
    const list = this.entries.map((_, number) => `e${number}`).join();
    return {
      source: ['"use strict";', ...functions, ...this.helpers, ...this.entries, `return [${list}];`].join("\n"),
      tables: this.tables,
      initializers,
      threads,
    };
  }

  private readonly addEntry: AddEntry = (write) => this.setEntry(this.entries.push("") - 1, write);

  private setEntry(number: number, write: (statements: Statements) => void): number {
    const statements = new Statements(this, this.addEntry);
    write(statements);
    this.entries[number] = statements.code.asFunction(`e${number}`);
    return number;
  }

  /** Where it is worth the test, the version for unknown inputs is a function of its own, which the engine can leave cold. */
  private writeNode(statements: Statements, node: Node, number: number): void {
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
    const general = this.addEntry((other) => this.writeBody(other, node, number));
    const unknowns = inputs.flatMap(({ start, cells }) =>
      Array.from({ length: cells }, (_, at) => `S[${2 * (start + at) + 1}]`),
    );
    statements.code.add(`if((${unknowns.join("|")})!==0)return e${general}();`);
    for (const slot of inputs) statements.expressions.knowledge.slots.add(slot);
    this.writeBody(statements, node, number);
  }

  private writeBody(statements: Statements, node: Node, number: number): void {
    const { element, resolves, followers = [] } = node;
    const { knowledge } = statements.expressions;
    if (resolves) writeResolver(statements, resolves);
    else if (element?.wait) {
      statements.emit(element.wait.body);
      // A block that is running does not wait, so it misses what it changes itself.
      statements.code.add(`D[${number >> 5}]&=${~(1 << (number & 31))};`);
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

export function compile(layout: Layout, schedule: Schedule, precision: number): Compiled {
  return new Compiler(layout, schedule, precision).run();
}
