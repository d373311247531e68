/** Sun Yat-sen University's multi-cycle CPU. Its latches load on every edge; a wire into one is lit when that counts. */
import { msg } from "../../../base/l10n";
import type { Drawing, Part, Wire } from "../drawing";
import { constant, mux, NOT_DRAWN, oval, register, uses } from "./pieces";

const is = uses("IR");
const [FETCH, DECODE, ADDRESS, MEMORY, COMPARE, COMPUTE] = [0, 1, 2, 3, 5, 6].map((code) => `state == ${code}`);
const READS = `${DECODE} && !PCWre`;

// prettier-ignore
const PARTS: Part[] = [
  register("PC", [26, 140], { left: { in: 140 }, bottom: { out: 58 }, controls: [{ signal: "PCWre", side: "top", when: "PCWre" }] }),
  oval("+4", "+4", [104, 180], 30),
  { id: "ROM", title: msg("Ins. ROM"), shape: "unit", box: [22, 208, 72, 62], titleY: 239, top: { IAddr: 58 }, bottom: { IDataOut: 58 } },
  register("IR", [26, 322], { top: { in: 58 }, right: { out: 322 }, controls: [{ signal: "IRWre", side: "bottom", when: FETCH }] }),
  { id: "jump", title: "{PC4[31:28], addr, 00}", shape: "oval", box: [310, 26, 130, 24], left: { in: 38 }, bottom: { in2: 334 }, right: { out: 38 } },
  { ...oval("Extend", "Extend", [354, 122], 60), controls: [{ signal: "ExtSel", side: "top" }] },
  oval("<< 2", "<< 2", [518, 122], 36),
  { id: "+", shape: "alu", box: [572, 84, 26, 48], left: { in: 94, in2: 122 }, right: { out: 108 } },
  mux("PCSrc", 670, { 3: 38, 0: 72, 1: 108, 2: 146 }, "PCSrc", { control: "bottom" }),
  constant("31", [226, 316]),
  mux("RegDst", 244, { 1: 272, 2: 294, 0: 316 }, "RegDst", { control: "bottom" }),
  mux("WrRegDSrc", 244, { 0: 376, 1: 400 }, "WrRegDSrc", { control: "bottom" }),
  { id: "RF", title: msg("Register file"), shape: "unit", box: [298, 186, 100, 220], left: { rs: 216, rt: 246, WriteReg: 294, WriteData: 388 },
    right: { ReadData1: 225, ReadData2: 320 }, portValues: { ReadData1: { value: "ReadData1" }, ReadData2: { value: "ReadData2" } },
    controls: [{ signal: "RegWre", side: "bottom", when: "RegWre" }] },
  register("ADR", [424, 225], { left: { in: 225 }, right: { out: 225 }, live: "ADR.live" }),
  register("BDR", [424, 320], { left: { in: 320 }, right: { out: 320 }, live: "BDR.live" }),
  mux("A", 540, { 1: 197, 0: 225 }, "ALUSrcA", { control: "top" }),
  mux("B", 540, { 1: 292, 0: 320 }, "ALUSrcB", { control: "top" }),
  { id: "ALU", shape: "alu", box: [586, 188, 50, 142], left: { A: 211, B: 306 }, right: { out: 272 }, shows: [{ value: "ALUOp", as: "meaning" }],
    controls: [{ signal: "ALUOp", side: "bottom" }, { signal: "zero", side: "right", at: 220, when: `${COMPARE} && ${is("compare")}` },
      { signal: "sign", side: "right", at: 236, when: `${COMPARE} && ${is("!compare && !custom")}` }] },
  register("ALUoutDR", [718, 272], { box: [718, 254, 70, 36], left: { in: 272 }, bottom: { out: 740 }, live: "ALUoutDR.live" }),
  { id: "RAM", title: msg("Data RAM"), shape: "unit", box: [718, 322, 92, 90], titleY: 356, top: { DAddr: 740 }, left: { DataIn: 380 }, bottom: { DataOut: 744 },
    controls: [{ signal: "mRD", side: "top", at: 790, when: `mRD && ${MEMORY}` }, { signal: "mWR", side: "bottom", at: 790, when: "mWR" }] },
  mux("DBDataSrc", 620, { 0: 436, 1: 464 }, "DBDataSrc", { facesLeft: true, control: "top" }),
  register("DBDR", [446, 450], { right: { in: 450 }, left: { out: 450 }, live: "DBDR.live" }),
  { id: "Control", title: msg("Control unit"), shape: "table", box: [10, 490, 800, 71], top: { in: 168 }, rows: [
    ["state", "PCWre", "PCSrc", "IRWre", "ExtSel"],
    ["RegWre", "RegDst", "WrRegDSrc", "ALUSrcA", "ALUSrcB"],
    ["ALUOp", "mRD", "mWR", "DBDataSrc"],
  ] },
];

