module core (
    input clk, reset,
    output reg [31:0] pc, input [31:0] instr,
    output [31:0] mem_addr, write_data, output mem_write, input [31:0] read_data
);
  parameter START = 0;
  reg [31:0] rf[0:31];
  wire [5:0] op = instr[31:26], funct = instr[5:0];
  wire [4:0] rs = instr[25:21], rt = instr[20:16];
  wire [31:0] a = rs == 0 ? 0 : rf[rs];
  wire [31:0] b = rt == 0 ? 0 : rf[rt];
  wire [31:0] extended = {{16{instr[15]}}, instr[15:0]};
  wire special = op == 6'h00;
  wire addi = op == 6'h08;
  wire lw = op == 6'h23;
  wire sw = op == 6'h2b;
  wire beq = op == 6'h04;
  wire j = op == 6'h02;

  reg [31:0] result;
  reg known;
  always @* begin
    known = 1;
    result = 0;
    case (funct)
      6'h20: result = a + b;
      6'h22: result = a - b;
      6'h24: result = a & b;
      6'h25: result = a | b;
      6'h2a: result = $signed(a) < $signed(b);
      default: known = 0;
    endcase
  end

  assign mem_addr = a + extended;
  assign write_data = b;
  assign mem_write = sw && !reset;
  wire writes = special && known || addi || lw;
  wire [4:0] destination = special ? instr[15:11] : rt;
  wire [31:0] written = special ? result : lw ? read_data : mem_addr;
  always @(posedge clk) if (writes && destination != 0 && !reset) rf[destination] <= written;

  wire [31:0] next = pc + 4;
  always @(posedge clk)
    if (reset) pc <= START;
    else if (j) pc <= {next[31:28], instr[25:0], 2'b00};
    else if (beq && a == b) pc <= next + (extended << 2);
    else pc <= next;
endmodule
