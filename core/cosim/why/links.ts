/** One link of "Why this value?": the lines that gave some bits their value, in the cycle in which they did, and what they read. */
import { addTo } from "../../base/graph";
import { GENERATED_PATH } from "../../check/project/sources";
import type { Driver, Expression, Signal } from "../../verilog/elaborate/design";
import { copyOf, type Element } from "../../verilog/elaborate/netlist";
import { expressionsOf, forEachNode, forEachStatement } from "../../verilog/elaborate/walk";
import { Explainer, type Fact, type Operand, type Step } from "../../verilog/explain/explainer";
import { extentOf, outsideMacros, spanOf, type Extent } from "../../verilog/syntax/source";
import { instanceOf } from "../../verilog/elaborate/paths";
import { allZ, isIdentical, onesOf, type Logic } from "../../verilog/values/logic";
import type { LineView } from "../../view/why";
import { unsized } from "../bus-layout";
import { unitPathOf } from "../hierarchy";
import { unitOf } from "../line-breaks";
import { isStudents, type Rig } from "../rig";
import type { Past } from "./past";

/** In moments. Further back, only a change of the value counts as a write. */
const SEARCHED_FOR_WRITES = 128;

export interface Question extends Fact {
  /** It asks why the edge before this moment left the bits alone, and not what gave them their value before that. */
  readonly isAboutEdge?: boolean;
}

export interface Line {
  readonly role: LineView["role"];
  /** Set if it is not the link's: the line hands on a value that was given earlier. */
  readonly cycle?: number;
  readonly at: Extent;
  readonly unit: string;
  /** Of an assignment: the first operand that its value came from. A long `?:` has that on a later line. */
  readonly arm?: Extent;
  /** Of a condition. */
  readonly value?: Logic;
}

export interface Link {
  readonly question: Question;
  readonly value: Logic;
  /** The same bits behind any ports, at the moment in which they were given. */
  readonly source: Fact;
  /** In which the lines ran. It is 0 in the reset. */
  readonly cycle: number;
  /** Those in the student's files. */
  readonly lines: readonly Line[];
  readonly operands: readonly Operand[];
  readonly elements: readonly Element[];
  /** What gave the bits, if no line of the student's did. `bench` includes a vendor's memory. */
  readonly origin?: "program" | "bench" | "start" | "undriven" | "unwritten" | "printed";
}

export const lowestBitOf = (mask: bigint): bigint => mask & -mask;

function isWithin(inner: Extent, outer: Extent): boolean {
  const [at, first, last] = [outsideMacros(inner.first), outsideMacros(outer.first), outsideMacros(outer.last, "last")];
  return at.file === first.file && at.offset >= first.offset && at.offset < last.end;
}

function packs({ driver }: Element): boolean {
  const value = driver && unsized(driver.value);
  if (value?.kind === "concatenation") return value.parts.every((part) => part.kind === "read");
  return value?.kind === "read" && (driver?.target.length ?? 0) > 1;
}

const bitsOf = ({ aval, bval }: Logic, mask: bigint): string => `${aval & mask} ${bval & mask}`;

export class Links {
  private readonly explainer: Explainer;
  /** Connections that only join two wires into one net, by the signal that gets the value. */
  private readonly joints = new Map<Signal, [Driver, from: Signal][]>();
  /** The reads of which the source takes only some bits. */
  private readonly selected = new Set<Extent>();

  constructor(
    private readonly rig: Rig,
    readonly past: Past,
  ) {
    const { netlist } = rig;
    this.explainer = new Explainer(past);
    const noteSelects = (root: Expression): void =>
      forEachNode(root, (node) => node.kind === "select" && this.selected.add(node.operand.at));
    for (const { body } of netlist.design.processes)
      forEachStatement(body, (one) => expressionsOf(one).forEach(noteSelects));
    for (const driver of netlist.design.drivers) {
      noteSelects(driver.value);
      const [to, from] = (driver.port && copyOf(driver)) ?? [];
      if (to && from && netlist.netOf(to) === netlist.netOf(from)) addTo(this.joints, to, [driver, from]);
    }
  }

  /** Ports, and the lines that pack and unpack a bus, only hand a value on. They are listed, and are no links of their own. */
  answer(question: Question): Link {
    const connections: Line[] = [];
    let link = this.answerOne(question);
    const { value } = link;
    for (; link.operands.length === 1 && this.onlyConnects(link); link = this.answerOne(link.operands[0]))
      connections.push(
        ...link.lines.map((line): Line => ({
          ...line,
          role: line.role === "assignment" && link.elements.some(packs) ? "packing" : "connection",
          cycle: link.cycle,
        })),
      );
    const lines = [...link.lines, ...connections].filter(
      (line, at, all) => all.findIndex((other) => other.at === line.at) === at,
    );
    return { ...link, question, value, lines };
  }

  private onlyConnects({ elements, origin, operands: [{ mask }], source }: Link): boolean {
    const isPort = elements.every(
      ({ driver }) => driver?.port && ["read", "select"].includes(unsized(driver.value).kind),
    );
    return (
      (isPort || elements.every(packs) || origin === "bench") &&
      mask / lowestBitOf(mask) === source.mask / lowestBitOf(source.mask)
    );
  }

