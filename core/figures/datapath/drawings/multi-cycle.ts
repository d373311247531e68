/**
 * The textbook's multi-cycle CPU. Its latches load on every edge; a wire into one is lit when that counts. The inputs
 * that the book lacks, for jal, jr and the shifts, are named and not wired, so that the book's picture stays.
 */
import { msg } from "../../../base/l10n";
import { State } from "../../../sim/models/multi-cycle/states";
import type { Drawing, Formula, Part, Point, Wire } from "../drawing";
import { constant, mux, NOT_DRAWN, oval, register, uses } from "./pieces";

const is = uses("IR");
const isIn = (...states: State[]): Formula => `(${states.map((state) => `state == ${state}`).join(" || ")})`;
const [FETCH, DECODE, BRANCH] = [isIn(State.Fetch), isIn(State.Decode), isIn(State.Branch)];
const COMPUTES = isIn(State.MemAdr, State.Execute, State.ImmEx);
const COMPARES = `${BRANCH} && ${is("compare")}`;
const GOES_ELSEWHERE = is("redirect || slot");

const named = (title: string, at: Point): Part => ({ ...constant(title, at), id: `from ${title}`, title });

// prettier-ignore
const PARTS: Part[] = [
  { id: "Control", title: msg("Control"), shape: "table", box: [22, 30, 316, 56], right: { in: 58 }, rows: [
    ["state", "PCWrite"],
    ["ALUOp", "PCWriteCond"],
  ] },
  register("PC", [26, 180], { left: { in: 180 }, right: { out: 180 }, controls: [{ signal: "PCEn", side: "top", when: "PCEn" }] }),
  mux("IorD", 126, { 0: 180, 1: 208 }, "IorD", { control: "top" }),
  { id: "Memory", title: msg("Memory"), shape: "unit", box: [168, 160, 80, 140], left: { Address: 194, WriteData: 278 }, right: { MemData: 228 },
    labels: { WriteData: "Write data" }, portValues: { Address: { value: "Address" }, MemData: { value: "MemData" } },
    controls: [{ signal: "MemRead", side: "top", when: "MemRead" }, { signal: "MemWrite", side: "bottom", when: "MemWrite" }] },
  register("IR", [280, 180], { left: { in: 180 }, right: { out: 180 }, live: "IR.live", controls: [{ signal: "IRWrite", side: "top", when: "IRWrite" }] }),
  register("MDR", [280, 366], { left: { in: 366 }, right: { out: 366 }, live: "MDR.live" }),
  constant("31", [416, 284]),
  mux("RegDst", 434, { 0: 240, 1: 262, 2: 284 }, "RegDst", { control: "bottom" }),
  named("PC", [416, 344]),
  mux("MemtoReg", 434, { 2: 344, 1: 366, 0: 388 }, "MemtoReg", { control: "bottom" }),
  { id: "RF", title: msg("Registers"), shape: "unit", box: [490, 146, 88, 240], left: { rs: 180, rt: 210, WriteReg: 262, WriteData: 366 },
    right: { ReadData1: 232, ReadData2: 300 }, portValues: { ReadData1: { value: "ReadData1" }, ReadData2: { value: "ReadData2" } },
    labels: { rs: "Read\nregister 1", rt: "Read\nregister 2", WriteReg: "Write\nregister", WriteData: "Write\ndata", ReadData1: "Read data 1", ReadData2: "Read data 2" },
    controls: [{ signal: "RegWrite", side: "bottom", when: "RegWrite" }] },
  { ...oval("Extend", "Extend", [500, 448], 64), title: msg("Extend"), controls: [{ signal: "ExtOp", side: "bottom" }] },
  oval("<< 2", "<< 2", [618, 366], 36),
  register("A", [596, 232], { left: { in: 232 }, right: { out: 232 }, live: "A.live" }),
  register("B", [596, 300], { left: { in: 300 }, right: { out: 300 }, live: "B.live" }),
  named("shamt", [700, 254]),
  mux("ALUSrcA", 716, { 0: 210, 1: 232, 2: 254 }, "ALUSrcA", { control: "top" }),
  constant("4", [700, 322]),
  mux("ALUSrcB", 716, { 0: 300, 1: 322, 2: 344, 3: 366 }, "ALUSrcB", { control: "bottom" }),
  { id: "ALU", shape: "alu", box: [760, 202, 50, 160], left: { in: 232, in2: 333 }, right: { out: 290 }, shows: [{ value: "ALUControl", as: "meaning" }],
    controls: [{ signal: "ALUControl", side: "top", at: 800 }, { signal: "Zero", side: "right", at: 250, when: COMPARES }] },
  register("ALUOut", [884, 290], { left: { in: 290 }, right: { out: 290 }, live: "ALUOut.live" }),
  { id: "jump", title: "{PC[31:28], addr, 00}", shape: "oval", box: [520, 68, 130, 24], left: { in: 80 }, bottom: { in2: 544 }, right: { out: 80 } },
  named("A", [884, 58]),
  mux("PCSource", 902, { 3: 58, 2: 80, 0: 102, 1: 124 }, "PCSource", { control: "top" }),
];

