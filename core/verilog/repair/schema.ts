/**
 * Many candidates in one design, which mutation testing calls a schema. Reading and compiling a design costs a hundred times
 * as much as running a short program on it. So each place that is edited becomes a choice between its versions, made by a
 * variable of its own, and trying a candidate only sets those variables.
 *
 * A schema only sorts out the many that fail. The choice could change a width or a sign, so what passes is tried again alone.
 */
import { addTo } from "../../base/graph";
import { spell, tokenize } from "../syntax/lexer";
import { preprocess } from "../syntax/preprocessor";
import type { Extent, SourceFile, TextEdit } from "../syntax/source";
import { SourceSet } from "../syntax/source-set";
import type { ModuleSyntax } from "../syntax/tree";
import type { Candidate } from "./candidate";
import type { ModuleView } from "./module-view";
import { callsAround } from "./written";

export const SCHEMA_PATH = "(schema)";
const SELECTOR = "mips_lab_choice_";

/** From one token of a module to another, both included. */
interface Range {
  readonly from: number;
  readonly to: number;
}

/** What can be replaced by a choice. `wrap` keeps each version at the width and sign that it would have alone. */
interface Slot extends Range {
  readonly isStatement: boolean;
  wrap(text: string): string;
}

interface Splice extends Range {
  readonly text: string;
}

const holds = (outer: Range, inner: Range): boolean => outer.from <= inner.from && inner.to <= outer.to;

/** Where the edits of one module can go. */
class SlotIndex {
  /** The blocks that wait for a list of signals, and for no edge. */
  readonly listed: readonly Range[];
  readonly instances: number;
  /** For each token, the slots that hold it, smallest first. */
  private readonly around: Slot[][];
  private readonly starts = new Map<SourceFile, Map<number, [position: number, level: Extent][]>>();

  constructor(readonly view: ModuleView) {
    const { module, sites, index } = view;
    this.instances = index.netlist.design.instances.filter(({ place }) => place.module === module).length;
    this.listed = sites.processes.flatMap(({ body }) =>
      body.kind === "timed" &&
      body.timing.kind === "events" &&
      body.timing.events?.some(({ edge }) => edge !== "posedge" && edge !== "negedge")
        ? this.rangeOf(body)
        : [],
    );
    const slots: Slot[] = [];
    const add = (extent: Extent, wrap: Slot["wrap"], isStatement = false): void =>
      void slots.push({ ...this.rangeOf(extent), wrap, isStatement });
    for (const { node, role, owner, parent } of sites.expressions) {
      const width = index.assignedWidths.get(owner.last);
      if (role === "value" && width) add(node, (text) => `${width}'(${text})`);
      else if (role === "truth" || (role === "loop" && !parent && node.kind === "binary"))
        add(node, (text) => `|(${text})`);
      else if (role === "arm") add(node, (text) => `(${text})`);
      else if (role === "compared") add(node, (text) => `{${text}}`);
    }
    for (const { node, parent } of sites.statements) {
      const extent = view.withSemicolon(node);
      const isInHeader = parent?.node.kind === "block" && parent.node.first.kind === "for";
      if (parent && !isInHeader && node.kind !== "timed") add(extent, (text) => `begin ${text} end`, true);
    }
    this.around = module.tokens.map(() => []);
    for (const slot of slots.filter(({ from }) => from >= 0).sort((a, b) => a.to - a.from - (b.to - b.from)))
      for (let at = slot.from; at <= slot.to; at++) this.around[at].push(slot);
    module.tokens.forEach((token, position) => {
      const before = position > 0 ? callsAround(module.tokens[position - 1]) : [];
      for (const level of callsAround(token).filter((one) => !before.includes(one))) {
        const own = this.starts.get(level.first.file) ?? new Map<number, [number, Extent][]>();
        addTo(own, level.first.offset, [position, level]);
        this.starts.set(level.first.file, own);
      }
    });
  }

  slotOf(range: Range): Slot | undefined {
    return this.around[range.from].find((slot) => holds(slot, range));
  }

  /** An edit inside a macro's definition changes every use of that macro, and one of a parameter every use of its name. */
  splicesOf({ file, offset, end, text }: TextEdit): Splice[] {
    const { module, sites } = this.view;
    return (this.starts.get(file)?.get(offset) ?? []).flatMap(([from, level]) => {
      const isInside = ({ first }: Extent): boolean =>
        first.call === level.first.call && first.file === file && first.offset >= offset && first.offset < end;
      let to = from;
      while (to + 1 < module.tokens.length && callsAround(module.tokens[to + 1]).some(isInside)) to++;
      const splice = { from, to, text: this.expanded(text) };
      const parameter = sites.parameters.find(({ value }) => value && holds(this.rangeOf(value), splice));
      if (!parameter?.value) return splice;
      const value = `(${this.textOf(this.rangeOf(parameter.value), [splice])})`;
      return sites.expressions.flatMap(({ node }) =>
        node.kind === "name" && node.name === parameter.name.text ? { ...this.rangeOf(node), text: value } : [],
      );
    });
  }

  /** The splices are in order, and do not overlap. */
  textOf({ from, to }: Range, splices: readonly Splice[] = []): string {
    const { tokens } = this.view.module;
    let [text, next] = ["", from];
    for (const splice of splices) {
      text += `${spell(tokens.slice(next, splice.from))} ${splice.text} `;
      next = splice.to + 1;
    }
    return text + spell(tokens.slice(next, to + 1));
  }

  private rangeOf({ first, last }: Extent): Range {
    return { from: this.view.positionOf(first), to: this.view.positionOf(last) };
  }