  private answerOne(question: Question): Link {
    const { netlist, rom } = this.rig;
    const net = netlist.netOf(question.signal);
    const value = this.past.read(question.moment, question.signal, question.entry);
    const elements = [...new Set(netlist.writesTo(net).map(({ element }) => element))];
    const common = { question, value, elements };
    if (rom.lanes.some(({ signal }) => signal === net))
      return { ...common, source: question, cycle: 0, lines: [], operands: [], origin: "program" };

    const [step, moment] = question.isAboutEdge
      ? [this.explainer.explain(question), question.moment]
      : this.lastWriteOf(question, value);
    const writerOf = (at: Extent): Element =>
      netlist.writesTo(net).find(({ statement, element }) => (statement ?? element.driver)?.at === at)?.element ??
      elements[0];
    const [assignments, isAssigned] = [step.assignments, step.assignments.length > 0];
    const writer = isAssigned ? writerOf(assignments[0]) : elements.find(({ kind }) => kind === "clocked");
    const explains = isAssigned || question.isAboutEdge === true;
    const unit = writer ? unitOf(writer) : "";
    const conditions = explains ? step.conditions : [];
    const armOf = (at: Extent): Extent | undefined =>
      step.operands.find((one) => !one.decides && isWithin(one.at, at))?.at;
    const declaration: Line = {
      role: "declaration",
      at: extentOf(net.declaration),
      unit: unitPathOf(instanceOf(net.place)),
    };
    const lines = [
      ...assignments.map((at): Line => ({ role: "assignment", at, arm: armOf(at), unit: unitOf(writerOf(at)) })),
      ...conditions.map((one): Line => ({ ...one, role: "condition", unit })),
      ...(isAssigned ? [] : [declaration]),
      ...this.connectionsOf(question),
    ].filter(({ at }) => spanOf(at).file !== GENERATED_PATH);
    const isOwn = lines.some(({ role }) => role === "assignment");
    const idle = question.isAboutEdge ? "unwritten" : net.netType ? "undriven" : "start";
    return {
      ...common,
      source: { ...question, moment },
      cycle: this.past.cycleOf(moment - Number(writer?.kind === "clocked" && explains)),
      lines,
      operands: explains ? this.merged(step.operands).map((one) => this.asWritten(one, question)) : [],
      origin: isOwn ? undefined : isAssigned ? "bench" : idle,
    };
  }

  /** What the edge before this moment has printed. Its question is the first value of that. */
  printing(moment: number): Link | undefined {
    for (const element of this.rig.netlist.elements) {
      if (element.kind !== "clocked" || !element.wait) continue;
      const step = this.explainer.explainPrinting(element, moment);
      const [operands, lines] = [this.merged(step.operands), [] as Line[]];
      const printed = operands.filter(({ decides }) => !decides);
      forEachStatement(element.wait, ({ kind, at }) => {
        const isOwn = spanOf(at).file !== GENERATED_PATH;
        if (kind === "system" && isOwn && printed.some((one) => isWithin(one.at, at)))
          lines.push({ role: "assignment", at, unit: unitOf(element) });
      });
      const [question] = printed;
      if (lines.length > 0)
        return {
          question,
          source: question,
          value: question.value,
          cycle: this.past.cycleOf(moment - 1),
          lines,
          operands,
          elements: [],
          origin: "printed",
        };
    }
    return undefined;
  }

  /** Those of a link's operands that only these of its bits came from. */
  operandsFor({ question, source }: Link, mask: bigint): Operand[] {
    const moved = ((mask & question.mask) / lowestBitOf(question.mask)) * lowestBitOf(source.mask);
    return this.merged(this.explainer.explain({ ...source, mask: moved }).operands);
  }

  private lastWriteOf(fact: Fact, value: Logic): [Step, moment: number] {
    const { past } = this;
    let [{ moment }, left] = [fact, SEARCHED_FOR_WRITES];
    for (;;) {
      const step = this.explainer.explain({ ...fact, moment });
      if (step.assignments.length > 0 || !step.kept) return [step, moment];
      if (bitsOf(past.read(moment - 1, fact.signal, fact.entry), fact.mask) !== bitsOf(value, fact.mask))
        return [step, moment];
      moment--;
      // From a moment that is shown, as those are what the search compares.
      if (--left <= 0 && moment > past.momentOf(1) && moment === past.momentOf(past.cycleOf(moment)))
        [moment, left] = [past.lastChangeOf({ ...fact, moment }), SEARCHED_FOR_WRITES];
    }
  }

  /** Each signal once. The clock and the reset say nothing, and nor does a port of a vendor's memory that is left open. */
  private merged(operands: readonly Operand[]): Operand[] {
    const all: Operand[] = [];
    for (const operand of operands) {
      const { signal, entry, moment, mask, decides, value } = operand;
      if (
        this.rig.isClock(signal) ||
        this.rig.isReset(signal) ||
        (decides && !isStudents(signal) && isIdentical(value, allZ(value.width)))
      )
        continue;
      const at = all.findIndex((one) => one.signal === signal && one.entry === entry && one.moment === moment);
      if (at < 0) all.push(operand);
      else all[at] = { ...all[at], mask: all[at].mask | mask, decides: all[at].decides && decides };
    }
    return all.sort((a, b) => Number(a.decides) - Number(b.decides));
  }

  /** Of `a | b`, only some bits of each decide the result. But the user has asked about a word, and expects words. */
  private asWritten(operand: Operand, question: Fact): Operand {
    const { signal, mask, at } = operand;
    const isWord = question.mask / lowestBitOf(question.mask) === onesOf(signal.type.width);
    if (isWord && !this.selected.has(at)) return { ...operand, mask: onesOf(signal.type.width) };
    return { ...operand, mask: onesOf(mask.toString(2).length) & -lowestBitOf(mask) };
  }

  private connectionsOf({ signal, moment }: Fact): Line[] {
    const [chain, lines] = [new Set([signal]), [] as Line[]];
    for (const link of chain)
      for (const [driver, from] of this.joints.get(link) ?? []) {
        lines.push({ role: "connection", cycle: this.past.cycleOf(moment), at: driver.at, unit: unitOf({ driver }) });
        chain.add(from);
      }
    return lines;
  }
}
