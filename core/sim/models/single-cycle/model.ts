import { msg, t } from "../../../base/l10n";
import { growingInstructionSet, instructionSetOf } from "../../../isa/instruction-set";
import { BUAA_P3, BUAA_P4, MIPS32 } from "../../../isa/tables";
import { BUAA_MEMORY, BUAA_TRAITS, labMemory, MARS_MEMORY, MARS_TRAITS } from "../../../machine/courses";
import { controlSettings } from "../../inspect/controls";
import type { CpuModel } from "../cpu-model";
import { TEXTBOOK_COMPARISON } from "../textbook-comparison";
import { SingleCycleCpu } from "./cpu";
import { BUAA_DATAPATH, LOGISIM_DATAPATH, TEXTBOOK_DATAPATH, type Datapath } from "./datapaths";

/** `write` and `store` are the course's names for the enables of the registers and the memory. */
function singleCycle(datapath: Datapath, write = "RegWrite", store = "MemWrite"): Omit<CpuModel, "machines"> {
  return {
    create: (program, host) => new SingleCycleCpu(program, host, datapath),
    timing: () => t("1 cycle"),
    controls: (op, machine) => controlSettings(datapath.controls, op, machine),
    options: ["delaySlot", "endianness"],
    aluBitNames: undefined,
    waveform: ["PC", "Instr", "ALU.Result", write, "GRF.A3", "GRF.WD", store, "DM.A", "DM.WD", "NPC"],
    comparison: TEXTBOOK_COMPARISON,
  };
}

export const BUAA_LOGISIM: CpuModel = {
  // prettier-ignore
  machines: {
    "buaa-logisim": {
      description: msg("Beihang University P3: single cycle in Logisim, 32 words of ROM and RAM"),
      lab: ["buaa", 3],
      hardware: () => ({
        traits: BUAA_TRAITS, isa: growingInstructionSet(BUAA_P3),
        memory: { ...labMemory(0x3000, 32, 32), dataWraps: true },
      }),
    },
  },
  ...singleCycle(LOGISIM_DATAPATH, "RFWr", "DMWr"),
};

export const BUAA_SINGLE: CpuModel = {
  // prettier-ignore
  machines: {
    "buaa-single": {
      description: msg("Beihang University P4: single cycle in Verilog"),
      lab: ["buaa", 4],
      hardware: () => ({ traits: BUAA_TRAITS, isa: growingInstructionSet(BUAA_P4), memory: BUAA_MEMORY }),
    },
  },
  ...singleCycle(BUAA_DATAPATH),
};

export const TEXTBOOK_SINGLE: CpuModel = {
  // prettier-ignore
  machines: {
    "mips32-single": {
      description: msg("Any MARS or SPIM program, one instruction a cycle"),
      lab: ["textbook", 1],
      hardware: () => ({ traits: MARS_TRAITS, isa: instructionSetOf(MIPS32), memory: MARS_MEMORY }),
    },
  },
  ...singleCycle(TEXTBOOK_DATAPATH),
};
