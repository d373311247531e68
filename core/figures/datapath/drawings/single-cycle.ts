/** The three single-cycle CPUs: one layout, with each course's names and the few wires in which they differ. */
import { msg } from "../../../base/l10n";
import type { Drawing, Part, Wire } from "../drawing";
import { constant, mux, NOT_DRAWN, oval, register, uses } from "./pieces";

/** A course's name for each control signal. */
interface Course {
  readonly next: string;
  readonly write: string;
  readonly store: string;
  readonly load?: string;
  readonly extend: string;
  readonly destination: string;
  readonly operand: string;
  readonly result: string;
  /** The inputs of the destination's multiplexer. */
  readonly rt: number;
  readonly rd: number;
  /** Shifts and lui are the ALU's work, so it can take sa, and no immediate goes round it. */
  readonly hasShifter?: boolean;
}

const is = uses("RUN");

// prettier-ignore
function parts(course: Course): Part[] {
  const { next, write, store, load, extend, destination, operand, result, hasShifter } = course;
  const signals = [next, write, destination, result, extend, operand, "ALUOp", store, ...(load ? [load] : [])];
  const results = { 3: 156, 0: 184, 1: 270 };
  return [
    register("PC", [24, 220], { left: { in: 220 }, right: { out: 220 } }),
    { id: "IM", shape: "unit", box: [114, 184, 62, 64], left: { A: 220 }, right: { RD: 220 } },
    { id: "NPC", shape: "unit", box: [436, 34, 184, 70], titleY: 62, left: { PC: 52, Imm: 86 }, right: { PC4: 69 }, top: { out: 470 },
      bottom: { RA: 486, Zero: 602 }, controls: [{ signal: next, side: "top", at: 570 }] },
    constant("31", [246, 290]),
    mux("A3", 262, { [course.rt]: 246, [course.rd]: 268, 2: 290 }, destination, { control: "bottom" }),
    { id: "GRF", shape: "unit", box: [324, 164, 80, 166], left: { A1: 190, A2: 220, A3: 268, WD: 312 },
      right: { RD1: hasShifter ? 204 : 190, RD2: 260 }, controls: [{ signal: write, side: "top", when: `${write} && ${is("write")}` }] },
    { id: "EXT", shape: "unit", box: [332, 356, 64, 28], titleY: 370, left: { in: 370 }, right: { out: 370 }, controls: [{ signal: extend, side: "bottom" }] },
    mux("B", 498, { 0: 260, 1: 288 }, operand, { control: "top" }),
    { id: "ALU", shape: "alu", box: [540, 166, 50, 132], left: { A: 190, B: 274 }, right: { out2: 210, out: 244 },
      shows: [{ value: "ALUOp", as: "meaning" }], controls: [{ signal: "ALUOp", side: "top", at: 558 }] },
    { id: "DM", shape: "unit", box: [672, 218, 70, 116], left: { A: 244, WD: 320 }, right: { RD: 270 }, portValues: { RD: { value: "DM.RD" } },
      controls: [{ signal: store, side: "top", when: store }, ...(load ? [{ signal: load, side: "bottom", when: load } as const] : [])] },
    mux("WD", 768, hasShifter ? results : { ...results, 2: 298 }, result, { out: 227, control: "top" }),
    { id: "Controller", title: msg("Controller"), shape: "table", box: [10, 468, 794, 56], top: { in: 192 }, rows: [signals.slice(0, 5), signals.slice(5)] },
  ];
}

