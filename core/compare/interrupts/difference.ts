/** The report on the run that is blamed. */
import { hex } from "../../base/bits";
import { t } from "../../base/l10n";
import type { ObservedWrite } from "../../formats/log-reader";
import { formatWrite, WRITE_LOG_INTEREST, writeLogObserver } from "../../formats/write-log";
import { Reg } from "../../isa/registers";
import { registerNameIn } from "../../machine/names";
import { originAt } from "../../machine/program";
import { Kind } from "../../sim/execute/op";
import { allowedLines, EXL, Line, LINE_BITS } from "../../sim/models/buaa-p7/cp0";
import { HANDLER } from "../../sim/models/buaa-p7/exceptions";
import { Cause } from "../../sim/trap";
import { instructionView } from "../../view/instruction";
import type { Difference } from "../comparison";
import { causesOf, unknownCause } from "../diagnose/hints";
import { mismatchRows } from "../diagnose/rows";
import { stateBefore, type StateBefore } from "../diagnose/state-before";
import { fromHex } from "../digits";
import { asObserved, placeOf, type ExpectedWrite } from "../log/writes";
import type { Reference } from "../reference";
import { asExpected, blame, codeIn, cp0ReadBy, fetchedOf, type DeadEnd } from "./blame";
import { isSameWriter } from "./search";
import type { Executed } from "./trail";

/** No instruction takes longer in the model: a wait for the divider, or an exception and its eret. */
const LONGEST_INSTRUCTION = 16;
/** How far back an instruction that did nothing may be, for the hint that the course does not require it. */
const RECENT_INSTRUCTIONS = 8;

/**
 * The model's own run may be interrupted elsewhere. This is its nearest visit to the instruction, with its state there if
 * that is the very same execution.
 */
function inModel(model: Reference, executed: Executed): { cycle: number; state?: StateBefore } {
  const { pc, index, op, a, b } = executed;
  const cpu = model.start();
  const limit = Math.min(model.maxCycles, LONGEST_INSTRUCTION * (2 * index + 100));
  let nearest: { cycle: number; distance: number } | undefined;
  cpu.breakAt([pc]);
  while (cpu.run(limit) === "break") {
    const distance = Math.abs(cpu.instructions - index);
    if (nearest && distance > nearest.distance) break;
    nearest = { cycle: cpu.cycle, distance };
    if (distance === 0 && cpu.registers[op.rs] === a && cpu.registers[op.rt] === b) {
      return { cycle: cpu.cycle, state: stateBefore(model, cpu.current(), cpu.cycle) };
    }
  }
  return { cycle: nearest?.cycle ?? Math.min(cpu.cycle, index + 4) };
}

/** The cycle of the instruction's write at that visit, or else the one in which a breakpoint would stop. */
function reportedCycle(model: Reference, executed: Executed): number {
  const { cycle } = inModel(model, executed);
  const cpu = model.start();
  cpu.run(cycle);
  let written: number | undefined;
  const observer = writeLogObserver(({ by }) => {
    if (by.pc === executed.pc) written = by.cycle;
  });
  cpu.observe(observer, WRITE_LOG_INTEREST);
  cpu.run(cycle + 1);
  return written ?? cycle;
}

function wrongValueHints(model: Reference, { run }: DeadEnd, due: ExpectedWrite<Executed>, digits: string): string[] {
  const value = fromHex(digits);
  if (value === undefined) return [unknownCause(digits)];
  const wrong = (value ^ due.value) & ~(due.freeBits ?? 0);
  const { entry } = run.trail;
  const register = cp0ReadBy(due);
  const hints: [boolean, () => string][] = [
    [
      register === Reg.Epc && entry?.victim.isInSlot === true && value === entry.victim.pc,
      () => t("For a victim in a delay slot, EPC is the address of its branch. A bubble must keep both the PC and BD."),
    ],
    [
      register === Reg.Cause && entry?.code === Cause.Syscall && codeIn(value) === Cause.UnknownInstruction,
      () => t("Up to 2021 the course had no syscall, and a CPU of those years raises RI for it."),
    ],
    [
      register === Reg.Cause && (wrong & LINE_BITS) !== 0,
      () =>
        t("IP copies the lines at every edge, masked or not: timer 0 is bit 10, timer 1 bit 11, the generator bit 12."),
    ],
    [
      register === Reg.Cause && (wrong & due.value & Line.Generator) !== 0,
      () => t("A CPU of 2021 answers the generator by itself. Compare that without --interrupt-at."),
    ],
    [
      register === Reg.Status && (wrong & EXL) !== 0,
      () => t("EXL is set as the handler is entered, and cleared by eret."),
    ],
    [
      register === Reg.Status && (wrong & ~EXL) !== 0 && entry !== undefined,
      () => t("An mtc0 that is the victim, or is behind it, must not write CP0."),
    ],
    [
      due.by.op.loads && entry !== undefined && (run.registers[Reg.Status] & EXL) !== 0,
      () =>
        t(
          "The victim is {0}. A store that is the victim, or is behind it, must not reach the RAM or a timer.",
          entry ? model.mention(fetchedOf(entry.victim)) : "",
        ),
    ],
    [
      due.by.op.hiLoSources.length > 0 && entry !== undefined,
      () => t("A multiply, divide, mthi or mtlo behind a victim or an eret must not start."),
    ],
  ];
  const state = register === undefined ? inModel(model, due.by).state : undefined;
  const causes = state ? causesOf(model, state, due.value, value) : [];
  return [...causes, ...hints.flatMap(([fits, hint]) => (fits ? [hint()] : []))];
}

