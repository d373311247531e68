import { Reg } from "../isa/registers";
import { fetchedAddress, type Machine } from "../machine/machine";
import { wordAt, type Program } from "../machine/program";
import type { AccessSize } from "./access-size";
import { CallStack, Change } from "./call-stack";
import type { Access, BreakStage, Call, Checkpoint, Cpu, DataMemory, Ending, Interest, Observer, Outcome } from "./cpu";
import { HiLo, Kind, type Execution, type Op } from "./execute/op";
import type { Description, FetchedInstruction } from "./inspect/description";
import { emptyRomWarning } from "./inspect/wording";
import { arrayPart, type Part } from "./part";
import { Bus, type BusMaster } from "./system/bus";
import type { InputEvent } from "./system/device";
import type { Host } from "./system/host";
import { Trap, WaitForInput, type Cause } from "./trap";
import { Watcher } from "./watcher";

/** The most clocks between two tries of the fast path. It keeps the count a small integer. */
export const NEVER = 1 << 29;

type Counters = Pick<BaseCpu, "cycle" | "instructions" | "stalls" | "flushes" | "ending" | "fetches" | "lastJump">;

interface Saved extends Checkpoint {
  readonly counters: Counters;
  /** One for each part, in order. */
  readonly states: readonly unknown[];
}

/**
 * What every model shares: the run loop, the registers and the bus, checkpoints, and a debugger's hooks. A model adds its
 * `clock`. The state after n clocks never depends on how they were split into runs, or on who was watching.
 */
export abstract class BaseCpu implements Cpu, BusMaster {
  cycle = 1;
  instructions = 0;
  stalls = 0;
  flushes = 0;
  fetches = 0;
  /** The address of the last taken branch or jump. */
  lastJump = 0;
  ending: Ending | undefined = undefined;
  freeRunning = false;
  breakStage: BreakStage = "commit";

  readonly machine: Machine;
  readonly registers = new Int32Array(Reg.Count);
  readonly bus: Bus;
  readonly watcher: Watcher;
  readonly callStack: CallStack;
  private readonly warned = new Set<number>();
  private description: Description | undefined = undefined;
  /** The run loop goes on while `cycle` is below this; lowering it stops the loop at no cost to each clock. */
  protected limit = 0;
  private interrupted = false;
  /** Clocks to make one by one before the next try of the fast path. */
  protected plainClocks = 0;
  /** The cycles from the clock that stores a result to the one in which the register file's port shows it. */
  protected readonly writeBackDelay: number = 0;

  constructor(
    readonly program: Program,
    protected readonly host: Host,
    annotate?: (op: Op) => void,
  ) {
    this.machine = program.machine;
    this.bus = new Bus(program, this, annotate);
    this.callStack = new CallStack(this.machine.delaySlot);
    this.watcher = new Watcher(this.machine);
    this.registers[Reg.Gp] = this.machine.memory.globalPointer ?? 0;
    this.registers[Reg.Sp] = this.machine.memory.stackPointer ?? 0;
  }

  /** One edge. If it throws, nothing that shows has changed. */
  protected abstract clock(): void;
  /** Deals with the Trap that `clock` threw. */
  protected abstract trap(trap: Trap): void;
  /** The execution behind `arrival`. */
  protected abstract arriving(stage: BreakStage): Execution | undefined;
  protected abstract oldest(): Execution;
  /** Drops all that has not committed, and begins a fetch from `pc` in this cycle. */
  protected abstract startAt(pc: number): void;
  /** All of the model's own state, in the same order every time. */
  protected abstract parts(): Part[];
  protected abstract createDescription(): Description;

  get memory(): DataMemory {
    return this.bus;
  }

  run(until: number): Outcome {
    this.interrupted = false;
    while (this.cycle < until && !this.isOver && !this.interrupted) {
      const from = this.cycle;
      this.limit = this.bus.nextEvent(from, until);
      try {
        this.clockToLimit();
      } catch (thrown) {
        if (thrown instanceof WaitForInput) return "input";
        if (!(thrown instanceof Trap)) throw thrown;
        this.trap(thrown);
        this.checkBreak();
      }
      if (this.cycle > from) this.bus.reach(this.cycle);
    }
    return this.isOver ? "ended" : this.interrupted ? "break" : "reached";
  }

  protected clockToLimit(): void {
    const mayBreak = this.watcher.hasBreaks || this.watcher.breakDepth >= 0;
    while (this.cycle < this.limit) {
      if (--this.plainClocks >= 0 || !this.runFastPath()) this.clock();
      if (mayBreak) this.checkBreak();
    }
  }

