// Runs code.txt, prints the write log, and dumps every signal to cpu.vcd. In this folder:
//
//   mips-lab asm program.asm --format hex -o code.txt
//   iverilog -o cpu.vvp cpu.v testbench.v
//   vvp cpu.vvp > cpu.log
//   mips-lab compare program.asm cpu.log
//   mips-lab compare program.asm cpu.vcd
`timescale 1ns / 1ps

module testbench;
  reg clk = 0;
  reg reset = 1;

  mips cpu (.clk(clk), .reset(reset));

  always #5 clk = ~clk;

  initial begin
    $dumpfile("cpu.vcd");
    $dumpvars(0, testbench);
    #20 reset = 0;
    #2000 $finish;
  end

  always @(posedge clk)
    if (!reset) begin
      if (cpu.GRF.WE) $display("%d@%h: $%d <= %h", $time, cpu.PC, cpu.GRF.A3, cpu.GRF.WD);
      if (cpu.DM.WE) $display("%d@%h: *%h <= %h", $time, cpu.PC, cpu.DM.A, cpu.DM.WD);
    end
endmodule
