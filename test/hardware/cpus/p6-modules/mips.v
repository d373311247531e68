// The same instructions as p6, laid out as the course teaches: a module for each unit, and a decoder in each stage.
`include "const.vh"

module mips (
    input         clk, reset,
    input  [31:0] i_inst_rdata, m_data_rdata,
    output [31:0] i_inst_addr, m_data_addr, m_data_wdata, m_inst_addr, w_grf_wdata, w_inst_addr,
    output [ 3:0] m_data_byteen,
    output [ 4:0] w_grf_addr,
    output        w_grf_we
);
  reg [31:0] f_pc;
  wire [31:0] d_pc, d_ir, d_rd1, d_rd2, d_a, d_b;
  wire [31:0] e_pc, e_ir, e_rd1, e_rd2, e_a, e_b, e_y, e_hi, e_lo, m_ir, m_rd2, m_b, m_loaded, w_ir;
  wire [4:0] d_rs, d_rt, e_rs, e_rt, m_rt, e_destination, m_destination;
  wire [3:0] e_alu_op;
  wire [2:0] d_branch_op, e_source, m_source;
  wire [1:0] d_rs_use, d_rt_use, e_ready, m_ready, m_size;
  wire d_branches, d_jumps, d_jumps_to_register, d_uses_multiplier, d_taken;
  wire e_uses_immediate, e_sign_extends, e_uses_sa, e_starts, e_divides, e_is_signed, e_writes_hi, e_writes_lo, e_busy;
  wire m_stores, m_is_signed;

  wire rs_waits = d_rs != 0 && (d_rs == e_destination && d_rs_use < e_ready || d_rs == m_destination && d_rs_use < m_ready - 2'd1);
  wire rt_waits = d_rt != 0 && (d_rt == e_destination && d_rt_use < e_ready || d_rt == m_destination && d_rt_use < m_ready - 2'd1);
  wire stall = rs_waits || rt_waits || d_uses_multiplier && e_busy;

  wire [31:0] next_pc = d_branches && d_taken ? f_pc + {{14{d_ir[15]}}, d_ir[15:0], 2'b00} :
                        d_jumps ? {d_pc[31:28], d_ir[25:0], 2'b00} :
                        d_jumps_to_register ? d_a : f_pc + 4;
  always @(posedge clk)
    if (reset) f_pc <= 32'h3000;
    else if (!stall) f_pc <= next_pc;
  assign i_inst_addr = f_pc;

  latch D (clk, reset, !stall, f_pc, i_inst_rdata, 32'd0, 32'd0, d_pc, d_ir, , );
  control D_control (
      .instruction(d_ir), .rs(d_rs), .rt(d_rt), .rs_use(d_rs_use), .rt_use(d_rt_use), .branch_op(d_branch_op),
      .branches(d_branches), .jumps(d_jumps), .jumps_to_register(d_jumps_to_register), .uses_multiplier(d_uses_multiplier)
  );
  grf GRF (clk, reset, d_rs, d_rt, w_grf_addr, w_grf_wdata, d_rd1, d_rd2);
  forward D_a (d_rs, m_destination, w_grf_addr, d_rd1, m_data_addr, w_grf_wdata, d_a);
  forward D_b (d_rt, m_destination, w_grf_addr, d_rd2, m_data_addr, w_grf_wdata, d_b);
  comparator CMP (d_branch_op, d_a, d_b, d_taken);

  latch E (clk, reset || stall, 1'b1, d_pc, d_ir, d_a, d_b, e_pc, e_ir, e_rd1, e_rd2);
  control E_control (
      .instruction(e_ir), .rs(e_rs), .rt(e_rt), .destination(e_destination), .ready(e_ready), .alu_op(e_alu_op),
      .source(e_source), .uses_immediate(e_uses_immediate), .sign_extends(e_sign_extends), .uses_sa(e_uses_sa),
      .starts(e_starts), .divides(e_divides), .is_signed(e_is_signed), .writes_hi(e_writes_hi), .writes_lo(e_writes_lo)
  );
  forward E_a (e_rs, m_destination, w_grf_addr, e_rd1, m_data_addr, w_grf_wdata, e_a);
  forward E_b (e_rt, m_destination, w_grf_addr, e_rd2, m_data_addr, w_grf_wdata, e_b);
  wire [31:0] e_immediate = {{16{e_sign_extends & e_ir[15]}}, e_ir[15:0]};
  alu ALU (e_alu_op, e_uses_sa ? {27'd0, e_ir[10:6]} : e_a, e_uses_immediate ? e_immediate : e_b, e_y);
  multiplier MDU (clk, reset, e_starts, e_divides, e_is_signed, e_writes_hi, e_writes_lo, e_a, e_b, e_hi, e_lo, e_busy);
  wire [31:0] e_result = e_source == `FROM_LINK ? e_pc + 8 : e_source == `FROM_HI ? e_hi : e_source == `FROM_LO ? e_lo : e_y;

  latch M (clk, reset, 1'b1, e_pc, e_ir, e_result, e_b, m_inst_addr, m_ir, m_data_addr, m_rd2);
  control M_control (
      .instruction(m_ir), .rt(m_rt), .destination(m_destination), .ready(m_ready), .source(m_source), .size(m_size),
      .stores(m_stores), .load_is_signed(m_is_signed)
  );
  forward M_b (m_rt, 5'd0, w_grf_addr, m_rd2, 32'd0, w_grf_wdata, m_b);
  assign m_data_byteen = !m_stores ? 4'b0000 : (m_size == 0 ? 4'b0001 : m_size == 1 ? 4'b0011 : 4'b1111) << m_data_addr[1:0];
  assign m_data_wdata = m_b << 8 * m_data_addr[1:0];
  extender EXT (m_size, m_data_addr[1:0], m_is_signed, m_data_rdata, m_loaded);

  latch W (clk, reset, 1'b1, m_inst_addr, m_ir, m_source == `FROM_MEMORY ? m_loaded : m_data_addr, 32'd0, w_inst_addr, w_ir, w_grf_wdata, );
  control W_control (.instruction(w_ir), .destination(w_grf_addr));
  assign w_grf_we = 1'b1;
endmodule
