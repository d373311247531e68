/** The instructions that a CPU is searched for. */
import { defineInstruction, type Instruction } from "../../isa/instruction";
import { instructionsOf } from "../../isa/instruction-set";
import { INTEGER } from "../../isa/integer";
import { canGenerate } from "../../testgen/target";

/** `sc` depends on a bit that `does` cannot name. */
const LEFT_OUT = ["ll", "sc"];

const other = (name: string, syntax: string, does: string): Instruction =>
  defineInstruction(name, { syntax, does, fixed: { opcode: 0 }, description: "" });
const redefined = (name: keyof typeof INTEGER, does: string): Instruction =>
  defineInstruction(name, { ...INTEGER[name], does });
const comparing = (name: string, operator: string): Instruction =>
  other(name, "rs, rt, offset", `pc = signed(rs) ${operator} signed(rt) ? branch_target : next`);
const linking = (operator: string): string => `$31 = next; pc = signed(rs) ${operator} 0 ? branch_target : next`;

function build(): Catalogue {
  return {
    /** At the codes of MIPS32, with the commoner of two that are alike first. */
    standard: instructionsOf(INTEGER).filter((one) => canGenerate(one) && !LEFT_OUT.includes(one.name)),
    /** As the architecture's manual has them, where MARS has them otherwise. */
    variants: [redefined("mul", "rd = rs * rt"), redefined("bltzal", linking("<")), redefined("bgezal", linking(">="))],
    /** Courses give these a code of their choice, also where all other codes are those of MIPS. */
    roaming: [
      other("mul", "rd, rs, rt", "rd = rs * rt"),
      comparing("bge", ">="),
      comparing("bgt", ">"),
      comparing("ble", "<="),
      comparing("blt", "<"),
    ],
    /** These are looked for only in a course's own table. */
    invented: [
      other("subi", "rt, rs, imm", "rt = rs - sext(imm)"),
      other("nand", "rd, rs, rt", "rd = ~(rs & rt)"),
      other("xnor", "rd, rs, rt", "rd = ~(rs ^ rt)"),
      other("move", "rd, rs", "rd = rs"),
    ],
  };
}

type Catalogue = Readonly<Record<"standard" | "variants" | "roaming" | "invented", readonly Instruction[]>>;
let built: Catalogue | undefined;

export const catalogue = (): Catalogue => (built ??= build());

/** The same instruction under other bits. With `hasFunct`, the low six of them count too. */
export function atCode(instruction: Instruction, code: number, hasFunct: boolean): Instruction {
  const { name, syntax, does, overflows, description } = instruction;
  const fixed = { opcode: code >>> 26, ...(hasFunct && { funct: code & 63 }) };
  return defineInstruction(name, { syntax: syntax.replace("?", ""), does, overflows, description, fixed });
}
