/**
 * Compares two streams of writes: the user's, from a log or from a waveform's write ports, and the model's. The model
 * runs only a little ahead of what has been observed, so a log of any length takes little memory.
 *
 * Writes must agree in order, with three allowances for correct CPUs: a write to $0 is ignored; two writes at one clock
 * edge may be printed either way round; and a value may be x where it comes from something never written. The first
 * result is final, and later writes are ignored.
 */
import { t } from "../../base/l10n";
import type { ObservedWrite } from "../../formats/log-reader";
import { WRITE_LOG_INTEREST, writeLogObserver, type Write } from "../../formats/write-log";
import { wordAt } from "../../machine/program";
import type { Cpu } from "../../sim/cpu";
import type { Position, Result } from "../comparison";
import { describeWriteDifference } from "../diagnose/write-difference";
import { fromHex } from "../digits";
import { isPipelined, type Reference } from "../reference";
import { Unknowns } from "../unknowns";
import type { ObservedEnd, WriteJudge } from "../write-judge";
import { addressAgrees, dataAgrees } from "./stores";
import type { ExpectedWrite, SeenWrite } from "./writes";

const CYCLES_AT_A_TIME = 256;
const WRITES_KEPT = 4;
/** The smallest ROM of any lab, in bytes. Every ROM's size is a multiple of it. */
const SMALLEST_ROM = 128;
/** A CPU with timing of its own is stuck once it has been silent this many times as long as the model, and a bit more. */
const PATIENCE = { factor: 4, cycles: 64 };

/** Checks the writes of the user's CPU against the model's, in order. */
export class WriteChecker implements WriteJudge {
  /** Set once nothing more can be checked. */
  result: Result | undefined;
  private readonly cpu: Cpu;
  private readonly isPipelined: boolean;
  /** The model's writes that have not been observed yet, and the last few that have. */
  private readonly due: ExpectedWrite[] = [];
  private readonly agreed: ExpectedWrite[] = [];
  /** The addresses of the instructions whose writes have been observed. */
  private readonly checked = new Set<number>();
  private first: ExpectedWrite | undefined;
  private readonly counts = { writes: 0, registerWrites: 0, stores: 0 };
  private isUnaligned = false;

  /** `kinds` are the writes that can be observed at all. */
  constructor(
    private readonly model: Reference,
    kinds: readonly Write["kind"][] = ["register", "memory"],
  ) {
    const cpu = (this.cpu = model.start());
    this.isPipelined = isPipelined(cpu);
    const unknowns = new Unknowns(cpu);
    let bytes = { address: 0, size: 4 };
    const log = writeLogObserver(({ by, kind, place, value }) => {
      if (!kinds.includes(kind)) return;
      const mayBeUnknown = unknowns.affects(by) || (kind === "memory" && unknowns.hasMemory(place, 4));
      this.due.push({
        by,
        kind,
        place,
        value,
        cycle: cpu.cycle,
        bytes,
        mayBeUnknown,
        unwritten: unknowns.sourcesOf(by),
      });
    });
    cpu.observe(
      {
        registerWritten(by, register, before, after) {
          log.registerWritten?.(by, register, before, after);
          unknowns.registerWritten(by, register);
        },
        memoryWritten(by, address, size, before, after) {
          bytes = { address, size };
          unknowns.memoryWritten(by, address, size);
          log.memoryWritten?.(by, address, size, before, after);
        },
        memoryRead: (by, address, size) => unknowns.memoryRead(by, address, size),
      },
      { ...WRITE_LOG_INTEREST, ...unknowns.interest },
    );
  }

  /** The model's next write, after passing over `skip` of them; undefined if it makes none. */
  next(skip = 0): ExpectedWrite | undefined {
    const { cpu, due } = this;
    const limit = this.model.maxCycles + 1;
    while (due.length <= skip && !cpu.ending && cpu.cycle < limit)
      cpu.run(Math.min(limit, cpu.cycle + CYCLES_AT_A_TIME));
    return due[skip];
  }

  accept(seen: SeenWrite): void {
    if (this.result || (seen.kind === "register" && fromHex(seen.place) === 0)) return;
    const index = this.mayOvertake(seen) ? 1 : 0;
    const expected = this.next(index);
    if (!expected) return this.acceptSurplus(seen);
    if ((seen.cycle ?? expected.cycle) !== expected.cycle || !this.agrees(expected, seen))
      return this.differ(expected, seen);
    this.due.splice(index, 1);
    this.first ??= expected;
    this.checked.add(expected.by.pc);
    if (this.agreed.push(expected) > WRITES_KEPT) this.agreed.shift();
    this.counts.writes++;
    this.counts[expected.kind === "memory" ? "stores" : "registerWrites"]++;
  }

