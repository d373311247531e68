/** A P3 CPU as a Logisim project, written as a list of components whose ports are joined by tunnels. */

export type Fault = "ori" | "sw" | "oscillation" | "no reset";

export interface Style {
  /** As the course asks from 2024: large memories, a byte address, and labels. The clock is a pin. */
  readonly isLarge?: boolean;
  readonly fault?: Fault;
}

type Wire = { readonly name: string; readonly width: number };
type Port = readonly [dx: number, dy: number, wire: Wire];
type Settings = Record<string, string | number | boolean>;

const LIBRARIES = ["Wiring", "Gates", "Plexers", "Arithmetic", "Memory"];
const [WIRING, GATES, PLEXERS, ARITHMETIC, MEMORY] = LIBRARIES.keys();

class Circuit {
  private readonly lines: string[] = [];
  private count = 0;

  wire(width: number): Wire {
    return { name: `w${this.count++}`, width };
  }

  /** Each is below the one before it. */
  add(lib: number | undefined, name: string, settings: Settings, ports: readonly Port[]): void {
    const y = 400 * ++this.count;
    const place = (library: number | undefined, kind: string, at: string, values: Settings): void => {
      const inside = Object.entries(values).map(([key, value]) => `<a name="${key}" val="${value}"/>`);
      const from = library === undefined ? "" : `lib="${library}" `;
      this.lines.push(`<comp ${from}loc="(${at})" name="${kind}">${inside.join("")}</comp>`);
    };
    place(lib, name, `200,${y}`, settings);
    for (const [dx, dy, { name: label, width }] of ports)
      place(WIRING, "Tunnel", `${200 + dx},${y + dy}`, { label, width });
  }

  /** Gives the output, which is at the component's own place. */
  make(lib: number | undefined, name: string, settings: Settings, width: number, ...ports: Port[]): Wire {
    const output = this.wire(width);
    this.add(lib, name, settings, [[0, 0, output], ...ports]);
    return output;
  }

  constant(width: number, value: number): Wire {
    return this.make(WIRING, "Constant", { width, value: `0x${value.toString(16)}` }, width);
  }

  bits(from: Wire, low: number, width: number): Wire {
    const output = this.wire(width);
    const ends = Array.from({ length: from.width }, (_, bit) => [
      `bit${bit}`,
      bit >= low && bit < low + width ? 0 : "none",
    ]);
    this.add(WIRING, "Splitter", { fanout: 1, incoming: from.width, ...Object.fromEntries(ends) }, [
      [0, 0, from],
      [20, -10, output],
    ]);
    return output;
  }

  extend(from: Wire, type: "zero" | "sign"): Wire {
    return this.make(WIRING, "Bit Extender", { in_width: from.width, out_width: 32, type }, 32, [-40, 0, from]);
  }

  calculate(name: "Adder" | "Subtractor" | "Shifter" | "Comparator", a: Wire, b: Wire): Wire {
    return this.make(
      ARITHMETIC,
      name,
      { width: a.width },
      name === "Comparator" ? 1 : a.width,
      [-40, -10, a],
      [-40, 10, b],
    );
  }

  equals(a: Wire, value: number): Wire {
    return this.calculate("Comparator", a, this.constant(a.width, value));
  }

  gate(name: "AND" | "OR", ...inputs: Wire[]): Wire {
    return inputs.reduce((a, b) =>
      this.make(GATES, `${name} Gate`, { width: a.width, size: 30, inputs: 2 }, a.width, [-30, -10, a], [-30, 10, b]),
    );
  }

  choose(select: Wire, ...inputs: Wire[]): Wire {
    const ports: Port[] =
      inputs.length === 2
        ? [
            [-30, -10, inputs[0]],
            [-30, 10, inputs[1]],
            [-20, 20, select],
          ]
        : [
            ...inputs.map((input, at): Port => [-40, 10 * at - 5 * inputs.length, input]),
            [-20, 5 * inputs.length, select],
          ];
    const { width } = inputs[0];
    return this.make(PLEXERS, "Multiplexer", { width, select: select.width, enable: false }, width, ...ports);
  }

  pin(wire: Wire, output: boolean, label = ""): Wire {
    this.add(WIRING, "Pin", { width: wire.width, output, label, facing: output ? "west" : "east" }, [[0, 0, wire]]);
    return wire;
  }

  text(name: string): string {
    return `<circuit name="${name}">\n${this.lines.join("\n")}\n</circuit>`;
  }
}

