/**
 * One way in which a correct CPU may run the program: an instruction at a time, with no cycles. Exceptions and CP0 follow
 * the model's own functions. What depends on timing is known only within bounds, and there `step` forks the run, or leaves
 * a value open for the log to fill in.
 */
import { sentences } from "../../base/l10n";
import { WHOLE_WORD } from "../../formats/write-log";
import { Reg } from "../../isa/registers";
import { contains, type Machine } from "../../machine/machine";
import type { Program } from "../../machine/program";
import { Execution, Kind, type Environment, type Peek } from "../../sim/execute/op";
import { readAndCompute, registersAfter } from "../../sim/execute/phases";
import {
  allowedLines,
  BD,
  commitToCp0,
  cp0RegisterOf,
  Cp0Use,
  cp0UseOf,
  EXC_CODE,
  Line,
  LINE_BITS,
  placeCp0InMem,
  recordException,
  SR_BITS,
} from "../../sim/models/buaa-p7/cp0";
import {
  exceptionOf,
  HANDLER,
  hasHandler,
  interruptOf,
  obstacleTo,
  timerAt,
  type Exception,
} from "../../sim/models/buaa-p7/exceptions";
import { GENERATOR, targetsAfter } from "../../sim/models/buaa-p7/generator";
import { isArmed } from "../../sim/models/buaa-p7/timer";
import { Rom } from "../../sim/system/rom";
import type { ExpectedWrite } from "../log/writes";
import { digestAfter, RunMemory, type Digest } from "./run-memory";
import { TimerBounds, type Reading } from "./timer-bounds";
import type { Executed, Trail } from "./trail";

/** What all the runs of one program share. */
export class Setting {
  readonly rom: Rom;
  readonly hasHandler: boolean;

  constructor(
    readonly program: Program,
    readonly required: ReadonlySet<string>,
  ) {
    this.rom = new Rom(program, placeCp0InMem);
    this.hasHandler = hasHandler(program);
  }
}

export type Stop = { readonly reason: "end" } | { readonly reason: "fault"; readonly at: number; readonly why: string };

const WRITES_KEPT = 4;

export class LegalRun implements Environment {
  readonly program: Program;
  registers: Int32Array = new Int32Array(Reg.Count);
  memory: RunMemory;
  timers = [new TimerBounds(), new TimerBounds()];
  pc: number;
  instructions = 0;
  /** Writes that it has made, and that have yet to be observed. */
  due: readonly ExpectedWrite<Executed>[] = [];
  stop: Stop | undefined = undefined;
  /** True where control has just jumped, which every loop and every handler must do. */
  hasJumped = false;
  trail: Trail = { registerWrites: 0, stores: 0, agreed: [], guesses: 0 };

  private registerDigest: Digest = [0, 0];
  private isInSlot = false;
  /** Where to go after the instruction at `pc`, if that is the slot of a taken branch. */
  private target: number | undefined = undefined;
  private generator: { readonly isHigh: boolean; readonly targets: readonly number[] } | undefined;
  /** The lines that are high and that are unknown, as bits of IP: at this instruction, and at the one before. */
  private lines = { high: 0, unknown: 0 };
  private linesBefore = this.lines;
  /** The bits of Cause that an mtc0 may have written, on a CPU that lets it. */
  private writtenCauseBits = 0;
  private reading: Reading | undefined = undefined;

  constructor(private readonly setting: Setting) {
    const { program } = setting;
    this.program = program;
    this.memory = RunMemory.of(program);
    this.pc = program.entry | 0;
    this.generator = program.interruptAt && { isHigh: false, targets: program.interruptAt };
  }

  get machine(): Machine {
    return this.program.machine;
  }

  clone(): LegalRun {
    const clone = Object.assign(Object.create(LegalRun.prototype) as LegalRun, this);
    clone.registers = this.registers.slice();
    clone.timers = this.timers.map((timer) => timer.clone());
    clone.trail = { ...this.trail };
    return clone;
  }

  /** Runs with one key differ only in `counts`, and the one with lower counts can do all that the other can. */
  get key(): string {
    const { generator, lines, due } = this;
    return [
      [this.pc, this.isInSlot, this.target, due.length, this.stop?.reason, this.writtenCauseBits],
      [this.registerDigest, this.memory.digest, this.registers.subarray(Reg.Hi)],
      [generator?.isHigh, generator?.targets, lines.high, lines.unknown, this.timers.map(({ key }) => key)],
    ].join();
  }

  get counts(): number[] {
    return this.timers.flatMap(({ sinceStore, allowedFor }) => [sinceStore, allowedFor]);
  }

