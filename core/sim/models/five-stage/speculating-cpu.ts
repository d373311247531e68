/**
 * The five-stage pipeline with a predictor, or with branches resolved in EXE or MEM: one that fetches past a branch on a
 * guess. Without a predictor the guess is always "not taken".
 *
 * `nextPc` is the address to fetch after the one in IF. Each branch and jump remembers in `isFollowed` which way fetching
 * went. In the stage that resolves it, the two are compared; if they differ, all that was fetched behind it and its delay
 * slot is flushed. That is soon enough, as nothing has an effect before MEM.
 */
import type { Program } from "../../../machine/program";
import { deriveHazards } from "../../execute/decode";
import { BUBBLE, Kind, ValueStage, type Execution, type Op } from "../../execute/op";
import { compute, resolve } from "../../execute/phases";
import type { Host } from "../../system/host";
import { isBranch, type Predictor } from "../../system/predictor";
import { FiveStageCpu } from "./cpu";
import { describeFiveStage } from "./describe";
import { holdsId, isMisfetched, resolvingStage, Stall } from "./hazards";

/** The ALU compares, so the operands are needed in EXE, and a link is ready only after it. */
function resolveAfterId(op: Op): void {
  if (!op.transfers || op.kind === Kind.Jump) return;
  const later = (stage: ValueStage): ValueStage => Math.max(stage, ValueStage.Execute);
  [op.sources, op.sourceChoices] = [op.sources, op.sourceChoices].map((sources) =>
    sources.map(({ register, neededIn }) => ({ register, neededIn: later(neededIn) })),
  );
  op.readyAfter = later(op.readyAfter);
  deriveHazards(op);
}

export class SpeculatingCpu extends FiveStageCpu {
  private readonly resolvesLate = (this.machine.branchStage ?? "ID") !== "ID";

  constructor(program: Program, host: Host) {
    super(
      program,
      host,
      describeFiveStage,
      (program.machine.branchStage ?? "ID") === "ID" ? undefined : resolveAfterId,
    );
    this.steer();
  }

  override get followingPc(): number {
    return this.state.nextPc;
  }

  override resolveInId(id: Execution): void {
    if (resolvingStage(id.op, this.machine) === "ID") super.resolveInId(id);
  }

  override execute(exe: Execution, registers: Int32Array): void {
    if (this.resolvesLate && exe.op.transfers && resolvingStage(exe.op, this.machine) !== "ID") resolve(exe, registers);
    compute(exe, registers);
  }

  protected override advance(stall: Stall): void {
    const { id, fetching } = this;
    if (this.resolvesLate) this.checkLate(stall);
    if (id.op.transfers && !holdsId(stall) && resolvingStage(id.op, this.machine) === "ID") this.check(id);
    if (fetching.op === BUBBLE) this.advanceAfterFlush(stall);
    else if (this.moveOn(stall)) this.fetchNext();
  }

  private checkLate(stall: Stall): void {
    const { exe, mem, machine } = this;
    if (mem.op.transfers && stall < Stall.Memory && resolvingStage(mem.op, machine) === "MEM") this.check(mem);
    if (exe.op.transfers && stall < Stall.Execute && resolvingStage(exe.op, machine) === "EXE") this.check(exe);
  }

  /** What is flushed is not waited for, and IF starts again even if a delay slot holds ID. */
  private advanceAfterFlush(stall: Stall): void {
    const holder = stall === Stall.Fetch ? this.fetching : stall < Stall.Execute ? this.id : this.exe;
    this.moveOn(holder.op === BUBBLE ? Stall.None : stall);
    this.fetchNext();
  }

  private check(branch: Execution): void {
    if (isMisfetched(branch) || this.skipsSlot(branch)) this.redirectBehind(branch);
  }

  /** Makes fetching go the way that the branch does. */
  private redirectBehind(branch: Execution): void {
    const last = this.flushBehind(branch);
    branch.isFollowed = branch.taken;
    // A jump that is itself in a delay slot may have no slot yet. `steer` then follows it.
    if (last === undefined) return;
    this.state.nextPc = branch.taken ? branch.target : (last.pc + (this.skipsSlot(branch) ? 8 : 4)) | 0;
  }

  private fetchNext(): void {
    this.startFetch(this.fetching, this.state.nextPc);
    this.state.isNewFetch = true;
    if (this.fetching.op.transfers || this.delaySlot) this.steer();
    else this.state.nextPc = (this.fetching.pc + 4) | 0;
  }

  /** Guesses for the instruction that has just entered IF, and chooses the address after it. */
  private steer(): void {
    const { fetching, id, exe, predictor } = this;
    fetching.isFollowed = predictor !== undefined && isBranch(fetching.op) && this.guess(predictor, fetching.pc);
    if (fetching.isFollowed) fetching.target = fetching.op.branchTarget(fetching.pc);
    const jump = !this.delaySlot ? fetching : id.op !== BUBBLE ? id : exe.op !== BUBBLE ? exe : this.mem;
    this.state.nextPc = jump.op.transfers && jump.isFollowed && !jump.nullifies ? jump.target : (fetching.pc + 4) | 0;
  }

  private guess(predictor: Predictor, pc: number): boolean {
    const entry = predictor.entryOf(pc);
    if (this.inputs === undefined) return this.guessFrom(predictor, entry, predictor.counters[entry]);
    // The timing graph forks at each answer, so it is asked for no more than the guess needs.
    let least = 0;
    while (least <= predictor.highest && !this.guessFrom(predictor, entry, least)) least++;
    return this.inputs.counterReaches(pc, least);
  }

  /** The table learns only from completed branches, so those still in flight are passed on to the guess. */
  private guessFrom(predictor: Predictor, entry: number, inTable: number): boolean {
    let counter = inTable;
    for (let stage = 0; stage < 3; stage++) {
      const x = stage === 0 ? this.mem : stage === 1 ? this.exe : this.id;
      if (isBranch(x.op) && predictor.entryOf(x.pc) === entry) counter = predictor.counterAfter(counter, x.isFollowed);
    }
    return predictor.saysTaken(counter);
  }

  protected override refetch(pc: number): void {
    super.refetch(pc);
    this.steer();
  }

  /** A branch that has yet to be checked needs nothing here. */
  protected override changeCourse(branch: Execution): void {
    if (resolvingStage(branch.op, this.machine) === "MEM") return;
    this.redirectBehind(branch);
    if (this.fetching.op === BUBBLE) this.fetchNext();
  }
}
