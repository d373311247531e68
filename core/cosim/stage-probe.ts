/**
 * Finds a CPU's stages by the values that they carry, so no name matters.
 *
 * A short program of distinct instructions runs, and every signal is recorded. The PC is the signal nearest to the ROM's
 * address that counts through the program. A register that shows the same addresses, or the same words, so many cycles
 * later belongs to a later stage. The program has a jump, without which one stage's PC + 4 would look like the PC of the
 * stage before it. Nothing here needs the CPU's results to be right.
 */
import { stimulusOf, romImageOf } from "../check/backends/bench/stimulus";
import { commonInstructions } from "../check/instruction-set";
import { runOfSource, type Run } from "../check/run";
import type { Instruction } from "../isa/instruction";
import type { Machine } from "../machine/machine";
import { createCpu } from "../sim/models/registry";
import { SILENT_HOST } from "../sim/system/host";
import { constantLine, NOP, sourceOf, type Line } from "../testgen/listing";
import { requireTarget, targetOf, type MemorySizes } from "../testgen/target";
import type { Signal } from "../verilog/elaborate/design";
import { expressionsOf, forEachNode, forEachStatement, operandsOf, readsOf } from "../verilog/elaborate/walk";
import { VerilogError } from "../verilog/syntax/problems";
import { isStudents, type Rig } from "./rig";
import type { Carrier, Stage, StageMap, Tap } from "./stage-map";

/** The program's lines: constants, of which those from FIRST_MARK on are looked for; a store; and a jump. */
const [FIRST_MARK, CONSTANTS, STORE, JUMP, TARGET] = [2, 6, 6, 7, 12];
const CYCLES = 120;
/** An instruction is in no pipeline for longer, where nothing stalls. */
const LONGEST_DELAY = 8;
const WIDEST_BUS = 512;
export const PIPELINE = ["IF", "ID", "EXE", "MEM", "WB"];

/** A window on a signal, with its value in each cycle. */
interface Series {
  readonly signal: Signal;
  readonly lsb: number;
  readonly width: number;
  readonly values: number[];
}

function probeOf(machine: Machine, sizes: MemorySizes, instructions: readonly Instruction[]): Run {
  const target = targetOf(machine, instructions, sizes) ?? requireTarget(machine, instructions);
  const { upper, storeWord, jump } = target.helpers;
  const { dataStart } = machine.memory;
  const isNear = dataStart < 0x7ff0;
  const constant = (at: number): Line =>
    at === 0 && !isNear && upper
      ? { instruction: upper, rt: 1, imm: dataStart >>> 16 }
      : constantLine(target, at + 1, 0x1357 + 0x101 * at);
  const store = { instruction: storeWord, rt: 2, rs: Number(!isNear), imm: (dataStart & 0x7fff) + 4 };
  const lines: Line[] = [
    ...Array.from({ length: CONSTANTS }, (_, at) => constant(at)),
    storeWord && (isNear || upper) ? store : NOP,
    jump ? { instruction: jump, label: TARGET } : NOP,
    ...Array<Line>(TARGET - JUMP - 1).fill(NOP),
    ...[CONSTANTS, CONSTANTS + 1].map(constant),
  ];
  return runOfSource(machine, "stages.asm", sourceOf(target, { lines }));
}

/** The signals that the ROM's index is made from within one cycle, nearest first. */
function addressCone({ netlist, rom }: Rig): Signal[] {
  const cone = new Set<Signal>();
  const array = rom.lanes[0].signal;
  for (const { driver, process } of netlist.readersOf(array)) {
    const roots = driver ? [driver.value] : [];
    if (process) forEachStatement(process.body, (statement) => roots.push(...expressionsOf(statement)));
    for (const root of roots)
      forEachNode(root, (node) => {
        if (node.kind !== "read" || node.signal !== array) return;
        for (const index of operandsOf(node)) for (const signal of readsOf(index)) cone.add(netlist.netOf(signal));
      });
  }
  for (const net of cone)
    for (const { element } of netlist.writesTo(net))
      if (element.kind !== "clocked") for (const read of element.reads) cone.add(read);
  return [...cone].filter(({ dimensions, type }) => dimensions.length === 0 && type.width >= 5 && type.width <= 32);
}

function windowsOf(signal: Signal): Series[] {
  const { width } = signal.type;
  const count = Math.max(1, width - 31);
  return Array.from({ length: count }, (_, lsb) => ({ signal, lsb, width: Math.min(32, width), values: [] }));
}

