import { msg, t } from "../../../base/l10n";
import { growingInstructionSet } from "../../../isa/instruction-set";
import { BUAA_P6, MIPS32, type Table } from "../../../isa/tables";
import { BUAA_P7_LAB, P7_FROM_2022 } from "../../../machine/course-labs";
import { BUAA_MEMORY, BUAA_TRAITS } from "../../../machine/courses";
import type { Machine } from "../../../machine/machine";
import { Kind, type Op } from "../../execute/op";
import type { CpuModel } from "../cpu-model";
import { FIVE_STAGE } from "../five-stage/model";
import { Cp0Use, cp0UseOf, placeCp0InMem } from "./cp0";
import { MicrosystemCpu } from "./cpu";
import { describeMicrosystem } from "./describe";
import { addressRole, cp0Role } from "./roles";

function instructions(): Table {
  const { mfc0, mtc0, eret, syscall } = MIPS32;
  // prettier-ignore
  return {
    ...BUAA_P6,
    mfc0: { ...mfc0, description: msg("Reads SR ($12), Cause ($13) or EPC ($14). Any other number reads as 0.") },
    mtc0: { ...mtc0, description: msg("Writes SR ($12: only IM, EXL and IE) or EPC ($14). Any other write is ignored.") },
    eret: { ...eret, description: msg("Clears EXL and goes to the address in EPC, with no delay slot.") },
    syscall: { ...syscall, description: msg("Raises exception 8, whatever $v0 holds: the handler is at 0x4180.") },
  };
}

function timing(op: Op, machine: Machine): string {
  placeCp0InMem(op);
  const use = cp0UseOf(op);
  if (op.kind === Kind.Unknown) return t("raises RI (10) in MEM");
  if (use === Cp0Use.Read) return t("5 stages; the value is ready after MEM");
  if (use === Cp0Use.Return || use === Cp0Use.Syscall)
    return t("acts in MEM, and flushes the three instructions behind it");
  return op.trapsOnOverflow ? t("5 stages; raises Ov (12) on signed overflow") : FIVE_STAGE.timing(op, machine);
}

export const BUAA_P7: CpuModel = {
  ...FIVE_STAGE,
  // prettier-ignore
  machines: {
    "buaa-p7": {
      description: msg("Beihang University P7: the pipeline with CP0, exceptions, timers and interrupts"),
      listedAt: ["buaa", 7],
      lab: BUAA_P7_LAB,
      hardware: () => ({
        traits: { ...BUAA_TRAITS, trapsOnOverflow: true, emptyRom: "zerosInText", hasSyscalls: false, hasInterrupts: true },
        isa: growingInstructionSet(instructions(), { reservesBorrowed: true }),
        memory: BUAA_MEMORY, delaySlot: true, forwarding: true,
      }),
    },
  },
  create: (program, host) => new MicrosystemCpu(program, host, describeMicrosystem),
  timing,
  cp0Role,
  addressRole,
  options: ["forwarding"],
  // prettier-ignore
  waveform: [
    "macroscopic_pc", "interrupt", "Req", "SR", "Cause", "EPC", "dm_wen", "dm_addr", "dm_wdata", "MEM_WB.rf_wen",
    "MEM_WB.rf_wdest", "MEM_WB.mem_result",
  ],
  comparison: { ...FIVE_STAGE.comparison, interrupts: { requiredInstructions: P7_FROM_2022 } },
};
