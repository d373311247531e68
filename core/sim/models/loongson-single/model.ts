import { binary } from "../../../base/bits";
import { msg, t } from "../../../base/l10n";
import { instructionSetOf } from "../../../isa/instruction-set";
import { LOONGSON_SINGLE } from "../../../isa/tables";
import { LOONGSON_LAB } from "../../../machine/course-labs";
import { labMemory, LOONGSON_TRAITS } from "../../../machine/courses";
import type { Machine } from "../../../machine/machine";
import type { Op } from "../../execute/op";
import type { ControlSetting } from "../../inspect/controls";
import type { CpuModel } from "../cpu-model";
import { byteEnablesOf } from "../loongson/base";
import { aluBitNames, loongsonControls } from "../loongson/controls";
import { LOONGSON_SINGLE_COMPARISON } from "./comparison";
import { LoongsonSingleCpu } from "./cpu";
import { describeLoongsonSingle } from "./describe";

/** There is no mem_control: the decoder drives the RAM's byte enables itself. */
function controls(op: Op, machine: Machine): ControlSetting[] {
  const enables = { name: "dm_wen", value: binary(op.stores ? byteEnablesOf(0, op.size) : 0, 4) };
  return loongsonControls(op, machine).map((setting) => (setting.name === "mem_control" ? enables : setting));
}

export const LOONGSON_SINGLE_CYCLE: CpuModel = {
  // prettier-ignore
  machines: {
    "loongson-single": {
      description: msg("Loongson kit: single cycle, 16 instructions"),
      listedAt: ["loongson", 1],
      lab: LOONGSON_LAB,
      hardware: () => ({
        traits: LOONGSON_TRAITS, isa: instructionSetOf(LOONGSON_SINGLE, { ignoresUnusedFields: true }), branchBase: 0,
        memory: { ...labMemory(0, 32, 32), textWraps: true },
      }),
    },
  },
  create: (program, host) => new LoongsonSingleCpu(program, host, describeLoongsonSingle),
  timing: () => t("1 cycle"),
  controls,
  options: ["branchBase"],
  aluBitNames,
  // prettier-ignore
  waveform: [
    "pc", "inst", "rs_value", "rt_value", "alu_result", "jbr_taken", "rf_wen", "rf_waddr", "rf_wdata", "dm_wen",
    "dm_addr", "dm_wdata",
  ],
  comparison: LOONGSON_SINGLE_COMPARISON,
};
