/** The five-stage drawing, with CP0 and the bridge under MEM, and the devices below those. */
import { msg } from "../../../base/l10n";
import type { Drawing, Formula, Part, Wire } from "../drawing";
import { fiveStage } from "./five-stage";
import { mux, NOT_DRAWN } from "./pieces";

const DEVICES_Y = 646;
const USES_DM = "!Req && !bridge_uses.device";

/** A name that stands for a wire from below, which has no way up past the memory. */
function fromBelow(title: string, y: number): Part {
  return { id: `from ${title}`, title, shape: "source", box: [810, y - 6, 26, 12], right: { out: y } };
}

function timer(id: string, x: number): Part {
  const shows: Part["shows"] = [{ value: `${id}_COUNT` }, { value: `${id}_state`, as: "meaning" }];
  return { id, shape: "register", box: [x, DEVICES_Y, 92, 50], top: { out: x + 20, in: x + 72 }, shows };
}

/** In place of the pipeline's parts of the same ids, or as well as them. */
// prettier-ignore
const PARTS: Part[] = [
  mux("next", 72, { 0: 500, 1: 524, 2: 553, 3: 582 }, "PCSrc", { facesLeft: true, control: "bottom", out: 512 }),
  { id: "handler", title: "0x4180", shape: "source", box: [116, 547, 40, 12], left: { out: 553 } },
  { ...mux("loaded", 846, { 3: 164, 2: 188, 0: 212, 1: 236 }, "MEM_cp0_uses.mfc0 ? 3 : EXE_MEM.MemRead + bridge_uses.device", { out: 224 }), top: { in: 853 } },
  fromBelow("CP0", 164),
  fromBelow("PrRD", 188),
  { id: "CP0", shape: "table", box: [450, 514, 298, 74], top: { in: 700 }, left: { out: 582 }, bottom: { in2: 600, in3: 640, in4: 680 },
    controls: [{ signal: "Req", side: "left", at: 520, when: "Req" }],
    rows: [["SR.IM", "Cause.IP"], ["SR.EXL", "Cause.BD"], ["SR.IE", "Cause.ExcCode"]] },
  { id: "bridge", title: msg("Bridge"), shape: "unit", box: [756, 520, 170, 60], titleY: 556, top: { A: 778, WD: 846 }, bottom: { out: 776, out2: 841, out3: 906 } },
  timer("Timer0", 580),
  timer("Timer1", 710),
  { id: "generator", title: msg("Generator"), shape: "unit", box: [834, DEVICES_Y, 92, 50], titleY: DEVICES_Y + 25, top: { out: 854, in: 906 } },
];

function storeData(forwarding: boolean): string {
  return forwarding ? "forward stored:out" : "EXE_MEM:store_data";
}

// prettier-ignore
const wiresOf = (forwarding: boolean): Wire[] => [
  { from: "handler:out", to: "next:2" },
  { from: "CP0:out", to: "next:3", label: { at: [116, 582], name: "EPC", value: "EPC" } },
  { from: "from CP0:out", to: "loaded:3" },
  { from: "from PrRD:out", to: "loaded:2" },
  { from: storeData(forwarding), to: "CP0:in", via: [846, 503], needed: "!Req && MEM_cp0_uses.mtc0" },
  { from: "EXE_MEM:alu_result", to: "bridge:A", needed: "bridge_uses.device" },
  { from: storeData(forwarding), to: "bridge:WD", needed: "bridge_uses.device && dm_wen" },
  { from: "bridge:out", to: "Timer0:in", via: [606], needed: "bridge_uses.timer0" },
  { from: "bridge:out2", to: "Timer1:in", via: [606], needed: "bridge_uses.timer1" },
  { from: "bridge:out3", to: "generator:in", needed: "bridge_uses.generator" },
  { from: "Timer0:out", to: "CP0:in2", kind: "control", needed: "Timer0_IRQ" },
  { from: "Timer1:out", to: "CP0:in3", via: [630], kind: "control", needed: "Timer1_IRQ" },
  { from: "generator:out", to: "CP0:in4", via: [618], kind: "control", needed: "interrupt" },
];

/** By where a wire of the pipeline ends: when it is needed here. mtc0's value takes the way of a store's. */
const NEEDED: Record<string, ((before: Formula) => Formula) | undefined> = {
  "PC:in": (before) => `PCSrc > 1 || (${before})`,
  "ID_EXE:operand2": (before) => `${before} && !ID_cp0_uses.mtc0`,
  "ID_EXE:store_data": (before) => `${before} || ID.active && ID_cp0_uses.mtc0`,
  "EXE_MEM:store_data": (before) => `${before} || EXE.active && EXE_cp0_uses.mtc0`,
  "EXE_MEM:alu_result": (before) => `${before} && !EXE_cp0_uses.mfc0`,
  "DM:A": (before) => `${before} && ${USES_DM}`,
  "DM:WD": (before) => `${before} && ${USES_DM}`,
  "DM:in": (before) => `${before} && ${USES_DM}`,
  "loaded:in": (before) => `${before} && !Req`,
};

function adapted(wire: Wire): Wire {
  const { to, needed, label } = wire;
  // CP0 stands where this label was.
  if (to === "GRF:WD") return { ...wire, label: { ...label, at: [216, 610] } };
  return { ...wire, needed: needed && (NEEDED[to]?.(needed) ?? needed) };
}

export function buaaP7(forwarding: boolean): Drawing {
  const pipeline = fiveStage(forwarding, true);
  const kept = pipeline.parts
    .filter(({ id }) => !PARTS.some((part) => part.id === id))
    .map((part): Part => (part.id === "hazards" ? { ...part, box: [14, 626, part.box[2], part.box[3]] } : part));
  return {
    ...pipeline,
    height: 700,
    parts: [...kept, ...PARTS],
    wires: [...pipeline.wires.map(adapted), ...wiresOf(forwarding)],
    notes: ["ID", "EXE", "MEM"].map((stage) => ({
      stage,
      when: `${stage}_uses.more && !${stage}_cp0_uses.any`,
      text: NOT_DRAWN,
    })),
  };
}
