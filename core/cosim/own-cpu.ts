/**
 * A student's Verilog as a `Cpu`, so that the history, the moves, the breakpoints and the figures work on it unchanged.
 *
 * Cycle 1 ends with the first rising edge after the reset, as in `trace --cpu`, and a cycle is shown just before its closing
 * edge. A write is seen as a change of the register file or the RAM, so one of the value already there is not heard of.
 */
import { formatDiagnostic } from "../base/diagnostics";
import { finishedEarly } from "../check/backends/bench/bench";
import { inOwnFiles } from "../check/project/sources";
import { Reg } from "../isa/registers";
import { fetchedAddress } from "../machine/machine";
import { wordAt, type Program } from "../machine/program";
import { CallStack } from "../sim/call-stack";
import type { Access, BreakStage, Call, Checkpoint, Cpu, Ending, Interest, Observer, Outcome } from "../sim/cpu";
import { decode } from "../sim/execute/decode";
import type { Op } from "../sim/execute/op";
import type { Describer, Description, FetchedInstruction } from "../sim/inspect/description";
import { Watcher } from "../sim/watcher";
import type { Checkpoint as SimulationState } from "../verilog/simulate/simulation";
import { diagnosticOf } from "../verilog/syntax/problems";
import { Endings, faultAt, STUCK_CYCLES } from "./endings";
import { OwnMemory, refuseEdit, wordOfDigits } from "./own-memory";
import type { Location, Rig } from "./rig";
import type { StageMap } from "./stage-map";
import { EMPTY, StageTracker, type Occupancy } from "./stage-tracker";

interface Progress {
  cycle: number;
  instructions: number;
  lastJump: number;
  ending: Ending | undefined;
  occupancy: Occupancy;
  /** The cycle in which the latest fetch began. */
  fetchedIn: number;
  /** A branch or jump that has been completed, while it is not yet known where it has led. */
  jump: FetchedInstruction | undefined;
}

interface Saved extends Checkpoint {
  readonly progress: Progress;
  readonly simulation: SimulationState;
  readonly calls: ReturnType<CallStack["save"]>;
}

export class OwnCpu implements Cpu {
  readonly stalls = 0;
  readonly flushes = 0;
  readonly registers = new Int32Array(Reg.Count);
  readonly unknownBits = new Int32Array(Reg.Count);
  readonly memory: OwnMemory;
  freeRunning = false;
  breakStage: BreakStage = "commit";
  /** The run does not end before this cycle is over, for a CPU that goes wrong after the program's end. */
  lastsThrough = 0;
  /** Hears what the Verilog prints. */
  print?: (text: string) => void;
  private progress: Progress;
  private watcher: Watcher;
  private isInterrupted = false;
  private description?: Description;
  private readonly tracker: StageTracker;
  private readonly endings: Endings;
  private readonly callStack: CallStack;
  private readonly ops = new Map<number, Op>();

  /** The rig has just been reset. */
  constructor(
    readonly program: Program,
    readonly rig: Rig,
    readonly map: StageMap,
    private readonly describer: Describer<OwnCpu>,
  ) {
    const { machine } = program;
    this.memory = new OwnMemory(rig.ram, machine);
    this.watcher = new Watcher(machine);
    this.tracker = new StageTracker(rig, map, program);
    this.endings = new Endings(program);
    this.callStack = new CallStack(machine.delaySlot);
    this.progress = {
      cycle: 1,
      instructions: 0,
      lastJump: 0,
      ending: undefined,
      occupancy: EMPTY,
      fetchedIn: 1,
      jump: undefined,
    };
    rig.print = (text) => this.print?.(text);
    this.guarded(() => rig.isClockHigh && rig.edge(0));
    this.readRegisters();
    this.follow();
  }

  get cycle(): number {
    return this.progress.cycle;
  }

  get instructions(): number {
    return this.progress.instructions;
  }

