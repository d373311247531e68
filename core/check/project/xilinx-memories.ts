/** Verilog that does what Xilinx's memory generators make, as far as a CPU can tell. */
import type { MemorySettings } from "./memory-settings";

export interface MemoryShape {
  readonly name: string;
  readonly settings?: MemorySettings;
  /** The ports that are used, each with the width of its wire. In their order, where that is known. */
  readonly ports: ReadonlyMap<string, number>;
}

export interface MemoryModule {
  readonly verilog: string;
  readonly words: number;
  /** The cycles that a read takes. */
  readonly latency: number;
}

/** The Loongson kit's memories. */
const KIT_WORDS = 256;
const MAX_WORDS = 1 << 16;
const MAX_WIDTH = 1024;
const STATUS_OUTPUT = /_busy$|biterr$|^rdaddrecc$/;

const isOn = ({ settings }: MemoryShape, name: string): boolean =>
  ["true", "1", "registered"].includes(settings?.values.get(name) ?? "");

function sizeOf(
  { settings, ports }: MemoryShape,
  depth: string,
  width: string,
  data: RegExp,
): { words: number; bits: number; width: number } {
  const count = (name: string): number => Math.max(0, Math.floor(Number(settings?.values.get(name)))) || 0;
  const words = Math.min(count(depth) || KIT_WORDS, MAX_WORDS);
  const wired = Math.max(0, ...[...ports].flatMap(([name, bits]) => (data.test(name) ? bits : [])));
  return {
    words,
    bits: Math.max(1, Math.ceil(Math.log2(words))),
    width: Math.min(count(width) || wired || 32, MAX_WIDTH),
  };
}

export function storageOf(words: number, width: number): string {
  return `  reg [${width - 1}:0] words[0:${words - 1}];
  integer i;
  initial for (i = 0; i < ${words}; i = i + 1) words[i] = 0;`;
}

/** What is not a port is a wire that nothing drives. It reads as z, which enables a port and writes nothing. */
function moduleOf(
  { name, ports }: MemoryShape,
  inputs: Record<string, number>,
  outputs: Record<string, number>,
  body: string,
): string {
  const status = [...ports.keys()].filter((port) => STATUS_OUTPUT.test(port));
  const widths = new Map([...ports, ...Object.entries(inputs), ...Object.entries(outputs)]);
  const declarations = Array.from(widths, ([port, width]) => {
    const kind = !ports.has(port) ? "wire" : Object.hasOwn(outputs, port) || status.includes(port) ? "output" : "input";
    return `  ${kind} [${Math.max(1, width) - 1}:0] ${port};\n`;
  });
  const idle = status.map((port) => `  assign ${port} = 0;\n`);
  return `module ${name} (${[...ports.keys()].join(", ")});\n${declarations.join("")}${idle.join("")}${body}\nendmodule`;
}

/** The ports of a Block Memory Generator in their order, for an instance that is connected by position. */
export function blockPortsOf({ values }: MemorySettings): string[] {
  const type = values.get("memory_type") ?? "";
  const portsOf = (p: string, writes: boolean, reads: boolean): (string | false)[] => [
    `clk${p}`,
    values.get(`use_rst${p}_pin`) === "true" && `rst${p}`,
    values.get(`enable_${p}`)?.startsWith("Use") === true && `en${p}`,
    values.get(`use_regce${p}_pin`) === "true" && `regce${p}`,
    ...[writes && `we${p}`, `addr${p}`, writes && `din${p}`, reads && `dout${p}`],
  ];
  const [isRam, isSimple] = [type.endsWith("RAM"), type.startsWith("Simple")];
  const second = type.includes("Dual") ? portsOf("b", isRam && !isSimple, true) : [];
  return [...portsOf("a", isRam, !isSimple), ...second].filter((port) => port !== false);
}

