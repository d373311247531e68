import { singleOf } from "../base/float";
import type { StopPoints, Timeline } from "../debug/timeline";
import { effectsOf } from "../isa/effects";
import { Reg, registerName } from "../isa/registers";
import { registerNameIn } from "../machine/names";
import type { Cpu } from "../sim/cpu";
import { decode } from "../sim/execute/decode";
import { UNCHOSEN, type Op } from "../sim/execute/op";
import { readsOperand } from "../sim/inspect/describe-uses";
import { formatAsJava } from "../sim/system/syscalls/java-format";
import { instructionView, type InstructionView } from "./instruction";
import type { Radix } from "./radix";
import type { Stops } from "./stops";

/** How far back the last write is looked for, in cycles. */
const RECENT_CYCLES = 256;

export interface RegisterView {
  /** As the program spells it, and the other spelling if there is one. */
  readonly name: string;
  readonly alias?: string;
  /** Names it in a request, even where a label has its name. */
  readonly expression: string;
  readonly value: number;
  /** On a student's Verilog: its bits that are x or z, if any is. */
  readonly unknown?: number;
  /** For an FPU register: its value as a float. */
  readonly float?: string;
  /** The value at the stop before, only where it was another. */
  readonly before?: number;
  /** What the current instruction does with it. */
  readonly isRead?: boolean;
  readonly isWritten?: boolean;
  readonly isLastWritten?: boolean;
}

export interface RegistersView {
  readonly radix: Radix;
  readonly pc: number;
  /** The oldest instruction that has not committed. Absent once the run has ended. */
  readonly current?: InstructionView;
  readonly lastWrite?: { readonly cycle: number; readonly by: InstructionView };
  /** Instead of `lastWrite`, where the user has changed a register since. */
  readonly lastEdit?: { readonly cycle: number };
  readonly general: readonly RegisterView[];
  readonly special: readonly RegisterView[];
  readonly float: readonly RegisterView[];
}

interface LastWrite extends NonNullable<RegistersView["lastWrite"]> {
  readonly serial: number;
  /** A multiplication writes two, and so does a double. */
  readonly registers: number[];
}

function findLastEdit({ edits, now }: Timeline): { cycle: number; register: number } | undefined {
  const recent = edits.flatMap(({ time, wrote }) =>
    time <= now && time >= now - RECENT_CYCLES && wrote && "register" in wrote.storage
      ? { cycle: time, register: wrote.storage.register }
      : [],
  );
  return recent.at(-1);
}

function findLastWrite(timeline: Timeline, registers: readonly number[], since: number): LastWrite | undefined {
  const { cpu, now } = timeline;
  const present = timeline.bookmark();
  let last: LastWrite | undefined;
  const listening: StopPoints = {
    breaks: [],
    interest: { registerWrites: registers },
    observer: {
      registerWritten(by, register) {
        if (by.serial === last?.serial) last.registers.push(register);
        else last = { serial: by.serial, cycle: by.cycle, by: instructionView(cpu.program, by), registers: [register] };
      },
    },
  };
  timeline.jump(since);
  for (let from = -1; timeline.now < now && timeline.now > from; timeline.advance(now, listening)) from = timeline.now;
  timeline.restore(present);
  return last;
}

function operandsOf(cpu: Cpu, word: number): { read: number[]; written: number[] } {
  const op = decode(cpu.program.machine, word);
  const named = (["rs", "rt"] as const).filter((field) => op[field] === 0 && readsOperand(op, field));
  const read = [...op.sources.map(({ register }) => register), ...op.hiLoSources, ...named.map(() => 0)];
  const written = [
    ...(op.dest === UNCHOSEN ? [] : [op.dest]),
    ...(op.writesPair ? [op.dest + 1] : []),
    ...(op.writesHiLo ? hiLoWrittenBy(op) : []),
  ];
  return { read, written };
}

function hiLoWrittenBy({ instruction }: Op): Reg[] {
  if (instruction?.does === undefined) return [Reg.Hi, Reg.Lo];
  const { hi, lo } = effectsOf(instruction);
  return [...(hi ? [Reg.Hi] : []), ...(lo ? [Reg.Lo] : [])];
}

/** Every register of the present cycle. It leaves the timeline as it found it. */
export function registersView(timeline: Timeline, stops: Stops, radix: Radix): RegistersView {
  const { cpu } = timeline;
  const { program } = cpu;
  const { specialRegisters } = cpu.describe();
  const general = [...Array(32).keys()];
  const edit = findLastEdit(timeline);
  const last = findLastWrite(timeline, [...general, ...specialRegisters], edit?.cycle ?? timeline.now - RECENT_CYCLES);
  const old = stops.before(() => cpu.registers.slice()) ?? cpu.registers;
  const fetched = cpu.current();
  const current = cpu.ending && cpu.ending.stop !== "fault" && !cpu.freeRunning ? undefined : fetched;
  const operands = current && operandsOf(cpu, current.word);

  const view = (index: number): RegisterView => {
    const name = registerNameIn(program, index);
    const value = cpu.registers[index];
    return {
      name,
      alias: [registerName(index), registerName(index, true)].find((other) => other !== name),
      expression: name.startsWith("$") ? name : `$${name}`,
      value: value >>> 0,
      unknown: (cpu.unknownBits?.[index] ?? 0) >>> 0 || undefined,
      float: index >= Reg.Float ? formatAsJava(singleOf(value), false) : undefined,
      before: old[index] === value ? undefined : old[index] >>> 0,
      isRead: operands?.read.includes(index) || undefined,
      isWritten: operands?.written.includes(index) || undefined,
      isLastWritten: (last ? last.registers.includes(index) : index === edit?.register) || undefined,
    };
  };
  return {
    radix,
    pc: fetched.pc >>> 0,
    current: current && instructionView(program, current),
    lastWrite: last && { cycle: last.cycle, by: last.by },
    lastEdit: edit && !last ? { cycle: edit.cycle } : undefined,
    general: general.map(view),
    special: specialRegisters.filter((index) => index < Reg.Float).map(view),
    float: specialRegisters.filter((index) => index >= Reg.Float).map(view),
  };
}
