import { describe, expect, test } from "vitest";
import { momentOf, notesOf, pictureOf } from "../../core/figures/datapath/picture";
import { invented } from "./programs";
import { snapshotsOf, type MachineChoice } from "./support";

interface Case {
  /** The inputs that lit wires enter: all of them, or those that match `among`. */
  lit: string;
  among?: RegExp;
  /** Texts that must be on the drawing. */
  shows?: string[];
  notes?: string[];
}

const words = (text: string) => text.split(/\s+/).filter(Boolean).sort();

/** `cases` are by cycle. */
function check(name: string, machine: MachineChoice, source: string, cases: Record<number, Case>): void {
  test(name, () => {
    const snapshots = snapshotsOf(source, machine, Math.max(...Object.keys(cases).map(Number)));
    for (const [cycle, { lit, among = /./, shows = [], notes = [] }] of Object.entries(cases)) {
      const moment = momentOf(snapshots[Number(cycle) - 1]);
      const entered = [...moment.lit].map(({ to }) => to.replaceAll(" ", "_")).filter((to) => among.test(to));
      expect(entered.sort(), `cycle ${cycle}`).toEqual(words(lit));
      const texts = pictureOf(moment).marks.flatMap((mark) => (mark.kind === "text" ? [mark.text] : []));
      expect(
        shows.filter((text) => !texts.includes(text)),
        `cycle ${cycle}`,
      ).toEqual([]);
      expect(notesOf(moment), `cycle ${cycle}`).toEqual(notes);
    }
  });
}

// prettier-ignore
describe("single cycle", () => {
  const FETCH = "PC:in IM:A Controller:in";
  const NEXT = `${FETCH} NPC:PC`;
  const [RS, RT, IMM] = ["GRF:A1 ALU:A", "GRF:A2 B:0 ALU:B", "EXT:in B:1 ALU:B"];
  const WRITE = "GRF:A3 GRF:WD";
  const source = "ori $1,$0,0x8008; subu $2,$1,$1; sw $1,8($2); lw $3,8($2); lui $4,5; beq $1,$2,x; beq $1,$3,x; nop; x: jal y; nop; y: nop; jr $31";

  check("buaa-single", "buaa-single", source, {
    1: { lit: `${NEXT} ${RS} ${IMM} WD:0 A3:0 ${WRITE}`, shows: ["ExtOp=0", "00008008", "ALUOp=001", "or"] },
    2: { lit: `${NEXT} ${RS} ${RT} WD:0 A3:1 ${WRITE}`, shows: ["RegDst=01", "$2"] },
    3: { lit: `${NEXT} ${RS} ${IMM} DM:A GRF:A2 DM:WD`, shows: ["MemWrite=1", "00000008", "00008008"] },
    4: { lit: `${NEXT} ${RS} ${IMM} DM:A WD:1 A3:0 ${WRITE}`, shows: ["MemToReg=01", "00008008"] },
    5: { lit: `${NEXT} upper:in WD:2 A3:0 ${WRITE}`, shows: ["00050000"] },
    6: { lit: `${NEXT} ${RS} ${RT} NPC:Zero`, shows: ["00003018"] },
    7: { lit: `${NEXT} ${RS} ${RT} NPC:Zero NPC:Imm`, shows: ["00003020"] },
    8: { lit: `${NEXT} NPC:Imm WD:3 A3:2 ${WRITE}`, shows: ["00003024", "$31"] },
    9: { lit: NEXT },
    10: { lit: `${FETCH} GRF:A1 NPC:RA`, shows: ["Branch=11", "00003024"] },
  });
  check("buaa-logisim has its own codes, and don't-cares", "buaa-logisim", source, {
    2: { lit: `${NEXT} ${RS} ${RT} WD:0 A3:0 ${WRITE}`, shows: ["A3Sel=00", "EXTOp=xx"] },
    5: { lit: `${NEXT} EXT:in WD:2 A3:1 ${WRITE}`, shows: ["EXTOp=10", "BSel=x", "00050000"] },
  });
  check("mips32-single", "mips32-single", "lui $1,0x1001; sra $2,$1,4; bltz $1,x; x: mfhi $3", {
    1: { lit: `${NEXT} ${IMM} WD:0 A3:0 ${WRITE}`, shows: ["lui", "10010000"] },
    2: { lit: `${NEXT} A:1 ALU:A ${RT} WD:0 A3:1 ${WRITE}`, shows: ["01001000"] },
    3: { lit: `${NEXT} GRF:A1 NPC:RA` },
    4: { lit: `${NEXT} A3:1 ${WRITE}`, notes: ["mfhi also uses hardware that is not drawn."] },
  });
  check("mips32-multi", "mips32-multi", "lw $1,4($gp); beq $0,$0,x; x: jal y; y: nop", {
    1: { lit: "IorD:0 Memory:Address IR:in ALUSrcA:0 ALU:in ALUSrcB:1 ALU:in2 PCSource:0 PC:in", shows: ["8f810004", "00400004"] },
    3: { lit: "Control:in ALUSrcA:1 ALU:in Extend:in ALUSrcB:2 ALU:in2 ALUOut:in", shows: ["10008004"] },
    4: { lit: "Control:in IorD:1 Memory:Address MDR:in" },
    5: { lit: "Control:in RegDst:0 RF:WriteReg MemtoReg:1 RF:WriteData" },
    8: { lit: "Control:in ALUSrcA:1 ALU:in ALUSrcB:0 ALU:in2 PCSource:1 PC:in", shows: ["Zero=1"] },
    11: { lit: "Control:in jump:in jump:in2 PCSource:2 PC:in RegDst:2 RF:WriteReg MemtoReg:2 RF:WriteData" },
  });
  check("a delay slot", { extends: "buaa-single", options: { delaySlot: true } }, "jal x; nop; nop; x: nop", {
    1: { lit: `${NEXT} NPC:Imm WD:3 A3:2 ${WRITE}`, shows: ["00003008"], notes: ["NPC keeps the target of jal until the delay slot has run."] },
    2: { lit: FETCH, shows: ["0000300c"], notes: ["nop is in a delay slot, so NPC gives the target that it kept."] },
  });
  check("a conditional link writes only when it is taken", invented("buaa-single"), "boddal $0,x; x: nop", {
    1: { lit: `${NEXT} GRF:A1 NPC:RA` },
  });
});

