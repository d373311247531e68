import { msg } from "../../../base/l10n";
import type { Drawing, Formula, Part, Wire } from "../drawing";
import { columns, inExe, inId, kitParts, kitWires, ROW, writeBack, type Kit } from "./loongson";
import { mux, NOT_DRAWN } from "./pieces";

const EXE_MEM = 660;
const LO = 168;

/** By the handshake's bit for a stage. What `cancel` lets through is not valid, so it counts for nothing. */
const moves = (bit: number): Formula => `over[${bit}] && allow_in[${bit - 1}] && !cancel`;

const KIT: Kit = {
  advances: "allow_in[4]",
  decides: moves(3),
  fetched: moves(4),
  decoded: moves(3),
  executed: moves(2),
  accessed: moves(1),
  link: "8",
  nextPc: "cancel ? exc_bus.target : jbr_bus.taken ? jbr_bus.target : IF_pc + 4",
  result: "exe_result",
  lateRows: { lo_result: LO },
};

const IS_MTC0 = "IF_ID.instruction[31:21] == 0x204";
const writesCp0 = (register: number): Formula => `MEM_WB.mtc0 && MEM_WB.cp0r_addr == ${register << 3}`;
const OWN_BITS = ["multiply", "mthi", "mtlo", "mfhi", "mflo", "mtc0", "mfc0", "syscall", "eret"];
const SPECIALS = { EPC: 134, LO, HI: 206, STATUS: 244, CAUSE: 274 };

// prettier-ignore
const PARTS: Part[] = [
  mux("next", 40, { 2: 46, 1: 68, 0: 90 }, "cancel ? 2 : jbr_bus.taken"),
  { id: "multiply", shape: "unit", box: [550, 170, 58, 48], titleY: 194, left: { in: 184, in2: 208 }, right: { out: 178, out2: 208 } },
  { id: "ALU", shape: "alu", box: [548, 238, 70, 88], left: { in: 254, in2: ROW.operand2 }, right: { out: 282 }, bottom: { in3: 580 },
    shows: [{ value: "ID_EXE.alu_control", as: "meaning" }, { value: "exe_result" }] },
  mux("low", 632, { 1: 158, 0: 178 }, "ID_EXE.mtlo"),
  mux("result", 632, { 1: 208, 2: 228, 0: 282, 3: 336 }, "ID_EXE.multiply ? 1 : ID_EXE.mthi ? 2 : ID_EXE.mtc0 ? 3 : 0", { out: ROW.result }),
  { id: "special", title: "HI LO CP0", shape: "latch", box: [926, 96, 66, 198], left: { in: 146 }, top: { out: 958 }, bottom: { out2: 936 },
    fields: Object.entries(SPECIALS).map(([name, y]) => ({ name, y, value: name })) },
  mux("written", 956, { 1: 330, 0: 354 }, "MEM_WB.mfhi || MEM_WB.mflo || MEM_WB.mfc0"),
];

const MULTIPLIES = "EXE.busy && ID_EXE.multiply && !cancel";

// prettier-ignore
const WIRES: Wire[] = [
  { from: "special:out", to: "next:2", via: [10, 6], label: { at: [530, 10], name: "exc_bus", value: "exc_bus.target" } },
  { from: "ID_EXE:operand1", to: "low:1", via: [526] },
  { from: "ID_EXE:operand1", to: "multiply:in", via: [526], needed: MULTIPLIES },
  { from: "ID_EXE:operand2", to: "multiply:in2", via: [536], needed: MULTIPLIES },
  { from: "ID_EXE:operand1", to: "result:2", via: [526] },
  { from: "ID_EXE:operand1", to: "ALU:in", via: [526], when: inExe("link || rs || sa") },
  { from: "ID_EXE:operand2", to: "ALU:in2", when: inExe("link || imm || rt") },
  { from: "ID_EXE:operand2", to: "result:3", via: [536] },
  { from: "multiply:out", to: "low:0" },
  { from: "multiply:out2", to: "result:1" },
  { from: "ALU:out", to: "result:0" },
  { from: "low:out", to: "EXE_MEM:lo_result", needed: `${KIT.executed} && (ID_EXE.multiply || ID_EXE.mtlo)` },
  { from: "result:out", to: "EXE_MEM:exe_result", needed: `${KIT.executed} && (ID_EXE.multiply || ID_EXE.mthi || ID_EXE.mtc0 || ${inExe("load || store || write && (link || rs || rt || imm || sa)")})` },
  // These reach WB even past `cancel`, and WB writes them whether it is valid or not.
  { from: "EXE_MEM:lo_result", to: "MEM_WB:lo_result", needed: "over[1] && EXE_MEM.lo_write" },
  { from: "loaded:out", to: "MEM_WB:mem_result", needed: `over[1] && (EXE_MEM.hi_write || EXE_MEM.mtc0) || ${KIT.accessed} && EXE_MEM.rf_wen && !(EXE_MEM.mfhi || EXE_MEM.mflo || EXE_MEM.mfc0)` },
  { from: "MEM_WB:pc", to: "special:EPC", needed: "MEM_WB.syscall || cancel && !MEM_WB.eret" },
  { from: "MEM_WB:lo_result", to: "special:LO", needed: "MEM_WB.lo_write" },
  { from: "MEM_WB:mem_result", to: "special:HI", via: [910], needed: "MEM_WB.hi_write" },
  { from: "MEM_WB:mem_result", to: "special:STATUS", via: [910], needed: writesCp0(12) },
  { from: "MEM_WB:mem_result", to: "special:in", via: [910], needed: writesCp0(14) },
  { from: "MEM_WB:mem_result", to: "written:0", via: [910] },
  { from: "special:out2", to: "written:1" },
  writeBack("written:out", 986),
];

export function loongsonPipeline(): Drawing {
  const isStale = "!valid[0] && (MEM_WB.hi_write || MEM_WB.lo_write || MEM_WB.mtc0 || MEM_WB.syscall)";
  return {
    width: 992,
    height: 568,
    columns: columns([0, 156, 450, EXE_MEM, 832, 996], ["valid", "over", "allow_in"]),
    parts: [...kitParts(KIT, EXE_MEM), ...PARTS],
    wires: [...kitWires(KIT, EXE_MEM, `${inId("hilo")} || ${IS_MTC0}`), ...WIRES],
    notes: [
      {
        when: `${inExe("more || hilo")} && !(${OWN_BITS.map((name) => `ID_EXE.${name}`).join(" || ")})`,
        text: NOT_DRAWN,
        stage: "EXE",
      },
      {
        when: isStale,
        text: msg("WB is not valid, but this CPU still writes HI, LO and CP0 from what is left on MEM_WB."),
      },
    ],
  };
}
