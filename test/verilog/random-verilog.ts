/** Seeded random designs that print all that they compute. They have no race, so every right simulator prints the same. */
import { Random } from "../../core/testgen/random";

interface Variable {
  readonly name: string;
  readonly width: number;
  readonly declared: string;
}

const WIDTHS = [1, 1, 2, 5, 8, 16, 31, 32, 32, 33, 64, 70];
const UNARY = ["-", "~", "!", "&", "|", "^", "~&", "~|", "~^"];
const BINARY = [
  "+",
  "-",
  "*",
  "/",
  "%",
  "&",
  "|",
  "^",
  "~^",
  "&&",
  "||",
  "==",
  "!=",
  "===",
  "!==",
  "<",
  "<=",
  ">",
  ">=",
];
const SHIFTS = ["<<", ">>", ">>>", "<<<"];

class Writer {
  readonly random: Random;
  private names = 0;

  constructor(seed: number) {
    this.random = Random.named(seed, "verilog");
  }

  variable(): Variable {
    const [name, width] = [`v${this.names++}`, this.random.pick(WIDTHS)];
    return { name, width, declared: `${this.random.chance(0.4) ? "signed " : ""}[${width - 1}:0] ${name}` };
  }

  number(width: number, unknowns = "xz"): string {
    const { random } = this;
    const digits = random.pick(["01", "01", "01", "0001", "1110", "0", "1", `010101${unknowns}`]);
    return `${width}'${random.chance(0.3) ? "s" : ""}b${Array.from({ length: width }, () => random.pick([...digits])).join("")}`;
  }

  /**
   * A few bits of a variable, which may lie outside the range that they index. Without the braces, Icarus Verilog 11 takes
   * all the bits of a signed variable as signed, though a part-select never is (IEEE 1364-2005, 5.5.1).
   */
  index(variables: readonly Variable[]): string {
    const { name, width } = this.random.pick(variables);
    return `{1'b0, ${name}[${Math.min(width - 1, this.random.below(6))}:0]}`;
  }

  part(variable: Variable, variables: readonly Variable[]): string {
    const { random } = this;
    const { name, width } = variable;
    const low = random.below(width);
    const [index, count] = [this.index(variables), 1 + random.below(width - low)];
    return random.pick([
      name,
      name,
      name,
      `${name}[${low + count - 1}:${low}]`,
      `${name}[${index}]`,
      `${name}[${index} +: ${count}]`,
    ]);
  }

  expression(variables: readonly Variable[], depth: number): string {
    const { random } = this;
    const inner = (): string => this.expression(variables, depth - 1 - random.below(2));
    if (depth <= 0)
      return random.chance(0.2) ? this.number(random.pick(WIDTHS), "x") : this.part(random.pick(variables), variables);
    return random.pick([
      () => `(${random.pick(UNARY)}${inner()})`,
      ...Array(5).fill(() => `(${inner()} ${random.pick(BINARY)} ${inner()})`),
      () => `(${inner()} ${random.pick(SHIFTS)} ${this.index(variables)})`,
      () => `(${inner()} ? ${inner()} : ${inner()})`,
      () => `{${inner()}, ${inner()}}`,
      () => `{${1 + random.below(3)}{${inner()}}}`,
      () => `${random.pick(["$signed", "$unsigned"])}(${inner()})`,
    ])();
  }

  statement(targets: readonly Variable[], variables: readonly Variable[], operator: string, depth: number): string {
    const { random } = this;
    const inner = (): string => this.statement(targets, variables, operator, depth - 1);
    if (depth === 0)
      return `${this.part(random.pick(targets), variables)} ${operator} ${this.expression(variables, 2)};`;
    const arms = (): string => [0, 1, 2].map(() => `${this.number(2)}: ${inner()}`).join(" ");
    return random.pick([
      () => `begin ${inner()} ${inner()} end`,
      () => `if (${this.expression(variables, 1)}) begin ${inner()} end else ${inner()}`,
      () =>
        `${random.pick(["case", "casez", "casex"])} (${this.index(variables)}) ${arms()} default: ${inner()} endcase`,
    ])();
  }
}

const several = <Item>(count: number, make: () => Item): Item[] => Array.from({ length: count }, make);

/** Each line shows one expression three times: from a wire, from a statement, and as a parameter. */
export function randomExpressions(seed: number, count: number): string {
  const writer = new Writer(seed);
  const inputs = several(8, () => writer.variable());
  const values = inputs.map(({ width }) => writer.number(width, "x"));
  const lines = several(count, () => {
    const [{ name, declared }, expression] = [writer.variable(), writer.expression(inputs, 1 + writer.random.below(3))];
    return {
      items: `wire ${declared} = ${expression}; reg ${declared}_r; localparam ${declared}_p = ${expression.replace(/\bv\d+/g, "$&_k")};`,
      shown: `${name}_r = ${expression}; $display("${name} %b %b %b", ${name}, ${name}_r, ${name}_p);`,
    };
  });
  return `module m;
${inputs.map(({ declared }, at) => `reg ${declared}; localparam ${declared}_k = ${values[at]};`).join("\n")}
${lines.map(({ items }) => items).join("\n")}
initial begin #1 ${inputs.map(({ name }, at) => `${name} = ${values[at]};`).join(" ")} #1
${lines.map(({ shown }) => shown).join("\n")}
end
endmodule
`;
}

/** Registers, a memory, wires and combinational blocks, over some cycles. */
export function randomCircuit(seed: number): string {
  const writer = new Writer(seed);
  const [inputs, registers] = [several(3, () => writer.variable()), several(4, () => writer.variable())];
  const known = [...inputs, ...registers];
  const logic = several(8, () => {
    const own = writer.variable();
    const text = writer.random.pick([
      () => `wire ${own.declared} = ${writer.expression(known, 2)};`,
      () => `wire ${own.declared} = memory[${writer.index(known)}];`,
      () =>
        `reg ${own.declared}; always @* begin ${own.name} = ${inputs[0].name}; ${writer.statement([own], known, "=", 1)} end`,
    ])();
    known.push(own);
    return text;
  });
  const clear = [
    ...registers.map(({ name }) => `${name} <= 0;`),
    "for (i = 0; i < 12; i = i + 1) memory[i] <= i;",
  ].join(" ");
  const show = `$display("${known.map(() => "%b").join(" ")}", ${known.map(({ name }) => name).join(", ")});`;
  const cycles = several(12, () => {
    const drive = inputs.map(({ name, width }) => `${name} = ${writer.number(width, "x")};`).join(" ");
    return `#1 ${drive} #1 clock = 1; #1 ${show} clock = 0; reset = ${Number(writer.random.chance(0.3))};`;
  });
  return `module m;
reg clock = 0, reset = 1; reg [39:0] memory[0:11]; integer i;
${[...inputs, ...registers].map(({ declared }) => `reg ${declared};`).join("\n")}
${logic.join("\n")}
always @(posedge clock) if (reset) begin ${clear} end else begin
memory[${writer.index(known)}] <= ${writer.expression(known, 1)};
${several(3, () => writer.statement(registers, known, "<=", 2)).join("\n")}
end
initial begin
${cycles.join("\n")}
end
endmodule
`;
}
