// loongson-multi's arithmetic, lw, sw, bne and j, with the course's four buses.
// NXOR adds an instruction, for which alu_control and its bus get one more bit. FORGETS_REGISTER leaves the bus's register as it was.
`ifdef NXOR
  `define MORE 1
`else
  `define MORE 0
`endif

module multi_cycle_cpu (input clk, input resetn);
  localparam FETCH = 0, DECODE = 1, EXECUTE = 2, MEMORY = 3, WRITE = 4;
  reg [2:0] state;
  reg answered;
  reg [31:0] pc;

  wire [63:0] IF_ID_bus;
  wire [149+`MORE:0] ID_EXE_bus;
  wire [105:0] EXE_MEM_bus;
  wire [69:0] MEM_WB_bus;
  reg [63:0] IF_ID_bus_r;
`ifdef FORGETS_REGISTER
  reg [149:0] ID_EXE_bus_r;
`else
  reg [149+`MORE:0] ID_EXE_bus_r;
`endif
  reg [105:0] EXE_MEM_bus_r;
  reg [69:0] MEM_WB_bus_r;

  wire [31:0] inst, target, rs_value, rt_value;
  wire [4:0] rs, rt;
  wire only_jumps, taken;
  wire loads = EXE_MEM_bus_r[105];
  wire waits = !answered && (state == FETCH || state == MEMORY && loads);
  wire ends = state == WRITE || state == DECODE && only_jumps;

  inst_rom rom (.clka(clk), .addra(pc[9:2]), .douta(inst));
  assign IF_ID_bus = {pc, inst};
  decode ID (IF_ID_bus_r, rs_value, rt_value, rs, rt, only_jumps, taken, target, ID_EXE_bus);
  execute EXE (ID_EXE_bus_r, EXE_MEM_bus);
  memory MEM (clk, state == MEMORY, EXE_MEM_bus_r, MEM_WB_bus);
  regfile RF (clk, state == WRITE && MEM_WB_bus_r[69], rs, rt, MEM_WB_bus_r[68:64], MEM_WB_bus_r[63:32], rs_value, rt_value);

  always @(posedge clk)
    if (!resetn) {state, answered, pc} <= 0;
    else begin
      answered <= waits;
      if (!waits) state <= ends ? FETCH : state + 1;
      if (ends) pc <= taken ? target : pc + 4;
    end

  always @(posedge clk) begin
    if (state == FETCH && !waits) IF_ID_bus_r <= IF_ID_bus;
    if (state == DECODE && !only_jumps) ID_EXE_bus_r <= ID_EXE_bus;
    if (state == EXECUTE) EXE_MEM_bus_r <= EXE_MEM_bus;
    if (state == MEMORY && !waits) MEM_WB_bus_r <= MEM_WB_bus;
  end
endmodule

module decode (
    input [63:0] IF_ID_bus_r,
    input [31:0] rs_value, rt_value,
    output [4:0] rs, rt,
    output only_jumps, taken,
    output [31:0] target,
    output [149+`MORE:0] ID_EXE_bus
);
  wire [31:0] pc, inst;
  wire [5:0] op, funct;
  wire [4:0] rd, sa;
  assign {pc, inst} = IF_ID_bus_r;
  assign {op, rs, rt, rd, sa, funct} = inst;
  wire [31:0] immediate = {{16{inst[15]}}, inst[15:0]};

  wire addu = op == 0 && funct == 6'h21, subu = op == 0 && funct == 6'h23;
  wire sll = op == 0 && funct == 6'h00, nxor = op == 0 && funct == 6'h28;
  wire addiu = op == 6'h09, lw = op == 6'h23, sw = op == 6'h2b, bne = op == 6'h05, j = op == 6'h02;

  assign only_jumps = bne || j;
  assign taken = j || bne && rs_value != rt_value;
  assign target = j ? {pc[31:28], inst[25:0], 2'b0} : pc + (immediate << 2);

  wire [11+`MORE:0] alu_control = {nxor, addu || addiu || lw || sw, subu, 6'b0, sll, 3'b0};
  wire [31:0] alu_operand1 = sll ? sa : rs_value;
  wire [31:0] alu_operand2 = op == 0 ? rt_value : immediate;
  wire [3:0] mem_control = {lw, sw, lw || sw, 1'b0};
  wire [31:0] store_data = rt_value;
  wire rf_wen = op == 0 || addiu || lw;
  wire [4:0] rf_wdest = op == 0 ? rd : rf_wen ? rt : 0;
  assign ID_EXE_bus = {alu_control, alu_operand1, alu_operand2, mem_control, store_data, rf_wen, rf_wdest, pc};
endmodule

module execute (input [149+`MORE:0] ID_EXE_bus_r, output [105:0] EXE_MEM_bus);
  wire [12:0] alu_control;
  wire [31:0] a, b, store_data, pc;
  wire [4:0] rf_wdest;
  wire [3:0] mem_control;
  wire rf_wen;
  assign {alu_control, a, b, mem_control, store_data, rf_wen, rf_wdest, pc} = ID_EXE_bus_r;
  wire [31:0] alu_result = alu_control[12] ? ~(a ^ b) :
                           alu_control[11] ? a + b :
                           alu_control[10] ? a - b :
                           alu_control[3] ? b << a[4:0] : 0;
  assign EXE_MEM_bus = {mem_control, store_data, alu_result, rf_wen, rf_wdest, pc};
endmodule

module memory (input clk, valid, input [105:0] EXE_MEM_bus_r, output [69:0] MEM_WB_bus);
  wire [31:0] store_data, alu_result, pc, loaded;
  wire [4:0] rf_wdest;
  wire [3:0] mem_control;
  wire rf_wen;
  assign {mem_control, store_data, alu_result, rf_wen, rf_wdest, pc} = EXE_MEM_bus_r;
  wire [3:0] dm_wen = {4{valid && mem_control[2]}};
  data_ram ram (.clka(clk), .wea(dm_wen), .addra(alu_result[9:2]), .dina(store_data), .douta(loaded));
  wire [31:0] mem_result = mem_control[3] ? loaded : alu_result;
  assign MEM_WB_bus = {rf_wen, rf_wdest, mem_result, pc};
endmodule

module regfile (input clk, wen, input [4:0] raddr1, raddr2, waddr, input [31:0] wdata, output [31:0] rdata1, rdata2);
  reg [31:0] rf[0:31];
  assign rdata1 = raddr1 ? rf[raddr1] : 0;
  assign rdata2 = raddr2 ? rf[raddr2] : 0;
  always @(posedge clk)
    if (wen)
      rf[waddr] <= wdata;
endmodule
