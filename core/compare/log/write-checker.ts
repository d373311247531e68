/**
 * Compares two streams of writes: the user's, from a log or from a waveform's write ports, and the model's.
 *
 * Writes must agree in order, with these allowances for correct CPUs: a write to $0 is ignored; two writes at one clock
 * edge may come either way round, and are judged in the program's order; a port may hold one write for several cycles;
 * and a value may be x where it comes from something never written. The first difference is final. A few writes after
 * it are still taken, only as evidence of its cause.
 */
import { t } from "../../base/l10n";
import type { ObservedWrite } from "../../formats/log-reader";
import { wordAt } from "../../machine/program";
import type { Result } from "../comparison";
import { explainedObstacle } from "../diagnose/other-machines";
import { describeWriteDifference } from "../diagnose/write-difference";
import { fromHex } from "../digits";
import { isPipelined, type Reference } from "../reference";
import type { ObservedEnd, WriteJudge } from "../write-judge";
import { DueWrites } from "./due-writes";
import { addressAgrees, dataAgrees } from "./stores";
import { SMALLEST_ROM, type ExpectedWrite, type Mismatch, type SeenWrite, type WriteKind } from "./writes";

const WRITES_KEPT = 4;
const LATER_WRITES = 12;
/** A CPU is stuck once it has been silent this many times as long as the model, and a few cycles for each stage more. */
const PATIENCE = { factor: 2, cyclesPerStage: 2 };
/** How far beyond a waveform's end the model is run, to see whether the program has an end. */
const CYCLES_BEYOND = 1_000_000;

export class WriteChecker implements WriteJudge {
  result: Result | undefined;
  private readonly due: DueWrites;
  private readonly isPipelined: boolean;
  /** The last few writes that agreed, and the addresses of all their instructions. */
  private readonly agreed: ExpectedWrite[] = [];
  private readonly checked = new Set<number>();
  private first: ExpectedWrite | undefined;
  private readonly counts = { writes: 0, registerWrites: 0, stores: 0 };
  /** A write that came ahead of the one that is due. */
  private setAside: SeenWrite | undefined;
  /** The last write, if it was passed over as one that a port holds. It may really be a wrong one. */
  private held: SeenWrite | undefined;
  /** By kind: how many cycles of a held write were taken for further writes just like it, which may yet come. */
  private readonly advanced = { register: 0, memory: 0 };
  private mismatch: (Mismatch & { readonly later: SeenWrite[] }) | undefined;
  private isUnaligned = false;
  /** The instructions whose writes have been passed over since the last one that was compared. */
  private readonly passed = new Set<number>();

  /** `kinds` are the writes that can be observed at all. */
  constructor(
    private readonly model: Reference,
    kinds: readonly WriteKind[] = ["register", "memory"],
  ) {
    this.due = new DueWrites(model, kinds);
    this.isPipelined = isPipelined(this.due.cpu);
  }

  get hasDifference(): boolean {
    return this.mismatch !== undefined;
  }

  accept(seen: SeenWrite): void {
    if (this.result || (seen.kind === "register" && fromHex(seen.place) === 0)) return;
    if (this.passed.size > 0) this.leavePassed(fromHex(seen.pc));
    if (this.mismatch) {
      if (this.mismatch.later.push(seen) >= LATER_WRITES) this.conclude();
    } else if (this.setAside) this.acceptOvertaken(seen, this.setAside);
    else if (this.overtakes(seen)) this.setAside = seen;
    else this.judge(seen);
  }

  passOver(pc: number): void {
    if (this.result || this.mismatch) return;
    this.passed.add(pc);
    if (this.due.peek()?.by.pc === pc) this.due.take();
  }

  /** Such writes are mostly of a loop that waits for a device, which the model may go round more often. */
  private leavePassed(pc: number | undefined): void {
    const { due, passed } = this;
    for (let next = due.peek(); next && next.by.pc !== pc && passed.has(next.by.pc); next = due.peek()) due.take();
    passed.clear();
  }

  finish(end: ObservedEnd): Result {
    if (this.result || this.mismatch || (end.format === "log" && end.isWhole)) return this.conclude();
    this.leavePassed(undefined);
    if (end.format === "vcd") this.due.lookNoFurtherThan(CYCLES_BEYOND);
    const due = this.due.peek();
    if (!due) return this.conclude();
    const isCutShort = end.format === "vcd" && !this.isStuck(due, end.silentCycles);
    const isLooping = (isCutShort || (end.format === "log" && !this.setAside)) && this.checked.has(due.by.pc);
    const soFar = { verdict: "same", ...this.counts, reachedCycle: this.agreed.at(-1)?.by.cycle ?? 1 } as const;
    if (isLooping && this.due.isEndless()) {
      this.result = { ...soFar, notes: [t("The program does not end, so it was compared as far as your file goes.")] };
    } else if (isCutShort) {
      const note = t("The waveform ends before the write of {0}. Simulate for longer.", this.model.mention(due.by));
      this.result = { ...soFar, stoppedEarly: true, notes: [note] };
    } else this.differ(due, this.setAside);
    return this.conclude();
  }

  private isStuck(due: ExpectedWrite, silentCycles: number): boolean {
    const wait = due.by.cycle - (this.agreed.at(-1)?.by.cycle ?? 0);
    const stages = this.due.cpu.describe().stages().length;
    return silentCycles >= (stages > 1 ? PATIENCE.factor : 1) * wait + PATIENCE.cyclesPerStage * stages;
  }

