/** Instructions that MARS lacks, and that programs for SPIM and GNU as use. A dialect adds them to a machine. */
import { msg } from "../base/l10n";
import { FLOAT } from "./float";
import type { Definition } from "./instruction";
import { alwaysLinking, INTEGER } from "./integer";
import type { Table } from "./tables";

function entry(syntax: string, fixed: Definition["fixed"], does: string | undefined, description: string): Definition {
  return { syntax, fixed, does, description };
}

function likely(plain: Definition, fixed: Definition["fixed"]): Definition {
  const description = msg(
    "A branch-likely: as the branch without the l, but skips the next instruction when it is not taken.",
  );
  return { ...plain, fixed, annulsSlot: true, description };
}

function comparisons(): [string, Definition][] {
  const description = msg(
    "Sets a condition flag by a comparison. With a u, the flag is also set if an operand is NaN.",
  );
  return Object.entries({ un: 0x31, ueq: 0x33, olt: 0x34, ult: 0x35, ole: 0x36, ule: 0x37 }).flatMap(([test, funct]) =>
    ["s", "d"].map((format): [string, Definition] => {
      const equal = FLOAT[`c.eq.${format}`];
      return [`c.${test}.${format}`, { ...equal, fixed: { ...equal.fixed, funct }, description }];
    }),
  );
}

const SPECIAL3 = 0x1f;
/** Ones in the bits from `sa` up to the one that the rd field names. */
const INSERTED = "(-1 << sa & -1 >> 31 - imm[15:11])";

// prettier-ignore
export function extensions(): Table {
  const [bltzal, bgezal] = [alwaysLinking(INTEGER.bltzal, "<"), alwaysLinking(INTEGER.bgezal, ">=")];
  const traps = (["teq", "tne", "tge", "tgeu", "tlt", "tltu"] as const).map((name): [string, Definition] => [name, { ...INTEGER[name], syntax: "rs, rt, code.trap?" }]);
  const idle = msg("Has no effect on this CPU.");
  return {
    ...Object.fromEntries([...traps, ...comparisons()]),
    bltzal, bgezal,
    // The architecture wants rd in the rt field too, where MARS leaves 0.
    clz: { ...INTEGER.clz, syntax: "rd, rs, rt?" }, clo: { ...INTEGER.clo, syntax: "rd, rs, rt?" },
    beql: likely(INTEGER.beq, { opcode: 0x14 }), bnel: likely(INTEGER.bne, { opcode: 0x15 }),
    blezl: likely(INTEGER.blez, { opcode: 0x16 }), bgtzl: likely(INTEGER.bgtz, { opcode: 0x17 }),
    bltzl: likely(INTEGER.bltz, { opcode: 1, rt: 2 }), bgezl: likely(INTEGER.bgez, { opcode: 1, rt: 3 }),
    bltzall: likely(bltzal, { opcode: 1, rt: 0x12 }), bgezall: likely(bgezal, { opcode: 1, rt: 0x13 }),
    sync: entry("", { opcode: 0, funct: 0x0f }, "", idle),
    pref: entry("hint, imm(rs)", { opcode: 0x33 }, undefined, idle),
    rfe: entry("", { opcode: 0x10, rs: 0x10, funct: 0x10 }, "", idle),
    seb: entry("rd, rt", { opcode: SPECIAL3, sa: 0x10, funct: 0x20 }, "rd = sext(rt[7:0])", msg("Extends the sign of the low byte.")),
    seh: entry("rd, rt", { opcode: SPECIAL3, sa: 0x18, funct: 0x20 }, "rd = sext(rt[15:0])", msg("Extends the sign of the low half.")),
    wsbh: entry("rd, rt", { opcode: SPECIAL3, sa: 2, funct: 0x20 }, "rd = rt >> 8 & 0x00ff00ff | rt << 8 & 0xff00ff00", msg("Swaps the two bytes of each half.")),
    ext: entry("rt, rs, pos, size.ext", { opcode: SPECIAL3, funct: 0 }, "rt = rs >> sa & -1 >> 31 - imm[15:11]", msg("Takes size bits of rs, from bit pos up.")),
    ins: entry("rt, rs, pos, size.ins", { opcode: SPECIAL3, funct: 4 }, `rt = rt & ~${INSERTED} | rs << sa & ${INSERTED}`, msg("Puts the low size bits of rs into rt, from bit pos up.")),
    rotr: entry("rd, rt, sa", { opcode: 0, rs: 1, funct: 2 }, "rd = rt >> sa | rt << 32 - sa", msg("Rotates right: bits that leave at the bottom come in at the top.")),
    rotrv: entry("rd, rt, rs", { opcode: 0, sa: 1, funct: 6 }, "rd = rt >> rs | rt << 32 - rs", msg("Rotates right: bits that leave at the bottom come in at the top.")),
    mfhc1: entry("rt, fs.d", { opcode: 0x11, fmt: 3 }, undefined, msg("Copies the upper word of a double to a general register.")),
    mthc1: entry("rt, fs.d", { opcode: 0x11, fmt: 7 }, undefined, msg("Copies a general register to the upper word of a double.")),
  };
}
