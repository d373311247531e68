/** Beihang's P7 benches: that of P6, and the interrupt generator. */
import { BUAA_HARNESS, buaaMemories, type Harness } from "./harness";

/** `sb $0, 0x7f20($0)` */
const ANSWER = "32'ha0007f20";

/**
 * The line rises once for each of a program's addresses. `owner` says which program has counted an address in `left`, so
 * that neither array has to be cleared.
 */
function withGenerator(fetched: string, address: string, enables: string): string {
  return `${buaaMemories(fetched, "data_address < 32'h4000")}
  reg line = 0;
  integer program_number = 0, owner[0:4095], left[0:4095];
  wire [31:0] oldest = (macroscopic_pc - 32'h3000) >> 2;
  assign interrupt = line;
  task read_interrupts(input integer from);
    integer count, at, fields;
    begin
      program_number = program_number + 1;
      fields = $fscanf(from, "%h", count);
      repeat (count) begin
        fields = $fscanf(from, "%h", at);
        at = (at - 32'h3000) >> 2;
        left[at] = owner[at] === program_number ? left[at] + 1 : 1;
        owner[at] = program_number;
      end
    end
  endtask
  always @(negedge clock)
    if (resetting) line = 0;
    else if (line) begin
      if (|${enables} && (${address} & ~32'd3) == 32'h7f20) line = 0;
    end else if (oldest < 4096 && owner[oldest] === program_number && left[oldest] > 0) begin
      left[oldest] = left[oldest] - 1;
      line = 1;
    end`;
}

const PORTS = [...BUAA_HARNESS.ports, "interrupt", "macroscopic_pc"];

export const P7_HARNESS: Harness = {
  ...BUAA_HARNESS,
  ports: [...PORTS, "m_int_addr", "m_int_byteen"],
  answerer: "handler",
  verilog: withGenerator("fetched", "m_int_addr", "m_int_byteen"),
};

/** The model needs the handler's answer, but this CPU may raise AdES for it. It logs nothing, so the CPU gets a nop. */
export const P7_HARNESS_OF_2021: Harness = {
  ...BUAA_HARNESS,
  ports: PORTS,
  answerer: "cpu",
  verilog: withGenerator(`fetched === ${ANSWER} ? 0 : fetched`, "m_data_addr", "m_data_byteen"),
};
