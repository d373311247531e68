/**
 * The expansions of SPIM and GNU as, in the notation of encode/pseudo.ts. Both descend from MIPS's own assembler. The words
 * are those of GNU as; SPIM's own differ in places, but give the same results.
 */
import { msg } from "../../base/l10n";
import { pseudoInstructions, type Forms, type Pseudo } from "../encode/pseudo";

type Pseudos = Record<string, Pseudo>;

export const REPEATS_DESTINATION: ReadonlySet<string> = new Set(
  `add addu addi addiu sub subu and andi or ori xor xori nor slt sltu slti sltiu sll srl sra sllv srlv srav rol ror rotr
  mul mulo mulou div divu rem remu seq sne sgt sgtu sge sgeu sle sleu not neg negu abs seb seh wsbh
  add.s add.d sub.s sub.d mul.s mul.d div.s div.d`.split(/\s+/),
);

/** Other forms for MARS's mnemonics, under their own descriptions. */
function reformed(table: Record<string, Forms>): Pseudos {
  const mars = pseudoInstructions();
  return Object.fromEntries(Object.entries(table).map(([name, forms]) => [name, { ...mars.get(name), forms }]));
}

const orConstant = (name: string, fits: string, short: string): Forms => ({
  [`d s ${fits}`]: short,
  "d s k": `${name} d s k`,
});
const atLeast = (slt: string, slti: string): Forms => ({
  "d s h": `${slti} d s h; xori d d 1`,
  "d s v": `${slt} d s v; xori d d 1`,
});

const loadHalf = (load: string): Forms => ({ "d a": `la at a; ${load} d a+1:0; lbu at a+0:1; sll d d 8; or d d at` });

const equality = (finish: (value: string) => string): Forms => ({
  "d s z": finish("s"),
  "d z s": finish("s"),
  "d s =0": finish("s"),
  "d s u": `xori d s u; ${finish("d")}`,
  "d s m": `addiu d s m.neg; ${finish("d")}`,
  "d s v": `xor d s v; ${finish("d")}`,
});

/** `bltz` and `blez` are the branches that stand in where a constant or $0 leaves only a sign to test. */
function signedBranches(
  less: string,
  atMost: string,
  branch: string,
  [bltz, blez, bgtz, bgez]: string[],
): Record<string, Forms> {
  const opposite = branch === "bne" ? "beq" : "bne";
  const ifBelow = (limit: string): string => `${limit}; ${branch} at 0 L`;
  // prettier-ignore
  return {
    [less]: {
      "s z L": `${bltz} s L`, "z s L": `${bgtz} s L`, "s =0 L": `${bltz} s L`, "s =1 L": `${blez} s L`,
      ...(branch === "beq" && { "s =-2147483648 L": "beq 0 0 L" }),
      "s h L": ifBelow("slti at s h"), "s v L": ifBelow("slt at s v"),
    },
    [atMost]: {
      "s z L": `${blez} s L`, "z s L": `${bgez} s L`, "s =0 L": `${blez} s L`, "s =-1 L": `${bltz} s L`,
      "s =2147483647 L": branch === "bne" ? "beq 0 0 L" : "sll 0 0 0",
      "s t L": `slt at t s; ${opposite} at 0 L`, "s p L": ifBelow("slti at s p+1"), "s i L": ifBelow("li at i+1; slt at s at"),
    },
  };
}

function unsignedBranches(less: string, atMost: string, branch: string): Record<string, Forms> {
  const opposite = branch === "bne" ? "beq" : "bne";
  const [never, always] = branch === "bne" ? ["sll 0 0 0", "beq 0 0 L"] : ["beq 0 0 L", "sll 0 0 0"];
  const ifBelow = (limit: string): string => `${limit}; ${branch} at 0 L`;
  // prettier-ignore
  return {
    [less]: {
      "s z L": never, "z s L": `${branch} 0 s L`, "s =0 L": never, "s =1 L": `${opposite} s 0 L`,
      "s h L": ifBelow("sltiu at s h"), "s v L": ifBelow("sltu at s v"),
    },
    [atMost]: {
      "s z L": `${opposite} s 0 L`, "z s L": always, "s =0 L": `${opposite} s 0 L`, "s =-1 L": always,
      "s t L": `sltu at t s; ${opposite} at 0 L`, "s p L": ifBelow("sltiu at s p+1"), "s i L": ifBelow("li at i+1; sltu at s at"),
    },
  };
}

