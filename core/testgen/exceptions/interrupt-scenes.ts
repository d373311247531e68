/** Scenes for the external interrupt and the timers. */
import type { Random } from "../random";
import type { Answerer } from "../../machine/lab";
import { constant, READS_HI_LO } from "./exception-scenes";
import { sceneOf, statementsOf, type Scene } from "./script";

const ALLOW = "!ori $1, $0, 0x1c01; !mtc0 $1, $12";

/** Statements to interrupt one by one, after some that are not. Most of them show it if they run twice. */
export interface Sequence {
  readonly setup?: string;
  readonly body: string;
  readonly inHandler?: string;
}

const SMALL = "ori $8, $0, 5; ori $9, $0, 0x123";

export const ALU: readonly Sequence[] = [
  { setup: SMALL, body: "addi $8, $8, 1; add $9, $9, $8; nop; lui $8, 0x1234; sub $9, $9, $8" },
];

export const MEMORY: readonly Sequence[] = [
  { setup: SMALL, body: "sw $9, 0($0); sh $8, 6($0); sb $8, 1($0); lw $8, 0($0); lb $9, 1($0)" },
  { setup: SMALL, body: "sw $8, 0x7f04($0); lw $9, 0x7f04($0); !sw $0, 0x7f04($0)", inHandler: "lw $25, 0x7f04($0)" },
];

export const BRANCHES: readonly Sequence[] = [
  "beq $0, $0, next:",
  "bne $0, $0, next:",
  "jal next:",
  "!ori $12, $0, &next; jr $12",
  "j next:",
  "!ori $12, $0, &next; jalr $13, $12",
  "bgez $0, next:",
].map((jump, turn) => ({
  setup: SMALL,
  body: `${jump}; ${turn === 2 ? "nop" : "addi $8, $8, 1"}; ${turn === 1 ? "" : "-"}addi $9, $9, 1; next: addi $8, $8, 2`,
}));

/** The victim waits in ID while bubbles go ahead of it, and those must have its address and its BD. */
export const STALLS: readonly Sequence[] = [
  "lw $8, 0($0); addi $8, $8, 1; addi $9, $9, 1",
  "lw $8, 0($0); beq $8, $8, next:; addi $9, $9, 1; next: addi $9, $9, 2",
  "addi $8, $8, 1; bne $8, $0, next:; addi $9, $9, 1; next: addi $9, $9, 2",
  "mult $8, $9; beq $0, $0, next:; mflo $10; next: addi $9, $9, 2",
  "mult $8, $9; bne $0, $0, next:; mfhi $10; next: addi $9, $9, 2",
].map((body) => ({ setup: `${SMALL}; sw $9, 0($0)`, body }));

export const MULTIPLIER: readonly Sequence[] = [
  "addi $8, $8, 1; mult $8, $9; mflo $8; multu $8, $9; mfhi $9",
  "addi $8, $8, 1; mthi $8; addi $9, $9, 1; mtlo $9; mflo $8",
  "!ori $12, $0, 7; div $9, $12; divu $8, $12; addi $8, $8, 1; mfhi $8",
].map((body) => ({ setup: SMALL, body, inHandler: READS_HI_LO }));

/** While SR masks the line, the interrupt waits. It comes before an exception of the same instruction. */
export const CP0: readonly Sequence[] = [
  { setup: "ori $8, $0, 0x3ab0", body: "mtc0 $8, $14; mfc0 $9, $14; mfc0 $9, $12" },
  ...[0x1c00, 0x0c01, 0x1c03].map((masked) => ({
    setup: constant(8, masked),
    body: "mtc0 $8, $12; addi $9, $0, 1; nop; mfc0 $9, $13; !mtc0 $1, $12; addi $9, $0, 2",
  })),
  ...["add $10, $8, $8", "sw $8, 1($28)", "syscall", "beq $0, $0, next:; lw $10, 1($28)"].map((victim) => ({
    setup: "!ori $28, $0, &next; lui $8, 0x7fff",
    body: `${victim}; next: addi $9, $0, 1`,
  })),
];

/** One scene for each statement that runs. */
export function sweep({ setup = "", body, inHandler }: Sequence): Scene[] {
  const before = statementsOf(`${ALLOW}; ${setup}`).length;
  const scene = sceneOf(`${ALLOW}; ${setup}; ${body}`, inHandler);
  const { statements } = scene;
  return statements.flatMap((statement, at) =>
    at < before || statement.isSkipped
      ? []
      : { ...scene, statements: statements.with(at, { ...statement, isNeeded: true, isInterrupted: true }) },
  );
}