// prettier-ignore
describe("SYSU", () => {
  const NEXT = "Control:in PC:in +4:in PCSrc:0";
  const [READ_A, READ_B] = ["RF:rs ADR:in", "RF:rt BDR:in"];
  const [A, B, IMM] = ["A:0 ALU:A", "B:0 ALU:B", "Extend:in B:1 ALU:B"];
  const WRITE = "RF:WriteReg RF:WriteData";

  check("ALU operations", "sysu-multi", "addiu $1,$0,-2; sll $2,$1,3", {
    1: { lit: "ROM:IAddr IR:in" },
    2: { lit: `Control:in ${READ_A}` },
    3: { lit: `Control:in ${A} ${IMM} DBDataSrc:0 DBDR:in`, shows: ["fffffffe", "ExtSel=1"] },
    4: { lit: `${NEXT} RegDst:1 WrRegDSrc:1 ${WRITE}`, shows: ["PCWre=1", "RegWre=1"] },
    6: { lit: `Control:in ${READ_B}` },
    7: { lit: `Control:in A:1 ALU:A ${B} DBDataSrc:0 DBDR:in`, shows: ["fffffff0"] },
    8: { lit: `${NEXT} RegDst:2 WrRegDSrc:1 ${WRITE}` },
  });
  check("memory", "sysu-multi", "sw $0,4($0); lw $1,4($0)", {
    2: { lit: `Control:in ${READ_A} ${READ_B}` },
    3: { lit: `Control:in ${A} ${IMM} ALUoutDR:in` },
    4: { lit: `${NEXT} RAM:DAddr RAM:DataIn`, shows: ["mWR=1"] },
    8: { lit: "Control:in RAM:DAddr DBDataSrc:1 DBDR:in" },
    9: { lit: `${NEXT} RegDst:1 WrRegDSrc:1 ${WRITE}` },
  });
  check("branches, jumps and halt", "sysu-multi", "beq $0,$0,x; nop; x: bltz $0,x; jal y; halt; y: jr $31", {
    3: { lit: `Control:in ${A} ${B} PC:in PCSrc:1 +:in +:in2 +4:in <<_2:in Extend:in`, shows: ["zero=1", "00000008"] },
    6: { lit: `${NEXT} ${A} ${B}`, shows: ["sign=0"] },
    8: { lit: `Control:in PC:in PCSrc:3 jump:in jump:in2 +4:in RegDst:0 WrRegDSrc:0 ${WRITE}`, shows: ["00000014"] },
    10: { lit: "Control:in PC:in PCSrc:2 RF:rs", shows: ["00000010"] },
    12: { lit: "Control:in", shows: ["PCWre=0"] },
  });
});