const DIVISIONS = [
  ["div", "div", "mflo"],
  ["divu", "divu", "mflo"],
  ["rem", "div", "mfhi"],
  ["remu", "divu", "mfhi"],
];

// prettier-ignore
export function classicPseudos(): Pseudos {
  const named = (description: string, forms: Forms): Pseudo => ({ description, forms });
  const mars = pseudoInstructions();
  return {
    ...reformed({
      li: { "d i": "li d i" }, la: { "d a": "la d a" },
      move: { "d s": "or d s 0 | addu d s 0" }, b: { L: "beq 0 0 L" }, j: { s: "jr s" }, jal: { s: "jalr s", "d s": "jalr d s" },
      add: orConstant("add", "h", "addi d s h"), addu: orConstant("addu", "h", "addiu d s h"),
      sub: orConstant("sub", "m", "addi d s m.neg"), subu: orConstant("subu", "m", "addiu d s m.neg"),
      and: orConstant("and", "u", "andi d s u"), or: orConstant("or", "u", "ori d s u"), xor: orConstant("xor", "u", "xori d s u"),
      nor: orConstant("nor", "u", "ori d s u; nor d d 0"),
      slt: orConstant("slt", "h", "slti d s h"), sltu: orConstant("sltu", "h", "sltiu d s h"),
      sll: { "d s t": "sllv d s t" }, srl: { "d s t": "srlv d s t" }, sra: { "d s t": "srav d s t" },
      sllv: { "d s n": "sll d s n" }, srlv: { "d s n": "srl d s n" }, srav: { "d s n": "sra d s n" },
      rotr: { "d s t": "rotrv d s t" },
      seq: equality((value) => `sltiu d ${value} 1`), sne: equality((value) => `sltu d 0 ${value}`),
      sge: atLeast("slt", "slti"), sgeu: atLeast("sltu", "sltiu"),
      sle: { "d s v": "slt d v s; xori d d 1" }, sleu: { "d s v": "sltu d v s; xori d d 1" },
      ...Object.fromEntries(["beq", "bne", "beql", "bnel"].map((name) => [name, { "s =0 L": `${name} s 0 L`, "s k L": `${name} s k L` }])),
      ...signedBranches("blt", "ble", "bne", ["bltz", "blez", "bgtz", "bgez"]),
      ...signedBranches("bge", "bgt", "beq", ["bgez", "bgtz", "blez", "bltz"]),
      ...unsignedBranches("bltu", "bleu", "bne"), ...unsignedBranches("bgeu", "bgtu", "beq"),
      ...Object.fromEntries(DIVISIONS.map(([name, by]) => [name, { "z s t": `${by} s t`, ...mars.get(name)?.forms }])),
      ...Object.fromEntries(["teq", "tne", "tge", "tlt"].map((name) => [name, { "s h": `${name}i s h`, "s k": `${name} s k` }])),
      "trunc.w.s": { "f g t": "trunc.w.s f g" }, "trunc.w.d": { "f g t": "trunc.w.d f g" },
      ulh: loadHalf("lb"), ulhu: loadHalf("lbu"),
      ush: { "d a": "la at a; sb d a+0:1; srl d d 8; sb d a+1:0; lbu at a+0:1; sll d d 8; or d d at" },
      ld: { "d a=d": "lw d+1 a+4; lw d a+0", "d a": "lw d a+0; lw d+1 a+4" },
      ulw: { "d a=d": "la at a; lwl d a+3:0; lwr d a+0:3", "d a": "lwl d a+3:0; lwr d a+0:3" },
    }),
    bal: named(msg("Calls, by a branch."), { L: "bgezal 0 L" }),
    beqzl: named(msg("Branches if the register is zero."), { "s L": "beql s 0 L" }),
    bnezl: named(msg("Branches if the register is not zero."), { "s L": "bnel s 0 L" }),
    ssnop: named(msg("Has no effect on this CPU."), { "": "sll 0 0 1" }),
    ehb: named(msg("Has no effect on this CPU."), { "": "sll 0 0 3" }),
    // A handler has turned the number into its bits, the low word first.
    "li.s": named(msg("Puts a number in a floating-point register."), { "f k": "mtc1 k f", "d i": "li d i" }),
    "li.d": named(msg("Puts a number in a floating-point register."), {
      "f =0 =0": "mtc1 0 f; mthc1 0 f", "f =0 j": "mtc1 0 f; li at j; mthc1 at f", "f i j": "li at i; mtc1 at f; li at j; mthc1 at f",
    }),
  };
}

