/** What the courses' signals are called in students' Verilog, and when their values count. */
import type { Write } from "../../formats/write-log";
import type { Machine } from "../../machine/machine";

/** Names in lower case and without underscores, in the CPU's own scope or in an instance whose name fits `unit`. */
export interface Alias {
  readonly unit?: RegExp;
  readonly names: readonly string[];
}

/** The model in this cycle, as seen from one signal. */
export interface Moment {
  /** Another field of the same bus, or else another signal. */
  value(name: string): number;
  /** Whether the signal's stage or latch holds an instruction that is at work. */
  readonly isActive: boolean;
  /** Whether that instruction reads this register field. */
  reads(field: "rs" | "rt"): boolean;
}

export interface Rule {
  readonly aliases?: readonly Alias[];
  /** The stage whose instruction it belongs to, where its name does not say. */
  readonly stage?: string;
  /** Whether anything depends on its value now. Without this, it always counts; a latch counts while it is live. */
  counts?(now: Moment): boolean;
  /** A register whose wrong value is the fault of an earlier instruction: the one that chose it, or was there before. */
  readonly decidedBy?: "jump" | "previous-cycle" | "writer";
  readonly isInstruction?: boolean;
}

export interface Conventions {
  /** Everyone starts from the same Verilog, so every bit of every signal is fixed. Else only those with a rule are. */
  readonly isExact: boolean;
  /** By the name of a signal, a bus's field (`.operand1`) or one field of one bus. */
  readonly rules: ReadonlyMap<string, Rule>;
}

function own(names: string): Alias {
  return { names: names.split(" ") };
}

function inUnit(unit: RegExp, names: string): Alias {
  return { unit, names: names.split(" ") };
}

const whenActive = (now: Moment): boolean => now.isActive;
const when =
  (name: string) =>
  (now: Moment): boolean =>
    now.value(name) !== 0;
const whenReading =
  (field: "rs" | "rt") =>
  (now: Moment): boolean =>
    now.reads(field);
const operand = (field: "rs" | "rt"): Rule => ({ counts: (now) => now.value("alu_control") !== 0 || now.reads(field) });
const readPort = (field: "rs" | "rt"): Rule => ({
  stage: "ID",
  counts: (now) => now.value("ID_over") === 1 && now.reads(field),
});
const special = (...aliases: Alias[]): Rule => ({ aliases, decidedBy: "writer" });
const STORE_BIT = 4;
const STAGES = ["IF", "ID", "EXE", "MEM", "WB"];

const LOONGSON: Record<string, Rule> = {
  ...Object.fromEntries(
    STAGES.flatMap((stage): [string, Rule][] => [
      [`${stage}_valid`, { decidedBy: "previous-cycle" }],
      [`${stage}_over`, { counts: whenActive }],
      [`${stage}_pc`, { counts: whenActive }],
    ]),
  ),
  state: { aliases: [own("displaystate")], decidedBy: "previous-cycle" },
  IF_pc: { decidedBy: "jump" },
  IF_inst: { counts: (now) => now.isActive && now.value("IF_over") === 1, isInstruction: true },
  cancel: { stage: "WB" },
  "jbr_bus.taken": { stage: "ID", counts: whenActive },
  "jbr_bus.target": { stage: "ID", counts: (now) => now.isActive && now.value("taken") === 1 },
  "exc_bus.valid": { stage: "WB" },
  "exc_bus.target": { stage: "WB", counts: when("valid") },
  "IF_ID_bus_r.pc": { decidedBy: "jump" },
  ".instruction": { isInstruction: true },
  ".operand1": operand("rs"),
  ".operand2": operand("rt"),
  ".store_data": { counts: (now) => (now.value("mem_control") & STORE_BIT) !== 0 },
  ".lo_result": { counts: when("lo_write") },
  ".cp0r_addr": { counts: (now) => now.value("mtc0") + now.value("mfc0") > 0 },
  rs_value: readPort("rs"),
  rt_value: readPort("rt"),
  alu_result: { stage: "EXE", counts: whenActive },
  exe_result: { stage: "EXE", counts: when("EXE_over") },
  dm_wen: { stage: "MEM" },
  dm_addr: { stage: "MEM", counts: (now) => now.isActive && now.value("EXE_MEM_bus_r.mem_control") !== 0 },
  dm_wdata: { stage: "MEM", counts: when("dm_wen") },
  rf_wen: { stage: "WB" },
  rf_wdest: { stage: "WB", counts: when("rf_wen") },
  rf_wdata: { stage: "WB", counts: when("rf_wen") },
  HI: special(own("hidata")),
  LO: special(own("lodata")),
  STATUS: special(inUnit(/wb/, "cp0rstatus")),
  CAUSE: special(inUnit(/wb/, "cp0rcause")),
  EPC: special(inUnit(/wb/, "cp0repc")),
};

const REGISTER_FILE = /grf|gpr|reg(ister)?s?file|resfile|^(u|my)?(rf|regs|registers)$/;
const DATA_MEMORY = /dm$|^dm|^d(ata)?(m|mem|memory|ram)$|datamem/;
const FETCH_UNIT = /ifu|^(u|my)?(if|pc|fetch)$|pcmodule|pcreg/;
const PC_NAMES = "pc curpc currentpc pcout";

function latch(name: string, counts?: Rule["counts"]): Rule {
  return { aliases: [own(`${name}out`), inUnit(new RegExp(`^u?${name}$`), "out odata dataout q")], counts };
}

const SYSU: Record<string, Rule> = {
  state: {
    aliases: [own("curstate"), inUnit(/^cu$|con(trol)?unit|^control/, "state curstate")],
    decidedBy: "previous-cycle",
  },
  PC: { aliases: [own(PC_NAMES), inUnit(FETCH_UNIT, `${PC_NAMES} outaddress`)], decidedBy: "jump" },
  IR: {
    aliases: [own("irout"), inUnit(/^u?ir$/, "out odata dataout insout q")],
    counts: when("state"),
    isInstruction: true,
  },
  ADR: latch("adr", whenReading("rs")),
  BDR: latch("bdr", whenReading("rt")),
  ALUoutDR: latch("aluoutdr"),
  DBDR: latch("dbdr"),
  RegWre: {},
  mWR: {},
  WriteReg: { counts: when("RegWre") },
  WriteData: { counts: when("RegWre") },
};

const SINGLE_CYCLE: Record<string, Rule> = {
  PC: { aliases: [own(PC_NAMES), inUnit(FETCH_UNIT, PC_NAMES), inUnit(REGISTER_FILE, "pc wpc")], decidedBy: "jump" },
  Instr: {
    aliases: [own("instruction inst ins"), inUnit(/ifu|^(u|my)?(if|im)$/, "instr instruction inst ins i")],
    isInstruction: true,
  },
};

export function conventionsOf({ course }: Machine): Conventions {
  const rules = course === "loongson" ? LOONGSON : course === "sysu" ? SYSU : SINGLE_CYCLE;
  return { isExact: course === "loongson", rules: new Map(Object.entries(rules)) };
}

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