const field = (to: string, y: number, name: string): Wire => ({
  from: "IR:out",
  to,
  via: [168],
  label: { at: [174, y], name, value: name, as: "register" },
});

// prettier-ignore
const WIRES: Wire[] = [
  { from: "PCSrc:out", to: "PC:in", via: [710, 12, 10], needed: "PCWre", label: { at: [30, 12], name: "nextPC", value: "nextPC" } },
  { from: "PC:out", to: "ROM:IAddr" },
  { from: "ROM:IDataOut", to: "IR:in", needed: FETCH, label: { at: [64, 294], value: "IR" } },
  { from: "PC:out", to: "+4:in" },
  { from: "+4:out", to: "PCSrc:0", via: [148], label: { at: [190, 72], name: "PC4", value: "PC + 4" } },
  { from: "+4:out", to: "jump:in2", via: [148, 72] },
  { from: "+4:out", to: "+:in", via: [148, 72, 556] },
  { from: "+4:out", to: "WrRegDSrc:0", via: [148] },
  { from: "IR:out", to: "Control:in", needed: `!(${FETCH})` },
  { from: "IR:out", to: "jump:in", via: [168], label: { at: [174, 38], name: "addr", value: "IR[25:0]" } },
  { from: "jump:out", to: "PCSrc:3", label: { at: [604, 38], value: "nextPC" } },
  { from: "IR:out", to: "Extend:in", via: [168], label: { at: [174, 122], name: "immediate", value: "IR[15:0]", as: "half" } },
  { from: "Extend:out", to: "<< 2:in", label: { at: [424, 122], value: "extend" } },
  { from: "Extend:out", to: "B:1", via: [500] },
  { from: "<< 2:out", to: "+:in2" },
  { from: "+:out", to: "PCSrc:1", label: { at: [604, 108], value: "nextPC" } },
  { from: "IR:out", to: "A:1", via: [168, 168, 512], label: { at: [174, 168], name: "sa", value: "IR[10:6]", as: "number" } },
  { ...field("RF:rs", 216, "rs"), serves: "ReadData1" },
  { ...field("RF:rt", 246, "rt"), serves: "ReadData2" },
  { from: "IR:out", to: "RegDst:1", via: [168, 246, 226] },
  field("RegDst:2", 294, "rd"),
  { from: "31:out", to: "RegDst:0" },
  { from: "RegDst:out", to: "RF:WriteReg", needed: "RegWre", label: { at: [268, 294], value: "WriteReg", as: "register" } },
  { from: "WrRegDSrc:out", to: "RF:WriteData", needed: "RegWre" },
  { from: "RF:ReadData1", to: "PCSrc:2", via: [409] },
  { from: "RF:ReadData1", to: "ADR:in", needed: `${READS} && ${is("rs")}` },
  // bltz has the ALU add $0, for the sign flag.
  { from: "RF:ReadData2", to: "BDR:in", needed: `${READS} && ${is("rt || branch && !custom")}` },
  { from: "ADR:out", to: "A:0" },
  { from: "BDR:out", to: "B:0" },
  { from: "A:out", to: "ALU:A", needed: `(${ADDRESS} || ${COMPARE} || ${COMPUTE}) && ${is("rs || sa")}` },
  { from: "B:out", to: "ALU:B", needed: `(${ADDRESS} || ${COMPARE} || ${COMPUTE}) && ${is("rt || imm || branch && !custom")}` },
  { from: "ALU:out", to: "ALUoutDR:in", needed: ADDRESS, label: { at: [641, 272], value: "result" } },
  { from: "ALU:out", to: "DBDataSrc:0", via: [704] },
  { from: "ALUoutDR:out", to: "RAM:DAddr", needed: MEMORY },
  { from: "BDR:out", to: "RAM:DataIn", via: [512], needed: `mWR && ${is("rt")}` },
  { from: "RAM:DataOut", to: "DBDataSrc:1", label: { at: [668, 464], value: "DataOut" } },
  { from: "DBDataSrc:out", to: "DBDR:in", needed: `${COMPUTE} || ${MEMORY} && mRD`, label: { at: [528, 450], name: "DB", value: "DB" } },
  { from: "DBDR:out", to: "WrRegDSrc:1", via: [204] },
];

export function sysu(): Drawing {
  return {
    width: 816,
    height: 561,
    parts: PARTS,
    wires: WIRES,
    notes: [{ when: is("more || hilo || custom && branch"), text: NOT_DRAWN }],
  };
}
