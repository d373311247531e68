import { binary } from "../../../base/bits";
import { msg } from "../../../base/l10n";
import { instructionSetOf } from "../../../isa/instruction-set";
import { SYSU, SYSU_YEARS } from "../../../isa/tables";
import { SYSU_LAB } from "../../../machine/course-labs";
import { labMemory, SYSU_TRAITS } from "../../../machine/courses";
import type { Op } from "../../execute/op";
import { controlSettings } from "../../inspect/controls";
import { describeStates } from "../../inspect/wording";
import type { CpuModel } from "../cpu-model";
import { SYSU_COMPARISON } from "./comparison";
import { lastStateOf, nextState, State, SYSU_CONTROLS } from "./controls";
import { SysuCpu } from "./cpu";
import { describeSysu } from "./describe";

function statesOf(op: Op): string[] {
  const states = [State.Fetch];
  while (states[states.length - 1] !== lastStateOf(op))
    states.push(nextState(states[states.length - 1], lastStateOf(op)));
  return states.map((state) => binary(state, 3));
}

export const SYSU_MULTI_CYCLE: CpuModel = {
  // prettier-ignore
  machines: {
    "sysu-multi": {
      description: msg("Sun Yat-sen University: multi-cycle, eight states, its own opcodes"),
      listedAt: ["sysu", 3],
      lab: { ...SYSU_LAB, siblings: ["sysu-multi-mips"], otherYears: SYSU_YEARS },
      hardware: () => ({
        traits: SYSU_TRAITS, isa: instructionSetOf(SYSU, { ignoresUnusedFields: true }), bigEndian: true,
        memory: labMemory(0, 32, 64),
      }),
    },
    "sysu-multi-mips": {
      description: msg("Sun Yat-sen University: multi-cycle, with MIPS32 encodings"),
      listedAt: ["sysu", 4],
      lab: { ...SYSU_LAB, siblings: ["sysu-multi"], optional: ["or"] },
      traits: { hasMipsEncodings: true },
      lateAdditions: ["or"],
      file: {
        extends: "sysu-multi",
        instructions: {
          add: { opcode: "000000", funct: "100000" }, sub: { opcode: "000000", funct: "100010" },
          and: { opcode: "000000", funct: "100100" }, slt: { opcode: "000000", funct: "101010" },
          sll: { opcode: "000000", funct: "000000" }, jr: { opcode: "000000", funct: "001000" },
          addiu: { opcode: "001001" }, slti: { opcode: "001010" }, andi: { opcode: "001100" },
          ori: { opcode: "001101" }, xori: { opcode: "001110" }, lw: { opcode: "100011" }, sw: { opcode: "101011" },
          beq: { opcode: "000100" }, bne: { opcode: "000101" }, bltz: { opcode: "000001" },
          j: { opcode: "000010" }, jal: { opcode: "000011" }, or: {},
        },
      },
    },
  },
  create: (program, host) => new SysuCpu(program, host, describeSysu),
  timing: (op) => describeStates(statesOf(op)),
  controls: (op, machine) => controlSettings(SYSU_CONTROLS, op, machine),
  options: ["endianness"],
  aluBitNames: undefined,
  // prettier-ignore
  waveform: [
    "state", "PC", "nextPC", "IR", "rs", "ReadData1", "rt", "ReadData2", "result", "DB", "PCWre", "RegWre",
    "WriteReg", "mWR",
  ],
  comparison: SYSU_COMPARISON,
};
