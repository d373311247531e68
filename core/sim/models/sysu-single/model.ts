import { msg, t } from "../../../base/l10n";
import { instructionSetOf } from "../../../isa/instruction-set";
import {
  SYSU_SINGLE,
  SYSU_SINGLE_MIPS,
  SYSU_SINGLE_MIPS_YEARS,
  SYSU_SINGLE_YEARS,
  type Table,
} from "../../../isa/tables";
import { SYSU_LAB } from "../../../machine/course-labs";
import { labMemory, SYSU_TRAITS } from "../../../machine/courses";
import { controlSettings } from "../../inspect/controls";
import type { CpuModel, Hardware } from "../cpu-model";
import { SYSU_SINGLE_COMPARISON } from "./comparison";
import { SYSU_SINGLE_CONTROLS } from "./controls";
import { SysuSingleCpu } from "./cpu";
import { describeSysuSingle } from "./describe";

function hardware(table: Table, hasMipsEncodings: boolean): Hardware {
  return {
    traits: { ...SYSU_TRAITS, hasMipsEncodings },
    isa: instructionSetOf(table, { ignoresUnusedFields: true }),
    bigEndian: true,
    memory: labMemory(0, 64, 64),
  };
}

export const SYSU_SINGLE_CYCLE: CpuModel = {
  machines: {
    "sysu-single": {
      description: msg("Sun Yat-sen University: single cycle, its own opcodes"),
      listedAt: ["sysu", 1],
      lab: { ...SYSU_LAB, siblings: ["sysu-single-mips"], otherYears: SYSU_SINGLE_YEARS },
      hardware: () => hardware(SYSU_SINGLE, false),
    },
    "sysu-single-mips": {
      description: msg("Sun Yat-sen University: single cycle, with MIPS32 encodings"),
      listedAt: ["sysu", 2],
      lab: { ...SYSU_LAB, siblings: ["sysu-single"], otherYears: SYSU_SINGLE_MIPS_YEARS },
      hardware: () => hardware(SYSU_SINGLE_MIPS, true),
    },
  },
  create: (program, host) => new SysuSingleCpu(program, host, describeSysuSingle),
  timing: () => t("1 cycle"),
  controls: (op, machine) => controlSettings(SYSU_SINGLE_CONTROLS, op, machine),
  options: ["endianness"],
  aluBitNames: undefined,
  // prettier-ignore
  waveform: [
    "PC", "nextPC", "IDataOut", "rs", "ReadData1", "rt", "ReadData2", "result", "DB", "RegWre", "WriteReg", "mWR",
    "PCSrc",
  ],
  comparison: SYSU_SINGLE_COMPARISON,
};
