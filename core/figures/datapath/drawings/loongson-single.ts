/** The Loongson kit's single-cycle CPU, under the names of its Verilog. */
import { msg } from "../../../base/l10n";
import type { Drawing, Part, Wire } from "../drawing";
import { mux, NOT_DRAWN, oval, register, uses } from "./pieces";

const is = uses("RUN");
const WRITES = `rf_wen && ${is("!link")}`;

// prettier-ignore
const PARTS: Part[] = [
  register("pc", [26, 140], { left: { in: 140 }, bottom: { out: 58 }, right: { out2: 140 } }),
  { id: "inst_rom", shape: "unit", box: [22, 226, 80, 88], titleY: 266, top: { addr: 58 }, right: { inst: 294 } },
  oval("+4", "+4", [140, 44], 30),
  { id: "branch", title: msg("Branch unit"), shape: "unit", box: [360, 66, 140, 76], left: { pc: 90, inst: 122 }, bottom: { rs: 466, rt: 484 }, right: { out: 96 } },
  mux("next", 650, { 0: 44, 1: 96 }, "jbr_taken", { control: "bottom" }),
  mux("waddr", 240, { 0: 272, 1: 294 }, is("rd")),
  { id: "regfile", shape: "unit", box: [298, 194, 100, 160], titleY: 204, left: { rs: 222, rt: 246, waddr: 283, wdata: 336 },
    right: { rs_value: 231, rt_value: 300 }, controls: [{ signal: "rf_wen", side: "bottom", when: "rf_wen" }] },
  oval("extend", msg("Extend"), [313, 404], 70),
  mux("operand1", 520, { 1: 203, 0: 231 }, is("sa")),
  mux("operand2", 520, { 0: 300, 1: 328 }, is("imm")),
  { id: "ALU", shape: "alu", box: [604, 194, 54, 144], left: { in: 217, in2: 314 }, right: { out: 266 }, shows: [{ value: "alu_control", as: "meaning" }] },
  { id: "data_ram", shape: "unit", box: [744, 244, 72, 150], titleY: 318, left: { addr: 266, wdata: 370 }, bottom: { rdata: 790 },
    controls: [{ signal: "dm_wen", side: "top", when: "dm_wen" }] },
  mux("wdata", 650, { 0: 422, 1: 450 }, is("load"), { facesLeft: true }),
  { id: "decoder", title: msg("Decoder"), shape: "table", box: [10, 478, 806, 41], top: { in: 168 }, rows: [["alu_control", "jbr_taken", "rf_wen", "dm_wen"]] },
];

const field = (to: string, y: number, name: string, bits: string): Wire => ({
  from: "inst_rom:inst",
  to,
  via: [168],
  label: { at: [174, y], name, value: `inst[${bits}]`, as: "register" },
});

// prettier-ignore
const WIRES: Wire[] = [
  { from: "next:out", to: "pc:in", via: [700, 12, 10], needed: "1", label: { at: [30, 12], name: "next_pc", value: "next_pc" } },
  { from: "pc:out", to: "inst_rom:addr" },
  { from: "pc:out2", to: "+4:in", via: [116] },
  { from: "+4:out", to: "next:0", label: { at: [516, 44], name: "seq_pc", value: "seq_pc" } },
  { from: "pc:out2", to: "branch:pc", via: [116], when: is("target") },
  { from: "inst_rom:inst", to: "branch:inst", via: [168], needed: is("branch || jump"),
    label: { at: [174, 122], name: "offset / target", value: `${is("branch")} ? inst[15:0] : inst[25:0]` } },
  { from: "regfile:rs_value", to: "branch:rs", needed: is("(branch || jr) && rs") },
  { from: "regfile:rt_value", to: "branch:rt", needed: is("(branch || jr) && rt") },
  { from: "branch:out", to: "next:1", label: { at: [516, 96], name: "jbr_target", value: "jbr_target" } },
  { from: "inst_rom:inst", to: "decoder:in", needed: "1", label: { at: [84, 440], name: "inst", value: "inst" } },
  { from: "inst_rom:inst", to: "operand1:1", via: [168, 172, 502], label: { at: [174, 172], name: "sa", value: "inst[10:6]", as: "number" } },
  { ...field("regfile:rs", 222, "rs", "25:21"), serves: "rs_value" },
  { ...field("regfile:rt", 246, "rt", "20:16"), serves: "rt_value" },
  { from: "inst_rom:inst", to: "waddr:0", via: [168, 246, 224] },
  field("waddr:1", 294, "rd", "15:11"),
  { from: "waddr:out", to: "regfile:waddr", needed: WRITES, label: { at: [262, 283], value: "rf_waddr", as: "register" } },
  { from: "inst_rom:inst", to: "extend:in", via: [168], label: { at: [174, 404], name: "imm", value: "inst[15:0]", as: "half" } },
  { from: "regfile:rs_value", to: "operand1:0", label: { at: [403, 231], value: "rs_value" } },
  { from: "regfile:rt_value", to: "operand2:0", label: { at: [403, 300], value: "rt_value" } },
  { from: "extend:out", to: "operand2:1", via: [502], label: { at: [403, 404], value: "alu_operand2" } },
  { from: "operand1:out", to: "ALU:in", when: is("rs || sa"), label: { at: [539, 217], value: "alu_operand1" } },
  { from: "operand2:out", to: "ALU:in2", when: is("rt || imm"), label: { at: [539, 314], value: "alu_operand2" } },
  { from: "ALU:out", to: "data_ram:addr", needed: is("load || store"), label: { at: [663, 266], value: "alu_result" } },
  { from: "regfile:rt_value", to: "data_ram:wdata", via: [484], needed: `dm_wen && ${is("rt")}`, label: { at: [620, 370], value: "dm_wdata" } },
  { from: "ALU:out", to: "wdata:0", via: [726] },
  { from: "data_ram:rdata", to: "wdata:1", label: { at: [716, 450], value: "dm_rdata" } },
  { from: "wdata:out", to: "regfile:wdata", via: [278], needed: WRITES, label: { at: [520, 436], name: "rf_wdata", value: "rf_wdata" } },
];

export function loongsonSingle(): Drawing {
  // A load or store of less than a word needs logic to choose its lane.
  const movesLanes = `${is("load")} && dm_rdata != rf_wdata || dm_wen && dm_wdata != rt_value`;
  return {
    width: 826,
    height: 519,
    parts: PARTS,
    wires: WIRES,
    notes: [{ when: `${is("more || hilo || link")} || ${movesLanes}`, text: NOT_DRAWN }],
  };
}
