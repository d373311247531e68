/** Scenes for each exception, and for what comes near to one but raises none. */
import { hex } from "../../base/bits";
import type { Machine } from "../../machine/machine";
import { timerAt } from "../../sim/models/buaa-p7/exceptions";
import type { Random } from "../random";
import { sceneOf, type Scene } from "./script";

/** An instruction that raises an exception, and what sets that up. Any register that it writes is $10. */
export interface Victim {
  readonly setup?: string;
  readonly text: string;
  /** Shows that it has changed nothing. */
  readonly probe?: string;
}

export function constant(register: number, value: number): string {
  const [upper, lower] = [value >>> 16, value & 0xffff].map((half) => `0x${hex(half, 1)}`);
  if (value >>> 16 === 0) return `ori $${register}, $0, ${lower}`;
  return `lui $${register}, ${upper}${value & 0xffff ? `; ori $${register}, $${register}, ${lower}` : ""}`;
}

export const READS_HI_LO = "mfhi $25; mflo $25";

export function overflows(random: Random): Victim[] {
  const large = (): number => 0x40000000 + random.below(0x40000000);
  const sum = (text: string, a: number, b: number): Victim => ({ setup: `${constant(8, a)}; ${constant(9, b)}`, text });
  return [
    sum("add $10, $8, $9", large(), large()),
    sum("add $10, $8, $9", 0x80000000, -1),
    sum("add $10, $8, $9", 0x80000000, 0x80000000),
    sum("add $0, $8, $9", 0x7fffffff, 1),
    sum("sub $10, $8, $9", ~large(), large()),
    sum("sub $10, $8, $9", 0x7fffffff, -1),
    sum("sub $10, $8, $9", 0, 0x80000000),
    { setup: constant(8, 0x7fffffff), text: "addi $10, $8, 1" },
    { setup: constant(8, 0x80000000), text: "addi $10, $8, -1" },
    { setup: `${constant(8, large())}; sw $8, 0($0); lw $9, 0($0)`, text: "add $10, $9, $9" },
  ];
}

/** Just outside each region, and where a decoder that drops upper bits would find one. */
const UNMAPPED = [0x3000, 0x4180, 0x7efc, 0x7f0c, 0x7f1c, 0x7f24, 0x10000, 0x17f00, -4];

function badAccesses(word: string, parts: readonly string[], register: number): Victim[] {
  const at = (name: string, address: number): Victim => ({
    setup: constant(8, address - (address & 6)),
    text: `${name} $${register}, ${address & 6}($8)`,
    // A store to a timer is in no log, so its register is read back.
    probe: name[0] === "s" && timerAt(address) >= 0 ? `lw $11, 0x${hex(address & ~3, 1)}($0)` : "",
  });
  return [
    ...[1, 2, 3].map((address) => at(word, address)),
    ...parts.filter((name) => name[1] === "h").flatMap((name) => [at(name, 1), at(name, 3)]),
    ...UNMAPPED.map((address) => at(word, address)),
    ...parts.flatMap((name) => [0x3000, 0x7f00, 0x7f04, 0x7f0a, 0x7f14].map((address) => at(name, address))),
    at(word, 0x7f06),
    ...(word === "sw" ? [at(word, 0x7f08), at(word, 0x7f18)] : []),
    { setup: constant(8, 0x7ffffffc), text: `${word} $${register}, 8($8)` },
    { setup: constant(8, 0x80000000), text: `${word} $${register}, -4($8)` },
  ];
}

export function badLoads(): Victim[] {
  return [...badAccesses("lw", ["lh", "lb", "lhu", "lbu"], 10), { setup: constant(8, 2), text: "lw $0, 0($8)" }];
}

export function badStores(): Victim[] {
  return badAccesses("sw", ["sh", "sb"], 9).map((victim) => ({ ...victim, setup: `ori $9, $0, 6; ${victim.setup}` }));
}