  /** A store in MEM and the write in WB happen at one edge, as do two writes by one instruction. */
  private overtakes(seen: SeenWrite): boolean {
    const first = this.due.peek();
    const second = first && first.kind !== seen.kind ? this.due.peek(1) : undefined;
    if (!first || second?.kind !== seen.kind || seen.isRepeat) return false;
    if (seen.pc !== undefined && !seen.isPcInferred && fromHex(seen.pc) !== second.by.pc) return false;
    const distance = second.by.serial - first.by.serial;
    return distance === 0 || (distance === 1 && seen.kind === "memory" && this.isPipelined);
  }

  private acceptOvertaken(seen: SeenWrite, ahead: SeenWrite): void {
    if (seen.isRepeat && seen.kind === ahead.kind) return;
    const due = this.due.peek() as ExpectedWrite;
    const isDue = seen.kind === due.kind && (fromHex(seen.pc) === due.by.pc || fromHex(seen.place) === due.place);
    this.setAside = undefined;
    const [first, second] = isDue ? [seen, ahead] : [ahead, seen];
    this.judge(first);
    this.accept(second);
  }

  private judge(seen: SeenWrite): void {
    const expected = this.due.peek();
    const { advanced } = this;
    if (expected && this.agrees(expected, seen)) {
      advanced[seen.kind] = seen.isRepeat ? advanced[seen.kind] + 1 : 0;
      return this.count(expected);
    }
    const last = this.agreed.findLast(({ kind }) => kind === seen.kind);
    if (seen.isRepeat) this.held ??= seen;
    else if (last && advanced[seen.kind] > 0 && this.agrees(last, seen)) advanced[seen.kind]--;
    else if (expected) this.differ(expected, seen);
    else this.acceptSurplus(seen);
  }

  private count(write: ExpectedWrite): void {
    this.due.take();
    this.held = undefined;
    this.first ??= write;
    this.checked.add(write.by.pc);
    if (this.agreed.push(write) > WRITES_KEPT) this.agreed.shift();
    this.counts.writes++;
    this.counts[write.kind === "memory" ? "stores" : "registerWrites"]++;
  }

  private agrees(expected: ExpectedWrite, seen: SeenWrite): boolean {
    if (seen.kind !== expected.kind) return false;
    if (seen.pc !== undefined && !seen.isPcInferred && fromHex(seen.pc) !== expected.by.pc) return false;
    const place = fromHex(seen.place);
    if (place === undefined ? !expected.unwritten?.length : !this.isPlace(expected, place, seen)) return false;
    const value = fromHex(seen.value);
    if (value === undefined && expected.mayBeUnknown) return true;
    if (seen.hidesKeptBytes && value === (expected.value & (expected.loadedBits ?? -1)) >>> 0) return true;
    return seen.kind === "memory" ? dataAgrees(this.model.program.machine, expected, seen) : value === expected.value;
  }

  private isPlace(expected: ExpectedWrite, place: number, seen: SeenWrite): boolean {
    if (place === expected.place || expected.kind === "register") return place === expected.place;
    const { machine } = this.model.program;
    this.isUnaligned ||= !seen.isPort && !machine.memory.textWraps && place === expected.bytes.address;
    return addressAgrees(machine, expected, place, seen.addressBits);
  }

  /** A write after the model's last. */
  private acceptSurplus(seen: SeenWrite): void {
    const { cpu } = this.due;
    const obstacle = explainedObstacle(this.model, cpu);
    if (obstacle) this.result = { ...obstacle, ...this.counts };
    else if (cpu.ending?.stop === "exit") this.conclude(t("The writes after the program's exit were not compared."));
    else if (cpu.ending?.stop === "end" && this.isSecondLap(seen))
      this.conclude(
        t("Your CPU then runs past the program's end and starts its ROM again. Those writes were not compared."),
      );
    else if (cpu.ending?.stop === "end" && this.isFromBlankRom(seen))
      this.conclude(t("Your ROM holds x beyond the program, so the comparison ends there."));
    else this.differ(undefined, seen);
  }

  private isSecondLap({ pc, kind, place }: ObservedWrite): boolean {
    const { first } = this;
    if (first?.kind !== kind || fromHex(place) !== first.place) return false;
    if (pc === undefined) return true;
    const address = fromHex(pc) ?? first.by.pc;
    return wordAt(this.model.program, address) === undefined && (address - first.by.pc) % SMALLEST_ROM === 0;
  }

  private isFromBlankRom({ pc, place }: ObservedWrite): boolean {
    const address = fromHex(pc);
    return fromHex(place) === undefined && (address === undefined || wordAt(this.model.program, address) === undefined);
  }

  private differ(expected: ExpectedWrite | undefined, observed: SeenWrite | undefined): void {
    const { agreed, due, held } = this;
    const wasWrong = held && held.kind === expected?.kind && fromHex(held.place) === expected.place;
    const seen = wasWrong && fromHex(observed?.place) !== expected.place ? held : observed;
    const following = expected && due.peek(1);
    const later = observed && observed !== seen ? [observed] : [];
    this.mismatch = { expected, seen, at: seen?.at, following, agreed, later, lastCycle: due.cpu.cycle };
  }

  private conclude(...notes: string[]): Result {
    const { model, due, mismatch, counts } = this;
    if (this.result) return this.result;
    if (mismatch) {
      const difference = describeWriteDifference(model, mismatch);
      return (this.result = { verdict: "different", ...counts, difference, notes });
    }
    const fault = due.cpu.ending && !due.peek() ? explainedObstacle(model, due.cpu) : undefined;
    const reachedCycle = due.cpu.ending ? undefined : this.agreed.at(-1)?.by.cycle;
    if (this.isUnaligned)
      notes.push(t("Some stores show a byte's own address. A course's judge wants the word's address."));
    return (this.result = {
      verdict: fault?.verdict ?? "same",
      ...counts,
      reachedCycle,
      notes: [...(fault?.notes ?? []), ...notes],
    });
  }
}
