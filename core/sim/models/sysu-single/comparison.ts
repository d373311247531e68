import { FETCH_UNIT, inUnit, own, PC_NAMES, type ComparisonRules, type Rule } from "../../inspect/comparison-rules";

/** Each student names and encodes the other wires afresh, so only the PC and the instruction are the same in all. */
const RULES: Record<string, Rule> = {
  PC: { aliases: [own(PC_NAMES), inUnit(FETCH_UNIT, `${PC_NAMES} address outaddress`)], decidedBy: "jump" },
  IDataOut: {
    aliases: [own("instruction instr inst ins insout"), inUnit(/rom|^ins|^u?im$/, "idataout dataout instruction")],
    isInstruction: true,
  },
};

export const SYSU_SINGLE_COMPARISON: ComparisonRules = {
  isExact: false,
  startsUnknown: true,
  hasBlockMemories: false,
  rules: new Map(Object.entries(RULES)),
};
