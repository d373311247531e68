import type { Machine } from "../../../machine/machine";
import { offsetBitsOf } from "../../../machine/parts";
import { Kind, type Execution } from "../../execute/op";
import { isBranch } from "../../system/predictor";
import { setOutcome } from "../operations";
import { NodeKind } from "./nodes";
import type { TimingInputs } from "./timing-model";

/**
 * Stands in for the caches, the predictor and the data during one span, and has no effect on them. It gives the answers
 * that are known, and writes down the nodes from the last of those to the first question that has none.
 */
export class Recorder implements TimingInputs {
  /** The nodes, as the graph holds them. */
  readonly words: number[] = [];
  /** The last node is a question. Whatever the clock does after that means nothing. */
  isAsking = false;
  endsWithJump = false;
  private asked = 0;
  private hasCommitted = false;
  private awaitsDelaySlot = false;
  /** The latest fetches that have been counted. Those from `pc` on have no node yet. */
  private readonly fetched = { block: -1, pc: 0, count: 0 };

  constructor(
    private readonly machine: Machine,
    private readonly answers: readonly number[],
  ) {}

  /** To be asked after each clock. A span ends soon after a question, so that the ways which part there join again. */
  isComplete(): boolean {
    const mayEnd = this.asked > 0 && this.hasCommitted && !this.awaitsDelaySlot;
    this.hasCommitted = false;
    if (!this.isAsking && !this.endsWithJump && !mayEnd) return false;
    this.addFetches();
    return true;
  }

  resolve(x: Execution, jumpsAhead: number): void {
    const { op, pc } = x;
    if (op.kind === Kind.Jump) {
      x.target = op.jumpTarget(pc);
      return setOutcome(x, true);
    }
    const target = this.ask(NodeKind.Target, pc, jumpsAhead + (this.awaitsDelaySlot ? 1 : 0));
    x.target = target === pc ? op.branchTarget(pc) : target;
    setOutcome(x, target !== pc);
  }

  commit({ op, pc, taken }: Execution): void {
    const { dataCache, predictor, delaySlot } = this.machine;
    if (dataCache && (op.loads || op.stores)) this.add(NodeKind.Access, pc, op.stores ? 1 : 0);
    if (predictor && isBranch(op)) this.add(NodeKind.Branch, pc, taken ? 1 : 0);
    this.hasCommitted = true;
    this.endsWithJump = delaySlot ? this.awaitsDelaySlot : taken;
    this.awaitsDelaySlot = delaySlot && taken;
  }

  counterReaches(pc: number, least: number): boolean {
    return this.ask(NodeKind.Counter, pc, least) === 1;
  }

  dataWait(): number {
    return this.machine.dataCache?.missPenalty ? this.ask(NodeKind.DataWait, 0, 0) : 0;
  }

  fetchWait({ pc, isInstruction }: Execution): number {
    const cache = this.machine.instructionCache;
    // The block of the last fetch is sure to be in the cache.
    if (!cache?.missPenalty || !isInstruction || pc >>> offsetBitsOf(cache) === this.fetched.block) return 0;
    this.addFetches();
    return this.ask(NodeKind.FetchWait, pc, 0);
  }

  countFetch({ pc, isInstruction }: Execution): void {
    const { fetched } = this;
    const cache = this.machine.instructionCache;
    if (!cache || !isInstruction) return;
    const block = pc >>> offsetBitsOf(cache);
    if (block !== fetched.block || pc !== ((fetched.pc + 4 * fetched.count) | 0)) this.addFetches();
    if (fetched.count++ === 0) fetched.pc = pc;
    fetched.block = block;
  }

  private addFetches(): void {
    const { fetched } = this;
    if (fetched.count > 0) this.add(NodeKind.Fetch, fetched.pc, fetched.count);
    fetched.count = 0;
  }

  private add(kind: NodeKind, pc: number, operand: number): void {
    if (!this.isAsking && this.asked === this.answers.length) this.words.push(kind, pc, operand, 0);
  }

  private ask(kind: NodeKind, pc: number, operand: number): number {
    if (this.asked < this.answers.length) return this.answers[this.asked++];
    this.add(kind, pc, operand);
    this.isAsking = true;
    return 0;
  }
}
