/** The few short programs that show whether a word does the work of an instruction. */
import { Reg } from "../../isa/registers";
import { defineInstruction, type Instruction } from "../../isa/instruction";
import { MIPS32 } from "../../isa/tables";
import type { Line } from "../../testgen/listing";
import { semanticsOf } from "../../testgen/semantics";
import { MARK_SOURCES } from "./start";

export interface Trial {
  readonly lines: readonly Line[];
  readonly registers: ReadonlyMap<number, number>;
  readonly data?: ReadonlyMap<number, number>;
  /** It has signs and large values, which a CPU that has the instruction may well get wrong. */
  readonly isHarsh?: boolean;
  readonly steps?: number;
}

export interface Setting {
  /** The address of the first line. */
  readonly origin: number;
  readonly dataBase: number;
  readonly room: number;
  /** Instructions that copy hi and lo to a register, and one that gives both a value. */
  readonly readers: readonly Instruction[];
  readonly multiplier?: Instruction;
}

/** Stands for the CPU's own writer. */
export const MARK = defineInstruction("or", MIPS32.or);
/** Nothing looks at it. */
export const JUNK = 30;
/** The marks after a branch. The last is at its target. */
export const MARKS = [20, 21, 22, 23, 24, 25];

const markLine = (rd: number): Line => ({ instruction: MARK, ...MARK_SOURCES, rd });
const FILLER = markLine(JUNK);
const OPERANDS = [
  [1, 2, 3],
  [6, 7, 8],
  [9, 10, 11],
  [12, 13, 14],
];
/** rs, rt, an immediate and a shift. */
const GENTLE = [
  [3, 0x1236, 0x56, 2],
  [13, 9, 7, 5],
  [6, 0x35, 0x1236, 1],
  [9, 0, 9, 9],
];
const HARSH = [
  [4, -0x1234, 0xfff0, 3],
  [-7, 5, 0x8000, 31],
  [0x25, 0x7000ffff, 0xffff, 16],
  [0x12345, -3, 0xfffb, 8],
];
/** Longer than a division takes, in instructions. */
const LONGEST_WAIT = 36;

function calculation(instruction: Instruction, values: readonly number[][], isHarsh: boolean): Trial {
  const writesRt = semanticsOf(instruction).destination === "rt";
  const lines = OPERANDS.map(([rs, rt, rd], at) => ({
    instruction,
    rs,
    rt: writesRt ? rd : rt,
    rd,
    imm: values[at][2],
    sa: values[at][3],
  }));
  const registers = new Map(
    OPERANDS.flatMap(([rs, rt], at) => [[rs, values[at][0]] as const, [rt, values[at][1]] as const]),
  );
  return { lines: [FILLER, ...lines, markLine(MARKS[0])], registers, isHarsh };
}

function access(instruction: Instruction, size: number, { dataBase }: Setting, isHarsh: boolean): Trial {
  const offsets = isHarsh ? [-4, -8 + (size & 3)] : [4, 8 + (size & 3)];
  const lines = offsets.map((imm, at) => ({ instruction, rs: 1, rt: 2 + at, imm }));
  return {
    lines: [FILLER, ...lines, markLine(MARKS[0])],
    registers: new Map([
      [1, dataBase + 12],
      [2, 0x1d2c3b4a],
      [3, 0x5a6b7c0d],
    ]),
    data: new Map([
      [1, 0x8899aabb],
      [2, 0xccddeeff],
      [4, 0x11223344],
      [5, 0x55667708],
    ]),
    isHarsh,
  };
}

function transfers(instruction: Instruction, { origin }: Setting): Trial[] {
  const { sources } = semanticsOf(instruction);
  const label = 1 + MARKS.length;
  const lines = [FILLER, { instruction, rs: 2, rt: 3, rd: Reg.Ra, label }, ...MARKS.map(markLine)];
  const compared = sources.filter(({ kind }) => kind === "branch").length;
  const values = [
    [[origin + 4 * label, 0]],
    [
      [5, 1],
      [-5, 1],
      [0, 1],
    ],
    [
      [5, 5],
      [5, 3],
      [3, 5],
    ],
  ][compared];
  return values.map(([rs, rt]) => ({
    lines,
    registers: new Map([
      [2, rs],
      [3, rt],
    ]),
  }));
}

function throughHiLo(
  writers: readonly Instruction[],
  readers: readonly Instruction[],
  { room }: Setting,
  isHarsh: boolean,
): Trial {
  const wait = Array<Line>(Math.min(LONGEST_WAIT, (room - 8) / writers.length) | 0).fill(FILLER);
  const lines = [
    FILLER,
    ...writers.flatMap((instruction) => [{ instruction, rs: 1, rt: 2 }, ...wait]),
    ...readers.map((instruction, at) => ({ instruction, rd: OPERANDS[at][2] })),
    markLine(MARKS[0]),
  ];
  const registers = new Map([
    [1, isHarsh ? -0x7654321 : 0x7654321],
    [2, 0x1235],
  ]);
  return { lines, registers, isHarsh, steps: lines.length + LONGEST_WAIT };
}

/** For an instruction that copies hi or lo, with each way to give that a value. One of them is enough. */
export function readerTrials(reader: Instruction, writers: readonly Instruction[], setting: Setting): Trial[] {
  return writers.map((writer) => throughHiLo([writer], [reader], setting, false));
}

export function trialsOf(instruction: Instruction, setting: Setting): Trial[] {
  const semantics = semanticsOf(instruction);
  const { readers, multiplier } = setting;
  const moods = [false, true];
  if (semantics.transfers) return transfers(instruction, setting);
  if (semantics.access)
    return moods.map((isHarsh) => access(instruction, semantics.access?.size ?? 4, setting, isHarsh));
  const calculations = semantics.destination
    ? [calculation(instruction, GENTLE, false), calculation(instruction, HARSH, true)]
    : [];
  if (semantics.writesHiLo.length === 0) return calculations;
  const own = readers.filter((reader) => semantics.writesHiLo.includes(semanticsOf(reader).readsHiLo[0]));
  const before = semantics.readsHiLo.length > 0 && multiplier ? [multiplier] : [];
  const hiLo =
    own.length > 0 ? moods.map((isHarsh) => throughHiLo([...before, instruction], own, setting, isHarsh)) : [];
  return [...calculations, ...hiLo];
}