  get lastJump(): number {
    return this.progress.lastJump;
  }

  get ending(): Ending | undefined {
    return this.progress.ending;
  }

  get occupancy(): Occupancy {
    return this.progress.occupancy;
  }

  get callDepth(): number {
    return this.callStack.state.depth;
  }

  run(until: number): Outcome {
    this.isInterrupted = false;
    while (this.cycle < until && !this.ending && !this.isInterrupted) {
      this.clock();
      const { watcher } = this;
      const arrived = watcher.hasBreaks ? this.arrival() : undefined;
      if (arrived && watcher.breaksAt(arrived.pc)) this.interrupt();
      if (this.callDepth <= watcher.breakDepth && this.arrival("commit")) this.interrupt();
    }
    return this.ending ? "ended" : this.isInterrupted ? "break" : "reached";
  }

  /** Does `work`, which may move the CPU, with nobody hearing of it; and then puts the CPU back. */
  aside<Result>(work: () => Result): Result {
    const [present, { watcher, print, isInterrupted }] = [this.save(), this];
    [this.watcher, this.print] = [new Watcher(this.program.machine), undefined];
    try {
      return work();
    } finally {
      Object.assign(this, { watcher, print, isInterrupted });
      this.restore(present);
    }
  }

  interrupt(): void {
    this.isInterrupted = true;
  }

  current(): FetchedInstruction {
    const { entry } = this.program;
    const oldest = this.occupancy.stages.findLast(Boolean);
    return oldest?.fetched ?? { serial: 0, pc: entry, address: entry, word: wordAt(this.program, entry) ?? 0 };
  }

  calls(limit: number): Call[] {
    return this.callStack.list(limit);
  }

  arrival(stage = this.breakStage): FetchedInstruction | undefined {
    const occupant = this.occupancy.stages.at(stage === "fetch" ? 0 : -1);
    const isWorking = !this.ending || this.ending.stop === "fault";
    return isWorking && occupant?.age === 0 ? occupant.fetched : undefined;
  }

  breakAt(addresses: Iterable<number>, depth = -1): void {
    this.watcher.breakAt(addresses, depth);
  }

  observe(observer: Observer, interest: Interest): void {
    this.watcher.observe(observer, interest);
  }

  save(): Checkpoint {
    const [simulation, calls] = [this.rig.simulation.save(), this.callStack.save()];
    const saved: Saved = {
      cycle: this.cycle,
      progress: { ...this.progress },
      simulation,
      calls,
      get pages() {
        const { numbers, pages } = simulation.storage;
        return [numbers, calls.ring, ...Array.from(pages.pages.values(), (page) => page.numbers)];
      },
    };
    return saved;
  }

  restore(checkpoint: Checkpoint): void {
    const { progress, simulation, calls } = checkpoint as Saved;
    this.progress = { ...progress };
    this.rig.simulation.restore(simulation);
    this.callStack.restore(calls);
    this.readRegisters();
    this.memory.forgetWords();
  }

  describe(): Description {
    return (this.description ??= this.describer(this));
  }

  opOf({ word }: Pick<FetchedInstruction, "word">): Op {
    const op = this.ops.get(word) ?? decode(this.program.machine, word);
    this.ops.set(word, op);
    return op;
  }

  readonly schedule = refuseEdit;
  readonly dropInputAfter = refuseEdit;
  readonly edited = refuseEdit;
  readonly memoryEdited = refuseEdit;
  readonly setPc = refuseEdit;

  private clock(): void {
    const { rig, progress, watcher } = this;
    const { cycle, occupancy: before } = progress;
    if (cycle - progress.fetchedIn >= STUCK_CYCLES && cycle > this.lastsThrough)
      return void (progress.ending = this.endings.stuck(before.stages[0]));
    if (watcher.region) this.memory.rememberWords(watcher.region);
    this.guarded(() => {
      watcher.observer.edgeComes?.("rise");
      this.report(rig.edge(1), cycle);
      watcher.observer.edgeComes?.("fall");
      const changed = rig.edge(0);
      if (rig.simulation.finishedAt) return;
      progress.cycle++;
      this.follow();
      this.report(changed, cycle + 1);
    });
  }

