import { t } from "../base/l10n";
import type { Timeline } from "../debug/timeline";
import type { Cpu } from "../sim/cpu";
import type { FetchedInstruction } from "../sim/inspect/description";
import { describeEnding } from "../sim/inspect/endings";
import { modelNameOf } from "../sim/models/registry";
import { instructionView, type InstructionView } from "./instruction";
import { partsView } from "./parts-view";
import type { Snapshot, Timing } from "./snapshot";
import { overlaps } from "./stage-style";
import { switchesOf } from "./switches";
import { timingOfEndedRun, TimingRecorder } from "./timing";
import { sample, valueView, wireValues, type Sample } from "./values";

/** The timing window, in cycles on each side of the present. */
const CYCLES_BEFORE = 31;
const CYCLES_AFTER = 8;

interface Surroundings {
  readonly timing: Timing;
  /** The cycles up to the latest instruction that has completed, if that is in the window. */
  readonly completedIn?: number;
  /** The cycle before, unless this is the first. */
  readonly previous?: { readonly values: Sample; readonly state?: string };
}

/** The present cycle of a timeline, which it leaves as it found it. */
export function buildSnapshot(timeline: Timeline, status: Snapshot["status"]): Snapshot {
  const { timing, previous, completedIn } = replaySurroundings(timeline);
  const { cpu } = timeline;
  const { program } = cpu;
  const description = cpu.describe();
  const { stateMachine, design } = description;
  const view = (fetched?: FetchedInstruction): InstructionView | undefined =>
    fetched && instructionView(program, fetched);
  const cyclesOfInstructions = (status === "ended" ? undefined : completedIn) ?? cpu.cycle - 1;
  return {
    machine: { name: program.machine.name, model: modelNameOf(program.machine) },
    status,
    cycle: cpu.cycle,
    sentence: sentenceOf(cpu, status),
    counts: {
      cycles: cpu.cycle - 1,
      instructions: cpu.instructions,
      cyclesPerInstruction: cpu.instructions > 0 ? cyclesOfInstructions / cpu.instructions : undefined,
      flushes: cpu.flushes,
      stalls: description.stallCounts().map(({ cause, cycles }) => ({ cause: t(cause), cycles })),
    },
    ownCpu: design?.title,
    overlaps: overlaps(description),
    switches: design ? undefined : switchesOf(program.machine),
    hasInterrupts: (program.machine.traits.hasInterrupts && !design) || undefined,
    stateMachine: stateMachine && {
      states: stateMachine.states,
      current: stateMachine.current(),
      previous: previous?.state,
    },
    stages: description.stages().map(({ stage, status, fetched }) => ({ stage, status, instruction: view(fetched) })),
    latches: description.latches.map((latch) => ({
      name: latch.name,
      signal: valueView(latch.signal, previous?.values),
      live: latch.isLive(),
      instruction: view(latch.fetched()),
    })),
    groups: description.groups.map(({ name, signals, leads }) => ({
      name: t(name),
      leads,
      signals: signals.map((signal) => valueView(signal, previous?.values)),
    })),
    board: description.board?.map((display) => ({
      switches: display.switches,
      label: t(display.label),
      value: display.read(),
    })),
    parts: design ? undefined : partsView(cpu),
    values: design ? {} : wireValues(description),
    timing: status === "ended" ? timingOfEndedRun(timing, cpu) : timing,
  };
}

function sentenceOf(cpu: Cpu, status: Snapshot["status"]): string {
  if (status === "input") return t("The program is waiting for input. Type a line in the Debug Console.");
  return cpu.ending && status !== "stopped" ? describeEnding(cpu.ending) : cpu.describe().explain();
}

function replaySurroundings(timeline: Timeline): Surroundings {
  const { cpu } = timeline;
  const description = cpu.describe();
  const present = timeline.bookmark();
  const { cycle } = cpu;
  const last = Math.min(timeline.frontier, cycle + CYCLES_AFTER);
  timeline.jump(cycle - CYCLES_BEFORE);
  const recorder = new TimingRecorder(cpu);
  let previous: Surroundings["previous"];
  let [completedIn, completed] = [undefined as number | undefined, cpu.instructions];
  while (!timeline.hasFaulted) {
    if (cpu.cycle <= cycle && cpu.instructions > completed)
      [completedIn, completed] = [cpu.cycle - 1, cpu.instructions];
    recorder.recordCycle();
    if (cpu.cycle === cycle - 1) previous = { values: sample(description), state: description.stateMachine?.current() };
    if (timeline.now >= last) break;
    timeline.jump(timeline.now + 1);
  }
  timeline.restore(present);
  return { timing: recorder.finish(), previous, completedIn };
}