const BUS = 362;
const field = (to: string, y: number, name: string, bits: string): Wire => ({
  from: "IR:out",
  to,
  via: [BUS],
  label: { at: [BUS + 6, y], name, value: `IR[${bits}]`, as: "register" },
});

// prettier-ignore
const WIRES: Wire[] = [
  { from: "PCSource:out", to: "PC:in", via: [960, 12, 10], needed: `PCEn && (IRWrite || !${GOES_ELSEWHERE})`, label: { at: [380, 28], name: "PCNext", value: "PCNext" } },
  { from: "PC:out", to: "IorD:0" },
  { from: "PC:out", to: "jump:in2", via: [102, 116] },
  { from: "PC:out", to: "ALUSrcA:0", via: [102, 116, 682] },
  { from: "IorD:out", to: "Memory:Address", needed: "MemRead || MemWrite" },
  { from: "Memory:MemData", to: "IR:in", via: [262], needed: "IRWrite" },
  { from: "Memory:MemData", to: "MDR:in", via: [262], needed: `${isIn(State.MemRd)} && ${is("!waits && !redirect")}` },
  { from: "IR:out", to: "Control:in", via: [BUS], needed: `!${FETCH}` },
  { from: "IR:out", to: "jump:in", via: [BUS], label: { at: [BUS + 6, 80], name: "addr", value: "IR[25:0]" } },
  { ...field("RF:rs", 180, "rs", "25:21"), serves: "ReadData1" },
  { ...field("RF:rt", 210, "rt", "20:16"), serves: "ReadData2" },
  { from: "IR:out", to: "RegDst:0", via: [BUS, 210, 416] },
  field("RegDst:1", 262, "rd", "15:11"),
  { from: "IR:out", to: "Extend:in", via: [BUS], label: { at: [416, 448], name: "imm", value: "IR[15:0]", as: "half" } },
  { from: "31:out", to: "RegDst:2" },
  { from: "RegDst:out", to: "RF:WriteReg", needed: "RegWrite", label: { at: [459, 262], value: "WriteReg", as: "register" } },
  { from: "from PC:out", to: "MemtoReg:2" },
  { from: "MDR:out", to: "MemtoReg:1" },
  { from: "ALUOut:out", to: "MemtoReg:0", via: [960, 502, 392] },
  { from: "MemtoReg:out", to: "RF:WriteData", needed: "RegWrite" },
  { from: "RF:ReadData1", to: "A:in", needed: `${DECODE} && ${is("rs")}` },
  // A store takes its data from B a state later than any other instruction.
  { from: "RF:ReadData2", to: "B:in", needed: `${is("rt")} && (${is("store")} ? ${isIn(State.MemAdr)} : ${DECODE})` },
  { from: "A:out", to: "ALUSrcA:1" },
  { from: "from shamt:out", to: "ALUSrcA:2" },
  { from: "B:out", to: "ALUSrcB:0" },
  { from: "4:out", to: "ALUSrcB:1" },
  { from: "Extend:out", to: "ALUSrcB:2", via: [600], label: { at: [606, 344], value: "ExtImm" } },
  { from: "Extend:out", to: "<< 2:in", via: [600] },
  { from: "<< 2:out", to: "ALUSrcB:3" },
  { from: "B:out", to: "Memory:WriteData", via: [672, 490, 154], needed: `MemWrite && ${is("rt")}` },
  { from: "ALUSrcA:out", to: "ALU:in", needed: `IRWrite || ${DECODE} && ${is("branch")} || (${COMPUTES} || ${BRANCH}) && ${is("rs || sa")}` },
  { from: "ALUSrcB:out", to: "ALU:in2", needed: `IRWrite || ${DECODE} && ${is("branch")} || (${COMPUTES} || ${BRANCH}) && ${is("rt || imm")}` },
  { from: "ALU:out", to: "ALUOut:in", needed: `${COMPUTES} || ${DECODE} && ${is("branch")}`, label: { at: [812, 290], value: "ALUResult" } },
  { from: "ALU:out", to: "PCSource:0", via: [873] },
  { from: "ALUOut:out", to: "PCSource:1", via: [960, 160, 885] },
  { from: "ALUOut:out", to: "IorD:1", via: [960, 502, 110] },
  { from: "jump:out", to: "PCSource:2", label: { at: [670, 80], value: "PCNext" } },
  { from: "from A:out", to: "PCSource:3" },
];

export function multiCycle(): Drawing {
  const undrawn = "more || hilo || redirect || slot || branch && !compare || delay && (branch || jump || jr)";
  return {
    width: 968,
    height: 510,
    parts: PARTS,
    wires: WIRES,
    notes: [{ when: `!${FETCH} && ${is(undrawn)}`, text: NOT_DRAWN }],
  };
}