  /** An error of the simulation is a fault, in the cycle that it could not finish. */
  private guarded(work: () => unknown): void {
    const { sources, simulation } = this.rig;
    let problem;
    try {
      work();
      problem = simulation.finishedAt && finishedEarly(simulation.finishedAt, 0).diagnostic;
    } catch (error) {
      problem = inOwnFiles(sources, diagnosticOf(error));
    }
    if (problem) this.progress.ending = faultAt(this.current().address, formatDiagnostic({ ...problem, related: [] }));
  }

  /** Moves the instructions on, into the cycle that has just begun. */
  private follow(): void {
    const { progress, endings, map } = this;
    const { occupancy: before, cycle } = progress;
    const now = (progress.occupancy = this.tracker.next(before));
    if (now.fetches > before.fetches) progress.fetchedIn = cycle;
    const [last, oldest] = [before.stages.at(-1), now.stages.at(-1)];
    const mayEnd = cycle > this.lastsThrough;
    const isDone = last !== undefined && last.fetched !== oldest?.fetched;
    // A halt, or a jump to itself, keeps the PC.
    const ending =
      last && (isDone || last.age + 1 >= map.fetchCycles) && endings.after(last.fetched, progress.instructions);
    if (ending && mayEnd) progress.ending = ending;
    // A PC may start a word before the program.
    const hasBegun = progress.instructions > 0 || (last && wordAt(this.program, last.fetched.address) !== undefined);
    if (hasBegun && (isDone || progress.ending)) {
      progress.instructions++;
      if (isDone && this.opOf(last.fetched).transfers) progress.jump = last.fetched;
    }
    if (oldest?.age !== 0 || this.followJump(oldest.fetched)) return;
    if (mayEnd && hasBegun) progress.ending ??= endings.before(oldest.fetched);
  }

  /** Keeps the stack of calls. True if the instruction is a delay slot. */
  private followJump({ pc }: FetchedInstruction): boolean {
    const { progress, program } = this;
    const { jump } = progress;
    if (!jump) return false;
    const { delaySlot } = program.machine;
    if (delaySlot && pc === jump.pc + 4) return true;
    progress.jump = undefined;
    const op = this.opOf(jump);
    if (op.conditional && pc === jump.pc + (delaySlot ? 8 : 4)) return false;
    progress.lastJump = jump.pc;
    this.callStack.followWhole(op, jump.pc, fetchedAddress(program.machine, pc));
    return false;
  }

  private report(changed: readonly Location[], cycle: number): void {
    const { watcher, map, memory, registers, unknownBits } = this;
    const by = (stage: number): Access => ({
      ...(this.occupancy.stages[stage]?.fetched ?? this.current()),
      bySystem: false,
      cycle,
    });
    for (const { kind, index } of changed) {
      if (kind === "register") {
        const [before, wasUnknown] = [registers[index], unknownBits[index]];
        this.readRegister(index);
        if (watcher.writes[index] && (registers[index] !== before || unknownBits[index] !== wasUnknown))
          watcher.observer.registerWritten?.(by(map.writeStage), index, before >>> 0, registers[index] >>> 0);
      } else if (watcher.region) {
        const store = memory.noteChange(index);
        if (store && watcher.watches(store.address, store.size))
          watcher.observer.memoryWritten?.(by(map.storeStage), store.address, store.size, store.before, store.after);
      }
    }
  }

  private readRegister(index: number): void {
    [this.registers[index], this.unknownBits[index]] = wordOfDigits(this.rig.registers?.read(index));
  }

  private readRegisters(): void {
    for (let index = 1; index < 32; index++) this.readRegister(index);
  }
}
