/** Which nets are the two sides of a multiplexer. They mostly hold the same value, so one is easily written for the other. */
import type { Expression, Signal } from "../elaborate/design";
import { wholeSignalOf, type Netlist } from "../elaborate/netlist";

function armsOf(node: Expression): Signal[] {
  if (node.kind === "conditional") return [...armsOf(node.then), ...armsOf(node.otherwise)];
  const signal = wholeSignalOf(node);
  return signal ? [signal] : [];
}

export class Multiplexers {
  private readonly known = new Map<Signal, ReadonlySet<Signal>>();

  constructor(private readonly netlist: Netlist) {}

  /** Whether logic without a clock can hand the value of `input` to `output` unchanged. */
  passes(input: Signal, output: Signal): boolean {
    return this.inputsOf(this.netlist.netOf(output)).has(this.netlist.netOf(input));
  }

  private inputsOf(net: Signal): ReadonlySet<Signal> {
    const known = this.known.get(net);
    if (known) return known;
    const inputs = new Set(this.choicesOf(net));
    // A lone input is a plain copy, as of a module's variable to its port.
    for (const input of inputs) {
      const further = this.choicesOf(input);
      if (inputs.size === 1 || further.length === 1) for (const one of further) inputs.add(one);
    }
    this.known.set(net, inputs);
    return inputs;
  }

  private choicesOf(net: Signal): Signal[] {
    return this.netlist.writesTo(net).flatMap(({ element, statement }) => {
      const value = element.kind === "level" && statement?.kind === "assign" ? statement.value : element.driver?.value;
      return value ? armsOf(value).map((signal) => this.netlist.netOf(signal)) : [];
    });
  }
}
