import { msg, t } from "../../../base/l10n";
import { instructionSetOf } from "../../../isa/instruction-set";
import { LOONGSON_MULTI, LOONGSON_PIPELINE } from "../../../isa/tables";
import { LOONGSON_LAB } from "../../../machine/course-labs";
import { labMemory, LOONGSON_TRAITS } from "../../../machine/courses";
import type { Op } from "../../execute/op";
import { describeStates } from "../../inspect/wording";
import type { CpuModel } from "../cpu-model";
import { busNames, MULTI_BUSES, PIPELINE_BUSES } from "./buses";
import { LOONGSON_COMPARISON } from "./comparison";
import { aluBitNames, endsInDecode, loongsonControls } from "./controls";
import { describeMulti } from "./describe-multi";
import { describePipeline } from "./describe-pipeline";
import { LoongsonMultiCpu } from "./multi";
import { LoongsonPipelineCpu } from "./pipeline";

const registerOperation = (funct: string, does: string, description: string): object => ({
  syntax: "rd, rs, rt",
  opcode: "000000",
  funct,
  does,
  description,
});

function statesOf(op: Op): string[] {
  if (endsInDecode(op)) return ["FETCH", "FETCH", "DECODE"];
  return ["FETCH", "FETCH", "DECODE", "EXE", "MEM", ...(op.loads ? ["MEM"] : []), "WB"];
}

function pipelineTiming(op: Op): string {
  if (op.instruction?.name === "mult") return t("5 stages; EXE takes 2 cycles, and one more for each bit of |rt|");
  return op.loads ? t("5 stages; IF and MEM take 2 cycles each") : t("5 stages; IF takes 2 cycles");
}

export const LOONGSON_MULTI_CYCLE: CpuModel = {
  // prettier-ignore
  machines: {
    "loongson-multi": {
      description: msg("Loongson kit: multi-cycle, four buses, 36 instructions"),
      listedAt: ["loongson", 2],
      lab: LOONGSON_LAB,
      hardware: () => ({
        traits: LOONGSON_TRAITS, isa: instructionSetOf(LOONGSON_MULTI), branchBase: 0,
        memory: { ...labMemory(0, 256, 256), textWraps: true },
      }),
    },
    "loongson-multi-ext": {
      description: msg("Loongson kit: multi-cycle, with sgt, sgtu and nxor added"),
      listedAt: ["loongson", 3],
      lab: LOONGSON_LAB,
      file: {
        extends: "loongson-multi",
        instructions: {
          sgt: registerOperation("101101", "rd = signed(rs) > signed(rt)", msg("Gives 1 if rs is greater than rt as signed numbers, else 0.")),
          sgtu: registerOperation("101110", "rd = rs > rt", msg("Gives 1 if rs is greater than rt as unsigned numbers, else 0.")),
          nxor: registerOperation("101100", "rd = ~(rs ^ rt)", msg("Gives 1 in each bit where the two registers agree.")),
        },
      },
    },
  },
  create: (program, host) => new LoongsonMultiCpu(program, host, describeMulti),
  timing: (op) => describeStates(statesOf(op)),
  controls: loongsonControls,
  options: ["branchBase"],
  aluBitNames,
  // prettier-ignore
  waveform: [
    "state", "IF_pc", "IF_inst", "ID_pc", "EXE_pc", "MEM_pc", "WB_pc", "IF_ID_bus_r", "ID_EXE_bus_r",
    "EXE_MEM_bus_r", "MEM_WB_bus_r", "rf_wen", "rf_wdest", "rf_wdata",
  ],
  busNames: (machine) => busNames(MULTI_BUSES, machine),
  comparison: LOONGSON_COMPARISON,
};

export const LOONGSON_PIPELINED: CpuModel = {
  // prettier-ignore
  machines: {
    "loongson-pipeline": {
      description: msg("Loongson kit: five stages with a handshake, no forwarding, 45 instructions"),
      listedAt: ["loongson", 4],
      lab: { ...LOONGSON_LAB, tests: ["loongson-exceptions"] },
      hardware: () => ({
        traits: LOONGSON_TRAITS, isa: instructionSetOf(LOONGSON_PIPELINE), delaySlot: true,
        memory: { ...labMemory(0, 256, 256, 0x34), textWraps: true },
      }),
    },
  },
  create: (program, host) => new LoongsonPipelineCpu(program, host, describePipeline),
  timing: pipelineTiming,
  controls: loongsonControls,
  options: [],
  aluBitNames,
  // prettier-ignore
  waveform: [
    "IF_pc", "IF_inst", "ID_pc", "EXE_pc", "MEM_pc", "WB_pc", "valid", "over", "rf_wen", "rf_wdest", "rf_wdata",
    "HI", "LO",
  ],
  busNames: (machine) => busNames(PIPELINE_BUSES, machine),
  comparison: LOONGSON_COMPARISON,
};
