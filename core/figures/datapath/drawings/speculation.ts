/** What a predictor, or branches that are resolved after ID, change in the textbook's pipeline. */
import { msg } from "../../../base/l10n";
import type { Drawing, Part, Wire } from "../drawing";
import { mux, uses } from "./pieces";

const [inId, inExe] = ["ID", "EXE"].map(uses);

/** The inputs of the PC's multiplexer, by the value of pc_source. */
const INPUTS = { 0: 500, 1: 524, 2: 548, 3: 572 };
const LOW_ROW = 630;

const isOnlyForId = (id: string): boolean => /^(forward|link) r[st](:|$)|^branch:r[st]$/.test(id);

const COMPARES = "branch || jr";
const toAlu = (operand: string): Partial<Wire> => ({
  needed: `EXE.active && ${inExe(`(${operand}) && ((write || load || store) && !link && !hilo || ${COMPARES})`)}`,
});

/** By where a wire ends: a branch's operands now go the way of any other's. */
const RELIT: Readonly<Record<string, Partial<Wire> | undefined>> = {
  "branch:in": { needed: `ID.active && ${inId("jump")}` },
  "ID_EXE:operand1": { needed: `ID.active && ${inId("rs || sa")}` },
  "ID_EXE:operand2": { needed: `ID.active && ${inId("rt || imm")}` },
  "ID_EXE:pc": { needed: `ID.active && ${inId("link && write || branch")}` },
  "ALU:in": toAlu("rs || sa"),
  "ALU:in2": toAlu("rt || imm"),
};

/** ID keeps only a unit for j and jal. The ALU compares, and a unit in `stage` acts on that. */
// prettier-ignore
function resolvedLater(drawing: Drawing, stage: "EXE" | "MEM"): Drawing {
  const x = stage === "EXE" ? 470 : 712;
  const kept = drawing.parts.filter(({ id }) => !isOnlyForId(id));
  return {
    ...drawing,
    height: LOW_ROW + 24,
    parts: [
      ...kept.map((part) => (part.id === "branch" ? { ...part, title: msg("Jump"), right: undefined } : part)),
      { id: "late branch", title: msg("Branch"), shape: "unit", box: [x, LOW_ROW - 18, 70, 36], titleY: LOW_ROW, left: { out: LOW_ROW }, right: { in: LOW_ROW } },
      { id: "outcome", title: stage === "EXE" ? "ALU.Zero, target" : "EX/MEM.Zero, target", shape: "source", box: [x + 92, LOW_ROW - 6, 90, 12], left: { out: LOW_ROW } },
    ],
    wires: [
      ...drawing.wires.filter(({ from, to }) => !isOnlyForId(from) && !isOnlyForId(to)).map((wire) => ({ ...wire, ...RELIT[wire.to] })),
      { from: "outcome:out", to: "late branch:in", needed: `${stage}.active && ${uses(stage)(COMPARES)}` },
      { from: "late branch:out", to: "next:2", via: [218], label: { at: [130, INPUTS[2]], value: "next_pc" } },
    ],
  };
}

// prettier-ignore
function predicted(drawing: Drawing): Drawing {
  return {
    ...drawing,
    height: LOW_ROW + 24,
    parts: [
      ...drawing.parts,
      { id: "predictor", title: msg("Predictor"), shape: "unit", box: [120, 560, 70, 44], titleY: 572, left: { out: INPUTS[3] }, bottom: { in: 155 },
        shows: [{ value: "predict_taken", as: "meaning" }] },
      { id: "fetched", title: "PC", shape: "source", box: [120, LOW_ROW - 6, 16, 12], right: { out: LOW_ROW } },
    ],
    wires: [
      ...drawing.wires,
      { from: "fetched:out", to: "predictor:in", needed: "IF.active && !predict_taken.open" },
      { from: "predictor:out", to: "next:3" },
    ],
  };
}

export function withSpeculation(plain: Drawing, stage: "ID" | "EXE" | "MEM", hasPredictor: boolean): Drawing {
  if (stage === "ID" && !hasPredictor) return plain;
  const inputs: Record<number, number> = { 0: INPUTS[0], 1: INPUTS[1] };
  if (stage !== "ID") inputs[2] = INPUTS[2];
  if (hasPredictor) inputs[3] = INPUTS[3];
  const next: Part = {
    ...mux("next", 72, inputs, "pc_source", { facesLeft: true, out: 512, control: "bottom" }),
    controls: [{ signal: "pc_source", label: "PCSrc", side: "bottom" }],
  };
  const rewired = (wire: Wire): Wire => {
    // After a wrong guess of "taken", ID sends fetching on behind the branch, and not to its target.
    if (wire.to === "next:1") return { ...wire, label: wire.label && { ...wire.label, value: "next_pc" } };
    return wire.to === "PC:in" ? { ...wire, needed: "!stall && !next_pc.open && (IF.active || pc_source)" } : wire;
  };
  const steered = {
    ...plain,
    parts: plain.parts.map((part) => (part.id === "next" ? next : part)),
    wires: plain.wires.map(rewired),
  };
  const resolved = stage === "ID" ? steered : resolvedLater(steered, stage);
  return hasPredictor ? predicted(resolved) : resolved;
}