/** The line rises while EXL is 1, and the interrupt must wait for the instruction that `eret` returns to. */
export function eretScenes(answerer: Answerer): Scene[] {
  const returns = ["addi $8, $8, 1", "sw $1, 0($0)", "beq $0, $0, out:; addi $8, $8, 1; out: nop"];
  const afterException = (label: string, next: string, lead = ""): Scene => ({
    ...sceneOf(`${ALLOW}; !ori $28, $0, &next; ${lead}; !lw $10, 1($28); -ori $11, $0, 1; next: ${next}`),
    interruptsHandlerAt: label,
  });
  return [
    ...returns.map((next) => afterException("leave", next)),
    afterException("leave", returns[0], "beq $0, $0, next:"),
    ...["skip", "choose", ...(answerer === "handler" ? ["entry"] : [])].map((at) => afterException(at, returns[0])),
    ...[`*!${returns[0]}`, "beq $0, $0, out:; *addi $8, $8, 1; out: nop"].map((victim) => ({
      ...sceneOf(`${ALLOW}; ${victim}`),
      interruptsHandlerAt: "back",
    })),
  ];
}

const FILLERS = [
  ...["addi $8, $8, 3", "sub $9, $0, $8", "slt $9, $8, $9", "nop", "andi $9, $8, 0xff", "sw $8, 0($0)", "sh $9, 6($0)"],
  ...["lw $9, 0($0)", "lb $8, 1($0)", "mult $8, $8", "mflo $9", "mfhi $9", "mtlo $8", "mthi $8"],
];

/** $8 stays small, so nothing overflows. */
export function randomSequence(random: Random, length: number): Sequence {
  const parts = Array.from({ length }, (_, at) => {
    if (!random.chance(0.25)) return random.pick(FILLERS);
    return `${random.pick(["beq", "bne"])} $0, $${random.pick([0, 1])}, on${at}_:; ${random.pick(FILLERS)}; on${at}_: nop`;
  });
  return { setup: "!ori $8, $0, 5; !sw $8, 0($0)", body: parts.join(";"), inHandler: READS_HI_LO };
}

function registersOf(timer: number): string[] {
  return [0, 4, 8].map((offset) => `0x7f${timer}${offset}($0)`);
}

/** CTRL gets bit 3 only once it runs, which has cleared any old request. */
function start(timer: number, preset: number, ctrl: number): string {
  const [control, initial] = registersOf(timer);
  return `!ori $2, $0, ${preset}; !sw $2, ${initial}; !ori $2, $0, ${ctrl & 7}; !sw $2, ${control};
    !ori $2, $0, ${ctrl}; !sw $2, ${control}`;
}

/** The timer interrupts somewhere in the sequence, or else in the loop that waits for it. The nops bring a PRESET of 2 to its start. */
export function timerScene(
  timer: number,
  preset: number,
  mode: number,
  { setup = "", body, inHandler = "" }: Sequence,
): Scene {
  return sceneOf(
    `${ALLOW}; !ori $23, $0, 0; ${setup}; ${start(timer, preset, 9 + 2 * mode)}; nop; nop; nop; ${body}; wait: beq $23, $0, wait:; nop`,
    `${inHandler}; sw $0, ${registersOf(timer)[0]}; ori $23, $0, 1`,
  );
}

/** For both timers and both modes. */
export function waitingScenes(): Scene[] {
  return [0, 1].flatMap((timer) =>
    [0, 1].flatMap((mode) => [6, 7].map((n) => timerScene(timer, n, mode, { body: "" }))),
  );
}

/** Enough instructions for a timer with a PRESET of 2 to be done on any CPU, if no other was ever larger. */
const UNTIL_DONE = "nop;".repeat(12);

export function maskedTimerScenes(): Scene[] {
  return [0, 1].flatMap((timer) => {
    const [control, , count] = registersOf(timer);
    const reads = `${UNTIL_DONE} mfc0 $10, $13; lw $10, ${control}; lw $10, ${count}`;
    const stop = `sw $0, ${control}`;
    const masks = [0x1c00, 0x1c01 ^ (0x400 << timer)];
    return [
      sceneOf(`${ALLOW}; ${start(timer, 2, 1)}; ${reads}; !${stop}`),
      ...masks.map((mask) =>
        sceneOf(
          `!${constant(8, mask)}; !mtc0 $8, $12; ${start(timer, 2, 9)}; ${reads}; ${ALLOW}; addi $9, $0, 1; !${stop}`,
          stop,
        ),
      ),
    ];
  });
}

export function timerRegisterScenes(random: Random): Scene[] {
  const readAll = [0, 1].flatMap((timer) => registersOf(timer).map((register) => `lw $10, ${register}`)).join(";");
  return [0, 1].map((timer) => {
    const [control, preset] = registersOf(timer);
    return sceneOf(
      `${constant(8, random.word())}; sw $8, ${preset}; ori $9, $0, 6; sw $9, ${control}; ${readAll}; !sw $0, ${control}`,
    );
  });
}
