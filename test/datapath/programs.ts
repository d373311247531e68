/** Programs that between them take every path of every drawing. */
import { readFileSync } from "node:fs";
import type { MachineChoice } from "./support";

const BRANCHES =
  "beq $1,$1,a; nop; a: bne $1,$1,b; nop; b: bltz $2,c; nop; c: jal f; nop; j z; nop; f: jr $31; nop; z: nop";
const BASIC = "ori $1,$0,8; lui $2,0x8001; addu $3,$2,$1; sw $3,4($1); lw $4,4($1); subu $5,$4,$1";
const MORE = `addiu $6,$0,-3; sll $7,$6,4; sb $6,1($1); lb $8,1($1); sw $8,8($1); lw $9,8($1); addu $9,$1,$9; addu $9,$1,$9;
  sw $9,8($1); addiu $10,$9,1; beq $10,$9,m; nop; m: addiu $11,$9,1; bne $9,$11,n; nop; n: nop`;
const HI_LO = "mult $6,$1; mfhi $12; mflo $13; mthi $3; mtlo $4; mflo $14";
const ALL = [BASIC, MORE, HI_LO, BRANCHES].join(";");
/** Only a branch in a delay slot can see a link that is still in ID_EXE. */
const LINK_IN_SLOT = "jal p; beq $31,$31,p; p: nop; nop";
const FPU = "mtc1 $1,$f2; add.s $f4,$f2,$f2; swc1 $f4,0($1); lwc1 $f2,0($1); mfc1 $2,$f2; movn $3,$1,$0; mfc0 $4,$12";

const HANDLER = `mfc0 $26,$14; addiu $26,$26,4; mtc0 $26,$14; mtc0 $26,$12; eret; ${"nop;".repeat(8)}`;
const LAB = `addiu $1,$0,8; addiu $2,$0,-2; sll $4,$2,2; or $7,$1,$4; sw $4,4($1); lw $6,4($1); beq $1,$1,a; nop;
  a: bne $1,$1,b; nop; b: j z; nop; z: nop`;
const SYSTEM = `ori $1,$0,9; sw $1,0x7f00($0); sw $1,0x7f10($0); lw $2,0x7f00($0); mtc0 $2,$14; ori $1,$0,0x401; mtc0 $1,$12;
  irq: lw $1,1($0); e: j e; nop; .ktext 0x4180; mfc0 $26,$14; addiu $26,$26,4; mtc0 $26,$14; sw $0,0x7f00($0); sb $0,0x7f20($0); eret`;
const SYSU = `addiu $1,$0,8; addiu $2,$0,-2; ori $3,$1,0x8000; sll $4,$3,2; slt $5,$2,$1; sw $4,4($1); lw $6,4($1); ${BRANCHES}; halt`;

const { instructions } = JSON.parse(
  readFileSync(new URL("../../examples/lab-exam.machine.json", import.meta.url), "utf8"),
);
const INVENTED =
  "addiu $1,$0,9; rotl $2,$1,3; swnot $2,0($0); lwadd $2,0($0); boddal $1,o; nop; o: boddal $0,e; nop; e: nop";

export const invented = (base: string): MachineChoice => ({ extends: base, instructions });

const SLOW = { missPenalty: 2 };

const atZero = (base: string, options = {}): MachineChoice => ({
  extends: base,
  options: { dataBase: 0, dataWords: 256, ...options },
});

export const PROGRAMS: [name: string, machine: MachineChoice, source: string][] = [
  ["buaa-logisim", "buaa-logisim", `${BASIC}; ${BRANCHES}`],
  ["buaa-single", "buaa-single", ALL],
  ["mips32-single", atZero("mips32-single"), `${ALL}; ${FPU}`],
  ["a single cycle with a delay slot", atZero("mips32-single", { delaySlot: true }), ALL],
  ["mips32-multi", atZero("mips32-multi"), `${ALL}; ${FPU}`],
  ["multi-cycle with a delay slot", atZero("mips32-multi", { delaySlot: true }), ALL],
  ["multi-cycle with caches", atZero("mips32-multi", { dataCache: SLOW, instructionCache: SLOW }), BASIC],
  ["sysu-single", "sysu-single", `${LAB}; ori $3,$1,0x8000; slti $5,$2,0; bltz $2,c; nop; c: halt`],
  ["loongson-single", "loongson-single", `${LAB}; lui $3,0x8001; addu $5,$3,$1; nop`],
  ["sysu-multi", "sysu-multi", SYSU],
  ["sysu-multi-mips", "sysu-multi-mips", SYSU],
  ["loongson-multi", "loongson-multi", [BASIC, MORE, BRANCHES].join(";")],
  ["loongson-multi-ext", "loongson-multi-ext", "ori $1,$0,1; ori $2,$0,16; nxor $3,$1,$2; sgt $4,$2,$1"],
  ["loongson-pipeline", "loongson-pipeline", `${HANDLER} ${ALL}; syscall; nop`],
  ["mips32", atZero("mips32"), `${ALL}; ${FPU}; ori $2,$0,1; syscall; nop; nop`],
  ["buaa-pipeline", "buaa-pipeline", `${ALL}; ${LINK_IN_SLOT}`],
  ["buaa-p7", "buaa-p7", `${ALL}; ${LINK_IN_SLOT}; ${SYSTEM}`],
  ["a predictor", atZero("mips32", { "predictor.initial": "taken" }), ALL],
  ["branches in EXE", atZero("mips32", { branchStage: "EXE" }), ALL],
  ["branches in MEM, predicted", atZero("mips32", { branchStage: "MEM", "predictor.initial": "taken" }), ALL],
  ["no forwarding", atZero("mips32", { forwarding: false }), ALL],
  ...["loongson-multi", "buaa-single", "buaa-pipeline", "sysu-multi-mips", "sysu-single-mips", "loongson-single"].map(
    (base): [string, MachineChoice, string] => [`${base} with invented instructions`, invented(base), INVENTED],
  ),
];
