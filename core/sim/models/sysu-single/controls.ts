/** The course's control table as rules, so that an instruction which a student adds has its own row. */
import { msg } from "../../../base/l10n";
import { Alu } from "../../execute/alu";
import { Kind, type Op } from "../../execute/op";
import { aluControl, signExtends, type Control } from "../../inspect/controls";
import { ALU_CODES } from "../sysu/controls";

/** Every branch subtracts: bltz takes $0 from rs, for the sign flag. Undefined where the ALU is unused or needs more. */
export function aluOperationOf(op: Op): Alu | undefined {
  return op.kind === Kind.Branch ? Alu.Sub : op.alu === Alu.None ? undefined : op.alu;
}

/** For a branch or jump that is taken. The course leaves 11 free, and an added jr gets it. */
function pcSourceOf(op: Op): number {
  if (!op.transfers) return 0;
  return op.conditional ? 1 : op.kind === Kind.JumpRegister ? 3 : 2;
}

// prettier-ignore
export const SYSU_SINGLE_CONTROLS: readonly Control[] = [
  { name: "PCWre", width: 1, value: (op) => !op.halts },
  { name: "ALUSrcA", width: 1, meanings: ["rs", "sa"], value: (op) => op.usesShiftAmount },
  { name: "ALUSrcB", width: 1, meanings: ["rt", msg("immediate")], value: (op) => op.usesImmediate },
  { name: "DBDataSrc", width: 1, meanings: ["ALU", "RAM"], value: (op) => op.loads },
  { name: "RegWre", width: 1, value: (op) => op.dest >= 0 },
  { name: "InsMemRW", width: 1, value: () => 1 },
  { name: "mRD", width: 1, value: (op) => op.loads },
  { name: "mWR", width: 1, value: (op) => op.stores },
  { name: "RegDst", width: 1, meanings: ["rt", "rd"], value: (op) => (op.destName ? { rt: 0, rd: 1 }[op.destName] : 0) },
  { name: "ExtSel", width: 1, meanings: [msg("zero"), msg("sign")], value: (op) => !op.usesImmediate || signExtends(op) },
  { name: "PCSrc", width: 2, meanings: ["PC + 4", msg("branch"), msg("jump"), "rs"], value: pcSourceOf },
  aluControl(3, ALU_CODES, aluOperationOf),
];
