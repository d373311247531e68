/** What the Loongson kit's two CPUs share: all but the next PC's sources, EXE, and what WB has beyond the registers. */
import { msg } from "../../../base/l10n";
import type { Column, Formula, Part, Wire } from "../drawing";
import { constant, extender, latch, mux, register, uses } from "./pieces";

export const [inId, inExe, inMem] = ["ID", "EXE", "MEM"].map(uses);

export interface Kit {
  /** When the PC changes, when the branch unit's answer is used, and when each bus is loaded for its next stage. */
  readonly advances: Formula;
  readonly decides: Formula;
  readonly fetched: Formula;
  readonly decoded: Formula;
  readonly executed: Formula;
  readonly accessed: Formula;
  /** The bytes from a call to its return. */
  readonly link: string;
  readonly nextPc: Formula;
  /** EXE_MEM's field for EXE's result. */
  readonly result: string;
  /** The rows that only this CPU's last two buses have. */
  readonly lateRows: Record<string, number>;
}

/** The rows that run through the buses. */
export const ROW = { pc: 134, operand1: 206, result: 262, operand2: 298, store_data: 356, alu_control: 416 } as const;
const CONTROLS = { mem_control: 446, rf_wen: 476, rf_wdest: 506 };

/** `edges` are the left edges of the five headings, and the right edge of the last. */
export function columns(edges: readonly number[], flags: readonly string[]): Column[] {
  return ["IF", "ID", "EXE", "MEM", "WB"].map((stage, index) => ({
    stage,
    x: edges[index],
    width: edges[index + 1] - edges[index],
    flags: Object.fromEntries(flags.map((name) => [name, `${name}[${4 - index}]`])),
  }));
}

/** `exeMem` is the left edge of that bus, from which MEM's parts are placed. */
// prettier-ignore
export function kitParts({ link, result, lateRows }: Kit, exeMem: number): Part[] {
  const { pc, operand1, operand2, store_data, alu_control } = ROW;
  const { mem_control, rf_wen, rf_wdest } = CONTROLS;
  return [
    register("PC", [44, pc], { top: { in: 76 }, right: { out: pc }, bottom: { out2: 76 } }, "IF_pc"),
    { id: "+4", shape: "oval", box: [2, 123, 28, 22], bottom: { in: 16 }, top: { out: 16 } },
    { id: "inst_rom", shape: "unit", box: [36, 214, 72, 84], titleY: 246, top: { addr: 76 }, right: { inst: 274 }, portValues: { inst: { value: "IF_inst" } } },
    latch("IF_ID", [124, 96, 66, 428], { pc, instruction: 274 }),
    { id: "branch", title: msg("Branch unit"), shape: "unit", box: [268, 40, 136, 66], left: { inst: 72, pc: 92 }, bottom: { rs: 378, rt: 392 }, top: { out: 290 },
      controls: [{ signal: "jbr_bus.taken", label: "taken", side: "right", at: 60 }] },
    { id: "regfile", shape: "unit", box: [268, 216, 100, 120], titleY: 324, left: { rs: 230, rt: 252, waddr: 290, wdata: 308 }, right: { rs_value: 230, rt_value: 274 },
      portValues: { rs_value: { value: "rs_value" }, rt_value: { value: "rt_value" } }, controls: [{ signal: "rf_wen", side: "bottom", when: "rf_wen" }] },
    extender(msg("Extend"), [294, 380]),
    { id: "decoder", title: msg("Decoder"), shape: "unit", box: [294, 404, 70, 114], titleY: 461, left: { in: 461 },
      right: { out1: alu_control, out2: mem_control, out3: rf_wen, out4: rf_wdest } },
    mux("operand1", 422, { 2: 182, 1: operand1, 0: 230 }, `${inId("link")} ? 2 : ${inId("sa")}`),
    constant(link, [409, operand2]),
    mux("operand2", 422, { 0: 274, 2: operand2, 1: 322 }, `${inId("link")} ? 2 : ${inId("imm")}`),
    latch("ID_EXE", [450, 96, 66, 428], { pc, operand1, operand2, store_data, alu_control, ...CONTROLS }),
    latch("EXE_MEM", [exeMem, 96, 66, 428], { pc, ...lateRows, [result]: ROW.result, store_data, ...CONTROLS }),
    { id: "data_ram", shape: "unit", box: [exeMem + 90, 306, 68, 98], titleY: 392, left: { addr: 334, wdata: store_data }, top: { rdata: exeMem + 112 },
      bottom: { in: exeMem + 100 }, portValues: { wdata: { value: "dm_wdata" } },
      controls: [{ signal: "dm_wen", label: "wen", side: "bottom", at: exeMem + 136, when: "dm_wen" }] },
    mux("loaded", exeMem + 142, { 0: ROW.result, 1: 286 }, inMem("load")),
    latch("MEM_WB", [exeMem + 172, 96, 66, 428], { pc, ...lateRows, mem_result: 274, rf_wen, rf_wdest }),
  ];
}