  private expanded(text: string): string {
    const file = { path: SCHEMA_PATH, text };
    const none = (): undefined => undefined;
    const surroundings = { macros: this.view.macros, tokensOf: tokenize, findInclude: none, borrowMacro: none };
    return spell((text.includes("`") ? preprocess(file, surroundings).tokens : tokenize(file)).slice(0, -1));
  }
}

/** A candidate as versions of slots. */
export interface Placed {
  readonly candidate: Candidate;
  readonly versions: readonly { readonly module: SlotIndex; readonly slot: Slot; readonly text: string }[];
  /** Characters that it adds to a schema, counted once for each instance, as each is compiled. */
  readonly size: number;
  /** It can be chosen in the middle of a run. A block with its own list of signals would not notice that. */
  readonly isLive: boolean;
}

export interface Schema {
  /** To take the place of the modules that they were made from. */
  readonly modules: ReadonlyMap<ModuleSyntax, ModuleSyntax>;
  /** The variables to set for a candidate, in every instance, before time starts. */
  settingsOf(placed: Placed): readonly (readonly [name: string, value: number])[];
  /** The candidate whose version is on a line, for an error there. */
  placedAt(file: string, line: number): Placed | undefined;
}

/** A tree of comparisons, so that a choice among hundreds is neither slow nor deep. */
function choiceOf(name: string, versions: readonly string[], isStatement: boolean, first = 0): string {
  if (versions.length === 1) return versions[0];
  const half = first === 0 ? 1 : versions.length >> 1;
  const [low, high] = [
    choiceOf(name, versions.slice(0, half), isStatement, first),
    choiceOf(name, versions.slice(half), isStatement, first + half),
  ];
  const test = `${name} < 16'd${first + half}`;
  return isStatement ? `begin if (${test}) ${low} else ${high} end` : `(${test} ? ${low} : ${high})`;
}

export class SchemaBuilder {
  private readonly indexes: readonly SlotIndex[];

  constructor(views: readonly ModuleView[]) {
    this.indexes = views.map((view) => new SlotIndex(view));
  }

  /** Undefined for one that no choice can stand for, such as a change of a declaration. */
  place(candidate: Candidate): Placed | undefined {
    const versions: Placed["versions"][number][] = [];
    if (candidate.edits.some(({ offset, end }) => offset === end)) return undefined;
    for (const module of this.indexes) {
      const splices = candidate.edits.flatMap((edit) => module.splicesOf(edit)).sort((a, b) => a.from - b.from);
      // The two halves of a pair of brackets must be in one version.
      const isPair = splices.some(({ text }) => text.split("(").length !== text.split(")").length);
      const ranges = isPair ? [{ from: splices[0].from, to: splices[splices.length - 1].to }] : splices;
      const slots = new Set(ranges.map((range) => module.slotOf(range)));
      for (const slot of slots) {
        if (!slot) return undefined;
        if ([...slots].some((other) => other && other !== slot && holds(other, slot))) continue;
        const inside = splices.filter((splice) => holds(slot, splice));
        versions.push({ module, slot, text: module.textOf(slot, inside) });
      }
    }
    const size = versions.reduce((sum, { module, text }) => sum + module.instances * text.length, 0);
    const isLive = !versions.some(({ module, slot }) => module.listed.some((block) => holds(block, slot)));
    return versions.length > 0 ? { candidate, versions, size, isLive } : undefined;
  }

  build(all: readonly Placed[]): Schema {
    const settings = new Map<Placed, [string, number][]>();
    const [modules, lines] = [new Map<ModuleSyntax, ModuleSyntax>(), new Map<string, Placed>()];
    let selectors = 0;
    for (const [number, module] of this.indexes.entries()) {
      const users = new Map<Slot, [Placed, string][]>();
      for (const placed of all)
        for (const version of placed.versions)
          if (version.module === module) addTo(users, version.slot, [placed, version.text]);
      if (users.size === 0) continue;
      const slots = [...users.keys()].sort(
        (a, b) => a.from - b.from || b.to - a.to || Number(b.isStatement) - Number(a.isStatement),
      );
      const [names, written]: [string[], Placed[]] = [[], []];
      const render = (range: Range): string => {
        const splices: Splice[] = [];
        while (slots.length > 0 && holds(range, slots[0])) {
          const slot = slots.shift() as Slot;
          const name = `${SELECTOR}${selectors++}`;
          names.push(name);
          const versions = [slot.wrap(render(slot))];
          for (const [placed, text] of users.get(slot) ?? []) {
            addTo(settings, placed, [name, versions.length]);
            // Each version has a line of its own, so that an error names it.
            versions.push(`\n${slot.wrap(text)}\n`);
            written.push(placed);
          }
          splices.push({ ...slot, text: choiceOf(name, versions, slot.isStatement) });
        }
        return module.textOf(range, splices);
      };
      const own = module.view.module;
      const headerEnd = module.view.positionOf(own.headerEnd);
      const body = render({ from: headerEnd + 1, to: own.tokens.length - 1 });
      const declarations = `reg [15:0] ${names.map((name) => `${name} = 0`).join(", ")};`;
      const file = {
        path: `${SCHEMA_PATH}${number}`,
        text: `${module.textOf({ from: 0, to: headerEnd })} ${declarations} ${body}`,
      };
      written.forEach((placed, at) => lines.set(`${file.path}:${2 * at + 2}`, placed));
      modules.set(own, { ...own, items: new SourceSet([file]).parse(file).modules[0].items });
    }
    return {
      modules,
      settingsOf: (placed) => settings.get(placed) ?? [],
      placedAt: (file, line) => lines.get(`${file}:${line}`),
    };
  }
}