function wrongWriterHints(model: Reference, { run, seen, at }: DeadEnd): string[] {
  const { hasJustEntered, entry, lastTransfer, agreed } = run.trail;
  const writer = fromHex(seen?.pc) ?? 0;
  if (hasJustEntered && entry) {
    if (writer === entry.victim.pc) return [t("A victim writes no register and no memory.")];
    return entry.code === Cause.Interrupt ? [t("Check that the line reaches CP0, at its own bit of IM.")] : [];
  }
  if (!seen) {
    return at
      ? []
      : [t("Either the simulation ended too soon, or your CPU is stuck or has jumped out of the program.")];
  }
  const status = run.registers[Reg.Status];
  if (writer >= HANDLER && !(status & EXL) && (run.due.at(0)?.by.pc ?? 0) < HANDLER) {
    const mayBeUnnamed = model.program.interruptAt && allowedLines(run.registers) & Line.Generator;
    return [
      t("Your CPU is in the handler, but no exception is due and no interrupt may come. SR is {0}.", hex(status)),
      ...(mayBeUnnamed ? [t("Check that --interrupt-at names the same addresses as your test bench.")] : []),
    ];
  }
  // The last write may be a call's link, or come from a delay slot.
  const isRecent = lastTransfer && lastTransfer.index >= (agreed.at(-1)?.by.index ?? 0) - 1;
  return isRecent ? [t("The way here is decided by {0}.", model.mention(fetchedOf(lastTransfer)))] : [];
}

function extraHints({ run }: DeadEnd, culprit: Executed | undefined, required: ReadonlySet<string>): string[] {
  const { lastExtra, agreed } = run.trail;
  const isRecent = lastExtra && lastExtra.index + RECENT_INSTRUCTIONS >= (agreed.at(-1)?.by.index ?? 0);
  const extra = [culprit, isRecent ? lastExtra : undefined].find(
    (one) =>
      one?.op.word && one.op.instruction && one.op.kind !== Kind.Unknown && !required.has(one.op.instruction.name),
  );
  const name = extra?.op.instruction?.name;
  return name
    ? [t("Since 2022 the course does not require {0}: a right CPU may raise RI for it, or do nothing.", name)]
    : [];
}

function readsOf({ program }: Reference, { op, a, b }: Executed): Difference["reads"] {
  const sources = [...new Set(op.sources.map(({ register }) => register))];
  return sources.flatMap((register) =>
    register === op.rs || register === op.rt
      ? { register: registerNameIn(program, register), value: hex(register === op.rs ? a : b) }
      : [],
  );
}

export function describeDeadEnd(model: Reference, deadEnd: DeadEnd, required: ReadonlySet<string>): Difference {
  const { program } = model;
  const { run, seen, at } = deadEnd;
  const due = run.due.at(0);
  const { culprit, summary } = blame(deadEnd);
  const expected = due && asExpected(due);
  const rows = mismatchRows(program, { expected, seen, agreed: [], lastCycle: 0 }, "pc");
  const row = rows.find(({ differs }) => differs) ?? rows[0];
  const isRightWriter = due && seen && isSameWriter(due, seen);
  const hints = isRightWriter ? wrongValueHints(model, deadEnd, due, seen.value) : wrongWriterHints(model, deadEnd);
  if (due && due.by !== culprit) {
    const place = model.mention(fetchedOf(due.by));
    hints.unshift(isRightWriter ? t("The value is read by {0}.", place) : t("The next write is due from {0}.", place));
  }
  return {
    cycle: culprit ? reportedCycle(model, culprit) : 1,
    observedAt: at,
    instruction: culprit && {
      ...instructionView(program, fetchedOf(culprit)),
      statement: originAt(program, culprit.pc)?.text,
    },
    reads: culprit ? readsOf(model, culprit) : [],
    signal: placeOf((expected ? asObserved(expected) : seen) as ObservedWrite),
    field: row.name,
    expected: row.expected,
    observed: row.observed,
    summary,
    rows,
    before: [
      [t("write"), t("instruction")],
      ...run.trail.agreed.map(asExpected).map((write) => [formatWrite(write), model.text(write.by)]),
    ],
    hints: [...hints, ...extraHints(deadEnd, culprit, required)],
  };
}