// prettier-ignore
describe("Loongson", () => {
  const NEXT = "PC:in next:0 +4:in";
  const WRITE = "regfile:waddr regfile:wdata";
  const destination = (bus: string) => `${bus}:pc ${bus}:rf_wen ${bus}:rf_wdest`;
  const DECODE = `decoder:in ${destination("ID_EXE")} ID_EXE:alu_control ID_EXE:operand1 ID_EXE:operand2`;

  check("a load, state by state", "loongson-multi", "lw $1,-4($0)", {
    1: { lit: "inst_rom:addr" },
    2: { lit: "IF_ID:pc IF_ID:instruction", shows: ["8c01fffc"] },
    3: { lit: `${DECODE} ID_EXE:mem_control regfile:rs operand1:0 extend:in operand2:1`, shows: ["fffffffc"] },
    4: { lit: `ALU:in ALU:in2 ALU:in3 EXE_MEM:alu_result EXE_MEM:mem_control ${destination("EXE_MEM")}`, shows: ["add"] },
    5: { lit: "data_ram:addr data_ram:in" },
    6: { lit: `data_ram:in loaded:1 MEM_WB:mem_result ${destination("MEM_WB")}` },
    7: { lit: `${NEXT} ${WRITE}`, shows: ["00000004", "rf_wen=1"] },
  });
  check("a branch ends in DECODE, and jal jumps in WB", "loongson-multi", "beq $0,$0,x; nop; x: jal y; y: nop", {
    3: { lit: "decoder:in branch:inst branch:pc branch:rs branch:rt regfile:rs regfile:rt next:1 PC:in", shows: ["taken=1", "00000008"] },
    6: { lit: `${DECODE} operand1:2 operand2:2` },
    9: { lit: `branch:inst branch:pc next:1 PC:in ${WRITE}`, shows: ["0000000c", "$31"] },
  });
  check("an added operation goes through the ALU", "loongson-multi-ext", "nxor $1,$0,$0", {
    4: { among: /^ALU/, lit: "ALU:in ALU:in2 ALU:in3", shows: ["nxor", "ffffffff"] },
  });

  const START = "nop;".repeat(13);
  check("the pipeline waits for a register", "loongson-pipeline", `${START} addiu $1,$0,1; addu $2,$1,$1; nop; nop`, {
    5: { among: /^(ID_EXE|decoder|regfile)/, lit: "decoder:in", shows: ["stalled"] },
    6: { among: /^(ID_EXE|PC|regfile)/, lit: WRITE },
    7: { among: /^regfile/, lit: "regfile:rs regfile:rt", shows: ["00000001"] },
  });
  check("mult and syscall", "loongson-pipeline", `${START} mult $0,$0; syscall; nop; nop`, {
    4: { among: /^(multiply|EXE_MEM|ALU)/, lit: "multiply:in multiply:in2" },
    5: { among: /^(low|result|EXE_MEM)/, lit: "low:0 result:1 EXE_MEM:lo_result EXE_MEM:exe_result EXE_MEM:pc" },
    7: { among: /^special/, lit: "special:HI special:LO" },
    8: { lit: "special:EPC next:2 PC:in", shows: ["flushed"] },
  });
});

