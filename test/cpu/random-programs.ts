import fc from "fast-check";

/** One word, with the facts that the timing rules need, stated here apart from the product's own tables. */
export interface Line {
  text: string;
  /** By register: the stage that needs it, counting ID as 0. */
  reads?: [string, number][];
  writes?: string[];
  /** The stage at whose end the result exists. */
  ready?: number;
  busy?: number;
  usesUnit?: boolean;
  /** For a branch or jump: how many lines after its delay slot it goes to. */
  skips?: number;
  linksIfTaken?: boolean;
}

const [ID, EXE, MEM] = [0, 1, 2];
const one = <Value>(...values: Value[]) => fc.constantFrom(...values);
// Few registers make many hazards. $8 always holds an aligned address.
const register = one("$0", "$2", "$3", "$4", "$31");
const single = one("$f0", "$f1", "$f2", "$f3");
const double = one("$f0", "$f2");
const pair = (name: string) => [name, `$f${Number(name.slice(2)) + 1}`];
const needs = (stage: number, ...names: string[]) => names.map((name): [string, number] => [name, stage]);
const offset = one(0, 8, 16);
const skips = fc.integer({ min: 1, max: 3 });

function lines<Parts extends unknown[]>(
  parts: { [Key in keyof Parts]: fc.Arbitrary<Parts[Key]> },
  make: (...values: Parts) => Line | Line[],
) {
  return fc.tuple<Parts>(...parts).map((values) => [make(...values)].flat());
}

// prettier-ignore
export const TIMED = [
  lines([one("addu", "subu", "xor", "nor", "slt", "sltu", "srav", "sllv"), register, register, register], (name, d, s, t) => ({ text: `${name} ${d},${s},${t}`, reads: needs(EXE, s, t), writes: [d] })),
  lines([one("addiu", "ori", "slti", "sll"), register, register, fc.nat(31)], (name, d, s, n) => ({ text: `${name} ${d},${s},${n}`, reads: needs(EXE, s), writes: [d] })),
  lines([register, fc.nat(0xffff)], (d, n) => ({ text: `lui ${d},${n}`, writes: [d] })),
  lines([one("lw", "lb", "lhu"), register, offset], (name, d, n) => ({ text: `${name} ${d},${n}($8)`, reads: needs(EXE, "$8"), writes: [d], ready: MEM })),
  lines([one("lwl", "lwr"), register, fc.nat(7)], (name, d, n) => ({ text: `${name} ${d},${n}($8)`, reads: needs(EXE, "$8", d), writes: [d], ready: MEM })),
  lines([one("sw", "sb", "sh", "swl", "swr"), register, offset], (name, t, n) => ({ text: `${name} ${t},${n}($8)`, reads: [...needs(EXE, "$8"), ...needs(MEM, t)] })),
  fc.constant<Line[]>([{ text: "lw $8,32($9)", reads: needs(EXE, "$9"), writes: ["$8"], ready: MEM }]),
  lines([one("mult", "multu", "div", "divu", "madd", "msubu"), register, register], (name, s, t) => ({ text: `${name} ${s},${t}`, reads: needs(EXE, s, t), usesUnit: true, busy: name.startsWith("div") ? 10 : 5 })),
  lines([one("mfhi", "mflo"), register], (name, d) => ({ text: `${name} ${d}`, writes: [d], usesUnit: true })),
  lines([one("mthi", "mtlo"), register], (name, s) => ({ text: `${name} ${s}`, reads: needs(EXE, s), usesUnit: true })),
  lines([one("beq", "bne"), register, register, skips], (name, s, t, n) => ({ text: `${name} ${s},${t},@`, reads: needs(ID, s, t), skips: n })),
  lines([one("blez", "bgtz", "bltz", "bgez"), register, skips], (name, s, n) => ({ text: `${name} ${s},@`, reads: needs(ID, s), skips: n })),
  lines([one("bgezal", "bltzal"), register, skips], (name, s, n) => ({ text: `${name} ${s},@`, reads: needs(ID, s), writes: ["$31"], ready: ID, skips: n, linksIfTaken: true })),
  lines([one("j", "jal"), skips], (name, n) => ({ text: `${name} @`, writes: name === "jal" ? ["$31"] : [], ready: ID, skips: n })),
  lines([register, single], (t, d) => ({ text: `mtc1 ${t},${d}`, reads: needs(EXE, t), writes: [d] })),
  lines([register, single], (d, s) => ({ text: `mfc1 ${d},${s}`, reads: needs(EXE, s), writes: [d] })),
  lines([one("add.s", "div.s"), single, single, single], (name, d, s, t) => ({ text: `${name} ${d},${s},${t}`, reads: needs(EXE, s, t), writes: [d] })),
  lines([double, single], (d, s) => ({ text: `cvt.d.w ${d},${s}`, reads: needs(EXE, s), writes: pair(d) })),
  lines([double, double], (d, s) => ({ text: `mul.d ${d},${s},${s}`, reads: needs(EXE, ...pair(s)), writes: pair(d) })),
  lines([double, offset], (d, n) => ({ text: `ldc1 ${d},${n}($8)`, reads: needs(EXE, "$8"), writes: pair(d), ready: MEM })),
  lines([single, offset], (t, n) => ({ text: `swc1 ${t},${n}($8)`, reads: [...needs(EXE, "$8"), ...needs(MEM, t)] })),
  lines([single, single], (s, t) => ({ text: `c.lt.s ${s},${t}`, reads: needs(EXE, s, t), writes: ["flags"] })),
  lines([one("bc1t", "bc1f"), skips], (name, n) => ({ text: `${name} @`, reads: needs(ID, "flags"), skips: n })),
];

