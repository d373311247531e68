import { msg, t } from "../../../base/l10n";
import { effectsOf } from "../../../isa/effects";
import { growingInstructionSet, instructionSetOf } from "../../../isa/instruction-set";
import { BUAA_P6, LOONGSON_CUP, MIPS32 } from "../../../isa/tables";
import { ANY_LAB, BUAA_PIPELINE_LAB, LOONGSON_CUP_LAB } from "../../../machine/course-labs";
import {
  BUAA_MEMORY,
  BUAA_TRAITS,
  LOONGSON_CUP_MEMORY,
  LOONGSON_CUP_TRAITS,
  MARS_MEMORY,
  MARS_TRAITS,
} from "../../../machine/courses";
import type { Machine } from "../../../machine/machine";
import { UNCHOSEN, type Op } from "../../execute/op";
import { controlSettings } from "../../inspect/controls";
import { isBranch } from "../../system/predictor";
import type { CpuModel } from "../cpu-model";
import { TEXTBOOK_COMPARISON } from "../textbook-comparison";
import { TEXTBOOK_CONTROLS } from "../textbook-controls";
import { FiveStageCpu } from "./cpu";
import { describeFiveStage } from "./describe";
import { resolvingStage, speculates } from "./hazards";
import { SpeculatingCpu } from "./speculating-cpu";

function timing(op: Op, machine: Machine): string {
  const { delaySlot, predictor } = machine;
  const stage = resolvingStage(op, machine);
  const flushes = ["ID", "EXE", "MEM"].indexOf(stage) + (delaySlot ? 0 : 1);
  if (predictor && isBranch(op))
    return t("5 stages; resolved in {0}; fetches flushed by a wrong guess: {1}", stage, flushes);
  if (op.transfers && stage !== "ID")
    return t("5 stages; resolved in {0}; fetches flushed when taken: {1}", stage, flushes);
  if (op.busyCycles > 0) return t("5 stages; the multiplier then stays busy for {0} cycles", op.busyCycles);
  if (op.transfers && op.instruction && effectsOf(op.instruction).nullify)
    return t("5 stages; resolved in ID, with a delay slot that it may nullify");
  if (op.transfers && delaySlot) return t("5 stages; resolved in ID, with a delay slot");
  if (op.transfers) return t("5 stages; resolved in ID, and flushes one fetch when taken");
  if (op.dest === UNCHOSEN) return t("5 stages; its register is chosen in {0}", op.loads || op.stores ? "MEM" : "EXE");
  return op.loads ? t("5 stages; the value is ready after MEM") : t("5 stages");
}

export const FIVE_STAGE: CpuModel = {
  // prettier-ignore
  machines: {
    "buaa-pipeline": {
      description: msg("Beihang University P5 and P6: five stages, forwarding, a delay slot"),
      listedAt: ["buaa", 5],
      lab: BUAA_PIPELINE_LAB,
      hardware: () => ({
        traits: BUAA_TRAITS, isa: growingInstructionSet(BUAA_P6), memory: BUAA_MEMORY,
        delaySlot: true, forwarding: true,
      }),
    },
    mips32: {
      description: msg("Any MARS or SPIM program, on the textbook five-stage pipeline"),
      listedAt: ["textbook", 3],
      lab: ANY_LAB,
      hardware: () => ({ traits: MARS_TRAITS, isa: instructionSetOf(MIPS32), memory: MARS_MEMORY, forwarding: true }),
    },
    "loongson-cup": {
      description: msg("Loongson Cup: five stages, a delay slot, text at 0xbfc00000"),
      listedAt: ["loongson", 5],
      lab: LOONGSON_CUP_LAB,
      hardware: () => ({
        traits: LOONGSON_CUP_TRAITS, isa: growingInstructionSet(LOONGSON_CUP), memory: LOONGSON_CUP_MEMORY,
        delaySlot: true, forwarding: true,
      }),
    },
  },
  create: (program, host) =>
    speculates(program.machine)
      ? new SpeculatingCpu(program, host)
      : new FiveStageCpu(program, host, describeFiveStage),
  timing,
  controls: (op, machine) => controlSettings(TEXTBOOK_CONTROLS, op, machine),
  options: ["forwarding", "delaySlot", "endianness", "branchStage"],
  aluBitNames: undefined,
  // prettier-ignore
  waveform: [
    "IF_pc", "stall", "forward_EXE_rs", "forward_EXE_rt", "alu_result", "dm_wen", "dm_addr", "dm_wdata", "MEM_WB.pc",
    "MEM_WB.rf_wen", "MEM_WB.rf_wdest", "MEM_WB.mem_result",
  ],
  comparison: TEXTBOOK_COMPARISON,
};