/** No MIPS32 instruction has these opcodes or functions, so a student is unlikely to have added one. */
export function reservedWords({ isa }: Machine, random: Random): Victim[] {
  const fields = (8 << 21) | (9 << 16) | (10 << 11);
  const words = [
    ...[0x1e, 0x1b, 0x2c].map((opcode) => (opcode << 26) | (8 << 21) | (10 << 16) | (4 * random.below(64))),
    ...[0x15, 0x29, 0x2d].map((funct) => fields | funct),
  ];
  return words.filter((word) => !isa.decode(word)).map((word) => ({ text: `.word 0x${hex(word)}` }));
}

export const SYSCALLS: readonly Victim[] = [{ text: "syscall" }, { setup: "ori $2, $0, 10", text: "syscall" }];

/** What stands just before a victim. All but the first two make it a delay slot, and the later ones stall. */
export const LEADS = [
  "",
  "lw $12, 0($0); add $12, $12, $0",
  "beq $0, $0, far:",
  "bne $0, $0, far:",
  "jal far:",
  "!ori $12, $0, &far; jr $12",
  "lw $12, 0($0); bne $12, $12, far:",
  "j far:",
  "bltz $0, far:",
  "!ori $12, $0, &far; jalr $13, $12",
];

/** What stands behind a victim and must do nothing, each with what would show that it did. */
const FOLLOWERS: readonly (readonly [string, string])[] = [
  ["ori $11, $0, 1; sw $28, 4($0); ori $11, $0, 2", ""],
  ["sw $28, 4($0); sb $28, 9($0)", ""],
  ["mult $28, $28", READS_HI_LO],
  ["mthi $28; mtlo $28", READS_HI_LO],
  ["mtlo $28; divu $28, $28", READS_HI_LO],
  ["mtc0 $28, $14; mtc0 $28, $12", ""],
  ["jal next:; nop", ""],
  ["lw $11, 2($28); sw $11, 2($28)", ""],
];

/** `follower` is any whole number. */
export function exceptionScene({ setup = "", text, probe = "" }: Victim, lead: string, follower: number): Scene {
  const [behind, inHandler] = FOLLOWERS[follower % FOLLOWERS.length];
  const far = lead.includes("far") ? "-far: ori $11, $0, 3" : "";
  return sceneOf(
    `!ori $28, $0, &next; ${setup}; ${lead}; !${text}; ${behind.replace(/(^|; )/g, "$1-")}; ${far};
    next: ori $11, $10, 0; ${probe}`,
    inHandler,
  );
}

/** Each victim alone, then in a delay slot. Every lead and follower is used. */
export function exceptionScenes(victims: readonly Victim[]): Scene[] {
  const rounds = victims.length > 0 ? Math.max(victims.length, FOLLOWERS.length, LEADS.length - 2) : 0;
  const turns = Array.from({ length: rounds }, (_, turn) => turn);
  return [
    ...turns.map((turn) => exceptionScene(victims[turn % victims.length], LEADS[turn % 2], turn)),
    ...turns.map((turn) =>
      exceptionScene(victims[turn % victims.length], LEADS[2 + (turn % (LEADS.length - 2))], turn),
    ),
  ];
}

/** The jump and its slot run. The word that an unaligned address falls in must not. */
export function badFetchScenes(): Scene[] {
  const inside = [1, 2, 3].map((offset) => `!ori $8, $0, &far; !ori $8, $8, ${offset}`);
  const outside = [0, 0x2ffc, 0x7000, 0x13000, 0x80003000].map((at) => constant(8, at).replace(/(^|; )/g, "$1!"));
  const words = ["ori $11, $0, 3", "sw $28, 4($0)", "jal next:; -nop"];
  return ["jr $8", "jalr $13, $8"].flatMap((jump) =>
    [...inside, ...outside].map((setup, turn) =>
      sceneOf(
        `!ori $28, $0, &next; ${setup}; ${jump}; ori $10, $0, 1; -far: ${words[turn % 3]}; next: ori $11, $10, 0`,
      ),
    ),
  );
}

