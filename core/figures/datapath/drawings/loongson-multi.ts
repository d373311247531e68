import type { Drawing } from "../drawing";
import { columns, inExe, inId, kitParts, kitWires, ROW, writeBack, type Kit } from "./loongson";
import { mux, notDrawn } from "./pieces";

const EXE_MEM = 620;

/** j, jr and the branches finish in DECODE. The rest change the PC in WB, so jal's target is used only then. */
const ENDS_IN_DECODE = inId("(branch || jump || jr) && !link && !load && !store");
const ADVANCES = `(WB.active || ID.active && ${ENDS_IN_DECODE})`;

const KIT: Kit = {
  advances: ADVANCES,
  decides: ADVANCES,
  fetched: "IF.active && over[4]",
  decoded: `ID.active && !${ENDS_IN_DECODE}`,
  executed: "EXE.active",
  accessed: "MEM.active && over[1]",
  link: "4",
  nextPc: "jbr_bus.taken ? jbr_bus.target : IF_pc + 4",
  result: "alu_result",
  lateRows: {},
};

// prettier-ignore
export function loongsonMulti(): Drawing {
  return {
    width: 890,
    height: 568,
    columns: columns([0, 124, 450, EXE_MEM, 766, 894], ["valid", "over"]),
    parts: [
      ...kitParts(KIT, EXE_MEM),
      mux("next", 40, { 1: 46, 0: 90 }, "jbr_bus.taken"),
      { id: "ALU", shape: "alu", box: [532, 180, 72, 144], left: { in: ROW.operand1, in2: ROW.operand2 }, right: { out: ROW.result }, bottom: { in3: 568 },
        shows: [{ value: "ID_EXE.alu_control", as: "meaning" }, { value: "alu_result" }] },
    ],
    wires: [
      ...kitWires(KIT, EXE_MEM, "0"),
      { from: "ID_EXE:operand1", to: "ALU:in", when: inExe("link || rs || sa") },
      { from: "ID_EXE:operand2", to: "ALU:in2", when: inExe("link || imm || rt") },
      { from: "ALU:out", to: "EXE_MEM:alu_result", needed: `${KIT.executed} && ${inExe("write || load || store")}` },
      { from: "loaded:out", to: "MEM_WB:mem_result", needed: `${KIT.accessed} && EXE_MEM.rf_wen` },
      writeBack("MEM_WB:mem_result", 882),
    ],
    notes: notDrawn("more || hilo"),
  };
}