  /** The longest count of a timer whose interrupt is bound to come; undefined if there is none. */
  get timerWait(): number | undefined {
    const allowed = allowedLines(this.registers);
    const awaited = this.timers.filter(({ ctrl }, index) => allowed & (Line.Timer0 << index) && isArmed(ctrl));
    return awaited.length > 0 ? Math.max(...awaited.map(({ largestPreset }) => largestPreset)) : undefined;
  }

  /** Runs one instruction, or enters the handler. Each other way that a correct CPU may go is handed to `fork`. */
  step(fork: (other: LegalRun) => void): void {
    const x = new Execution();
    x.begin(this.setting.rom.opAt(this.pc), this.pc, 0);
    readAndCompute(x, this.registers);
    const { pc, op, a, b } = x;
    const executed: Executed = { pc: pc >>> 0, op, a, b, index: this.instructions, isInSlot: this.isInSlot };
    const hasRisen = this.sampleLines();
    const { high, unknown } = this.lines;
    const allowed = allowedLines(this.registers);
    const overdue = this.timers.reduce((lines, timer, at) => lines | (timer.isOverdue ? Line.Timer0 << at : 0), 0);

    if (allowed & (high | overdue)) return this.interrupt(x, executed, allowed & (high | overdue), false, fork);
    if (allowed & unknown && this.setting.hasHandler) {
      const other = this.clone();
      fork(other);
      other.interrupt(x, executed, allowed & unknown, true, fork);
    }
    const exception = exceptionOf(this, x);
    if (exception) return this.enter(x, executed, exception, false);
    if (op.kind === Kind.End) {
      // The run may end here; but a CPU whose ROM has zeros goes on, and meets the handler again past the text.
      const other = this.clone();
      x.begin(this.setting.rom.opOf(0), pc, 0);
      other.execute(x, { ...executed, op: x.op }, allowed);
      if (this.setting.hasHandler) fork(other);
      this.stop = { reason: "end" };
      return;
    }

    const { generator } = this;
    this.execute(x, executed, allowed);
    if (!hasRisen || this.generator === generator) return;
    // The bench does not lower the line in the cycle in which it raised it, and whether that is the store's depends on stalls.
    const other = this.clone();
    other.generator = generator;
    fork(other);
  }

  /** True if the generator's line rises at this instruction. */
  private sampleLines(): boolean {
    const { generator } = this;
    const targets = generator && !generator.isHigh ? targetsAfter(generator.targets, this.pc) : undefined;
    const rises = targets !== undefined && targets !== generator?.targets;
    if (rises) this.generator = { isHigh: true, targets };
    const lines = { high: this.generator?.isHigh ? Line.Generator : 0, unknown: generator ? 0 : Line.Generator };
    this.timers.forEach(({ line }, index) => line !== "low" && (lines[line] |= Line.Timer0 << index));
    [this.linesBefore, this.lines] = [this.lines, lines];
    return rises;
  }

  private interrupt(
    x: Execution,
    victim: Executed,
    lines: number,
    isOptional: boolean,
    fork: (other: LegalRun) => void,
  ): void {
    const { trail } = this;
    if (isOptional || !(lines & Line.Generator)) trail.inferred = { item: victim, rest: trail.inferred };
    this.enter(x, victim, interruptOf(x, lines), isOptional);
    if (!x.op.writesHiLo) return;
    const acted = this.clone();
    acted.writeHiLo(x);
    fork(acted);
  }

  private enter(x: Execution, victim: Executed, { code, why }: Exception, isOptional: boolean): void {
    const { trail } = this;
    const culprit = x.op.kind === Kind.Outside ? (trail.lastJump ?? victim) : victim;
    const obstacle = obstacleTo(this.setting.hasHandler, this.registers);
    if (obstacle) return void (this.stop = { reason: "fault", at: culprit.pc, why: sentences(why(), obstacle) });
    recordException(this, x, code, this.isInSlot);
    this.writtenCauseBits &= ~(BD | EXC_CODE | LINE_BITS);
    for (const timer of this.timers) timer.allowedFor = 0;
    trail.entry = { victim, culprit, code, why, isOptional, lastWriter: trail.agreed.at(-1)?.by };
    trail.isEpcFromEntry = trail.hasJustEntered = true;
    if (isOptional) trail.guesses++;
    this.redirect(HANDLER);
  }

