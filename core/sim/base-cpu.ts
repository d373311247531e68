import { Reg } from "../isa/registers";
import { fetchedAddress, type Machine } from "../machine/machine";
import { wordAt, type Program } from "../machine/program";
import { CallStack, Change, type SavedCalls } from "./call-stack";
import type { Access, AccessSize, Call, Checkpoint, Cpu, Ending, Interest, Observer, Outcome } from "./cpu";
import { HiLo, Kind, type Execution, type Op } from "./execute/op";
import type { Description, FetchedInstruction } from "./inspect/description";
import type { Host } from "./system/host";
import { Ram, type Pages } from "./system/ram";
import { Rom } from "./system/rom";
import { Trap, WaitForInput } from "./trap";
import { Watcher } from "./watcher";

/** A count that stays a small integer to the compiler. */
const LONGEST_HURRY = 1 << 24;

type Counters = Pick<BaseCpu, "cycle" | "instructions" | "stalls" | "flushes" | "ending" | "fetches" | "lastJump">;

interface Saved extends Checkpoint {
  readonly counters: Counters;
  readonly registers: Int32Array;
  readonly memory: Pages;
  readonly calls: SavedCalls;
  readonly records: readonly object[];
}

/** What every model shares: the run loop, architectural state, checkpoints and a debugger's hooks. */
export abstract class BaseCpu implements Cpu {
  cycle = 1;
  instructions = 0;
  stalls = 0;
  flushes = 0;
  fetches = 0;
  /** The address of the last taken branch or jump. */
  lastJump = 0;
  ending: Ending | undefined = undefined;
  freeRunning = false;
  breakStage: "commit" | "fetch" = "commit";

  readonly machine: Machine;
  readonly registers = new Int32Array(Reg.Count);
  readonly memory: Ram;
  readonly rom: Rom;
  readonly watcher: Watcher;
  readonly callStack: CallStack;
  private readonly warned = new Set<number>();
  private description: Description | undefined = undefined;
  /** The run loop goes on while `cycle` is below this; lowering it stops the loop at no cost to each clock. */
  protected limit = 0;
  private interrupted = false;

  constructor(
    readonly program: Program,
    protected readonly host: Host,
    annotate?: (op: Op) => void,
  ) {
    this.machine = program.machine;
    this.memory = new Ram(this.machine);
    this.rom = new Rom(program, annotate);
    this.callStack = new CallStack(this.machine.delaySlot);
    this.watcher = new Watcher(this.machine);
    for (const { address, bytes } of program.data) this.memory.fill(address, bytes);
    this.registers[Reg.Gp] = this.machine.memory.globalPointer ?? 0;
    this.registers[Reg.Sp] = this.machine.memory.stackPointer ?? 0;
  }

  /** One edge. If it throws, nothing that shows has changed. */
  protected abstract clock(): void;
  /** Deals with the Trap that `clock` threw. */
  protected abstract trap(trap: Trap): void;
  /** The execution behind `arrival`. */
  protected abstract arriving(): Execution | undefined;
  protected abstract oldest(): Execution;
  /** The rest of the model's state, as records whose own values are immutable. */
  protected abstract records(): object[];
  protected abstract createDescription(): Description;

  run(until: number): Outcome {
    this.interrupted = false;
    this.limit = this.isOver ? 0 : until;
    while (this.cycle < this.limit) {
      try {
        this.clockToLimit();
      } catch (thrown) {
        if (thrown instanceof WaitForInput) return "input";
        if (!(thrown instanceof Trap)) throw thrown;
        this.trap(thrown);
        this.checkBreak();
      }
    }
    return this.isOver ? "ended" : this.interrupted ? "break" : "reached";
  }

  private clockToLimit(): void {
    const { hasBreaks, hasReads } = this.watcher;
    while (this.cycle < this.limit) {
      const left = this.limit - this.cycle;
      if (left === 1 || hasReads || !this.hurry?.(Math.min(left, LONGEST_HURRY))) this.clock();
      if (hasBreaks) this.checkBreak();
    }
  }

  /**
   * A model may run up to `most` clocks here by a quicker way that ends in the same state, and stops at any break. False
   * if it has run none. A single step never comes this way, so tests can hold the two against each other.
   */
  protected hurry?(most: number): boolean;