  /**
   * A model may make many clocks here by a quicker way, short of `limit` and of any break. It sets `plainClocks`, and
   * gives false if it has made none.
   */
  protected runFastPath(): boolean {
    this.plainClocks = NEVER;
    return false;
  }

  private checkBreak(): void {
    const { watcher } = this;
    const x = watcher.hasBreaks ? this.arriving(this.breakStage) : undefined;
    if (x !== undefined && watcher.breaksAt(x.pc)) this.interrupt();
    if (this.callDepth <= watcher.breakDepth && this.arriving("commit") !== undefined) this.interrupt();
  }

  deviceAccessed(): void {
    this.limit = 0;
  }

  interrupt(): void {
    this.interrupted = true;
    this.limit = 0;
  }

  get isOver(): boolean {
    return this.ending !== undefined && !this.freeRunning;
  }

  /** False in the cycle after a run's last, where nothing happens any more. */
  get isWorking(): boolean {
    return !this.isOver || this.ending?.stop === "fault";
  }

  finish(stop: Ending["stop"], pc: number, exitCode = 0, message?: string): void {
    this.ending ??= { stop, address: fetchedAddress(this.machine, pc), exitCode, message };
    if (this.isOver) this.limit = 0;
  }

  protected warnAt(pc: number, message: () => string, isSerious?: boolean): void {
    const address = fetchedAddress(this.machine, pc);
    if (this.warned.has(address)) return;
    this.warned.add(address);
    this.host.warn(address, message(), isSerious);
  }

  /** For a CPU that never faults, after a jump or an exception has completed. */
  protected checkTarget(x: Execution, target: number): void {
    const { rom } = this.bus;
    if (target !== rom.end && !rom.holds(target)) this.warnAt(x.pc, () => emptyRomWarning(x, target), true);
  }

  fetchInto(x: Execution, pc: number): void {
    x.begin(this.bus.rom.opAt(pc), pc, (this.fetches = (this.fetches + 1) | 0));
  }

  identify({ serial, pc, op }: Execution): FetchedInstruction {
    return { serial, pc: pc >>> 0, address: fetchedAddress(this.machine, pc), word: op.word >>> 0 };
  }

  /** Written out, as a spread would be most of the cost of a write log. */
  private accessBy({ serial, pc, op }: Execution, bySystem: boolean, cycle = this.cycle): Access {
    return { serial, pc: pc >>> 0, address: fetchedAddress(this.machine, pc), word: op.word >>> 0, bySystem, cycle };
  }

  setRegister(x: Execution, register: number, value: number, bySystem = false): void {
    if (this.watcher.writes[register] !== 0) this.reportWrite(x, register, value, bySystem);
    this.registers[register] = value;
  }

  private reportWrite(x: Execution, register: number, value: number, bySystem: boolean): void {
    const before = this.registers[register] >>> 0;
    const isResult = !bySystem && x.writes(register);
    const by = this.accessBy(x, bySystem, this.cycle + (isResult ? this.writeBackDelay : 0));
    this.watcher.observer.registerWritten?.(by, register, before, value >>> 0);
  }

  getRegister(x: Execution, register: number, bySystem = false): number {
    const value = this.registers[register];
    if (this.watcher.reads[register]) {
      this.watcher.observer.registerRead?.(this.accessBy(x, bySystem), register, value >>> 0);
    }
    return value;
  }

  /** The address is aligned, and the bus has data there. */
  readData(x: Execution, address: number, size: AccessSize, bySystem = false): number {
    if (this.watcher.watches(address, size)) this.reportRead(x, address, size, bySystem);
    return this.bus.load(address, size);
  }

  protected reportRead(x: Execution, address: number, size: number, bySystem: boolean): void {
    this.watcher.observer.memoryRead?.(this.accessBy(x, bySystem), address >>> 0, size);
  }

  writeData(x: Execution, address: number, size: AccessSize, value: number, bySystem = false): void {
    if (this.watcher.watches(address, size)) this.writeWatched(x, address, size, value, bySystem);
    else this.bus.store(address, size, value);
  }

  private writeWatched(x: Execution, address: number, size: AccessSize, value: number, bySystem: boolean): void {
    const word = (address & ~3) >>> 0;
    const before = this.bus.peek(word, 4) ?? 0;
    this.bus.store(address, size, value);
    const after = this.bus.peek(word, 4) ?? 0;
    this.watcher.observer.memoryWritten?.(this.accessBy(x, bySystem), address >>> 0, size, before, after);
  }

  /** Writes an execution's results to the registers. */
  protected writeBack(x: Execution): void {
    if (this.watcher.hasReads) this.reportReads(x);
    if (x.dest > 0) this.setRegister(x, x.dest, x.value);
    if (x.op.kind === Kind.Routine) this.writeOtherResults(x);
  }

