/** Modules that take the place of Xilinx memories, whose Verilog is not in a project, and of a ROM that cannot be loaded. */
import { t } from "../../base/l10n";
import { GENERATED_MARK } from "./bench";
import { MEMORY_NAME, type Hierarchy } from "./project";
import { declarationsIn, type Module } from "./source";

export interface StandIn {
  readonly name: string;
  readonly verilog: string;
  readonly note: string;
  /** The same memory without the output register that its settings ask for. */
  readonly prompt?: StandIn;
}

/** Vivado's record of a memory's settings, as XML or JSON. */
export interface IpFile {
  readonly path: string;
  readonly text: string;
}

/** The Loongson kit's memories. */
const KIT_WORDS = 256;

function settingOf(ip: IpFile | undefined, name: string): string | undefined {
  const pattern = new RegExp(
    String.raw`"PARAM_VALUE\.${name}">([^<]*)<|"${name}"\s*:\s*\[\s*\{\s*"value"\s*:\s*"([^"]*)"`,
    "i",
  );
  return pattern
    .exec(ip?.text ?? "")
    ?.slice(1)
    .find(Boolean);
}

function depthOf(ip: IpFile | undefined, setting: string): { words: number; bits: number } {
  const words = Math.min(Number(settingOf(ip, setting)) || KIT_WORDS, 1 << 16);
  return { words, bits: Math.max(1, Math.ceil(Math.log2(words))) };
}

const storage = (words: number): string => `  reg [31:0] words[0:${words - 1}];
  integer i;
  initial for (i = 0; i < ${words}; i = i + 1) words[i] = 0;`;

/** The Block Memory Generator. A port that is not connected reads as z, which enables it and writes nothing. */
function blockMemory(name: string, ip: IpFile | undefined, isPrompt = false): StandIn {
  const { words, bits } = depthOf(ip, "Write_Depth_A");
  const isOn = (setting: string): boolean => settingOf(ip, setting) === "true";
  const hasByteAddress = isOn("Enable_32bit_Address");
  const enables = ip && !isOn("Use_Byte_Write_Enable") ? 1 : 4;
  const registersOf = (port: string): number =>
    ["Primitives", "Core"].filter((stage) => !isPrompt && isOn(`Register_Port${port}_Output_of_Memory_${stage}`))
      .length;
  const portOf = (p: string): string => {
    const word = `words[addr${p}[${hasByteAddress ? `${bits + 1}:2` : `${bits - 1}:0`}]]`;
    const mode = settingOf(ip, `Operating_Mode_${p}`);
    const lanes = [3, 2, 1, 0].map((lane) => `{8{we${p}[${lane % enables}] === 1}}`).join(", ");
    return `
  reg [31:0] read${p} = 0, late${p} = 0, later${p} = 0;
  wire [31:0] lanes${p} = {${lanes}};
  assign dout${p} = ${["read", "late", "later"][registersOf(p)]}${p};
  always @(posedge clk${p})
    if (en${p} !== 0) begin
      if (lanes${p} == 0) read${p} <= ${word};
      else begin
        ${word} <= din${p} & lanes${p} | ${word} & ~lanes${p};
        read${p} <= ${mode === "NO_CHANGE" ? `read${p}` : mode === "READ_FIRST" ? word : `din${p} & lanes${p} | ${word} & ~lanes${p}`};
      end
      late${p} <= read${p};
      later${p} <= late${p};
    end`;
  };
  const declared = ["a", "b"].map(
    (p) =>
      `input clk${p}, rst${p}, en${p}, input [${enables - 1}:0] we${p}, input [${hasByteAddress ? 31 : bits - 1}:0] addr${p}, input [31:0] din${p}, output [31:0] dout${p}`,
  );
  const latency = 1 + registersOf("A");
  return {
    name,
    verilog: `module ${name} (\n    ${declared.join(",\n    ")}\n);\n${storage(words)}${portOf("a")}${portOf("b")}\nendmodule`,
    prompt: latency > 1 ? blockMemory(name, ip, true) : undefined,
    note: !ip
      ? t(
          "{0} is not in the folder, so a Xilinx block memory of {1} words stands in for it, which answers in 1 cycle.",
          name,
          words,
        )
      : latency === 1
        ? t("The replacement for {0} follows {1}: {2} words, which answer in 1 cycle.", name, ip.path, words)
        : t(
            "The replacement for {0} follows {1}: its output register is on, so it answers in {2} cycles.",
            name,
            ip.path,
            latency,
          ),
  };
}