  private checkBreak(): void {
    const x = this.arriving();
    if (x !== undefined && this.watcher.breaksAt(x.pc)) this.interrupt();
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

  protected warnAt(pc: number, message: () => string): void {
    const address = fetchedAddress(this.machine, pc);
    if (this.warned.has(address)) return;
    this.warned.add(address);
    this.host.warn(address, message());
  }

  protected fetchInto(x: Execution, pc: number): void {
    x.begin(this.rom.fetch(pc), pc, (this.fetches = (this.fetches + 1) | 0));
  }

  identify({ serial, pc, op }: Execution): FetchedInstruction {
    return { serial, pc: pc >>> 0, address: fetchedAddress(this.machine, pc), word: op.word >>> 0 };
  }

  /** Written out, as a spread would be most of the cost of a write log. */
  private accessBy({ serial, pc, op }: Execution, bySystem: boolean): Access {
    return { serial, pc: pc >>> 0, address: fetchedAddress(this.machine, pc), word: op.word >>> 0, bySystem };
  }

  setRegister(x: Execution, register: number, value: number, bySystem = false): void {
    if (this.watcher.writes[register] !== 0) this.reportWrite(x, register, value, bySystem);
    this.registers[register] = value;
  }

  private reportWrite(x: Execution, register: number, value: number, bySystem: boolean): void {
    const before = this.registers[register] >>> 0;
    this.watcher.observer.registerWritten?.(this.accessBy(x, bySystem), register, before, value >>> 0);
  }

  getRegister(x: Execution, register: number, bySystem = false): number {
    const value = this.registers[register];
    if (this.watcher.reads[register]) {
      this.watcher.observer.registerRead?.(this.accessBy(x, bySystem), register, value >>> 0);
    }
    return value;
  }

  /** `offset` is where Memory has `address`. */
  readData(x: Execution, address: number, offset: number, size: AccessSize, bySystem = false): number {
    if (this.watcher.watches(address, size)) this.reportRead(x, address, size, bySystem);
    return this.memory.read(offset, size);
  }

  protected reportRead(x: Execution, address: number, size: number, bySystem: boolean): void {
    this.watcher.observer.memoryRead?.(this.accessBy(x, bySystem), address >>> 0, size);
  }

  writeData(x: Execution, address: number, offset: number, size: AccessSize, value: number, bySystem = false): void {
    if (this.watcher.watches(address, size)) this.writeWatched(x, address, offset, size, value, bySystem);
    else this.memory.write(offset, size, value);
  }

  private writeWatched(
    x: Execution,
    address: number,
    at: number,
    size: AccessSize,
    value: number,
    bySystem: boolean,
  ): void {
    const before = this.memory.read(at & ~3, 4) >>> 0;
    this.memory.write(at, size, value);
    const after = this.memory.read(at & ~3, 4) >>> 0;
    this.watcher.observer.memoryWritten?.(this.accessBy(x, bySystem), address >>> 0, size, before, after);
  }

  /** Writes an execution's results to the registers. */
  protected writeBack(x: Execution): void {
    if (this.watcher.hasReads) this.reportReads(x);
    if (x.dest > 0) this.setRegister(x, x.dest, x.value);
    if (x.op.kind === Kind.Routine) this.writeOtherResults(x);
  }

  protected reportReads(x: Execution): void {
    for (const register of new Set(x.op.sources.map((source) => source.register))) this.getRegister(x, register);
    for (const register of x.op.hiLoSources) this.getRegister(x, register);
  }

  private writeOtherResults(x: Execution): void {
    if (x.op.writesPair && x.dest > 0) this.setRegister(x, x.dest + 1, x.upper);
    if (x.op.writesHiLo && x.hiLo & HiLo.Hi) this.setRegister(x, Reg.Hi, x.hi);
    if (x.op.writesHiLo && x.hiLo & HiLo.Lo) this.setRegister(x, Reg.Lo, x.lo);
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

  /** A branch or `j` to itself, which does nothing else, and whose delay slot does nothing. */
  protected loopsForever({ op, pc, target, taken }: Execution): boolean {
    if (!taken || target !== pc || op.kind === Kind.JumpRegister || op.stores || op.writesHiLo) return false;
    const linksHarmlessly = op.dest < 0 || (op.conditional && !(op.readMask & op.writeMask));
    return linksHarmlessly && !(this.machine.delaySlot && wordAt(this.program, fetchedAddress(this.machine, pc + 4)));
  }

  current(): FetchedInstruction {
    return this.identify(this.oldest());
  }

  arrival(): FetchedInstruction | undefined {
    const x = this.isWorking ? this.arriving() : undefined;
    return x && this.identify(x);
  }

  get callDepth(): number {
    return this.callStack.state.depth;
  }

  calls(limit: number): Call[] {
    return this.callStack.list(limit);
  }

  breakAt(addresses: Iterable<number> | "all"): void {
    this.watcher.breakAt(addresses);
  }

  observe(observer: Observer, interest: Interest): void {
    this.watcher.observe(observer, interest);
  }

  save(): Checkpoint {
    const { cycle, instructions, stalls, flushes, ending, fetches, lastJump } = this;
    const [memory, calls] = [this.memory.save(), this.callStack.save()];
    const saved: Saved = {
      cycle,
      counters: { cycle, instructions, stalls, flushes, ending, fetches, lastJump },
      registers: this.registers.slice(),
      memory,
      calls,
      records: this.records().map((record) => ({ ...record })),
      get pages() {
        return [...memory.values(), calls.ring];
      },
    };
    return saved;
  }

  restore(checkpoint: Checkpoint): void {
    const { counters, registers, memory, calls, records } = checkpoint as Saved;
    Object.assign(this, counters);
    this.registers.set(registers);
    this.memory.restore(memory);
    this.callStack.restore(calls);
    this.records().forEach((record, index) => Object.assign(record, records[index]));
  }

  /** Values that a lab CPU has latched stay as they are, as in its hardware. */
  edited(): void {}

  describe(): Description {
    return (this.description ??= this.createDescription());
  }
}
