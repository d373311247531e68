/**
 * Logisim is slow to start and slow to run, so the tests run in our own simulation of the circuit. Logisim stays the judge:
 * ours is used only if the two give the same table, bit for bit, for some random programs on this very circuit.
 */
import { InputError } from "../../../base/diagnostics";
import { Random } from "../../../testgen/random";
import { randomProgram } from "../../../testgen/random-program";
import { sourceOf } from "../../../testgen/listing";
import type { Target } from "../../../testgen/target";
import { runOfSource } from "../../run";
import { cyclesOf, romContentsOf, spellBench, type Bench, type Slot } from "./bench";
import type { Logisim } from "./program";
import { CircuitSimulation } from "./simulate/simulation";
import { rowsOf } from "./table";

const SAMPLE_CYCLES = 200;
const SAMPLE_LENGTH = 100;

/** Gives the table that Logisim would print, or undefined if it cannot tell. */
export type Twin = (slots: readonly Slot[]) => string | undefined;

/** The circuit need not get them right. */
function sampleSlots(target: Target): Slot[] {
  const random = Random.named(1, "twin");
  const slots: Slot[] = [];
  while (cyclesOf(slots) < SAMPLE_CYCLES) {
    const source = sourceOf(target, randomProgram(target, random, SAMPLE_LENGTH));
    const run = runOfSource(target.machine, "probe.asm", source);
    slots.push({ run, cycles: run.cycles });
  }
  return slots;
}

/** Undefined if the circuit must be left to Logisim. It starts Java at most once. */
export async function findTwin(bench: Bench, logisim: Logisim, target: Target): Promise<Twin | undefined> {
  const simulation = CircuitSimulation.of(bench.project);
  if (!simulation) return undefined;
  const twin: Twin = (slots) => simulation.run(romContentsOf(bench, slots), 2 * cyclesOf(slots));
  const slots = sampleSlots(target);
  const ours = twin(slots);
  if (ours === undefined) return undefined;
  try {
    const theirs = await logisim.simulate(spellBench(bench, slots), cyclesOf(slots), rowsOf);
    return theirs.join("\n") === rowsOf(ours).join("\n") ? twin : undefined;
  } catch (error) {
    // If it matters, the first test meets it again.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