  private execute(x: Execution, executed: Executed, allowed: number): void {
    const { op } = x;
    const { trail, target } = this;
    const use = cp0UseOf(op);
    // A load sees the timer as it was before this instruction, and a store starts the counts again after it.
    this.reading = op.loads ? this.timers[timerAt(x.result)]?.read(x.result) : undefined;
    this.timers.forEach((timer, index) => timer.count((allowed & (Line.Timer0 << index)) !== 0));
    this.instructions++;
    this.pc = target ?? (x.pc + 4) | 0;
    this.hasJumped = target !== undefined;
    this.isInSlot = op.transfers;
    this.target = x.taken ? x.target : undefined;
    if (x.nullifies) this.redirect(x.taken ? x.target : (x.pc + 8) | 0);
    trail.last = executed;

    if (op.kind === Kind.Load) x.value = op.extend(this.load(x, x.result, op.size));
    else if (op.kind === Kind.Store) this.store(x, x.result, op.size, x.b);
    else op.routine.access?.(x, this);
    const reading = use === Cp0Use.Read ? this.readCp0(x) : { ...this.reading, value: x.value };
    const before = this.registers[Math.max(0, x.dest)] >>> 0;
    if (x.dest > 0) this.setRegister(x, x.dest, reading.value);
    if (x.dest > 0 && x.dest < 32) {
      const value = reading.value >>> 0;
      this.due = [
        ...this.due,
        { ...reading, value, before, by: executed, kind: "register", place: x.dest, bytes: WHOLE_WORD },
      ];
    }
    if (op.writesHiLo) this.writeHiLo(x);
    commitToCp0(this, x);

    const written = use === Cp0Use.Write ? cp0RegisterOf(op) : undefined;
    if (written === Reg.Cause) this.writtenCauseBits = -1;
    if (written === Reg.Epc) trail.isEpcFromEntry = false;
    if (use === Cp0Use.Return) [trail.eret, trail.hasJustEntered] = [executed, false];
    if (op.transfers) trail.lastTransfer = executed;
    if (x.taken || use === Cp0Use.Return) trail.lastJump = executed;
    if (op.word !== 0 && !this.setting.required.has(op.instruction?.name ?? "")) trail.lastExtra = executed;
  }

  private readCp0(x: Execution): Reading {
    const register = cp0RegisterOf(x.op);
    if (register === Reg.Epc) return { value: x.value };
    if (register !== Reg.Cause) return { value: x.value, freeBits: register === Reg.Status ? ~SR_BITS : -1 };
    const { lines, linesBefore } = this;
    const unsure = lines.unknown | linesBefore.unknown | (lines.high ^ linesBefore.high);
    return { value: x.value | lines.high, freeBits: unsure | this.writtenCauseBits };
  }

  private writeHiLo(x: Execution): void {
    this.registers.set(registersAfter(this.registers, [x]).subarray(Reg.Hi, Reg.Lo + 1), Reg.Hi);
  }

  /** Takes the first due write as observed, with this value. */
  agree(value: number): void {
    const [write, ...rest] = this.due;
    const { trail } = this;
    this.due = rest;
    if (write.kind === "register") this.setRegister(undefined, write.place, value);
    trail[write.kind === "memory" ? "stores" : "registerWrites"]++;
    trail.agreed = [...trail.agreed.slice(1 - WRITES_KEPT), { ...write, value }];
    [trail.eret, trail.hasJustEntered, trail.guesses] = [undefined, false, 0];
  }

  setRegister(_: Execution | undefined, register: number, value: number): void {
    const before = this.registers[register];
    if (register < 32) this.registerDigest = digestAfter(this.registerDigest, register, before, value | 0);
    this.registers[register] = value;
  }

  get peek(): Peek {
    return (address, size) => this.memory.read(address, size);
  }

  load(_: Execution, address: number, size: number): number {
    return this.reading ? this.reading.value | 0 : this.memory.read(address, size);
  }

  store(_: Execution, address: number, size: number, value: number): void {
    const by = this.trail.last;
    if (timerAt(address) >= 0) return this.timers[timerAt(address)].store(address, value);
    if (contains(GENERATOR, address)) return void (this.generator &&= { ...this.generator, isHigh: false });
    const place = (address & ~3) >>> 0;
    const before = this.memory.read(place, 4) >>> 0;
    this.memory = this.memory.with(address, size, value);
    const word = this.memory.read(place, 4) >>> 0;
    if (by)
      this.due = [
        ...this.due,
        { by, kind: "memory", place, value: word, before, bytes: { address: address >>> 0, size } },
      ];
  }

  /** It never gets this far: it raises its exception. */
  syscall(): void {}

  redirect(address: number): void {
    [this.pc, this.target, this.isInSlot, this.hasJumped] = [address, undefined, false, true];
  }
}
