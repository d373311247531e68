/** What the write ports are called in students' Verilog. */
import type { Write } from "../../formats/write-log";
import { DATA_MEMORY, REGISTER_FILE } from "../../sim/inspect/comparison-rules";

export const PORT_PARTS = ["enable", "place", "value", "pc"] as const;
export type PortPart = (typeof PORT_PARTS)[number];

/** A write port: what we call its wires, and the sets of names that they go by. One set is always in one scope. */
export interface PortRule {
  readonly kind: Write["kind"];
  readonly names: Record<PortPart, string>;
  /** What a single-cycle CPU's controller calls the enable. */
  readonly controls: string;
  readonly spellings: readonly ({ readonly unit?: RegExp } & Record<PortPart, string>)[];
}

// prettier-ignore
export const PORTS: readonly PortRule[] = [
  {
    kind: "register",
    names: { enable: "GRF.WE", place: "GRF.A3", value: "GRF.WD", pc: "GRF.PC" },
    controls: "regwrite rfwr",
    spellings: [
      { enable: "wgrfwe", place: "wgrfaddr", value: "wgrfwdata", pc: "winstaddr" },
      { enable: "rfwen", place: "rfwdest", value: "rfwdata", pc: "wbpc" },
      { unit: REGISTER_FILE, enable: "we wen we3 wr wenable writeenable regwrite regwre regwr rfwr", place: "a3 wa wa3 waddr writeaddr regaddr writereg", value: "wd wd3 wdata writedata regdata", pc: "wpc pc" },
      { enable: "regwre", place: "writereg", value: "writedata", pc: "wpc" },
    ],
  },
  {
    kind: "memory",
    names: { enable: "DM.WE", place: "DM.A", value: "DM.WD", pc: "DM.PC" },
    controls: "memwrite dmwr",
    spellings: [
      { enable: "mdatabyteen", place: "mdataaddr", value: "mdatawdata", pc: "minstaddr" },
      { enable: "dmwen", place: "dmaddr", value: "dmwdata", pc: "mempc" },
      { unit: DATA_MEMORY, enable: "we wen wr wenable writeenable memwrite memwr dmwr mwr", place: "a addr address memaddr daddr", value: "wd wdata writedata memdata datain din", pc: "wpc pc" },
    ],
  },
];