/** `alsoWrites`: the instruction in ID has a result that goes elsewhere than a general register or memory. */
// prettier-ignore
export function kitWires(kit: Kit, exeMem: number, alsoWrites: Formula): Wire[] {
  const { advances, decides, fetched, decoded, executed, accessed, link, nextPc, result } = kit;
  const computes = `${decoded} && (${inId("link || !branch && !jump && !jr && write || load || store")} || ${alsoWrites})`;
  const control = (from: string, to: string, needed: Formula): Wire => ({ from, to, needed, kind: "control" });
  const decodes = (out: string, name: string, when: Formula): Wire => control(`decoder:${out}`, `ID_EXE:${name}`, `${decoded} && ${when}`);
  const field = (name: string, y: number, value: string): Wire =>
    ({ from: "IF_ID:instruction", to: `regfile:${name}`, via: [224], serves: `${name}_value`, label: { at: [234, y], value, as: "register" } });
  return [
    { from: "next:out", to: "PC:in", needed: advances, label: { at: [62, 60], value: nextPc } },
    { from: "PC:out2", to: "+4:in", via: [180] },
    { from: "+4:out", to: "next:0" },
    { from: "branch:out", to: "next:1", via: [26, 16], label: { at: [130, 26], name: "jbr_bus", value: "jbr_bus.target" } },
    { from: "PC:out2", to: "inst_rom:addr", needed: "IF.active && !over[4]" },
    { from: "PC:out", to: "IF_ID:pc", needed: fetched },
    { from: "inst_rom:inst", to: "IF_ID:instruction", needed: fetched },

    { from: "IF_ID:pc", to: "branch:pc", via: [246], when: `jbr_bus.taken && ${inId("target")}` },
    { from: "IF_ID:instruction", to: "branch:inst", via: [224], needed: `${decides} && ${inId("branch || jump || jr")}` },
    { from: "regfile:rs_value", to: "branch:rs", needed: `${decides} && ${inId("(branch || jr) && rs")}` },
    { from: "regfile:rt_value", to: "branch:rt", needed: `${decides} && ${inId("(branch || jr) && rt")}` },
    field("rs", 230, "IF_ID.instruction[25:21]"),
    field("rt", 252, "IF_ID.instruction[20:16]"),
    { from: "IF_ID:pc", to: "operand1:2", via: [406] },
    { from: "IF_ID:instruction", to: "operand1:1", via: [224], label: { at: [234, ROW.operand1], name: "sa", value: "IF_ID.instruction[10:6]", as: "number" } },
    { from: "regfile:rs_value", to: "operand1:0" },
    { from: "regfile:rt_value", to: "operand2:0" },
    { from: `${link}:out`, to: "operand2:2" },
    { from: "IF_ID:instruction", to: "extend:in", via: [224], label: { at: [229, 380], name: "imm", value: "IF_ID.instruction[15:0]", as: "half" } },
    { from: "extend:out", to: "operand2:1", via: [406] },
    { from: "IF_ID:instruction", to: "decoder:in", via: [224], needed: "ID.busy" },
    { from: "IF_ID:pc", to: "ID_EXE:pc", needed: decoded },
    { from: "operand1:out", to: "ID_EXE:operand1", needed: `${computes} && ${inId("link || rs || sa")}` },
    { from: "operand2:out", to: "ID_EXE:operand2", needed: `${computes} && ${inId("link || imm || rt")}` },
    { from: "regfile:rt_value", to: "ID_EXE:store_data", via: [392], needed: `${decoded} && ${inId("store && rt")}` },
    decodes("out1", "alu_control", inId("link || load || store || write && (rs || rt || imm || sa)")),
    decodes("out2", "mem_control", inId("load || store")),
    decodes("out3", "rf_wen", inId("write")),
    decodes("out4", "rf_wdest", inId("write")),

    { from: "ID_EXE:pc", to: "EXE_MEM:pc", needed: executed },
    { from: "ID_EXE:alu_control", to: "ALU:in3", kind: "control" },
    { from: "ID_EXE:store_data", to: "EXE_MEM:store_data", needed: `${executed} && ${inExe("store && rt")}` },
    control("ID_EXE:mem_control", "EXE_MEM:mem_control", `${executed} && ID_EXE.mem_control`),
    ...["rf_wen", "rf_wdest"].flatMap((name) => [
      control(`ID_EXE:${name}`, `EXE_MEM:${name}`, `${executed} && ID_EXE.rf_wen`),
      control(`EXE_MEM:${name}`, `MEM_WB:${name}`, `${accessed} && EXE_MEM.rf_wen`),
    ]),

    { from: "EXE_MEM:pc", to: "MEM_WB:pc", needed: accessed },
    // The RAM answers in the cycle after it is given a load's address.
    { from: `EXE_MEM:${result}`, to: "data_ram:addr", via: [exeMem + 76], needed: `dm_wen || valid[1] && !over[1] && ${inMem("load")}` },
    { from: "EXE_MEM:store_data", to: "data_ram:wdata", needed: "dm_wen" },
    control("EXE_MEM:mem_control", "data_ram:in", "valid[1] && EXE_MEM.mem_control"),
    { from: `EXE_MEM:${result}`, to: "loaded:0" },
    { from: "data_ram:rdata", to: "loaded:1", label: { at: [exeMem + 110, 250], value: "MEM_leaving" } },
    { ...control("MEM_WB:rf_wdest", "regfile:waddr", "rf_wen"), via: [exeMem + 250, 544, 200],
      label: { at: [530, 544], name: "rf_wdest", value: "rf_wdest", as: "register" } },
  ];
}

/** The last stretch of rf_wdata, from `from` by way of `x`. */
export function writeBack(from: string, x: number): Wire {
  const label = { at: [530, 564], name: "rf_wdata", value: "rf_wdata" } as const;
  return { from, to: "regfile:wdata", via: [x, 564, 211], needed: "rf_wen", label };
}
