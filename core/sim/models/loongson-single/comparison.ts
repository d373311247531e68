import { t } from "../../../base/l10n";
import { when, whenReading, type ComparisonRules, type Moment, type Rule } from "../../inspect/comparison-rules";

const computes = when("alu_control");
/** In MIPS32 the opcodes 100xxx are the loads. */
const loads = (now: Moment): boolean => now.value("inst") >>> 29 === 0b100 && now.value("rf_wen") === 1;

function lowByteOnly(): string {
  return t(
    "This is a bug in the kit itself: it ANDs the four bits of dm_wen with the one-bit resetn, so sw stores only the low byte. In single_cycle_cpu.v, write: {0}",
    "assign dm_wen = {4{inst_SW & resetn}};",
  );
}

const RULES: Record<string, Rule> = {
  pc: { decidedBy: "jump" },
  inst: { isInstruction: true },
  next_pc: {},
  seq_pc: { counts: (now) => now.value("jbr_taken") === 0 },
  jbr_taken: {},
  jbr_target: { counts: when("jbr_taken") },
  rs_value: { counts: whenReading("rs") },
  rt_value: { counts: whenReading("rt") },
  alu_control: {},
  alu_operand1: { counts: computes },
  alu_operand2: { counts: computes },
  alu_result: { counts: computes },
  dm_wen: {
    knownFault: (expected, observed) => (expected === 0b1111 && observed === 0b0001 ? lowByteOnly() : undefined),
  },
  dm_addr: { counts: (now) => now.value("dm_wen") !== 0 || loads(now) },
  dm_wdata: { counts: when("dm_wen") },
  dm_rdata: { counts: loads },
  rf_wen: {},
  rf_waddr: { counts: when("rf_wen") },
  rf_wdata: { counts: when("rf_wen") },
};

export const LOONGSON_SINGLE_COMPARISON: ComparisonRules = {
  isExact: true,
  startsUnknown: true,
  hasBlockMemories: false,
  rules: new Map(Object.entries(RULES)),
};
