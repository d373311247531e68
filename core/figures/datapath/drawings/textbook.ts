/**
 * The drawings for those who learn from Patterson and Hennessy: the courses' layouts under the book's names, and on the
 * pipeline its hazard detection and forwarding units, with its codes for ForwardA and ForwardB.
 */
import { msg } from "../../../base/l10n";
import type { Drawing, Formula, Part, Wire } from "../drawing";
import { fiveStage } from "./five-stage";
import { uses } from "./pieces";

/** By a part's id. */
type Changes = Readonly<Record<string, Partial<Part> | undefined>>;

function changed(parts: readonly Part[], changes: Changes): Part[] {
  return parts.map((part) => ({ ...part, ...changes[part.id] }));
}

const INSTRUCTION_MEMORY = msg("Instruction\nmemory");
const DATA_MEMORY = msg("Data\nmemory");
// prettier-ignore
const REGISTERS: Partial<Part> = {
  title: msg("Registers"),
  labels: { A1: "Read\nregister 1", A2: "Read\nregister 2", A3: "Write\nregister", WD: "Write\ndata", RD1: "Read\ndata 1", RD2: "Read\ndata 2" },
};

// prettier-ignore
const SINGLE_CYCLE: Changes = {
  IM: { title: INSTRUCTION_MEMORY, box: [106, 174, 76, 64], labels: { A: "Address", RD: "Instr" } },
  GRF: { ...REGISTERS, box: [324, 160, 80, 170], titleY: 171 },
  DM: { title: DATA_MEMORY, box: [672, 218, 70, 148], titleY: 341, labels: { A: "Address", WD: "Write data", RD: "Read\ndata" } },
  NPC: { title: msg("Next PC"), labels: { PC4: "PC + 4", RA: "Register" } },
  EXT: { title: msg("Extend") },
  Controller: { title: msg("Control") },
};

const WIRE_NAMES: Readonly<Record<string, string | undefined>> = {
  NPC: msg("Next PC"),
  WD: "Write data",
  EXE_MEM: "EX/MEM",
  MEM_WB: "MEM/WB",
};

function renamed(wire: Wire): Wire {
  const name = WIRE_NAMES[wire.label?.name ?? ""];
  return wire.label && name ? { ...wire, label: { ...wire.label, name } } : wire;
}

export function withTextbookNames(singleCycle: Drawing): Drawing {
  return { ...singleCycle, parts: changed(singleCycle.parts, SINGLE_CYCLE), wires: singleCycle.wires.map(renamed) };
}

// prettier-ignore
const FIELDS = {
  instruction: "Instruction", pc: "PC", rf_wdest: "RegisterRd", rf_wen: "RegWrite", operand1: "Operand A", operand2: "Operand B",
  store_data: "Store data", alu_result: "ALU result", mem_result: "Write data",
};

// prettier-ignore
const PIPELINE: Changes = {
  next: { controls: [{ signal: "jump_taken", label: "PCSrc", side: "bottom" }] },
  PC: { top: { out2: 46, in2: 68 } },
  IM: { title: INSTRUCTION_MEMORY, box: [14, 236, 80, 104], labels: { A: "Address", RD: "Instruction" } },
  IF_ID: { title: "IF/ID", labels: FIELDS, right: { in: 70 }, controls: [{ signal: "flush", label: "IF.Flush", side: "bottom", when: "flush" }] },
  control: { box: [346, 46, 64, 140], left: { in: 116, in2: 88 } },
  GRF: { ...REGISTERS, titleX: 326, titleY: 334, controls: [{ signal: "MEM_WB.rf_wen", label: "RegWrite", side: "bottom", when: uses("WB")("write") }] },
  extend: { title: msg("Extend") },
  ID_EXE: { title: "ID/EX", labels: FIELDS },
  MDU: { title: msg("Mult/Div") },
  link: { box: [572, 427, 30, 22] },
  EXE_MEM: { title: "EX/MEM", labels: FIELDS },
  DM: { title: DATA_MEMORY, box: [792, 262, 72, 116], titleY: 328, shows: [], portValues: { RD: { value: "dm_rdata" } },
    labels: { A: "Address", RD: "Read data", WD: "Write\ndata" } },
  MEM_WB: { title: "MEM/WB", labels: FIELDS },
  "forward operand1": { bottom: { in: 547 } },
  "forward operand2": { bottom: { in: 547 } },
};

/** By where a wire ends: how it makes way for the forwarding unit's. */
const REROUTED: Readonly<Record<string, Partial<Wire> | undefined>> = {
  "MDU:in": { via: [575] },
  "MDU:in2": { via: [567] },
  "result:2": { label: { at: [606, 438], value: "alu_result" } },
};

