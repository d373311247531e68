/** Finds the wiring with which a CPU runs a short program best. A CPU with faults may get only part of it right. */
import { hex } from "../../base/bits";
import { InputError } from "../../base/diagnostics";
import { msg, t } from "../../base/l10n";
import { LogReader, type ObservedWrite } from "../../formats/log-reader";
import type { Write } from "../../formats/write-log";
import { builtInMachine } from "../../machine-file/resolve";
import { harnessPorts } from "../../machine/harnesses";
import type { Machine } from "../../machine/machine";
import { Draft } from "../../testgen/draft";
import { NOP, sourceOf, type Line } from "../../testgen/listing";
import { Random } from "../../testgen/random";
import { requireTarget } from "../../testgen/target";
import type { FullObservation } from "../backends/bench/bench";
import { romImageOf } from "../backends/bench/stimulus";
import { commonInstructions } from "../instruction-set";
import { labOf } from "../labs";
import { runOfSource, type Run } from "../run";
import { benchView, clockings, harnessFor, ramViews, registerViews, romViews } from "./candidates";
import type { Outline } from "./outline";
import { arraysOf, type Probed, type Wiring } from "./wiring";

export type Attempt = (wiring: Wiring, run: Run) => Promise<FullObservation>;

/** The CPU does not run the short program with any wiring. This is the likeliest, and what it did. */
export class DoesNotStart extends InputError {
  /** No machine was known, so the program is only a guess. */
  readonly isOfNoCourse: boolean = false;

  constructor(
    message: string,
    readonly wiring: Wiring,
    readonly run: Run,
    readonly observation: FullObservation,
  ) {
    super(message);
  }
}

const LACKS = {
  clock: msg("{0} has no input for a clock. Name the top module of the CPU with --top."),
  registers: msg(
    "No register file was found below {0}. Keep the registers in one array, such as reg [31:0] registers[0:31].",
  ),
  rom: msg(
    "No ROM was found below {0}. Keep the program in an array of words or bytes, or name another top module with --top.",
  ),
  ram: msg("No RAM was found below {0}, so stores cannot be checked. Keep the data in an array of words or bytes."),
};

export const lacking = (part: keyof typeof LACKS, top: string): InputError => new InputError(t(LACKS[part], top));

/** Each costs a compilation. */
const MOST_ATTEMPTS = 48;
/** The register that the probe loads into. */
const LOADED = 6;
/** It holds the start of the data, where an offset does not reach that. */
const BASE = 7;
/** Scores of the five constants: half of them right, and one with a wrong value in the right register. */
const HALF = 0.5;
const ONE_RIGHT_PLACE = 0.25 / 5;

/** Small values and no hazards. More than one way to make a constant is used, in case one of them is broken. */
export function probeOf(machine: Machine): Run {
  const target = requireTarget(machine, commonInstructions(machine));
  const { unsigned, signed, upper, storeWord, loadWord } = target.helpers;
  const gap = Array<Line>(target.hazardDistance).fill(NOP);
  const constants = [
    unsigned ?? signed,
    unsigned ?? signed,
    signed ?? unsigned,
    upper ?? signed ?? unsigned,
    unsigned ?? signed,
  ];
  const { dataStart } = machine.memory;
  const setup = new Draft(target, new Random(1), { registers: 0, avoidsHazards: true });
  const isNear = dataStart + 8 < 0x8000;
  if (!isNear) setup.setRegister(BASE, dataStart);
  const wordAt = (index: number): Line => (isNear ? { imm: dataStart + 4 * index } : { rs: BASE, imm: 4 * index });
  const lines: Line[] = [
    ...constants.map((instruction, at) => ({ instruction, rt: at + 1, imm: 0x1234 + 0x1111 * at })),
    ...setup.lines,
    ...gap,
    ...(storeWord ? [1, 2].map((rt) => ({ instruction: storeWord, rt, ...wordAt(rt) })) : []),
    ...(storeWord && loadWord ? [{ instruction: loadWord, rt: LOADED, ...wordAt(1) }] : []),
  ];
  return runOfSource(machine, "probe.asm", sourceOf(target, { lines }));
}

