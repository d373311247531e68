/** The three single-cycle designs. They run a program alike, and differ in their control tables and wiring. */
import { msg } from "../../../base/l10n";
import { Alu } from "../../execute/alu";
import { Kind } from "../../execute/op";
import { aluControl, signExtends, unlessChosen, type Control } from "../../inspect/controls";
import {
  aluOperationOf,
  classic,
  EXTENSIONS,
  IDLE,
  isJr,
  isLui,
  NEXT_PC,
  nextPc,
  TEXTBOOK_CONTROLS,
  writesGeneral,
  writtenValue,
} from "../textbook-controls";

export interface Datapath {
  readonly controls: readonly Control[];
  /** What it calls the signals with these jobs. */
  readonly names: Record<"extension" | "aluSource" | "registerWrite" | "memoryWrite", string>;
  /** The heading of the PC's group; pass it through `t`. */
  readonly fetchUnit: string;
  /** The unit that makes lui's value. */
  readonly luiUnit: "ALU" | "EXT" | "shifter";
  /** The signal that chooses rt over rd even when nothing is written, if there is one. */
  readonly idleDestination?: string;
}

// prettier-ignore
const LOGISIM: readonly Control[] = [
  { name: "NPCOp", width: 2, meanings: NEXT_PC, value: nextPc },
  { name: "RFWr", width: 1, value: writesGeneral },
  { name: "EXTOp", width: 2, meanings: EXTENSIONS, value: (op) => (isLui(op) ? 2 : op.usesImmediate ? signExtends(op) : undefined) },
  aluControl(2, [Alu.Add, Alu.Sub, Alu.None, Alu.Or], aluOperationOf),
  { name: "DMWr", width: 1, value: (op) => op.stores },
  { name: "A3Sel", width: 2, meanings: ["rd", "rt", "$31"], value: unlessChosen((op) => (writesGeneral(op) ? ({ rd: 0, rt: 1 }[op.destName] ?? 2) : undefined)) },
  { name: "WDSel", width: 2, meanings: ["ALU", "DM", "EXT", "PC + 4"], value: (op) => (writesGeneral(op) ? writtenValue(op) : undefined) },
  { name: "BSel", width: 1, meanings: ["RD2", "EXT"], value: (op) => (isLui(op) || (op.transfers && !op.conditional) ? undefined : op.usesImmediate) },
];

const BUAA_SINGLE = classic(
  true,
  aluControl(3, [Alu.And, Alu.Or, Alu.Add, Alu.Sub, IDLE, IDLE, IDLE, IDLE], (op) =>
    isJr(op) ? Alu.Add : isLui(op) || op.kind === Kind.Jump ? IDLE : aluOperationOf(op),
  ),
);

/** On the BUAA CPUs nop is an instruction of its own, which writes nothing; `idle` is its other signals. */
function withNop(controls: readonly Control[], idle: (name: string) => number | undefined): Control[] {
  return controls.map((signal) => ({
    ...signal,
    value: (op) => (op.word === 0 ? idle(signal.name) : signal.value(op)),
  }));
}

const TEXTBOOK_NAMES = { extension: "ExtOp", aluSource: "ALUSrc", registerWrite: "RegWrite", memoryWrite: "MemWrite" };

export const TEXTBOOK_DATAPATH: Datapath = {
  controls: TEXTBOOK_CONTROLS,
  names: TEXTBOOK_NAMES,
  fetchUnit: msg("PC, NPC and IM"),
  luiUnit: "ALU",
  idleDestination: "RegDst",
};

export const BUAA_DATAPATH: Datapath = {
  ...TEXTBOOK_DATAPATH,
  controls: withNop(BUAA_SINGLE, (name) => (["MemWrite", "Branch"].includes(name) ? 0 : undefined)),
  luiUnit: "shifter",
};

export const LOGISIM_DATAPATH: Datapath = {
  controls: withNop(LOGISIM, () => 0),
  names: { extension: "EXTOp", aluSource: "BSel", registerWrite: "RFWr", memoryWrite: "DMWr" },
  fetchUnit: "IFU",
  luiUnit: "EXT",
};
