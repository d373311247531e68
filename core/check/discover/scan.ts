/** Tries every opcode and funct that is not accounted for, and names the instruction whose work each does. */
import { addTo } from "../../base/graph";
import type { Instruction } from "../../isa/instruction";
import { semanticsOf } from "../../testgen/semantics";
import { atCode } from "./catalogue";
import { outcomeOf, spell, type Examiner } from "./examiner";
import type { Experiment } from "./experiment";
import { markOf } from "./start";
import { JUNK, MARKS } from "./trials";

export interface Scan {
  /** Each at the code where it was found. */
  readonly found: readonly Instruction[];
  /** Codes that do something of their own, which is no instruction that we know. */
  readonly strange: readonly number[];
}

/** More codes than this that act alike are what the CPU does by default. */
const MAX_ALIASES = 8;
const CODES = Array.from({ length: 64 }, (_, code) => code);

/** Between them, these give every kind of instruction something to show. */
function screensOf({ ground, origin }: Examiner, code: number, isFunct: boolean): Experiment[] {
  const { writer, dataBase } = ground;
  const target = origin + 4 * (1 + MARKS.length);
  const screen = (fields: number, rs: number, rt: number): Experiment => ({
    words: [markOf(writer, JUNK), code | fields, ...MARKS.map((register) => markOf(writer, register))],
    registers: new Map([
      [1, rs],
      [2, rt],
    ]),
    data: new Map([[3, 0x11223344]]),
  });
  const both = (1 << 21) | (2 << 16);
  const calculation = screen(both | (3 << 11) | (isFunct ? 0 : 2 << 6), -0x63, 0x36);
  if (isFunct)
    return [calculation, screen((1 << 21) | (3 << 11), target, 0), screen((2 << 16) | (3 << 11) | (2 << 6), 0, -0x36)];
  return [
    calculation,
    screen(both | 4, dataBase + 8, dataBase + 8),
    screen(both | 4, -0x63, 0x36),
    screen(1 << 21, target, 0),
    screen((target >>> 2) & 0x3ffffff, 0, 0),
  ];
}

async function groupsOf(examiner: Examiner, codes: readonly number[], isFunct: boolean): Promise<number[][]> {
  const groups = new Map<string, number[]>();
  for (const code of codes) {
    const outcomes: string[] = [];
    for (const screen of screensOf(examiner, code, isFunct))
      outcomes.push(spell(outcomeOf(await examiner.ground.experimenter.run(screen))));
    addTo(groups, outcomes.join("|"), code);
  }
  return [...groups.values()];
}

async function identify(
  examiner: Examiner,
  code: number,
  isFunct: boolean,
  known: readonly Instruction[],
): Promise<Instruction | undefined> {
  let likeliest: Instruction | undefined;
  for (const instruction of known) {
    const { fields, readsHiLo, writesHiLo } = semanticsOf(instruction);
    // clo gives 0 for every easy value, as many a broken code does.
    if (
      readsHiLo.length + writesHiLo.length > 0 ||
      instruction.name === "clo" ||
      (isFunct && (fields.has("imm") || fields.has("label")))
    )
      continue;
    if (!(await examiner.doesEasyWork(instruction, code))) continue;
    if ((await examiner.grade(instruction, code)) === "exact") return atCode(instruction, code, isFunct);
    likeliest ??= instruction;
  }
  return likeliest && atCode(likeliest, code, isFunct);
}

/** `settled` work at their own codes, which are not tried. `known` are those that a code may turn out to be. */
export async function scanCodes(
  examiner: Examiner,
  settled: readonly Instruction[],
  known: readonly Instruction[],
): Promise<Scan> {
  const isFree = (code: number): boolean =>
    !settled.some(({ match, selector }) =>
      code >>> 26 === 0 ? (code & selector) === match : match >>> 26 === code >>> 26,
    );
  const functs = await groupsOf(examiner, CODES.filter(isFree), true);
  const hasFuncts =
    functs.length > 1 || new Set(settled.filter(({ match }) => match >>> 26 === 0).map(({ does }) => does)).size > 1;
  const opcodes = await groupsOf(
    examiner,
    CODES.slice(1)
      .map((opcode) => opcode << 26)
      .filter(isFree),
    false,
  );
  const leaders = (groups: number[][]): number[] =>
    groups.filter(({ length }) => length <= MAX_ALIASES).map(([code]) => code);
  const tried = [...(hasFuncts ? leaders(functs) : [0]), ...leaders(opcodes)];
  const [found, strange]: [Instruction[], number[]] = [[], []];
  for (const code of tried) {
    const instruction = await identify(examiner, code, hasFuncts && code >>> 26 === 0, known);
    if (instruction) found.push(instruction);
    else strange.push(code);
  }
  return { found, strange };
}
