/** The textbook pipeline, with its branches in ID. Controls run along the top, and forwarded values come from below. */
import { msg } from "../../../base/l10n";
import type { Drawing, Formula, Part, Wire } from "../drawing";
import { extender, latch, mux, notDrawn, oval, register, uses } from "./pieces";

const [inId, inExe, inMem, inWb] = ["ID", "EXE", "MEM", "WB"].map(uses);

const WRITE = { rf_wdest: 60, rf_wen: 88 };
const ACCESS = { MemRead: 116, MemWrite: 144 };
const [ALU_OP, OPERAND1, OPERAND2, STORE_DATA, PC] = [172, 222, 296, 394, 438];

const DECODED = "ID.active";
const COMPUTES = "(load || store || !branch && !jump && !jr)";
const HAS_INPUT = "(rs || rt || imm || sa)";

/** A place where an operand can be forwarded: its multiplexer stands between `from` and the inputs in `to`. */
interface Crossing {
  readonly mux: Part;
  readonly from: Omit<Wire, "to">;
  readonly to: Omit<Wire, "from">[];
  /** By input, from 1: the latches' wires, in the order of the forward signal's values. */
  readonly sources: Record<number, Omit<Wire, "to">>;
}

// prettier-ignore
const PARTS: Part[] = [
  mux("next", 72, { 0: 500, 1: 524 }, "jump_taken", { facesLeft: true, control: "bottom" }),
  register("PC", [14, PC], { bottom: { in: 46 }, right: { out: PC }, top: { out2: 46 } }, "IF_pc"),
  { id: "+4", shape: "oval", box: [90, 462, 28, 22], top: { in: 104 }, bottom: { out: 104 } },
  { id: "IM", shape: "unit", box: [14, 250, 80, 90], bottom: { A: 46 }, right: { RD: 286 }, portValues: { RD: { value: "IF_inst" } } },
  latch("IF_ID", [124, 26, 64, 428], { instruction: 286, pc: PC }, { controls: [{ signal: "stall", side: "top", when: "stall" }, { signal: "flush", side: "bottom", when: "flush" }] }),
  { id: "control", title: msg("Control"), shape: "unit", box: [276, 46, 76, 140], titleY: 116, left: { in: 116 },
    right: { out1: WRITE.rf_wdest, out2: WRITE.rf_wen, out3: ACCESS.MemRead, out4: ACCESS.MemWrite, out5: ALU_OP } },
  { id: "GRF", shape: "unit", box: [262, 220, 96, 126], titleY: 332, left: { A1: 236, A2: 260, A3: 308, WD: 332 }, right: { RD1: 236, RD2: 282 },
    portValues: { RD1: { value: "rs_value" }, RD2: { value: "rt_value" } }, controls: [{ signal: "MEM_WB.rf_wen", label: "rf_wen", side: "bottom", when: inWb("write") }] },
  extender("EXT", [286, 412]),
  mux("operand1", 408, { 1: 208, 0: 236 }, inId("sa")),
  mux("operand2", 408, { 0: 282, 1: 310 }, inId("imm")),
  { id: "branch", title: msg("Branch"), shape: "unit", box: [238, 458, 62, 112], titleY: 520, top: { pc: 269 }, left: { in: 482, out: 524 }, right: { rs: 488, rt: 548 } },
  latch("ID_EXE", [436, 26, 64, 428], { ...WRITE, ...ACCESS, ALUOp: ALU_OP, operand1: OPERAND1, operand2: OPERAND2, store_data: STORE_DATA, pc: PC }),
  { id: "ALU", shape: "alu", box: [584, 198, 72, 122], left: { in: OPERAND1, in2: OPERAND2 }, right: { out: 259 }, top: { in3: 618 },
    shows: [{ value: "ID_EXE.ALUOp", as: "meaning" }, { value: "alu_result" }] },
  { id: "MDU", shape: "unit", box: [588, 332, 62, 42], titleY: 353, left: { in: 342, in2: 362 }, right: { out: 342 } },
  
  mux("result", 674, { 0: 259, 1: 342, 2: 366 }, `${inExe("link")} ? 2 : ${inExe("hilo")}`, { out: 312 }),
  latch("EXE_MEM", [702, 26, 64, 428], { ...WRITE, ...ACCESS, alu_result: 312, store_data: STORE_DATA }),
  { id: "DM", shape: "unit", box: [792, 262, 72, 94], titleY: 312, left: { A: 312 }, top: { in: 802, RD: 824 }, bottom: { WD: 846 },
    shows: [{ value: "dm_wen ? dm_wdata : dm_rdata" }] },
  { ...mux("loaded", 846, { 0: 212, 1: 236 }, "EXE_MEM.MemRead"), top: { in: 853 } },
  latch("MEM_WB", [878, 26, 64, 428], { ...WRITE, mem_result: 224 }),
];

