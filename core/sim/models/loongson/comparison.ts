import {
  inUnit,
  own,
  when,
  whenActive,
  type Alias,
  type ComparisonRules,
  type Rule,
} from "../../inspect/comparison-rules";

const operand = (field: "rs" | "rt"): Rule => ({ counts: (now) => now.value("alu_control") !== 0 || now.reads(field) });
const readPort = (field: "rs" | "rt"): Rule => ({
  stage: "ID",
  counts: (now) => now.value("ID_over") === 1 && now.reads(field),
});
const special = (...aliases: Alias[]): Rule => ({ aliases, decidedBy: "writer" });
const STORE_BIT = 4;
const STAGES = ["IF", "ID", "EXE", "MEM", "WB"];

const RULES: Record<string, Rule> = {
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

export const LOONGSON_COMPARISON: ComparisonRules = {
  isExact: true,
  startsUnknown: true,
  hasBlockMemories: true,
  rules: new Map(Object.entries(RULES)),
};
