// A single-cycle CPU of no course that we know, as textbooks draw it: no ori, no lui, and 64 words in each memory.
module computer (input clock, input rst_n);
  wire [31:0] pc, instr, address, stored, loaded;
  wire storing;
  reg [31:0] code[0:63], data[0:63];
  assign instr = code[pc[7:2]];
  assign loaded = data[address[7:2]];
  always @(posedge clock) if (storing) data[address[7:2]] <= stored;
  core core (clock, !rst_n, pc, instr, address, stored, storing, loaded);
endmodule