/** Runs the probe, and fills the series. Gives the cycle in which each register, and under 0 the RAM, first changes. */
function record(rig: Rig, run: Run, series: readonly Series[]): Map<number, number> {
  const readers = series.map(({ signal, lsb, width }) => rig.reader(signal, lsb, width));
  const written = new Map<number, number>();
  rig.reset(stimulusOf({ ...run, needsZeros: true }, rig.wiring, true));
  const edge = (level: 0 | 1, cycle: number): void => {
    for (const { kind, index } of rig.edge(level)) {
      const key = kind === "register" ? index : 0;
      if (!written.has(key)) written.set(key, cycle);
    }
  };
  try {
    for (let cycle = 0; cycle < CYCLES; cycle++) {
      if (rig.isClockHigh) edge(0, cycle);
      series.forEach(({ values }, at) => values.push(readers[at]()));
      edge(1, cycle);
    }
  } catch (error) {
    // What it did until then may be enough.
    if (!(error instanceof VerilogError)) throw error;
  }
  return written;
}

/** The first cycle with each of the values, if they all come, and in this order. */
function timesOf(values: readonly number[], wanted: readonly number[]): number[] | undefined {
  const times = wanted.map((value) => values.indexOf(value));
  return times.every((time, at) => time > (times[at - 1] ?? -1)) ? times : undefined;
}

/** The first of the ways to hold an address under which the series shows these. */
function asAddress(
  series: Series,
  addresses: readonly number[],
  base: number,
  addends: readonly number[],
): Tap | undefined {
  const { signal, lsb, width, values } = series;
  for (const scale of width <= 30 ? [1, 4] : [1]) {
    const size = scale * 2 ** width;
    for (const offset of [
      ...addends.map((addend) => base - (base % size) - addend),
      ...(addends.length > 1 ? [] : [base]),
    ])
      if (
        timesOf(
          values,
          addresses.map((address) => (address - offset) / scale),
        )
      )
        return { signal, lsb, width, scale, offset };
  }
  return undefined;
}

const addressesIn = ({ values }: Series, { scale, offset }: Tap): number[] =>
  values.map((value) => value * scale + offset);

/** The cycle in which each instruction of the probe begins on the model, and its stages. */
function modelStarts({ program }: Run): Map<number, number> {
  const cpu = createCpu(program, SILENT_HOST);
  const starts = new Map<number, number>();
  for (; !cpu.ending; cpu.run(cpu.cycle + 1))
    if (!starts.has(cpu.current().pc)) starts.set(cpu.current().pc, cpu.cycle);
  return starts;
}

/** A bit that is off until the stage gets its first instruction, on whenever it gets one, and off at some later time. */
function validBitOf(bits: readonly Series[], arrivals: readonly number[]): Signal | undefined {
  const fitting = bits.filter(
    ({ values }) =>
      values.indexOf(1) === arrivals[0] &&
      arrivals.every((cycle) => values[cycle] === 1) &&
      values.includes(0, arrivals[0]),
  );
  return (fitting.find(({ signal }) => /valid/i.test(signal.name)) ?? fitting.at(0))?.signal;
}