/** The Distributed Memory Generator, which is read without a clock. */
function distributedMemory(name: string, ip: IpFile | undefined): StandIn {
  const { words, bits } = depthOf(ip, "depth");
  const verilog = `module ${name} (input clk, we, input [${bits - 1}:0] a, dpra, input [31:0] d, output [31:0] spo, dpo);
${storage(words)}
  assign spo = words[a];
  assign dpo = words[dpra];
  always @(posedge clk) if (we === 1) words[a] <= d;
endmodule`;
  return {
    name,
    verilog,
    note: t("{0} is not in the folder, so a Xilinx distributed memory of {1} words stands in for it.", name, words),
  };
}

/** For each missing module that is connected as a Xilinx memory is. */
export function xilinxStandIns(
  { modules, missing }: Hierarchy,
  ipFileOf: (name: string) => IpFile | undefined,
): StandIn[] {
  return missing.flatMap((name) => {
    const instances = modules
      .flatMap(({ code }) => code.match(new RegExp(String.raw`\b${name}\s+\w+\s*\([^;]*`, "g")) ?? [])
      .join();
    if (/\.\s*addra\b/.test(instances)) return blockMemory(name, ipFileOf(name));
    return /\.\s*spo\b/.test(instances) ? distributedMemory(name, ipFileOf(name)) : [];
  });
}

function widthOf(range: string): number {
  const [, msb = 0, lsb = 0] = /(\d+)\s*:\s*(\d+)/.exec(range) ?? [];
  return Math.abs(Number(msb) - Number(lsb)) + 1;
}

/** For a module whose program is written into it as wires or as a `case`. `words` is the size of the machine's ROM. */
export function romStandIn({ name, code, uses, file }: Module, words: number): StandIn | undefined {
  const [inputs, outputs] = ["input", "output"].map((kind) => declarationsIn(code, kind));
  const isLoadable = declarationsIn(code, "reg|logic").some(({ dimension }) => dimension);
  const isRom =
    (MEMORY_NAME.test(name) || /ins|^im$/i.test(name)) && (code.match(/\b32\s*'\s*[hb]/gi)?.length ?? 0) >= 4;
  const addresses = inputs.filter(({ range }) => range);
  if (
    isLoadable ||
    !isRom ||
    uses.length > 0 ||
    addresses.length !== 1 ||
    outputs.length !== 1 ||
    widthOf(outputs[0].range) !== 32
  )
    return undefined;
  const width = widthOf(addresses[0].range);
  const depth = width === 32 ? words : Math.min(words, 2 ** width);
  const word = `words[(${addresses[0].name} >> ${2 ** width >= 4 * words ? 2 : 0}) % ${depth}]`;
  const edge = /\b(?:pos|neg)edge\s+\w+/.exec(code)?.[0];
  const order =
    /\(([^;]*)\)\s*;/
      .exec(code)?.[1]
      .replace(/\[[^\]]*\]/g, "")
      .match(/\w+(?=\s*(?:,|$))/g) ?? [];
  const verilog = `module ${name} (${order.join(", ")});
${inputs.map((input) => `  input ${input.range} ${input.name};`).join("\n")}
  output [31:0] ${outputs[0].name};
${storage(depth)}
${edge ? `  reg [31:0] held;\n  always @(${edge}) held <= ${word};\n` : ""}  assign ${outputs[0].name} = ${edge ? "held" : word};
endmodule`;
  return {
    name,
    verilog,
    note: t("The program is written into {0} ({1}), so a ROM that can be loaded stands in for it.", name, file.path),
  };
}

export function standInFile(standIns: readonly StandIn[]): string {
  return `${[GENERATED_MARK, "`timescale 1ns / 1ps", ...standIns.map(({ verilog }) => verilog)].join("\n")}\n`;
}
