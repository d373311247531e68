/** All that the code of a node depends on, as numbers. Nodes of two designs that have one shape can run the same function. */
import type { Expression, Position, Signal, Statement, Target } from "../../elaborate/design";
import type { Layout, Slot } from "../layout";
import type { Node } from "../nodes";
import type { Schedule } from "../schedule";
import { wordsOf } from "../words";

export type Shape = readonly number[];

/** A number for each kind, operator and style of `case` that has been met. */
const CODES = new Map<string, number>();

export class Shapes {
  private numbers: number[] = [];
  private isSelfContained = true;

  constructor(
    private readonly layout: Layout,
    private readonly schedule: Schedule,
  ) {}

  /** Undefined if its code would refer to more than slots: to a routine, a system task, a delay or the place of a loop. */
  of(node: Node): Shape | undefined {
    this.numbers = [];
    this.isSelfContained = true;
    this.addNode(node);
    for (const follower of node.followers ?? []) this.addNode(follower);
    return this.isSelfContained ? this.numbers : undefined;
  }

  private addNode({ element, reads, writes }: Node): void {
    this.addWord(element?.kind ?? "");
    this.numbers.push(reads.length, writes.length);
    for (const slot of reads) this.addSlot(slot);
    for (const slot of writes) this.addSlot(slot);
    if (element?.wait) this.addStatement(element.wait.body);
    else if (element?.driver && !element.driver.delay) this.addAssignment(element.driver.target, element.driver.value);
    else this.isSelfContained = false;
  }

  private addWord(word: string): void {
    let code = CODES.get(word);
    if (code === undefined) CODES.set(word, (code = CODES.size));
    this.numbers.push(code);
  }

  private addSlot({ id, start, width, length, holder, isTwoState, whole }: Slot): void {
    const listeners = this.schedule.listeners.at(id);
    const wakes = !listeners ? 0 : listeners.posedge.length + listeners.negedge.length > 0 ? 2 : 1;
    this.numbers.push(id, start, width, length, holder, whole?.id ?? -1, 2 * wakes + Number(isTwoState));
  }

  private addEntry(signal: Signal, entry: readonly Position[]): void {
    this.addSlot(this.layout.slotOf(signal));
    this.numbers.push(signal.type.width, Number(signal.type.isTwoState), signal.dimensions.length, entry.length);
    for (const { left, right } of signal.dimensions) this.numbers.push(left, right);
    for (const position of entry) this.addPosition(position);
  }

  private addPosition({ index, scale, bias }: Position): void {
    this.numbers.push(scale, bias, index ? 1 : 0);
    if (index) this.addExpression(index);
  }

  private addAssignment(target: Target, value: Expression): void {
    this.numbers.push(target.length);
    for (const { signal, entry, slices, width } of target) {
      this.addEntry(signal, entry);
      this.numbers.push(width, slices.length);
      for (const slice of slices) {
        this.numbers.push(slice.width);
        this.addPosition(slice.offset);
      }
    }
    this.addExpression(value);
  }

  private addExpressions(nodes: readonly Expression[]): void {
    this.numbers.push(nodes.length);
    for (const node of nodes) this.addExpression(node);
  }

  private addExpression(node: Expression): void {
    this.addWord(node.kind);
    this.numbers.push(node.width, Number(node.isSigned));
    switch (node.kind) {
      case "constant":
        if (node.value.width <= 32) this.numbers.push(Number(node.value.aval) | 0, Number(node.value.bval) | 0);
        else for (const word of wordsOf(node.value)) this.numbers.push(word);
        return;
      case "read":
        return this.addEntry(node.signal, node.entry);
      case "select":
        this.addPosition(node.offset);
        return this.addExpression(node.operand);
      case "resize":
        this.numbers.push(node.toTwoState ? 1 : 0);
        return this.addExpression(node.operand);
      case "unary":
        this.addWord(node.operator);
        return this.addExpression(node.operand);
      case "binary":
        this.addWord(node.operator);
        this.addExpression(node.left);
        return this.addExpression(node.right);
      case "conditional":
        this.addExpression(node.condition);
        this.addExpression(node.then);
        return this.addExpression(node.otherwise);
      case "concatenation":
        this.numbers.push(node.count);
        return this.addExpressions(node.parts);
      default:
        this.isSelfContained = false;
    }
  }

  private addStatement(statement: Statement | undefined): void {
    this.addWord(statement?.kind ?? "");
    switch (statement?.kind) {
      case undefined:
        return;
      case "block":
        this.numbers.push(statement.statements.length);
        for (const inner of statement.statements) this.addStatement(inner);
        return;
      case "assign":
        if (statement.delay) this.isSelfContained = false;
        this.numbers.push(Number(statement.isBlocking));
        return this.addAssignment(statement.target, statement.value);
      case "if":
        this.addExpression(statement.condition);
        this.addStatement(statement.then);
        return this.addStatement(statement.otherwise);
      case "case":
        this.addWord(statement.style);
        this.addExpression(statement.subject);
        this.numbers.push(statement.arms.length);
        for (const { labels, body } of statement.arms) {
          this.addExpressions(labels);
          this.addStatement(body);
        }
        return this.addStatement(statement.otherwise);
      default:
        this.isSelfContained = false;
    }
  }
}