export function findStages(rig: Rig, machine: Machine, basics = commonInstructions(machine)): StageMap {
  const run = probeOf(machine, { ramWords: rig.ram?.view.words, loadsData: true }, basics);
  const [base, words] = [run.program.entry, romImageOf(run.program)];
  const addressOf = (line: number): number => base + 4 * line;
  const marks = Array.from({ length: CONSTANTS - FIRST_MARK }, (_, at) => FIRST_MARK + at);
  const registers = rig.signals.filter(
    (signal) =>
      signal.dimensions.length === 0 && signal.type.width <= WIDEST_BUS && isStudents(signal) && rig.isRegister(signal),
  );
  const cone = addressCone(rig).flatMap(windowsOf);
  const wide = registers.filter(({ type }) => type.width >= 30).flatMap(windowsOf);
  const bits = registers.filter(({ type }) => type.width === 1).flatMap(windowsOf);
  const written = record(rig, run, [...cone, ...wide, ...bits]);

  const counters = cone.flatMap((series) => {
    const tap = asAddress(series, marks.map(addressOf), base, [0]);
    return tap ? { tap, addresses: addressesIn(series, tap) } : [];
  });
  // One that has the whole address, and has it as it is, is the PC that the student means.
  const rank = ({ tap }: (typeof counters)[number]): number =>
    Number(!rig.signals.includes(tap.signal) || !isStudents(tap.signal)) +
    2 * Number(tap.offset !== 0) +
    4 * Number(tap.width < 30);
  const ranked = counters.toSorted((a, b) => rank(a) - rank(b));
  const isPcItself = (one: (typeof counters)[number]): boolean =>
    rank(one) === rank(ranked[0]) &&
    rig.isRegister(one.tap.signal) &&
    one.addresses.join() === ranked[0].addresses.join();
  const fetch = ranked.find(isPcItself) ?? ranked.at(0);
  if (!fetch) {
    // A PC that goes astray at once has at least started right.
    const { signal } =
      cone.find((one) => one.width === 32 && one.values[0] === base && rig.isRegister(one.signal)) ?? {};
    const pc = signal && { signal, lsb: 0, width: 32, scale: 1, offset: 0 };
    return { stages: [{ name: "RUN", pc }], fetchCycles: 1, storeStage: 0, writeStage: 0, carriers: [] };
  }

  const fetchedIn = (line: number): number => fetch.addresses.indexOf(addressOf(line));
  const fetchCycles = fetchedIn(FIRST_MARK + 1) - fetchedIn(FIRST_MARK);
  const lines = [...marks, ...(fetchedIn(TARGET) < 0 ? [] : [TARGET])];
  const sightings = (find: (series: Series) => [Tap, number] | undefined): Carrier[] =>
    wide.flatMap((series) => {
      const [tap, time = NaN] = find(series) ?? [];
      const delay = time - fetchedIn(FIRST_MARK);
      return tap && delay > 0 && delay <= LONGEST_DELAY + fetchCycles ? { tap, delay } : [];
    });
  const pcs = sightings((series) => {
    const tap = asAddress(series, lines.map(addressOf), base, [0, 4, 8]);
    return tap && [tap, addressesIn(series, tap).indexOf(addressOf(FIRST_MARK))];
  });
  const instructions = sightings(({ values, ...window }) => {
    const times = timesOf(
      values,
      marks.map((line) => words[line]),
    );
    return times && [{ ...window, scale: 1, offset: 0 }, times[0]];
  });
  const carriers = pcs.toSorted((a, b) => a.delay - b.delay);

  const writeDelay = (written.get(FIRST_MARK + 1) ?? NaN) - fetchedIn(FIRST_MARK);
  const storeDelay = (written.get(0) ?? NaN) - fetchedIn(STORE);
  const delays = new Set([...pcs, ...instructions].flatMap(({ delay }) => (delay >= fetchCycles ? delay : [])));
  const isWriteKnown = writeDelay >= 0 && writeDelay <= LONGEST_DELAY + fetchCycles;
  if (isWriteKnown ? writeDelay <= fetchCycles : delays.size < 2) {
    const starts = modelStarts(run);
    const lag = (line: number): number => fetchedIn(line) - (starts.get(addressOf(line)) ?? NaN);
    const hasModelsSteps =
      [...lines, STORE, JUMP].every((line) => lag(line) === lag(FIRST_MARK)) &&
      !(writeDelay < fetchCycles - 1 || writeDelay >= fetchCycles);
    return {
      stages: [{ name: "RUN", pc: fetch.tap }],
      fetchCycles,
      storeStage: 0,
      writeStage: 0,
      carriers,
      hasModelsSteps,
    };
  }

  // A stage may take several cycles. Otherwise each cycle up to the write is a stage, whether or not it shows its instruction.
  const span = (isWriteKnown ? writeDelay : Math.max(...delays)) - fetchCycles + 1;
  const starts =
    delays.size === PIPELINE.length - 1 && fetchCycles > 1
      ? [...delays].sort((a, b) => a - b)
      : Array.from({ length: span }, (_, at) => fetchCycles + at);
  const count = starts.length + 1;
  const nameOf = (index: number): string =>
    count === PIPELINE.length || index < 2 ? PIPELINE[index] : index === count - 1 ? "WB" : `S${index + 1}`;
  const later = starts.map((delay, at): Stage => {
    const [pc, word] = [pcs, instructions].map(
      (all) =>
        all
          .filter((one) => one.delay === delay)
          .sort((a, b) => b.tap.offset - a.tap.offset)
          .at(0)?.tap,
    );
    // Where an instruction comes in every cycle, a bit that is merely often on would pass for this.
    const arrivals = [...Array(STORE + 1).keys()].map((line) => fetchedIn(line + 1) + delay - fetchCycles);
    return { name: nameOf(at + 1), pc, word, valid: fetchCycles > 1 ? validBitOf(bits, arrivals) : undefined };
  });
  const storeStage = starts.findLastIndex((delay) => delay <= storeDelay) + 1;
  return {
    stages: [{ name: nameOf(0), pc: fetch.tap }, ...later],
    fetchCycles,
    storeStage: storeStage > 0 && storeStage < count ? storeStage : count - 2,
    writeStage: count - 1,
    carriers,
  };
}
