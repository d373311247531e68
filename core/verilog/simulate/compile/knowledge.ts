/**
 * Which values can hold no x or z. Once a CPU is out of its reset that is nearly all of them, and the code for such a value
 * is a third as long. So a node first tests its inputs, and has a second version for when they are all known.
 */
import type { Expression } from "../../elaborate/design";
import { operandsOf } from "../../elaborate/walk";
import type { Layout, Slot } from "../layout";

export class Knowledge {
  readonly slots = new Set<Slot>();
  private readonly answers = new Map<Expression, boolean>();

  constructor(private readonly layout: Layout) {}

  isKnown(node: Expression): boolean {
    if (node.kind === "constant" || node.kind === "read") return this.workOut(node);
    const answer = this.answers.get(node) ?? this.workOut(node);
    this.answers.set(node, answer);
    return answer;
  }

  private workOut(node: Expression): boolean {
    switch (node.kind) {
      case "constant":
        return node.value.bval === 0n;
      case "read":
        return node.signal.type.isTwoState || this.slots.has(this.layout.slotOf(node.signal));
      case "select": {
        const { index, bias } = node.offset;
        return !index && bias >= 0 && bias + node.width <= node.operand.width && this.isKnown(node.operand);
      }
      case "call":
      case "system":
        return false;
      default:
        if (node.kind === "binary" && ["/", "%", "**"].includes(node.operator)) return false;
        return operandsOf(node).every((operand) => this.isKnown(operand));
    }
  }
}
