import {
  FETCH_UNIT,
  inUnit,
  own,
  PC_NAMES,
  REGISTER_FILE,
  type ComparisonRules,
  type Rule,
} from "../inspect/comparison-rules";

/** For CPUs that each student designs afresh, so that only the PC and the instruction are the same in all. */
const RULES: Record<string, Rule> = {
  PC: { aliases: [own(PC_NAMES), inUnit(FETCH_UNIT, PC_NAMES), inUnit(REGISTER_FILE, "pc wpc")], decidedBy: "jump" },
  Instr: {
    aliases: [own("instruction inst ins"), inUnit(/ifu|^(u|my)?(if|im)$/, "instr instruction inst ins i")],
    isInstruction: true,
  },
};

export const TEXTBOOK_COMPARISON: ComparisonRules = {
  isExact: false,
  startsUnknown: false,
  hasBlockMemories: false,
  rules: new Map(Object.entries(RULES)),
};