  protected reportReads(x: Execution): void {
    const chosen = x.op.sourceChoices.filter(({ register }) => (x.chosenReads >>> register) & 1);
    const registers = new Set([...x.op.sources, ...chosen].map((source) => source.register));
    for (const register of registers) this.getRegister(x, register);
    for (const register of x.op.hiLoSources) this.getRegister(x, register);
  }

  private writeOtherResults(x: Execution): void {
    if (x.op.writesPair && x.dest > 0) this.setRegister(x, x.dest + 1, x.upper);
    this.writeHiLo(x);
  }

  protected writeHiLo(x: Execution): void {
    if (x.op.writesHiLo && x.hiLo & HiLo.Hi) this.setRegister(x, Reg.Hi, x.hi);
    if (x.op.writesHiLo && x.hiLo & HiLo.Lo) this.setRegister(x, Reg.Lo, x.lo);
  }

  protected reportException(victim: Execution, code: Cause, why: () => string): void {
    this.watcher.observer.exceptionTaken?.(this.accessBy(victim, true), code, why);
  }

  /** Counts an execution as complete. */
  protected retire(x: Execution): void {
    this.instructions++;
    if (x.taken || this.callStack.state.change !== Change.None) this.followJump(x);
  }

  protected followJump(x: Execution): void {
    if (x.taken) this.lastJump = x.pc;
    this.callStack.follow(x);
  }

  /** A branch in the last word has no slot to skip: when it is not taken, the program ends. */
  skipsSlot(x: Execution): boolean {
    return x.nullifies && (x.taken || ((x.pc + 4) | 0) !== this.bus.rom.end);
  }

  /** A branch or `j` to itself, which does nothing else, and whose delay slot does nothing. */
  protected loopsForever({ op, pc, target, taken, nullifies }: Execution): boolean {
    if (!taken || target !== pc || op.kind === Kind.JumpRegister || op.stores || op.writesHiLo) return false;
    const linksHarmlessly = op.dest < 0 || (op.conditional && !(op.readMask & op.writeMask));
    return (
      linksHarmlessly &&
      !(this.machine.delaySlot && !nullifies && wordAt(this.program, fetchedAddress(this.machine, pc + 4)))
    );
  }

  current(): FetchedInstruction {
    return this.identify(this.oldest());
  }

  arrival(stage = this.breakStage): FetchedInstruction | undefined {
    const x = this.isWorking ? this.arriving(stage) : undefined;
    return x && this.identify(x);
  }

  get callDepth(): number {
    return this.callStack.state.depth;
  }

  calls(limit: number): Call[] {
    const { kind, rs, dest } = this.bus.rom.opAt(this.lastJump);
    const isReturn = kind === Kind.JumpRegister && rs === Reg.Ra && dest < 0;
    const hasFailed = this.ending?.stop === "fault" && this.ending.address === this.lastJump >>> 0;
    // A function whose return has gone astray is still where the fault is.
    const lost = isReturn && hasFailed ? this.callStack.lastClosed : undefined;
    return [...(lost ? [lost] : []), ...this.callStack.list(limit)].slice(0, limit);
  }

  breakAt(addresses: Iterable<number>, depth = -1): void {
    this.watcher.breakAt(addresses, depth);
  }

  schedule(event: InputEvent): void {
    this.bus.schedule(event);
  }

  dropInputAfter(cycle: number): void {
    this.bus.dropInputAfter(cycle);
  }

  observe(observer: Observer, interest: Interest): void {
    this.watcher.observe(observer, interest);
  }

  protected allParts(): Part[] {
    return [arrayPart(this.registers), this.callStack, ...this.bus.parts, ...this.parts()];
  }

  save(): Checkpoint {
    const { cycle, instructions, stalls, flushes, ending, fetches, lastJump } = this;
    const parts = this.allParts();
    const states = parts.map((part) => part.save());
    const saved: Saved = {
      cycle,
      counters: { cycle, instructions, stalls, flushes, ending, fetches, lastJump },
      states,
      get pages() {
        return parts.flatMap((part, index) => [...(part.arraysOf?.(states[index]) ?? [])]);
      },
    };
    return saved;
  }

  restore(checkpoint: Checkpoint): void {
    const { counters, states } = checkpoint as Saved;
    Object.assign(this, counters);
    this.allParts().forEach((part, index) => part.restore(states[index]));
  }

  edited(register: number): FetchedInstruction | undefined;
  edited(): undefined {}

  memoryEdited(): FetchedInstruction | undefined {
    return undefined;
  }

  setPc(pc: number): void {
    this.ending = undefined;
    this.callStack.state.change = Change.None;
    this.startAt(pc | 0);
  }

  describe(): Description {
    return (this.description ??= this.createDescription());
  }
}