  finish(end: ObservedEnd): Result {
    const due = this.result ? undefined : this.next();
    if (!due) return this.conclude();
    if (end.format === "vcd") {
      const wait = due.cycle - (this.agreed.at(-1)?.cycle ?? 0);
      if (end.silentCycles <= PATIENCE.factor * wait + PATIENCE.cycles)
        return this.conclude(t("The waveform ends before the program does."));
    } else if (this.isRepeating())
      return this.conclude(t("The program does not end, so it was compared as far as the log goes."));
    this.miss();
    return this.conclude();
  }

  /** Reports the next write as missing. */
  miss(at?: Position): void {
    if (!this.result) this.differ(this.next(), undefined, at);
  }

  /** Whether the program loops for ever, and the observed CPU has already been this way. */
  isRepeating(): boolean {
    const next = this.next();
    if (!next || !this.checked.has(next.by.pc)) return false;
    this.cpu.observe({}, {});
    this.cpu.run(this.model.maxCycles + 1);
    return !this.cpu.ending;
  }

  /** The result when nothing more is observed, and nothing is missing. */
  conclude(...notes: string[]): Result {
    const fault = !this.next() && this.cpu.ending ? this.model.obstacle(this.cpu) : undefined;
    if (this.isUnaligned)
      notes.push(t("Some stores show a byte's own address. A course's judge wants the word's address."));
    this.result ??= {
      verdict: fault?.verdict ?? "same",
      ...this.counts,
      notes: [...(fault?.notes ?? []), ...notes],
    };
    return this.result;
  }

  /** A store in MEM and the write in WB happen at one edge, as do two writes by one instruction. */
  private mayOvertake({ kind, pc }: ObservedWrite): boolean {
    const first = this.next();
    const second = first && first.kind !== kind ? this.next(1) : undefined;
    if (!first || second?.kind !== kind || (pc !== undefined && fromHex(pc) !== second.by.pc)) return false;
    const distance = second.by.serial - first.by.serial;
    return distance === 0 || (distance === 1 && kind === "memory" && this.isPipelined);
  }

  private agrees(expected: ExpectedWrite, seen: SeenWrite): boolean {
    if (seen.kind !== expected.kind || (seen.pc !== undefined && fromHex(seen.pc) !== expected.by.pc)) return false;
    const place = fromHex(seen.place);
    if (place === undefined ? expected.unwritten.length === 0 : !this.isPlace(expected, place, seen)) return false;
    const value = fromHex(seen.value);
    if (value === undefined && expected.mayBeUnknown) return true;
    return seen.kind === "memory" ? dataAgrees(this.model.program.machine, expected, seen) : value === expected.value;
  }

  private isPlace(expected: ExpectedWrite, place: number, seen: SeenWrite): boolean {
    if (place === expected.place || expected.kind === "register") return place === expected.place;
    const { machine } = this.model.program;
    this.isUnaligned ||= !seen.isPort && !machine.memory.textWraps && place === expected.bytes.address;
    return addressAgrees(machine, expected, place);
  }

  /** A write after the model's last. */
  private acceptSurplus(seen: SeenWrite): void {
    const obstacle = this.model.obstacle(this.cpu);
    if (obstacle) this.result = { ...obstacle, ...this.counts };
    else if (this.cpu.ending?.stop === "exit")
      this.conclude(t("The writes after the program's exit were not compared."));
    else if (this.cpu.ending?.stop === "end" && this.isSecondLap(seen))
      this.conclude(t("Your CPU then runs past the program's end and round its ROM. Those writes were not compared."));
    else this.differ(undefined, seen);
  }

  private isSecondLap({ pc, kind, place }: ObservedWrite): boolean {
    const { first } = this;
    if (first?.kind !== kind || fromHex(place) !== first.place) return false;
    if (pc === undefined) return true;
    const address = fromHex(pc) ?? first.by.pc;
    return wordAt(this.model.program, address) === undefined && (address - first.by.pc) % SMALLEST_ROM === 0;
  }

  private differ(expected: ExpectedWrite | undefined, seen: SeenWrite | undefined, at = seen?.at): void {
    const { model, agreed, cpu } = this;
    const following = expected && this.next(1);
    const difference = describeWriteDifference(model, { expected, seen, at, following, agreed, lastCycle: cpu.cycle });
    this.result = { verdict: "different", ...this.counts, difference, notes: [] };
  }
}
