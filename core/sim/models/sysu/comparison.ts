import {
  FETCH_UNIT,
  inUnit,
  own,
  PC_NAMES,
  when,
  whenReading,
  type ComparisonRules,
  type Rule,
} from "../../inspect/comparison-rules";

function latch(name: string, counts?: Rule["counts"]): Rule {
  return { aliases: [own(`${name}out`), inUnit(new RegExp(`^u?${name}$`), "out odata dataout q")], counts };
}

const RULES: Record<string, Rule> = {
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

export const SYSU_COMPARISON: ComparisonRules = {
  isExact: false,
  startsUnknown: true,
  hasBlockMemories: false,
  rules: new Map(Object.entries(RULES)),
};
