`include "const.vh"

module grf (input clk, reset, input [4:0] a1, a2, a3, input [31:0] wd, output [31:0] rd1, rd2);
  reg [31:0] registers[0:31];
  integer i;
  assign rd1 = registers[a1];
  assign rd2 = registers[a2];
  always @(posedge clk)
    if (reset) for (i = 0; i < 32; i = i + 1) registers[i] <= 0;
    else if (a3 != 0) registers[a3] <= wd;
endmodule

module forward (input [4:0] wanted, m_destination, w_destination, input [31:0] own, m_value, w_value, output [31:0] value);
  assign value = wanted == 0 ? 0 : wanted == m_destination ? m_value : wanted == w_destination ? w_value : own;
endmodule

module comparator (input [2:0] op, input [31:0] a, b, output reg taken);
  always @(*)
    case (op)
      0: taken = a == b;
      1: taken = a != b;
      2: taken = $signed(a) <= 0;
      3: taken = $signed(a) > 0;
      4: taken = $signed(a) < 0;
      default: taken = $signed(a) >= 0;
    endcase
endmodule

module alu (input [3:0] op, input [31:0] a, b, output reg [31:0] y);
  always @(*)
    case (op)
      `ALU_SUB:  y = a - b;
      `ALU_AND:  y = a & b;
      `ALU_OR:   y = a | b;
      `ALU_XOR:  y = a ^ b;
      `ALU_NOR:  y = ~(a | b);
      `ALU_SLT:  y = $signed(a) < $signed(b);
      `ALU_SLTU: y = a < b;
      `ALU_SLL:  y = b << a[4:0];
      `ALU_SRL:  y = b >> a[4:0];
      `ALU_SRA:  y = $signed(b) >>> a[4:0];
      `ALU_LUI:  y = b << 16;
      default:   y = a + b;
    endcase
endmodule

module multiplier (
    input clk, reset, starts, divides, is_signed, writes_hi, writes_lo,
    input [31:0] a, b,
    output reg [31:0] hi, lo,
    output busy
);
  reg [3:0] left;
  reg [63:0] result;
  assign busy = starts || left != 0;
  always @(posedge clk)
    if (reset) {left, hi, lo} <= 0;
    else if (starts) begin
      left <= divides ? 10 : 5;
      case ({divides, is_signed})
        2'b00: result <= a * b;
        2'b01: result <= $signed(a) * $signed(b);
        2'b10: result <= {a % b, a / b};
        2'b11: result <= {$signed(a) % $signed(b), $signed(a) / $signed(b)};
      endcase
    end else if (left != 0) begin
      left <= left - 1;
      if (left == 1) {hi, lo} <= result;
    end else if (writes_hi) hi <= a;
    else if (writes_lo) lo <= a;
endmodule

module extender (input [1:0] size, offset, input is_signed, input [31:0] word, output [31:0] value);
  wire [7:0] one = word[8*offset+:8];
  wire [15:0] two = word[16*offset[1]+:16];
  assign value = size == 0 ? {{24{is_signed & one[7]}}, one} : size == 1 ? {{16{is_signed & two[15]}}, two} : word;
endmodule

module latch (input clk, clear, enable, input [31:0] next_pc, next_ir, next_a, next_b, output reg [31:0] pc, ir, a, b);
  always @(posedge clk)
    if (clear) begin
      pc <= 0;
      ir <= 0;
      a  <= 0;
      b  <= 0;
    end else if (enable) begin
      pc <= next_pc;
      ir <= next_ir;
      a  <= next_a;
      b  <= next_b;
    end
endmodule