function instructionMemory(bits: number): Circuit {
  const c = new Circuit();
  const address = c.pin(c.wire(bits), false);
  c.pin(c.make(MEMORY, "ROM", { addrWidth: bits, dataWidth: 32 }, 32, [-140, 0, address]), true);
  return c;
}

function datapath(bits: number, { isLarge, fault }: Style): Circuit {
  const c = new Circuit();
  const reset = c.pin(c.wire(1), false, "Reset");
  const clock = isLarge ? c.pin(c.wire(1), false, "CLK") : c.make(WIRING, "Clock", { highDuration: 3 }, 1);
  const register = (output: Wire, input: Wire, clear: Wire, enable: Wire): void =>
    c.add(MEMORY, "Register", { width: 32 }, [
      [0, 0, output],
      [-30, 0, input],
      [-20, 20, clock],
      [-10, 20, clear],
      [-30, 10, enable],
    ]);

  const pc = c.wire(32);
  const word = c.make(undefined, "指令 &amp; ROM", {}, 32, [-30, 0, c.bits(pc, 0, bits)]);
  const [op, rs, rt, rd] = [c.bits(word, 26, 6), c.bits(word, 21, 5), c.bits(word, 16, 5), c.bits(word, 11, 5)];
  const [isR, ori, lui, lw, sw, beq] = [0, 0x0d, 0x0f, 0x23, 0x2b, 0x04].map((code) => c.equals(op, code));
  const [addu, subu] = [0x21, 0x23].map((code) => c.gate("AND", isR, c.equals(c.bits(word, 0, 6), code)));
  const [signed, unsigned] = (["sign", "zero"] as const).map((type) => c.extend(c.bits(word, 0, 16), type));

  const registers = [c.constant(32, 0), ...Array.from({ length: 31 }, () => c.wire(32))];
  const [a, b] = [c.choose(rs, ...registers), c.choose(rt, ...registers)];
  const sum = c.calculate("Adder", a, c.choose(isR, signed, b));
  const [index, stored] = [c.bits(sum, 2, bits), fault === "sw" ? a : b];
  const ram = { addrWidth: bits, dataWidth: 32, bus: "separate" };
  const loaded = c.make(
    MEMORY,
    "RAM",
    ram,
    32,
    [-140, 0, index],
    [-140, 20, stored],
    [-110, 40, sw],
    [-70, 40, clock],
    [-30, 40, reset],
  );
  const result = [
    [subu, c.calculate("Subtractor", a, b)],
    [ori, c.gate("OR", a, fault === "ori" ? signed : unsigned)],
    [lui, c.calculate("Shifter", unsigned, c.constant(5, 16))],
    [lw, loaded],
  ].reduce((otherwise, [when, value]) => c.choose(when, otherwise, value), sum);
  const [writes, destination] = [c.gate("OR", addu, subu, ori, lui, lw), c.choose(isR, rt, rd)];
  for (let number = 1; number < 32; number++)
    register(registers[number], result, reset, c.gate("AND", writes, c.equals(destination, number)));

  const next = c.calculate("Adder", pc, c.constant(32, 1));
  const isTaken = c.gate("AND", beq, c.calculate("Comparator", a, b));
  const target = c.choose(isTaken, next, c.calculate("Adder", next, signed));
  register(pc, target, fault === "no reset" ? c.constant(1, 0) : reset, c.constant(1, 1));

  if (fault === "oscillation") {
    const loop = c.wire(1);
    c.add(GATES, "NAND Gate", { size: 30, inputs: 2 }, [
      [0, 0, loop],
      [-40, -10, loop],
      [-40, 10, ori],
    ]);
  }
  const outputs = Object.entries({
    Instr: word,
    RegWrite: writes,
    RegAddr: destination,
    RegData: result,
    MemWrite: sw,
    MemAddr: isLarge ? sum : index,
    MemData: stored,
  });
  for (const [label, wire] of isLarge ? outputs.toReversed() : outputs) c.pin(wire, true, isLarge ? label : "");
  return c;
}

/** Its `<main>` names the wrong circuit, as students' often do. */
export function logisimCpu(style: Style = {}): string {
  const bits = style.isLarge ? 12 : 5;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>\n<project source="2.7.1" version="1.0">',
    ...LIBRARIES.map((name, number) => `<lib desc="#${name}" name="${number}"/>`),
    '<main name="指令 &amp; ROM"/>',
    instructionMemory(bits).text("指令 &amp; ROM"),
    datapath(bits, style).text("cpu"),
    "</project>\n",
  ].join("\n");
}
