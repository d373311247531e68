/** Benches of a course that hold the CPU's memories and print its log. */
import type { Answerer } from "../../testgen/exceptions/script";

export interface Harness {
  /** It is used for a top module that has all of these. Each gets a wire of its own name. */
  readonly ports: readonly string[];
  /** The words of the arrays `rom` and `ram`, which the bench declares and fills. */
  readonly romWords: number;
  readonly ramWords: number;
  /** It may use `clock`, `resetting`, the two arrays, and the wires of the ports. */
  readonly verilog: string;
  /** Set if it has an interrupt generator. Its task `read_interrupts` then reads a program's addresses for that. */
  readonly answerer?: Answerer;
}

/** Beihang's memories, which are read without a clock, and its log. The arguments are Verilog expressions. */
export function buaaMemories(instruction: string, isInRam: string): string {
  return `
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

/** Beihang's P6 from 2021. */
export const BUAA_HARNESS: Harness = {
  ports: [
    ...["i_inst_addr", "i_inst_rdata", "m_data_addr", "m_data_rdata", "m_data_wdata", "m_data_byteen", "m_inst_addr"],
    ...["w_grf_we", "w_grf_addr", "w_grf_wdata", "w_inst_addr"],
  ],
  romWords: 4096,
  ramWords: 4096,
  verilog: buaaMemories("fetched", "1"),
};