export function nearMissScenes(): Scene[] {
  const [most, least] = [constant(8, 0x7fffffff), constant(8, 0x80000000)];
  return [
    `${most}; addi $9, $0, -1; add $10, $8, $9; addi $10, $10, 1; sub $10, $9, $8; sub $10, $8, $8`,
    `${least}; addi $9, $0, -1; sub $10, $9, $8; add $10, $8, $10; slt $10, $8, $28; sltu $10, $8, $9`,
    `${most}; addu $10, $8, $8; addiu $10, $8, 1; subu $10, $10, $8`,
    "ori $9, $0, 0x1234; sw $9, 0x2ffc($0); sh $9, 0x2ffe($0); sb $9, 0x2fff($0); lw $10, 0x2ffc($0); lb $10, 0x2fff($0)",
    "ori $8, $0, 3; lw $10, 1($8); sh $8, -1($8); addi $8, $0, -4; sw $8, 4($8)",
    "beq $0, $0, next:; nop; -lw $10, 1($28); -.word 0x78000000; next: ori $10, $0, 1",
  ].map((written) => sceneOf(`!ori $28, $0, &out; ${written}; out: nop`));
}

/** All other programs write EPC directly before their `eret`, with a value that is long known. */
export function returnScenes(random: Random): Scene[] {
  const [victim] = overflows(random);
  const nops = (count: number): string => "; nop".repeat(count);
  const load = "sw $28, 0x104($0); lw $27, 0x104($0)";
  const writes = ["ori $27, $28, 0", load, load + nops(1)].map((source) => `${source}; mtc0 $27, $14`);
  return [
    ...[1, 2, 3].map((gap) => `mtc0 $28, $14${nops(gap)}`),
    ...writes.flatMap((write) => [0, 1, 2].map((gap) => write + nops(gap))),
    // The instruction that eret returns to reads $10.
    ...["ori $10, $0, 7", "lw $10, 0x104($0)"].map((write) => `sw $28, 0x104($0); mtc0 $28, $14; ${write}`),
  ].map((beforeReturn) => ({ ...exceptionScene(victim, LEADS[0], 0), beforeReturn }));
}

/** Every distance between a value and its use, into CP0 and out of it. */
export function cp0Scenes(random: Random): Scene[] {
  const uses = ["ori $11, $10, 1", "sw $10, 0($0)", "lw $11, 0($10)", "beq $10, $8, next:; nop; -ori $11, $0, 1"];
  const pairs = ["", "nop", "nop; nop"].flatMap((gap) => {
    const value = (): string => `!ori $8, $0, ${4 + 4 * random.below(0xbff)}`;
    return [
      `${value()}; ${gap}; mtc0 $8, $14; ${gap}; mfc0 $10, $14`,
      `${value()}; sw $8, 0($0); lw $9, 0($0); ${gap}; mtc0 $9, $14; mfc0 $10, $14`,
      `mfc0 $10, $14; ${gap}; mtc0 $10, $14; mfc0 $11, $14`,
      ...uses.map((use) => `${value()}; !mtc0 $8, $14; !mfc0 $10, $14; ${gap}; ${use}; next: nop`),
    ];
  });
  const statuses = [0xfc01, 0x5402, 0xa803].map(
    (value) => `${constant(8, value)}; mtc0 $8, $12; mfc0 $10, $12; !mtc0 $0, $12; mfc0 $10, $12`,
  );
  const wide = `${constant(8, random.word() & ~3)}; mtc0 $8, $14; mfc0 $10, $14; mfc0 $10, $12; mfc0 $10, $13`;
  return ["mfc0 $10, $12; mfc0 $10, $13", ...statuses, wide, ...pairs].map((written) => sceneOf(written));
}
