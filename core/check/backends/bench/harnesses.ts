/** Benches of a course that hold the CPU's memories and print its log. */
import type { HarnessName } from "../../../machine/harnesses";
import type { Answerer } from "../../../machine/lab";

export interface Harness {
  /** It may use `clock`, `resetting`, a wire for each of its `harnessPorts`, and the arrays `rom` and `ram`. */
  readonly verilog: string;
  /** Set if it has an interrupt generator. Its array `interrupts` says how often to raise the line at each word of the ROM. */
  readonly answerer?: Answerer;
}

/** Of each of its arrays. */
export const HARNESS_WORDS = 4096;

/** `sb $0, 0x7f20($0)` */
const ANSWER = "32'ha0007f20";

/** Beihang's memories, which are read without a clock, and its log. The arguments are Verilog expressions. */
function buaaMemories(instruction: string, isInRam: string): string {
  return `
  reg [31:0] rom[0:${HARNESS_WORDS - 1}], ram[0:${HARNESS_WORDS - 1}];
  wire [31:0] text_offset = i_inst_addr - 32'h3000;
  wire [31:0] data_address = m_data_addr & ~32'd3;
  wire [3:0] enables = m_data_byteen;
  wire [31:0] lanes = {{8{enables[3] === 1}}, {8{enables[2] === 1}}, {8{enables[1] === 1}}, {8{enables[0] === 1}}};
  wire [31:0] merged = m_data_wdata & lanes | m_data_rdata & ~lanes;
  wire [31:0] fetched = rom[text_offset[13:2]];
  assign i_inst_rdata = ${instruction};
  assign m_data_rdata = ram[data_address[13:2]];
  always @(posedge clock)
    if (!resetting) begin
      if (w_grf_we && w_grf_addr != 0) $display("@%h: $%d <= %h", w_inst_addr, w_grf_addr, w_grf_wdata);
      if (lanes != 0 && ${isInRam}) begin
        ram[data_address[13:2]] <= merged;
        $display("@%h: *%h <= %h", m_inst_addr, data_address, merged);
      end
    end`;
}

/** `ori $11, $0, 0xbad`: the word at any address outside the ROM, which must raise AdEL and not run. */
const BEYOND_ROM = "32'h340b0bad";

const answerOn = (address: string, enables: string): string => `|${enables} && (${address} & ~32'd3) == 32'h7f20`;

/** `answered` is the Verilog that declares the signal of that name. */
function withGenerator(fetched: string, answered: string): string {
  return `${buaaMemories(`text_offset >= ${4 * HARNESS_WORDS} ? ${BEYOND_ROM} : ${fetched}`, "data_address < 32'h4000")}
  ${answered}
  reg line = 0;
  integer interrupts[0:${HARNESS_WORDS - 1}];
  wire [31:0] oldest = (macroscopic_pc - 32'h3000) >> 2;
  assign interrupt = line;
  always @(negedge clock)
    if (resetting) line = 0;
    else if (line) begin
      if (answered) line = 0;
    end else if (oldest < ${HARNESS_WORDS} && interrupts[oldest] > 0) begin
      interrupts[oldest] = interrupts[oldest] - 1;
      line = 1;
    end`;
}

const HARNESSES: Readonly<Record<HarnessName, Harness>> = {
  /** P6 from 2021. The ROM does not repeat, so a fetch address that has lost its upper bits is seen. */
  buaa: { verilog: buaaMemories(`text_offset < ${4 * HARNESS_WORDS} ? fetched : 0`, "1") },
  "buaa-p7": {
    answerer: "handler",
    verilog: withGenerator("fetched", `wire answered = ${answerOn("m_int_addr", "m_int_byteen")};`),
  },
  /**
   * The model needs the handler's answer, but this CPU may raise AdES for it. It logs nothing, so the CPU gets a nop. Its own
   * answer counts at the rising edge, since it may come in the very cycle in which it takes the interrupt.
   */
  "buaa-p7-2021": {
    answerer: "cpu",
    verilog: withGenerator(
      `fetched === ${ANSWER} ? 0 : fetched`,
      `reg answered = 0;
  always @(posedge clock) answered <= ${answerOn("m_data_addr", "m_data_byteen")};`,
    ),
  },
};

export const harnessNamed = (name: HarnessName | undefined): Harness | undefined =>
  name === undefined ? undefined : HARNESSES[name];