// prettier-ignore
function wires({ write, store, rt, rd, hasShifter }: Course): Wire[] {
  const writes = `${write} && ${is("write")}`;
  const field = (to: string, y: number, name: string, value: string): Wire =>
    ({ from: "IM:RD", to, via: [192], label: { at: [198, y], name, value, as: "register" } });
  return [
    { from: "NPC:out", to: "PC:in", via: [14, 10], needed: is("!redirect"), label: { at: [200, 14], name: "NPC", value: "NPC" } },
    { from: "PC:out", to: "IM:A" },
    { from: "PC:out", to: "NPC:PC", via: [99], when: is("link || !slot && (!taken || target || delay)") },
    { from: "IM:RD", to: "Controller:in", needed: "1", label: { at: [102, 440], name: "Instr", value: "Instr" } },
    { from: "IM:RD", to: "NPC:Imm", via: [192], when: is("taken && target"), label: { at: [198, 86], name: "imm", value: `${is("branch")} ? Instr[15:0] : Instr[25:0]` } },
    { ...field("GRF:A1", 190, "rs", "GRF.A1"), serves: "RD1" },
    { ...field("GRF:A2", 220, "rt", "GRF.A2"), serves: "RD2" },
    { from: "IM:RD", to: `A3:${rt}`, via: [192, 220, 246] },
    field(`A3:${rd}`, 268, "rd", "Instr[15:11]"),
    { from: "31:out", to: "A3:2" },
    { from: "A3:out", to: "GRF:A3", needed: writes, label: { at: [288, 268], value: "GRF.A3", as: "register" } },
    { from: "IM:RD", to: "EXT:in", via: [192], label: { at: [198, 370], name: "imm16", value: "EXT.In", as: "half" } },
    { from: "GRF:RD1", to: "NPC:RA", when: is("jr || branch && !compare && rs") },
    { from: "GRF:RD1", to: hasShifter ? "A:0" : "ALU:A", when: is("rs"), label: { at: [409, hasShifter ? 204 : 190], value: "GRF.RD1" } },
    { from: "GRF:RD2", to: "B:0", label: { at: [409, 260], value: "GRF.RD2" } },
    { from: "GRF:RD2", to: "DM:WD", via: [470], needed: `${store} && ${is("rt")}`, label: { at: [606, 320], value: "DM.WD" } },
    { from: "EXT:out", to: "B:1", via: [484], label: { at: [409, 370], value: "EXT.Out" } },
    { from: "B:out", to: "ALU:B", when: is("rt || imm") },
    { from: "ALU:out2", to: "NPC:Zero", when: is("compare"), label: { at: [607, 140], name: "Zero", value: "ALU.Zero", as: "number" } },
    { from: "ALU:out", to: "DM:A", needed: is("load || store"), label: { at: [595, 244], value: "ALU.Result" } },
    // What comes from hi, lo, CP0 or the FPU is not the ALU's doing.
    { from: "ALU:out", to: "WD:0", via: [658], when: is("rs || rt || imm || sa") },
    { from: "DM:RD", to: "WD:1" },
    { from: "NPC:PC4", to: "WD:3", via: [736], label: { at: [632, 69], value: "GRF.WD" } },
    { from: "WD:out", to: "GRF:WD", via: [804, 452, 310], needed: writes, label: { at: [560, 452], name: "WD", value: "GRF.WD" } },
  ];
}

function singleCycle(course: Course, ownParts: Part[], ownWires: Wire[]): Drawing {
  const undrawn = [
    is("more || hilo || branch && !compare && rt"),
    // A load of less than a word needs an extender after DM.
    `${is("load && write")} && DM.RD != GRF.WD`,
    ...(course.hasShifter ? [] : [`${is("sa")} && Instr != 0`]),
  ];
  return {
    width: 816,
    height: 524,
    parts: [...parts(course), ...ownParts],
    wires: [...wires(course), ...ownWires],
    notes: [
      {
        when: undrawn.join(" || "),
        text: NOT_DRAWN,
      },
      { when: is("delay && taken"), text: msg("NPC keeps the target of {0} until the delay slot has run.") },
      { when: is("slot"), text: msg("{0} is in a delay slot, so NPC gives the target that it kept.") },
    ],
  };
}

// prettier-ignore
const CLASSIC: Course = {
  next: "Branch", write: "RegWrite", store: "MemWrite", load: "MemRead", extend: "ExtOp",
  destination: "RegDst", operand: "ALUSrc", result: "MemToReg", rt: 0, rd: 1,
};

// prettier-ignore
const LOGISIM: Course = {
  next: "NPCOp", write: "RFWr", store: "DMWr", extend: "EXTOp",
  destination: "A3Sel", operand: "BSel", result: "WDSel", rt: 1, rd: 0,
};

// prettier-ignore
export function buaaLogisim(): Drawing {
  return {
    ...singleCycle(LOGISIM, [], [{ from: "EXT:out", to: "WD:2", via: [754] }]),
    group: { title: "IFU", at: [10, 258], outline: [[2, -3], [628, -3], [628, 116], [184, 116], [184, 270], [2, 270]] },
  };
}

// prettier-ignore
export function buaaSingle(): Drawing {
  return singleCycle(CLASSIC, [oval("upper", "<< 16", [540, 420], 50)], [
    { from: "IM:RD", to: "upper:in", via: [192] },
    { from: "upper:out", to: "WD:2", via: [754], label: { at: [606, 420], value: "EXT.In << 16" } },
  ]);
}

// prettier-ignore
export function textbookSingle(): Drawing {
  return singleCycle({ ...CLASSIC, hasShifter: true }, [mux("A", 501, { 1: 176, 0: 204 }, is("sa"))], [
    { from: "IM:RD", to: "A:1", via: [192, 130, 470], label: { at: [198, 130], name: "sa", value: "Instr[10:6]", as: "number" } },
    { from: "A:out", to: "ALU:A", when: is("rs || sa") },
  ]);
}