export function printedWrites({ printed }: FullObservation): ObservedWrite[] {
  const writes: ObservedWrite[] = [];
  try {
    new LogReader("", (write) => writes.push(write) > 0).push(`${printed}\n`);
    return writes;
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** 1 if all these writes were seen. A change of the right place, or of any place, counts for a little. */
function scoreOf(writes: readonly Write[], { initial, changes }: FullObservation): number {
  const scores = writes.map(({ kind, place, value }): number => {
    const changed = changes.filter(
      (change) =>
        change.kind === kind &&
        // A reset of the wrong level clears registers, and that is no sign of a program.
        change.value !== hex(0) &&
        !initial.some((held) => held.kind === kind && held.place === change.place && held.value === change.value),
    );
    if (
      [...initial, ...changed].some(
        (change) => change.kind === kind && change.place === place && change.value === hex(value),
      )
    )
      return 1;
    return changed.some((change) => change.place === place) ? 0.25 : changed.length > 0 ? 0.01 : 0;
  });
  return scores.reduce((sum, score) => sum + score, 0) / Math.max(1, writes.length);
}

function printedScore(writes: readonly Write[], observation: FullObservation): number {
  const printed = printedWrites(observation);
  return (
    writes.filter(({ place, value }) =>
      printed.some((write) => write.place === hex(place) && write.value === hex(value)),
    ).length / writes.length
  );
}

interface Scored {
  readonly wiring: Wiring;
  readonly observation: FullObservation;
  readonly score: number;
}

/** They differ at most in the RAM, and in when the reset is let go. */
function isAlike(a: Wiring, b: Wiring): boolean {
  return a.reset.isActiveLow === b.reset.isActiveLow && a.rom === b.rom && a.registers === b.registers;
}

async function bestOf(
  wirings: readonly Wiring[],
  run: Run,
  attempt: Attempt,
  score: (seen: FullObservation, wiring: Wiring) => number,
): Promise<Scored | undefined> {
  let best: Scored | undefined;
  for (const wiring of wirings.slice(0, MOST_ATTEMPTS)) {
    // Wrong wirings are slow: a CPU that is held in reset may clear its whole RAM in every cycle.
    if (best && best.score > HALF && !isAlike(wiring, best.wiring)) continue;
    const observation = await attempt(wiring, run);
    const scored = { wiring, observation, score: score(observation, wiring) };
    if (!best || scored.score > best.score) best = scored;
    if (best.score === 1) break;
  }
  return best;
}

function withRams(machine: Machine, outline: Outline, wiring: Wiring): Wiring[] {
  const { harness } = wiring;
  const rams = harness ? [benchView("ram")] : ramViews(outline, labOf(machine), machine.bigEndian, wiring);
  return rams.map((ram) => ({ ...wiring, ram }));
}

/** Every choice of clock, reset, ROM and register file, each with its likeliest RAM. */
function wiringsOf(machine: Machine, outline: Outline, romWords: number): Wiring[] {
  const { top } = outline;
  const lab = labOf(machine);
  const harness = harnessFor(outline.ports, lab);
  if (!harness && lab.lacksHarness) {
    const missing = harnessPorts(lab.harnesses[0]).filter((port) => !outline.ports.some(({ name }) => name === port));
    throw new InputError(t(lab.lacksHarness, top, missing.join(", ")));
  }
  const ways = clockings(outline, lab);
  if (ways.length === 0) throw lacking("clock", top);
  const registerFiles = [...registerViews(outline), ...(lab.printsLog ? [undefined] : [])];
  if (registerFiles.length === 0) throw lacking("registers", top);
  return registerFiles
    .flatMap((registers) =>
      (harness ? [benchView("rom")] : romViews(outline, lab, machine.bigEndian, registers))
        .filter(({ words }) => words >= romWords)
        .flatMap((rom) => ways.map((way): Wiring => ({ ...way, harness, rom, registers }))),
    )
    .map((wiring) => withRams(machine, outline, wiring).at(0) ?? wiring);
}

/** The wiring with which the most constants reach their registers. */
async function bestRunning(run: Run, outline: Outline, attempt: Attempt): Promise<Scored> {
  const constants = run.writes.filter(({ kind, place }) => kind === "register" && place < LOADED);
  const wirings = wiringsOf(run.program.machine, outline, romImageOf(run.program).length);
  const best = await bestOf(wirings, run, attempt, (seen, { registers }) =>
    registers ? scoreOf(constants, seen) : printedScore(constants, seen),
  );
  if (best) return best;
  throw lacking("rom", outline.top);
}

/** Throws an InputError if the CPU cannot be seen into. */
export async function findWiring(machine: Machine, outline: Outline, attempt: Attempt): Promise<Probed> {
  const { top } = outline;
  const lab = labOf(machine);
  const run = probeOf(machine);
  const running = await bestRunning(run, outline, attempt);
  for (const sibling of running.score < HALF ? (lab.siblings ?? []) : []) {
    if ((await bestRunning(probeOf(builtInMachine(sibling)), outline, attempt)).score > HALF)
      throw new InputError(t("{0} has the encodings of {1}, not of {2}. Check it as {1}.", top, sibling, machine.name));
  }
  if (running.score < ONE_RIGHT_PLACE) {
    const { clocks, resetPort = "-", rom } = running.wiring;
    throw new DoesNotStart(
      t(
        "{0} does not run a short program for {1} (clock: {2}, reset: {3}, ROM: {4}). See that the reset sets the PC, and that the machine is the right one. For other opcodes, write a machine file.",
        top,
        machine.name,
        clocks.join(", "),
        resetPort,
        arraysOf(rom).join(", "),
      ),
      running.wiring,
      run,
      running.observation,
    );
  }

  const printsLog = lab.printsLog && printedWrites(running.observation).length > 0;
  const stores = run.writes.filter(({ kind }) => kind === "memory");
  const storing =
    scoreOf(stores, running.observation) === 1
      ? { ...running, score: 1 }
      : await bestOf(withRams(machine, outline, running.wiring), run, attempt, (seen) => scoreOf(stores, seen));
  const loaded = run.writes.filter(({ kind, place }) => kind === "register" && place === LOADED);
  // Unless the CPU plainly works and has its RAM elsewhere, it is the store that is broken, and the tests will say so.
  const isElsewhere = storing?.score === 0 && running.score === 1 && scoreOf(loaded, running.observation) === 1;
  if (storing && !isElsewhere) return { wiring: storing.wiring, printsLog };
  if (printsLog) return { wiring: { ...running.wiring, ram: undefined, registers: undefined }, printsLog };
  throw lacking("ram", top);
}
