// A five-stage pipeline with addu, ori, lui, lw, sw and beq, and the manual's three exam instructions.
// Each macro in an `ifdef puts in one fault.
`default_nettype none

module mips (
    input  wire        clk, reset,
    input  wire [31:0] i_inst_rdata, m_data_rdata,
    output wire [31:0] i_inst_addr, m_data_addr, m_data_wdata, m_inst_addr, w_grf_wdata, w_inst_addr,
    output wire [ 3:0] m_data_byteen,
    output wire [ 4:0] w_grf_addr,
    output wire        w_grf_we
);
  localparam BEQ = 6'h04, ORI = 6'h0d, LUI = 6'h0f, LW = 6'h23, SW = 6'h2b, BONALL = 6'h3d, LWODD = 6'h3e;
  reg [31:0] f_pc, d_pc, e_pc, m_pc, w_pc, d_ir, e_ir, m_ir;
  reg [31:0] e_a, e_b, m_result, m_b, w_result;
  reg [4:0] e_dest, m_dest, w_dest;
  reg [31:0] registers[1:31];
  wire [5:0] op = d_ir[31:26], e_op = e_ir[31:26], m_op = m_ir[31:26];
  wire [4:0] rs = d_ir[25:21], rt = d_ir[20:16];

  // Decode. It waits for any write in E, and for a load in M.
  wire [31:0] e_writes = 1 << e_dest | (e_op == LWODD) << 31;
`ifdef NO_STALL_FOR_31
  wire [31:0] m_loads = m_op == LW || m_op == LWODD ? 1 << m_dest : 0;
`else
  wire [31:0] m_loads = m_op == LW || m_op == LWODD ? 1 << m_dest | (m_op == LWODD) << 31 : 0;
`endif
  wire [31:0] awaited = (e_writes | m_loads) & ~1;
  wire stall = awaited[rs] || awaited[rt];
`ifdef FORWARDS_UNWRITTEN_LINK
  wire [4:0] m_offered = m_op == BONALL ? 31 : m_dest;
`else
  wire [4:0] m_offered = m_dest;
`endif
`ifdef FORWARDS_UNCHOSEN_RT
  reg [4:0] w_offered;
  always @(posedge clk) w_offered <= reset ? 0 : m_dest;
`else
  wire [4:0] w_offered = 0;
`endif
  wire [31:0] a = rs == 0 ? 0 : rs == m_offered ? m_result : rs == w_dest || rs == w_offered ? w_result : registers[rs];
  wire [31:0] b = rt == 0 ? 0 : rt == m_offered ? m_result : rt == w_dest ? w_result : registers[rt];
  wire [31:0] both = a + b;
`ifdef NARROW_TEST
  wire is_opposite = {both[31:21], both[19:0]} == 0;
`else
  wire is_opposite = both == 0;
`endif
  wire calls = op == BONALL && is_opposite;
`ifdef SLOT_ALWAYS_RUNS
  wire nullify = 0;
`else
  wire nullify = op == BONALL && !is_opposite;
`endif
  wire [4:0] dest = calls ? 31 : op == 0 ? d_ir[15:11] : op == ORI || op == LUI || op == LW || op == LWODD ? rt : 0;
  wire [31:0] next_pc = calls || op == BEQ && a == b ? f_pc + {{14{d_ir[15]}}, d_ir[15:0], 2'b0} : f_pc + 4;
  assign i_inst_addr = f_pc;

  // Execute
  reg [31:0] run, longest;
  integer k;
  always @(*) begin
    {run, longest} = 0;
    for (k = 0; k < 32; k = k + 1) begin
`ifdef RUN_NEVER_ENDS
      run = run + e_a[k];
`else
      run = e_a[k] ? run + 1 : 0;
`endif
      if (run > longest) longest = run;
    end
  end
  wire [31:0] result = e_op == 0 ? (e_ir[5:0] == 6'h3c ? longest : e_a + e_b)
      : e_op == ORI ? e_a | e_ir[15:0]
      : e_op == LUI ? {e_ir[15:0], 16'b0}
      : e_op == BONALL ? e_pc + 8
      : e_a + {{16{e_ir[15]}}, e_ir[15:0]};

  // Memory
  assign m_data_byteen = m_op == SW ? 15 : 0;
  assign {m_data_addr, m_data_wdata, m_inst_addr} = {m_result, m_b, m_pc};
  assign {w_grf_we, w_grf_addr, w_grf_wdata, w_inst_addr} = {1'b1, w_dest, w_result, w_pc};

  integer i;
  always @(posedge clk)
    if (reset) begin
      f_pc <= 32'h3000;
      {d_ir, e_ir, m_ir, e_dest, m_dest, w_dest} <= 0;
      for (i = 1; i < 32; i = i + 1) registers[i] <= 0;
    end else begin
      if (!stall) {f_pc, d_pc, d_ir} <= {next_pc, f_pc, nullify ? 32'b0 : i_inst_rdata};
      {e_pc, e_ir, e_dest, e_a, e_b} <= stall ? 0 : {d_pc, d_ir, dest, a, b};
      {m_pc, m_ir, m_dest, m_result, m_b} <= {e_pc, e_ir, e_dest, result, e_b};
      w_pc <= m_pc;
      w_dest <= m_op == LWODD && !m_data_rdata[0] ? 31 : m_dest;
      w_result <= m_op == LW || m_op == LWODD ? m_data_rdata : m_result;
      if (w_dest != 0) registers[w_dest] <= w_result;
    end
endmodule