/** Faults, syscalls and writes that may not happen, for which the rules give no formula. */
// prettier-ignore
export const UNTIMED = [
  lines([one("add", "sub", "movz", "movn", "mul"), register, register, register], (name, d, s, t) => ({ text: `${name} ${d},${s},${t}` })),
  lines([one("teq", "tlt", "tgeu", "movt", "clz"), register, register], (name, s, t) => ({ text: `${name} ${s},${t}` })),
  lines([one("lw", "sh", "sc"), register, fc.nat(3)], (name, t, n) => ({ text: `${name} ${t},${n}($8)` })),
  lines([one(1, 9, 34, 99)], (service) => [{ text: "andi $4,$4,63" }, { text: `addiu $2,$0,${service}` }, { text: "syscall" }]),
  lines([register], (d) => ({ text: `mfc0 ${d},$13` })),
];

const PROLOGUE: Line[] = [
  { text: "lui $9,0x1001", writes: ["$9"] },
  { text: "lw $8,32($9)", reads: needs(EXE, "$9"), writes: ["$8"], ready: MEM },
];

/** Branches only go forwards, so every program ends. None is in a delay slot, which MIPS leaves undefined. */
function tidy(chunks: Line[][]): Line[] {
  const nops = Array.from({ length: 5 }, () => ({ text: "nop" }));
  const body = chunks.flat().filter((line, index, all) => !(line.skips && all[index - 1]?.skips));
  return [...PROLOGUE, ...body, ...nops];
}

const programs = (kinds: fc.Arbitrary<Line[]>[]) =>
  fc.array(fc.oneof(...kinds), { maxLength: 60, size: "max" }).map(tidy);

export const timedPrograms = programs(TIMED);
export const anyPrograms = programs([...TIMED, ...UNTIMED]);

export function sourceOf(program: Line[]): string {
  return [
    ".data",
    ".word 0x80000001, -1, 0x3fc00000, 0x7fffffff, 5, 0x40040000, 0, 0, 0x10010000",
    ".text",
    ...program.map(({ text, skips = 0 }, index) => `L${index}: ${text.replace("@", `L${index + 2 + skips}`)}`),
    ".ktext 0x80000180",
    "mfc0 $26,$14",
    "addiu $26,$26,4",
    "mtc0 $26,$14",
    "eret",
  ].join("\n");
}