// prettier-ignore
describe("five stages", () => {
  const forwards = /^forward.*[123]$/;
  const fetch = /^(PC|next|IF_ID)/;

  check("forwards to EXE from both latches", "buaa-pipeline", "ori $1,$0,1; ori $2,$0,2; addu $3,$1,$2", {
    5: { among: /^forward_operand/, lit: "forward_operand1:3 forward_operand2:2", shows: ["00000003"] },
  });
  check("does not forward into an immediate", "buaa-pipeline", "ori $1,$0,1; addiu $1,$1,4", {
    4: { among: /^forward_operand/, lit: "forward_operand1:2 forward_operand2:0", shows: ["00000005"] },
  });
  check("forwards a loaded value to a store in MEM", "buaa-pipeline", "lw $1,0($0); sw $1,4($0)", {
    5: { among: forwards, lit: "forward_stored:3" },
  });
  check("a stall holds the PC and IF_ID, and sends a bubble on", "buaa-pipeline", "lw $1,0($0); addu $2,$1,$0; nop", {
    3: { among: /^(PC|IF_ID|ID_EXE|GRF)/, lit: "", shows: ["stalled", "stall=1"] },
    4: { among: /^(ALU|EXE_MEM)/, lit: "" },
    5: { among: forwards, lit: "forward_operand1:3" },
  });
  const branch = "ori $1,$0,1; bne $1,$0,x; nop; nop; x: nop";
  check("a taken branch flushes the fetch behind it", "mips32", branch, {
    4: { among: /^(PC|next|IF_ID|forward_r)/, lit: "PC:in next:1 forward_rs:2 forward_rt:0", shows: ["flushed", "00400010"] },
  });
  check("but keeps a delay slot", "buaa-pipeline", branch, {
    4: { among: fetch, lit: "PC:in next:1 IF_ID:pc IF_ID:instruction", shows: ["flush=0"] },
  });
  check("a syscall throws away all behind it", "mips32", "ori $2,$0,1; syscall; nop; nop; nop", {
    5: { lit: "control:in GRF:A3 GRF:WD", notes: ["syscall also uses hardware that is not drawn."] },
  });
  check("a link and a product go round the ALU", "buaa-pipeline", "jal x; mflo $1; x: nop", {
    3: { among: /^(result|ALU|link)/, lit: "link:in result:2", shows: ["00003008"] },
    4: { among: /^(result|ALU|link)/, lit: "result:1" },
  });
  check("without forwarding, ID waits for WB", { extends: "mips32", options: { forwarding: false } }, "ori $1,$0,1; addu $2,$1,$0", {
    4: { among: /^(forward|GRF)/, lit: "", shows: ["stalled"] },
    5: { among: /^(forward|GRF)/, lit: "GRF:A1 GRF:A2 GRF:A3 GRF:WD" },
  });
});

// prettier-ignore
describe("the textbook's units", () => {
  const UNITS = /_unit:|operand\d:in|PC:in2|IF_ID:in$|control:in2/;
  check("a load's use stalls, and then takes ForwardA = 01", "mips32", "lw $8,0($sp); addu $9,$8,$0; addu $10,$0,$9", {
    3: { among: UNITS, lit: "PC:in2 IF_ID:in control:in2 hazard_unit:in hazard_unit:in2", shows: ["ID/EX", "PCWrite"] },
    5: { among: UNITS, lit: "forward_operand1:in forwarding_unit:in forwarding_unit:in3", shows: ["01"] },
    6: { among: UNITS, lit: "forward_operand2:in forwarding_unit:in forwarding_unit:in2", shows: ["10", "$9"] },
  });
  check("BUAA keeps its own names", "buaa-pipeline", "nop", { 1: { among: UNITS, lit: "", shows: ["GRF", "ID_EXE"] } });
});
