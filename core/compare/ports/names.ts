/** What write ports are called. A name only adds to the evidence of what a wire does: see find-ports.ts. */
import type { VcdScope, VcdVariable } from "../../formats/vcd-header";
import { DATA_MEMORY, REGISTER_FILE } from "../../sim/inspect/comparison-rules";
import type { WriteKind } from "../log/writes";
import { normalise } from "../waveform/hierarchy";

export const KINDS: readonly WriteKind[] = ["register", "memory"];
export const ROLES = ["enable", "place", "value"] as const;
export type Role = (typeof ROLES)[number];

/** Our names for the wires, as `--signal` takes them. */
export const WIRE_NAMES = {
  register: { enable: "GRF.WE", place: "GRF.A3", value: "GRF.WD", pc: "GRF.PC", lanes: undefined },
  memory: { enable: "DM.WE", place: "DM.A", value: "DM.WD", pc: "DM.PC", lanes: "DM.BE" },
} as const;

export const PORT_NAMES: readonly string[] = KINDS.flatMap((kind) =>
  Object.values(WIRE_NAMES[kind]).flatMap((name) => name ?? []),
);

const WRITE = "(we3?|wen|wea|wre?|wren|w?enable|write(en(able)?)?)";

/** Names that say which port they belong to, and so mean the same in any scope. */
const FULL_NAMES: Record<WriteKind, Record<Role, RegExp>> = {
  register: {
    enable: new RegExp(`^(w?g?rf|reg)${WRITE}$`),
    place: /^(wgrfaddr|g?rfw(dest|addr)|writereg|regaddr)$/,
    value: /^(w?g?rfwdata|writedata|regdata)$/,
  },
  memory: {
    enable: new RegExp(`^((dm|mem|m)${WRITE}|mdatabyteen)$`),
    place: /^(dm|mem|mdata|d)addr$/,
    value: /^((dm|mdata)wdata|memdata)$/,
  },
};

/** Names that are clear only inside the register file or the RAM. */
const SHORT_NAMES: Record<Role, RegExp> = {
  enable: new RegExp(`^n?${WRITE}n?$`),
  place: /^(a3?|wa3?|rw|(w|write)?addr(a|ess)?)$/,
  value: /^(wd3?|(w|write)?data(in)?|dina?)$/,
};

export function hasFullName(kind: WriteKind, role: Role, { name }: VcdVariable): boolean {
  return FULL_NAMES[kind][role].test(normalise(name));
}

export function hasUsualName(kind: WriteKind, role: Role, variable: VcdVariable): boolean {
  return hasFullName(kind, role, variable) || SHORT_NAMES[role].test(normalise(variable.name));
}

export function isNamedAsUnit(kind: WriteKind, { name }: VcdScope): boolean {
  return (kind === "register" ? REGISTER_FILE : DATA_MEMORY).test(normalise(name));
}

export function isNamedAsLanes({ name }: VcdVariable): boolean {
  return /^(dm|mem)?(be|byteen(able)?|wstrb)$/.test(normalise(name));
}
