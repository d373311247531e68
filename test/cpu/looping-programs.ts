/** Programs with loops and calls, on a machine with invented instructions: what the fast path meets in real use. */
import fc from "fast-check";
import { TIMED, UNTIMED, type Line } from "./random-programs";

const one = <Value>(...values: Value[]) => fc.constantFrom(...values);
const register = one("$0", "$2", "$3", "$4", "$31");
const text = (...parts: fc.Arbitrary<string | number>[]) =>
  fc.tuple(...parts).map(([name, ...operands]): Line[] => [{ text: `${name} ${operands.join()}` }]);
const forward = (line: fc.Arbitrary<Line[]>) => line.map(([{ text }]) => [{ text, skips: 1 }]);
const address = one("0($8)", "8($8)", "16($8)");

// prettier-ignore
export const INVENTED = {
  rotl: { syntax: "rd, rt, sa", opcode: "111011", does: "rd = (rt << sa) | (rt >> (32 - sa))" },
  maxs: { syntax: "rd, rs, rt", opcode: "111110", does: "rd = signed(rs) > rt ? rs : rd" },
  lwo: { syntax: "rt, offset(rs)", opcode: "011000", does: "rt = mem32[rs + sext(offset)]" },
  lwadd: { syntax: "rt, imm(rs)", opcode: "011101", does: "rt = rt + mem32[rs + sext(imm)]" },
  lwodd: { syntax: "rt, imm(rs)", opcode: "011001", does: "rt = mem8[rs + sext(imm)] & 1 ? sext(mem16[rs + sext(imm)]) : rt" },
  swap: { syntax: "rt, imm(rs)", opcode: "011010", does: "rt = mem32[rs + sext(imm)]; mem32[rs + sext(imm)] = rt" },
  shneg: { syntax: "rt, imm(rs)", opcode: "011110", does: "mem16[rs + sext(imm)] = rt[31] ? ~rt : mem16[rs + sext(imm)]" },
  boddal: { syntax: "rs, offset", opcode: "011111", does: "$31 = rs & 1 ? next : $31; pc = rs & 1 ? offset : next" },
  bevenal: { syntax: "rs, offset", opcode: "011011", does: "$31 = next; pc = pc + 4 + (rs & 1 ? 0 : sext(offset) << 2)" },
  jodd: { syntax: "rs, offset", opcode: "111100", does: "$3 = rs & 1 ? next : $3; pc = branch_target" },
  rev: { syntax: "rd, rs", opcode: "000000", funct: "111100", does: "rd = sum(i from 0 to 31, rs[i] << 31 - i)" },
  lwd: { syntax: "rt, imm(rs)", opcode: "111010", does: "let w = mem32[rs + sext(imm)]; GPR[w[0] ? rt_number : w[2:1] & 3] = w" },
  put: { syntax: "rs, rt", opcode: "000000", funct: "111101", does: "GPR[rs[1:0]] = rt + GPR[rt[2:0]]" },
};

/** It nullifies some slots when it is taken, and some when it is not. */
const BNULL = {
  syntax: "rs, offset",
  opcode: "010111",
  does: "pc = rs[0] ? offset : next; $3 = rs[0] ? next : $3; nullify = GPR[rs[1:0]][1]",
};

const INVENTED_LINES = [
  text(one("rotl"), register, register, fc.nat(31)),
  text(one("rev", "put"), register, register),
  text(one("maxs"), register, register, register),
  text(one("lwo", "lwadd", "lwodd", "swap", "shneg", "lwd"), register, address),
  forward(text(one("boddal", "bevenal", "jodd", "bnull"), register, one("@"))),
];

const [single, double] = [one("$f0", "$f1", "$f2", "$f3"), one("$f0", "$f2")];
const verbs = (names: string, format: string) => one(...names.split(" ").map((name) => `${name}.${format}`));
const FLOAT_LINES = [
  ...(
    [
      ["s", single],
      ["d", double],
    ] as const
  ).flatMap(([format, operand]) => [
    text(verbs("add sub mul div", format), operand, operand, operand),
    text(verbs("sqrt abs neg mov movt movf", format), operand, operand),
    text(verbs("round.w trunc.w ceil.w floor.w cvt.w", format), single, operand),
    text(verbs("movz movn", format), operand, operand, register),
    text(verbs("c.eq c.lt c.le", format), fc.nat(1), operand, operand),
  ]),
  text(one("cvt.s.d"), single, double),
  text(one("cvt.d.s", "cvt.s.w"), double, single),
  text(one("lwc1", "swc1"), single, one("0($8)", "4($8)", "8($8)", "12($8)", "20($8)")),
  text(one("ldc1", "sdc1"), double, one("0($8)", "4($8)", "8($8)", "16($8)")),
  forward(text(one("bc1t", "bc1f"), fc.nat(1), one("@"))),
];

