`include "const.vh"

// Each stage has one of these, and decodes its own instruction.
module control (
    input  [31:0] instruction,
    output [ 4:0] rs, rt, destination,
    output [ 3:0] alu_op,
    output [ 2:0] source, branch_op,
    output [ 1:0] size, rs_use, rt_use, ready,
    output        uses_immediate, sign_extends, uses_sa, branches, jumps, jumps_to_register,
    output        stores, load_is_signed, starts, divides, is_signed, writes_hi, writes_lo, uses_multiplier
);
  wire [5:0] op = instruction[31:26], funct = instruction[5:0];
  assign rs = instruction[25:21];
  assign rt = instruction[20:16];

  wire add   = op == 6'b000000 && funct == 6'b100000;
  wire addu  = op == 6'b000000 && funct == 6'b100001;
  wire sub   = op == 6'b000000 && funct == 6'b100010;
  wire subu  = op == 6'b000000 && funct == 6'b100011;
  wire and_  = op == 6'b000000 && funct == 6'b100100;
  wire or_   = op == 6'b000000 && funct == 6'b100101;
  wire xor_  = op == 6'b000000 && funct == 6'b100110;
  wire nor_  = op == 6'b000000 && funct == 6'b100111;
  wire slt   = op == 6'b000000 && funct == 6'b101010;
  wire sltu  = op == 6'b000000 && funct == 6'b101011;
  wire sll   = op == 6'b000000 && funct == 6'b000000;
  wire srl   = op == 6'b000000 && funct == 6'b000010;
  wire sra   = op == 6'b000000 && funct == 6'b000011;
  wire sllv  = op == 6'b000000 && funct == 6'b000100;
  wire srlv  = op == 6'b000000 && funct == 6'b000110;
  wire srav  = op == 6'b000000 && funct == 6'b000111;
  wire jr    = op == 6'b000000 && funct == 6'b001000;
  wire jalr  = op == 6'b000000 && funct == 6'b001001;
  wire mfhi  = op == 6'b000000 && funct == 6'b010000;
  wire mthi  = op == 6'b000000 && funct == 6'b010001;
  wire mflo  = op == 6'b000000 && funct == 6'b010010;
  wire mtlo  = op == 6'b000000 && funct == 6'b010011;
  wire mult  = op == 6'b000000 && funct == 6'b011000;
  wire multu = op == 6'b000000 && funct == 6'b011001;
  wire div   = op == 6'b000000 && funct == 6'b011010;
  wire divu  = op == 6'b000000 && funct == 6'b011011;
  wire j     = op == 6'b000010;
  wire jal   = op == 6'b000011;
  wire beq   = op == 6'b000100;
  wire bne   = op == 6'b000101;
  wire blez  = op == 6'b000110;
  wire bgtz  = op == 6'b000111;
  wire addi  = op == 6'b001000;
  wire addiu = op == 6'b001001;
  wire slti  = op == 6'b001010;
  wire sltiu = op == 6'b001011;
  wire andi  = op == 6'b001100;
  wire ori   = op == 6'b001101;
  wire xori  = op == 6'b001110;
  wire lui   = op == 6'b001111;
  wire lb    = op == 6'b100000;
  wire lh    = op == 6'b100001;
  wire lw    = op == 6'b100011;
  wire lbu   = op == 6'b100100;
  wire lhu   = op == 6'b100101;
  wire sb    = op == 6'b101000;
  wire sh    = op == 6'b101001;
  wire sw    = op == 6'b101011;
  wire bltz  = op == 6'b000001 && rt == 5'b00000;
  wire bgez  = op == 6'b000001 && rt == 5'b00001;

  wire loads = lb | lh | lw | lbu | lhu;
  wire computes_r = add | addu | sub | subu | and_ | or_ | xor_ | nor_ | slt | sltu | sllv | srlv | srav;
  wire computes_i = addi | addiu | slti | sltiu | andi | ori | xori | lui;
  assign uses_sa = sll | srl | sra;
  assign stores = sb | sh | sw;
  assign branches = beq | bne | blez | bgtz | bltz | bgez;
  assign jumps = j | jal;
  assign jumps_to_register = jr | jalr;
  assign starts = mult | multu | div | divu;
  assign divides = div | divu;
  assign is_signed = mult | div;
  assign {writes_hi, writes_lo} = {mthi, mtlo};
  assign uses_multiplier = starts | mthi | mtlo | mfhi | mflo;
  assign uses_immediate = computes_i | loads | stores;
  assign sign_extends = !(andi | ori | xori);
  assign load_is_signed = lb | lh;
  assign size = lb | lbu | sb ? 2'd0 : lh | lhu | sh ? 2'd1 : 2'd2;
  assign branch_op = beq ? 3'd0 : bne ? 3'd1 : blez ? 3'd2 : bgtz ? 3'd3 : bltz ? 3'd4 : 3'd5;
  assign destination = jal ? 5'd31 : computes_i | loads ? rt : computes_r | uses_sa | jalr | mfhi | mflo ? instruction[15:11] : 5'd0;
  assign source = loads ? `FROM_MEMORY : jal | jalr ? `FROM_LINK : mfhi ? `FROM_HI : mflo ? `FROM_LO : `FROM_ALU;
  assign alu_op = sub | subu ? `ALU_SUB :
                  and_ | andi ? `ALU_AND :
                  or_ | ori ? `ALU_OR :
                  xor_ | xori ? `ALU_XOR :
                  nor_ ? `ALU_NOR :
                  slt | slti ? `ALU_SLT :
                  sltu | sltiu ? `ALU_SLTU :
                  sll | sllv ? `ALU_SLL :
                  srl | srlv ? `ALU_SRL :
                  sra | srav ? `ALU_SRA :
                  lui ? `ALU_LUI : `ALU_ADD;

  // Cycles after ID until an operand is needed, and after the start of EXE until the result can be forwarded.
  assign rs_use = branches | jumps_to_register ? 2'd0 : computes_r | computes_i | loads | stores | starts | mthi | mtlo ? 2'd1 : 2'd3;
  assign rt_use = beq | bne ? 2'd0 : computes_r | uses_sa | starts ? 2'd1 : stores ? 2'd2 : 2'd3;
  assign ready = loads ? 2'd2 : 2'd1;
endmodule