export function blockMemory(shape: MemoryShape, withoutOutputRegisters: boolean): MemoryModule {
  const { words, bits, width } = sizeOf(shape, "write_depth_a", "write_width_a", /^d(?:in|out)[ab]$/);
  const hasByteAddress = isOn(shape, "enable_32bit_address");
  const isSet = shape.settings?.values.has("use_byte_write_enable");
  const hasLanes = isSet
    ? isOn(shape, "use_byte_write_enable")
    : Math.max(shape.ports.get("wea") ?? 0, shape.ports.get("web") ?? 0) > 1;
  const enables = hasLanes && width % 8 === 0 ? width / 8 : 1;
  const registersOf = (p: string): number =>
    ["primitives", "core"].filter(
      (stage) => !withoutOutputRegisters && isOn(shape, `register_port${p}_output_of_memory_${stage}`),
    ).length;
  const portOf = (p: string): string => {
    const low = hasByteAddress ? Math.max(0, Math.ceil(Math.log2(width / 8))) : 0;
    const word = `words[addr${p}[${bits + low - 1}:${low}]]`;
    const mode = shape.settings?.values.get(`operating_mode_${p}`);
    const lanes = Array.from(
      { length: enables },
      (_, lane) => `{${width / enables}{we${p}[${enables - 1 - lane}] === 1}}`,
    );
    const merged = `din${p} & lanes${p} | ${word} & ~lanes${p}`;
    return `
  reg [${width - 1}:0] read${p} = 0, late${p} = 0, later${p} = 0;
  wire [${width - 1}:0] lanes${p} = {${lanes.join(", ")}};
  assign dout${p} = ${["read", "late", "later"][registersOf(p)]}${p};
  always @(posedge clk${p})
    if (en${p} !== 0) begin
      if (lanes${p} == 0) read${p} <= ${word};
      else begin
        ${word} <= ${merged};
        read${p} <= ${mode === "NO_CHANGE" ? `read${p}` : mode === "READ_FIRST" ? word : merged};
      end
      late${p} <= read${p};
      later${p} <= late${p};
    end`;
  };
  const inputsOf = (p: string): Record<string, number> => ({
    [`clk${p}`]: 1,
    [`en${p}`]: 1,
    [`we${p}`]: enables,
    [`addr${p}`]: hasByteAddress ? 32 : bits,
    [`din${p}`]: width,
  });
  const hasPortB = shape.ports.has("addrb") || shape.ports.has("doutb");
  const body = storageOf(words, width) + portOf("a") + (hasPortB ? portOf("b") : "");
  const latency = 1 + registersOf(shape.ports.has("douta") ? "a" : "b");
  return {
    verilog: moduleOf(shape, { ...inputsOf("a"), ...inputsOf("b") }, { douta: width, doutb: width }, body),
    words,
    latency,
  };
}

/** The Distributed Memory Generator. `spo` and `dpo` are read without a clock, and `qspo` and `qdpo` with one. */
export function distributedMemory(shape: MemoryShape): MemoryModule {
  const { words, bits, width } = sizeOf(shape, "depth", "data_width", /^(?:d|q?[sd]po)$/);
  const inputs = isOn(shape, "input_options")
    ? `reg [${bits + width}:0] inputs = 0;\n  always @(posedge clk) inputs <= {we, a, d};`
    : `wire [${bits + width}:0] inputs = {we, a, d};`;
  const body = `${storageOf(words, width)}
  ${inputs}
  wire [${bits - 1}:0] address = inputs[${bits + width - 1}:${width}];
  reg [${width - 1}:0] held_spo = 0, held_dpo = 0;
  assign {spo, dpo, qspo, qdpo} = {words[address], words[dpra], held_spo, held_dpo};
  always @(posedge clk) begin
    if (inputs[${bits + width}] === 1) words[address] <= inputs[${width - 1}:0];
    if (qspo_ce !== 0) held_spo <= spo;
  end
  always @(posedge ${shape.ports.has("qdpo_clk") ? "qdpo_clk" : "clk"}) if (qdpo_ce !== 0) held_dpo <= dpo;`;
  const ports = { clk: 1, we: 1, a: bits, dpra: bits, d: width, qspo_ce: 1, qdpo_ce: 1 };
  return {
    verilog: moduleOf(shape, ports, { spo: width, dpo: width, qspo: width, qdpo: width }, body),
    words,
    latency: 0,
  };
}