const OTHER_LINES = [
  text(
    one("lwl", "lwr", "swl", "swr", "lb", "sb"),
    register,
    fc.nat(7).map((offset) => `${offset}($8)`),
  ),
  text(one("sw", "lw"), register, one("0($sp)", "-4($sp)")),
  text(one("tne", "tge", "tltu"), register, register),
  text(one("tlti", "teqi", "tgeiu"), register, one(-1, 0, 0x7fff)),
  text(one("addi"), register, register, one(-2, 1)),
];

/** The first kinds of TIMED are those that real programs are mostly made of. */
const COMMON = [...TIMED.slice(0, 4), ...TIMED.slice(5, 7), ...TIMED.slice(10, 12)];

const body = fc
  .array(
    fc.oneof(
      { weight: 12, arbitrary: fc.oneof(...COMMON) },
      { weight: 4, arbitrary: fc.oneof(...TIMED) },
      { weight: 3, arbitrary: fc.oneof(...INVENTED_LINES) },
      { weight: 3, arbitrary: fc.oneof(...FLOAT_LINES) },
      { weight: 1, arbitrary: fc.oneof(...OTHER_LINES) },
      { weight: 1, arbitrary: fc.oneof(...UNTIMED) },
    ),
    { maxLength: 12, size: "max" },
  )
  .map((chunks) => chunks.flat().filter((line, index, all) => !(line.skips && all[index - 1]?.skips)));

/** Its branches stay inside it, and none is last, so whatever follows is no delay slot. */
function block(name: string, lines: Line[]): string[] {
  const all = lines.at(-1)?.skips ? [...lines, { text: "nop" }] : lines;
  const label = (index: number) => `${name}_${Math.min(index, all.length)}`;
  const labelled = all.map(
    ({ text, skips = 0 }, index) => `${label(index)}: ${text.replace("@", label(index + 2 + skips))}`,
  );
  return [...labelled, `${label(all.length)}:`];
}

const call = one("jal leaf", "jal outer", "jalr $19", "bgezal $0,leaf", "nop");
const slot = one("nop", "addiu $3,$3,5", "lw $2,8($8)", "sw $4,16($8)", "mult $2,$3");

/** `gap` moves the code over the edge of one of the fast path's pages. */
export const loopingPrograms = fc
  .tuple(
    fc.array(body, { minLength: 5, maxLength: 5 }),
    fc.array(slot, { minLength: 4, maxLength: 4 }),
    call,
    one(0, 220, 240),
  )
  .map(([bodies, slots, called, gap]) =>
    [
      ".data",
      ".word 0x80000001, -1, 0x3fc00000, 0x7fffffff, 0xcf000000, 0x40040000, 0, 0, 0x10010000",
      `.text ${0x400000 + 4 * gap}`,
      "lui $9,0x1001\nlw $8,32($9)\nla $19,outer\nli $16,4",
      "rounds: li $17,3",
      ...block("a", bodies[0]),
      "inner:",
      ...block("b", bodies[1]),
      `addiu $17,$17,-1\nbgtz $17,inner\n${slots[0]}\n${called}\n${slots[1]}`,
      ...block("c", bodies[2]),
      "addiu $16,$16,-1\nbne $16,$0,rounds\nnop\nj end\nnop",
      "outer: move $20,$31",
      ...block("d", bodies[3]),
      `jal leaf\n${slots[2]}\njr $20\nnop`,
      "leaf: move $21,$31",
      ...block("e", bodies[4]),
      `move $31,$21\njr $31\n${slots[3]}`,
      "end: nop",
      ".ktext 0x80000180",
      "mfc0 $26,$14\naddiu $26,$26,4\nmtc0 $26,$14\neret",
    ].join("\n"),
  );

const BOTH = [true, false];

export const MACHINES = [
  ...BOTH.map((delaySlot) => ({ extends: "mips32-single", options: { delaySlot } })),
  ...BOTH.flatMap((forwarding) => BOTH.map((delaySlot) => ({ extends: "mips32", options: { forwarding, delaySlot } }))),
  { extends: "mips32", options: { endianness: "big" } },
];

export function withInvented(machine: { options?: object }) {
  const hasSlot = (machine.options as { delaySlot?: boolean } | undefined)?.delaySlot;
  const bnull = hasSlot ? BNULL : { ...BNULL, does: BNULL.does.replace(/; nullify.*/, "") };
  return { ...machine, instructions: { ...INVENTED, bnull } };
}