/** These put work in their own delay slots, so they need a CPU that has them. */
// prettier-ignore
function withDelaySlots(): Record<string, Forms> {
  const nop = "sll 0 0 0";
  const divisions = DIVISIONS.map(([name, by, result]): [string, Forms] => {
    const overflow = by === "div" ? `addiu at 0 -1; bne t at 4; lui at 32768; bne s at 2; ${nop}; break 6:0; ` : "";
    const byMinusOne = by === "div" && { "d s =-1": name === "div" ? "sub d 0 s" : "or d 0 0" };
    return [name, {
      "z s t": `${by} s t`, ...(by === "div" && { "d s z": "break 7:0" }), "d s =0": "break 7:0",
      "d s =1": result === "mflo" ? "or d s 0" : "or d 0 0", ...byMinusOne,
      "d s t": `bne t 0 2; ${by} s t; break 7:0; ${overflow}${result} d`, "d s k": `${by} s k; ${result} d`,
    }];
  });
  return {
    ...Object.fromEntries(divisions),
    abs: { "d s=d": `bgez s 2; ${nop}; sub d 0 s`, "d s": "bgez s 2; or d s 0; sub d 0 s" },
    mulo: { "d s v": `mult s v; mflo d; sra d d 31; mfhi at; beq d at 2; ${nop}; break 6:0; mflo d` },
    mulou: { "d s v": `multu s v; mfhi at; mflo d; beq at 0 2; ${nop}; break 6:0` },
  };
}

// prettier-ignore
export function gnuPseudos(hasDelaySlot: boolean): Pseudos {
  const mars = pseudoInstructions();
  const rotation = (name: string, pattern: string, steps: string): Forms => ({
    [pattern]: `${steps} | ${mars.get(name)?.forms[pattern.replace("=d", "")]}`,
  });
  const all = {
    ...classicPseudos(),
    ...reformed({
      // An immediate that does not fit is an error, not a longer expansion.
      addi: {}, addiu: {}, andi: {}, ori: {}, xori: {},
      mul: { "d s k": "mult s k; mflo d" },
      ror: { ...rotation("ror", "d s t", "rotrv d s t"), ...rotation("ror", "d s n", "rotr d s n") },
      rol: {
        ...rotation("rol", "d s=d t", "subu at 0 t; rotrv d s at"), ...rotation("rol", "d s t", "subu d 0 t; rotrv d s d"),
        ...rotation("rol", "d s n", "rotr d s 32-n"),
      },
      clz: { "d s": "clz d s d", "d s t": "clz d s t" }, clo: { "d s": "clo d s d", "d s t": "clo d s t" },
      break: { "": "break 0", B: "break B:0", "B C": "break B:C" },
      ...(hasDelaySlot && withDelaySlots()),
    }),
  };
  // `div $4,$5` means `div $4,$4,$5`.
  for (const name of ["div", "divu", "break", "clz", "clo"]) all[name] = { ...all[name], hidesInstruction: true };
  return all;
}
