/** Sun Yat-sen University's single-cycle CPU, laid out as its multi-cycle one is. */
import { msg } from "../../../base/l10n";
import type { Drawing, Part, Wire } from "../drawing";
import { mux, NOT_DRAWN, oval, register, uses } from "./pieces";

const is = uses("RUN");

// prettier-ignore
const PARTS: Part[] = [
  register("PC", [26, 140], { left: { in: 140 }, bottom: { out: 58 }, controls: [{ signal: "PCWre", side: "top", when: "PCWre" }] }),
  oval("+4", "+4", [104, 180], 30),
  { id: "ROM", title: msg("Ins. ROM"), shape: "unit", box: [18, 226, 104, 88], titleY: 266, top: { IAddr: 58 }, right: { IDataOut: 294 },
    controls: [{ signal: "InsMemRW", side: "bottom" }] },
  { id: "jump", title: "{PC4[31:28], addr, 00}", shape: "oval", box: [310, 26, 130, 24], left: { in: 38 }, bottom: { in2: 334 }, right: { out: 38 } },
  { ...oval("Extend", "Extend", [330, 122], 60), controls: [{ signal: "ExtSel", side: "top" }] },
  oval("<< 2", "<< 2", [518, 122], 36),
  { id: "+", shape: "alu", box: [572, 84, 26, 48], left: { in: 94, in2: 122 }, right: { out: 108 } },
  mux("PCSrc", 690, { 2: 38, 0: 72, 1: 108 }, "PCSrc", { out: 72, control: "bottom" }),
  mux("RegDst", 244, { 0: 272, 1: 294 }, "RegDst", { control: "bottom" }),
  { id: "RF", title: msg("Register file"), shape: "unit", box: [298, 186, 100, 184], left: { rs: 216, rt: 246, WriteReg: 283, WriteData: 352 },
    right: { ReadData1: 225, ReadData2: 320 }, controls: [{ signal: "RegWre", side: "bottom", when: "RegWre" }] },
  mux("A", 506, { 1: 197, 0: 225 }, "ALUSrcA", { control: "top" }),
  mux("B", 506, { 1: 292, 0: 320 }, "ALUSrcB", { control: "top" }),
  { id: "ALU", shape: "alu", box: [556, 188, 50, 142], left: { A: 211, B: 306 }, right: { out: 272 }, shows: [{ value: "ALUOp", as: "meaning" }],
    controls: [{ signal: "ALUOp", side: "bottom" }, { signal: "zero", side: "right", at: 220, when: is("compare") },
      { signal: "sign", side: "right", at: 236, when: is("branch && !compare && !custom") }] },
  { id: "RAM", title: msg("Data RAM"), shape: "unit", box: [700, 250, 104, 146], titleY: 320, left: { DAddr: 272, DataIn: 370 }, bottom: { DataOut: 770 },
    controls: [{ signal: "mRD", side: "top", at: 724, when: "mRD" }, { signal: "mWR", side: "top", at: 780, when: "mWR" }] },
  mux("DBDataSrc", 590, { 0: 422, 1: 450 }, "DBDataSrc", { facesLeft: true, control: "top" }),
  { id: "Control", title: msg("Control unit"), shape: "table", box: [10, 478, 800, 56], top: { in: 168 }, rows: [
    ["PCWre", "PCSrc", "InsMemRW", "ExtSel", "RegWre", "RegDst"],
    ["ALUSrcA", "ALUSrcB", "ALUOp", "mRD", "mWR", "DBDataSrc"],
  ] },
];

const field = (to: string, y: number, name: string): Wire => ({
  from: "ROM:IDataOut",
  to,
  via: [168],
  label: { at: [174, y], name, value: name, as: "register" },
});

// prettier-ignore
const WIRES: Wire[] = [
  { from: "PCSrc:out", to: "PC:in", via: [734, 12, 10], needed: `PCWre && ${is("!jr")}`, label: { at: [30, 12], name: "nextPC", value: "nextPC" } },
  { from: "PC:out", to: "ROM:IAddr" },
  { from: "PC:out", to: "+4:in" },
  { from: "+4:out", to: "PCSrc:0", via: [148], label: { at: [190, 72], name: "PC4", value: "PC + 4" } },
  { from: "+4:out", to: "jump:in2", via: [148, 72] },
  { from: "+4:out", to: "+:in", via: [148, 72, 556] },
  { from: "ROM:IDataOut", to: "Control:in", needed: "1", label: { at: [106, 440], value: "IDataOut" } },
  { from: "ROM:IDataOut", to: "jump:in", via: [168], label: { at: [174, 38], name: "addr", value: "IDataOut[25:0]" } },
  { from: "jump:out", to: "PCSrc:2", label: { at: [614, 38], value: "nextPC" } },
  { from: "ROM:IDataOut", to: "Extend:in", via: [168], label: { at: [174, 122], name: "immediate", value: "IDataOut[15:0]", as: "half" } },
  { from: "Extend:out", to: "<< 2:in", label: { at: [402, 122], value: "extend" } },
  { from: "Extend:out", to: "B:1", via: [466] },
  { from: "<< 2:out", to: "+:in2" },
  { from: "+:out", to: "PCSrc:1", label: { at: [614, 108], value: "nextPC" } },
  { from: "ROM:IDataOut", to: "A:1", via: [168, 168, 478], label: { at: [174, 168], name: "sa", value: "IDataOut[10:6]", as: "number" } },
  { ...field("RF:rs", 216, "rs"), serves: "ReadData1" },
  { ...field("RF:rt", 246, "rt"), serves: "ReadData2" },
  { from: "ROM:IDataOut", to: "RegDst:0", via: [168, 246, 226] },
  field("RegDst:1", 294, "rd"),
  { from: "RegDst:out", to: "RF:WriteReg", needed: `RegWre && ${is("!link")}`, label: { at: [268, 283], value: "WriteReg", as: "register" } },
  { from: "RF:ReadData1", to: "A:0", label: { at: [403, 225], value: "ReadData1" } },
  { from: "RF:ReadData2", to: "B:0", label: { at: [403, 320], value: "ReadData2" } },
  { from: "A:out", to: "ALU:A", needed: is("(rs || sa) && !jr") },
  // bltz has the ALU subtract $0, for the sign flag.
  { from: "B:out", to: "ALU:B", needed: is("rt || imm || branch && !custom") },
  { from: "ALU:out", to: "RAM:DAddr", needed: "mRD || mWR", label: { at: [611, 272], value: "result" } },
  { from: "ALU:out", to: "DBDataSrc:0", via: [678] },
  { from: "RF:ReadData2", to: "RAM:DataIn", via: [478], needed: `mWR && ${is("rt")}` },
  { from: "RAM:DataOut", to: "DBDataSrc:1", label: { at: [690, 450], value: "DataOut" } },
  { from: "DBDataSrc:out", to: "RF:WriteData", via: [278], needed: `RegWre && ${is("!link")}`, label: { at: [440, 436], name: "DB", value: "DB" } },
];

export function sysuSingle(): Drawing {
  return {
    width: 816,
    height: 534,
    parts: PARTS,
    wires: WIRES,
    notes: [{ when: is("more || hilo || link || jr || custom && branch"), text: NOT_DRAWN }],
  };
}