/** The name of a wire that comes from the right, where the latches are. */
function fromRight(id: string, title: string, [x, y]: readonly [number, number]): Part {
  return { id, title, shape: "source", box: [x, y - 6, 80, 12], left: { out: y } };
}

// prettier-ignore
const HAZARD_UNIT: Pick<Drawing, "parts" | "wires"> = {
  parts: [
    { id: "hazard unit", title: msg("Hazard\ndetection unit"), shape: "unit", box: [224, 28, 98, 72], top: { out: 240 },
      left: { "IF/IDWrite": 70, in: 92 }, right: { in2: 36, Bubble: 88 }, portValues: { "IF/IDWrite": { value: "!stall", as: "number" } } },
    fromRight("older", "ID/EX, EX/MEM", [340, 36]),
  ],
  wires: [
    { from: "IF_ID:instruction", to: "hazard unit:in", via: [212] },
    { from: "older:out", to: "hazard unit:in2", kind: "control" },
    { from: "hazard unit:out", to: "PC:in2", via: [19, 106, 396], kind: "control", needed: "stall", label: { at: [108, 19], name: "PCWrite", value: "!stall", as: "number" } },
    { from: "hazard unit:IF/IDWrite", to: "IF_ID:in", kind: "control", needed: "stall" },
    { from: "hazard unit:Bubble", to: "control:in2", kind: "control", needed: "stall && ID.busy" },
  ],
};

/** Our signals number the latches: 2 is EX/MEM, as in the book, and 3 is MEM/WB, which the book calls 1. */
const bookCode = (signal: string): Formula => `${signal} == 3 ? 1 : ${signal}`;

const FORWARD_A = `${uses("EXE")("rs")} && forward_EXE_rs`;
const FORWARD_B = `${uses("EXE")("rt && !imm")} && forward_EXE_rt`;

function olderDestination(latch: string, code: number, port: string, y: number): Wire {
  return {
    from: `${latch} rd:out`,
    to: `forwarding unit:${port}`,
    kind: "control",
    when: `${FORWARD_A} == ${code} || ${FORWARD_B} == ${code}`,
    label: { at: [652, y], value: `${latch}.rf_wdest`, as: "register" },
  };
}

// prettier-ignore
const FORWARDING_UNIT: Pick<Drawing, "parts" | "wires"> = {
  parts: [
    { id: "forwarding unit", title: msg("Forwarding unit"), shape: "unit", box: [502, 514, 136, 56], titleY: 556, top: { ForwardA: 531, ForwardB: 600 },
      left: { in: 542 }, right: { in2: 530, in3: 556 },
      portValues: { ForwardA: { value: bookCode("forward_EXE_rs"), as: "code" }, ForwardB: { value: bookCode("forward_EXE_rt"), as: "code" } } },
    { id: "sources", title: "ID/EX.Rs, Rt", shape: "source", box: [414, 536, 68, 12], right: { out: 542 } },
    fromRight("EXE_MEM rd", "EX/MEM.RegisterRd", [684, 530]),
    fromRight("MEM_WB rd", "MEM/WB.RegisterRd", [684, 556]),
  ],
  wires: [
    { from: "sources:out", to: "forwarding unit:in", kind: "control" },
    olderDestination("EXE_MEM", 2, "in2", 530),
    olderDestination("MEM_WB", 3, "in3", 556),
    { from: "forwarding unit:ForwardA", to: "forward operand1:in", via: [260], kind: "control", needed: `EXE.active && ${FORWARD_A}` },
    { from: "forwarding unit:ForwardB", to: "forward operand2:in", via: [503, 560, 340], kind: "control", needed: `EXE.active && ${FORWARD_B}` },
  ],
};

export function textbookPipeline(forwarding: boolean, delaySlot: boolean): Drawing {
  const course = fiveStage(forwarding, delaySlot);
  const units = forwarding ? [HAZARD_UNIT, FORWARDING_UNIT] : [HAZARD_UNIT];
  const kept = course.parts.filter(({ id }) => id !== "hazards");
  return {
    ...course,
    columns: course.columns?.map((column) => (column.stage === "EXE" ? { ...column, title: "EX" } : column)),
    parts: [...changed(kept, PIPELINE), ...units.flatMap(({ parts }) => parts)],
    wires: [
      ...course.wires.map((wire) => renamed({ ...wire, ...REROUTED[wire.to] })),
      ...units.flatMap(({ wires }) => wires),
    ],
  };
}