/** Inputs 2 and 3, from EXE_MEM and MEM_WB, lie on either side of the operand's own. */
function inExeStage(id: string, y: number, select: Formula, to: Crossing["to"], isLabelled = false): Crossing {
  const source = (name: string, field: string, via: number[]): Omit<Wire, "to"> => ({
    from: `${name}:${field}`,
    via,
    label: isLabelled ? { at: [590, via[1]], name, value: `${name}.${field}` } : undefined,
  });
  return {
    mux: mux(`forward ${id}`, 540, { 2: y - 16, 0: y, 3: y + 16 }, select),
    from: { from: `ID_EXE:${id}` },
    to,
    sources: {
      2: source("EXE_MEM", "alu_result", [778, 472, 512]),
      3: source("MEM_WB", "mem_result", [958, 492, 524]),
    },
  };
}

// prettier-ignore
function inIdStage(name: "rs" | "rt", port: string, x: number, y: number): Crossing {
  return {
    mux: mux(`forward ${name}`, 316, { 1: y - 16, 0: y, 2: y + 16 }, `forward_ID_${name}`, { facesLeft: true }),
    from: { from: `GRF:${port}`, via: [x] },
    to: [{ to: `branch:${name}`, needed: `${DECODED} && ${inId(`(branch || jr) && ${name}`)}` }],
    sources: { 1: { from: `link ${name}:out` }, 2: { from: "EXE_MEM:alu_result", via: [778, 472, 394] } },
  };
}

const multiplies = (name: string): Formula => `EXE.active && ${inExe(`hilo && ${name}`)}`;

// A forward signal goes by the register's number, so it can be set for a field that is no source.
// prettier-ignore
const CROSSINGS: Crossing[] = [
  inIdStage("rs", "RD1", 368, 488),
  inIdStage("rt", "RD2", 380, 548),
  inExeStage("operand1", OPERAND1, `${inExe("rs")} ? forward_EXE_rs : 0`, [
    { to: "ALU:in", when: inExe("rs || sa") },
    { to: "MDU:in", via: [573], needed: multiplies("rs") },
  ]),
  inExeStage("operand2", OPERAND2, `${inExe("rt && !imm")} ? forward_EXE_rt : 0`, [
    { to: "ALU:in2", when: inExe("rt || imm") },
    { to: "MDU:in2", via: [563], needed: multiplies("rt") },
  ]),
  inExeStage("store_data", STORE_DATA, "forward_EXE_rt", [{ to: "EXE_MEM:store_data", needed: `EXE.active && ${inExe("store && rt")}` }], true),
  {
    mux: mux("forward stored", 812, { 0: STORE_DATA, 3: 418 }, "forward_MEM_rt"),
    from: { from: "EXE_MEM:store_data" },
    to: [{ to: "DM:WD", needed: `dm_wen && ${inMem("rt")}` }],
    sources: { 3: { from: "MEM_WB:mem_result", via: [958, 492, 796] } },
  },
];

/** A link reaches ID from ID_EXE only for a jump in a delay slot, so a name stands for that wire. */
const LINKS = Object.entries({ rs: 472, rt: 532 }).map(([name, y]): Part => ({
  id: `link ${name}`,
  title: msg("link"),
  shape: "source",
  box: [342, y - 6, 22, 12],
  left: { out: y },
}));

function wiresOf({ mux: { id }, from, to, sources }: Crossing, forwarding: boolean): Wire[] {
  if (!forwarding) return to.map((end) => ({ ...from, ...end }));
  return [
    { ...from, to: `${id}:0` },
    ...Object.entries(sources).map(([input, source]): Wire => ({ ...source, to: `${id}:${input}`, kind: "forward" })),
    ...to.map((end) => ({ ...end, from: `${id}:out` })),
  ];
}

/** A control field's way from the controller to the last latch that has it. */
function carried(name: string, output: string, latches: string[], when: Formula): Wire[] {
  const stages = ["ID", "EXE", "MEM"];
  return latches.map((id, index) => ({
    from: index === 0 ? `control:${output}` : `${latches[index - 1]}:${name}`,
    to: `${id}:${name}`,
    needed: `${stages[index]}.active && ${uses(stages[index])(when)}`,
    kind: "control",
  }));
}

const field = (to: string, y: number, name: string, bits: string, as: "register" | "number" | "half"): Wire => ({
  from: "IF_ID:instruction",
  to,
  via: [212],
  label: { at: [217, y], name, value: `IF_ID.instruction[${bits}]`, as },
});

// prettier-ignore
const WIRES: Wire[] = [
  { from: "next:out", to: "PC:in", needed: "!stall && !next_pc.open && (IF.active || jump_taken)", label: { at: [10, 530], value: "next_pc" } },
  { from: "PC:out", to: "+4:in" },
  { from: "+4:out", to: "next:0" },
  { from: "branch:out", to: "next:1", label: { at: [130, 524], value: "jump_target" } },
  { from: "PC:out2", to: "IM:A" },
  { from: "IM:RD", to: "IF_ID:instruction", needed: "IF.active" },
  { from: "PC:out", to: "IF_ID:pc", needed: "IF.active" },

  { from: "IF_ID:instruction", to: "control:in", via: [212], needed: "ID.busy" },
  ...carried("rf_wdest", "out1", ["ID_EXE", "EXE_MEM", "MEM_WB"], "write"),
  ...carried("rf_wen", "out2", ["ID_EXE", "EXE_MEM", "MEM_WB"], "write"),
  ...carried("MemRead", "out3", ["ID_EXE", "EXE_MEM"], "load"),
  ...carried("MemWrite", "out4", ["ID_EXE", "EXE_MEM"], "store"),
  ...carried("ALUOp", "out5", ["ID_EXE"], `load || store || write && !link && !hilo && ${HAS_INPUT}`),
  field("operand1:1", 208, "sa", "10:6", "number"),
  { ...field("GRF:A1", 236, "rs", "25:21", "register"), serves: "RD1" },
  { ...field("GRF:A2", 260, "rt", "20:16", "register"), serves: "RD2" },
  field("extend:in", 412, "imm", "15:0", "half"),
  { from: "GRF:RD1", to: "operand1:0" },
  { from: "GRF:RD2", to: "operand2:0" },
  { from: "extend:out", to: "operand2:1", via: [394] },
  { from: "operand1:out", to: "ID_EXE:operand1", needed: `${DECODED} && ${inId(`${COMPUTES} && (rs || sa)`)}` },
  { from: "operand2:out", to: "ID_EXE:operand2", needed: `${DECODED} && ${inId(`${COMPUTES} && (rt || imm)`)}` },
  { from: "GRF:RD2", to: "ID_EXE:store_data", via: [380], needed: `${DECODED} && ${inId("store && rt")}` },
  { from: "IF_ID:pc", to: "ID_EXE:pc", needed: `${DECODED} && ${inId("link && write")}` },
  { from: "IF_ID:pc", to: "branch:pc", when: `jump_taken && ${inId("target")}` },
  { from: "IF_ID:instruction", to: "branch:in", via: [212], needed: `${DECODED} && ${inId("branch || jump || jr")}` },

  { from: "ID_EXE:ALUOp", to: "ALU:in3", kind: "control" },
  { from: "ID_EXE:pc", to: "link:in" },
  // What comes from CP0 or the FPU is not the ALU's doing.
  { from: "ALU:out", to: "result:0", when: inExe(HAS_INPUT) },
  { from: "MDU:out", to: "result:1", label: { at: [590, 392], value: "alu_result" } },
  { from: "link:out", to: "result:2", via: [663], label: { at: [576, PC], name: msg("link"), value: "alu_result" } },
  { from: "result:out", to: "EXE_MEM:alu_result", needed: `EXE.active && ${inExe("write || load || store")}` },

  { from: "EXE_MEM:alu_result", to: "DM:A", needed: inMem("load || store") },
  { from: "EXE_MEM:alu_result", to: "loaded:0", via: [778] },
  { from: "EXE_MEM:MemWrite", to: "DM:in", kind: "control", needed: "dm_wen" },
  { from: "EXE_MEM:MemRead", to: "loaded:in", kind: "control", needed: "EXE_MEM.MemRead" },
  { from: "DM:RD", to: "loaded:1" },
  { from: "loaded:out", to: "MEM_WB:mem_result", needed: `MEM.active && ${inMem("write")}` },

  { from: "MEM_WB:rf_wdest", to: "GRF:A3", via: [958, 12, 200], kind: "control", needed: inWb("write") },
  { from: "MEM_WB:mem_result", to: "GRF:WD", via: [958, 594, 200], needed: inWb("write"), label: { at: [436, 594], name: "WD", value: "MEM_WB.mem_result" } },
];

function hazards(forwarding: boolean): Part {
  const forwards = [["forward_ID_rs", "forward_EXE_rs"], ["forward_ID_rt", "forward_EXE_rt"], ["forward_MEM_rt"]];
  const rows = forwarding
    ? [
        ["stall", ...forwards[0]],
        ["flush", ...forwards[1]],
        ["busy", ...forwards[2]],
      ]
    : [["stall"], ["flush"], ["busy"]];
  return { id: "hazards", title: msg("Hazards"), shape: "table", box: [436, 502, forwarding ? 512 : 120, 70], rows };
}

export function fiveStage(forwarding: boolean, delaySlot: boolean): Drawing {
  const edges = [0, 124, 436, 702, 842, 968];
  return {
    width: 964,
    height: 598,
    columns: ["IF", "ID", "EXE", "MEM", "WB"].map((stage, index) => ({
      stage,
      x: edges[index],
      width: edges[index + 1] - edges[index],
    })),
    parts: [
      ...PARTS,
      oval("link", delaySlot ? "+8" : "+4", [540, PC], 30),
      hazards(forwarding),
      ...(forwarding ? [...CROSSINGS.map((one) => one.mux), ...LINKS] : []),
    ],
    wires: [...WIRES, ...CROSSINGS.flatMap((crossing) => wiresOf(crossing, forwarding))],
    notes: notDrawn("more"),
  };
}
