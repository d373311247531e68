/** The stages of a student's CPU as the panel and the timing diagram show them. */
import type { Program } from "../machine/program";
import type { FetchedInstruction, StageState } from "../sim/inspect/description";
import { createCpu } from "../sim/models/registry";
import { SILENT_HOST } from "../sim/system/host";
import type { Buses } from "./buses";
import { PIPELINE } from "./stage-probe";
import type { OwnCpu } from "./own-cpu";
import type { Occupancy } from "./stage-tracker";

/** Whether an instruction stalls or is flushed shows only in the next cycle, so this many are run ahead at a time. */
const LOOK_AHEAD = 48;
const MOST_REMEMBERED = 1 << 14;
/** The steps of an instruction, where they cannot be given the model's names. The last stands for all later ones. */
const STEPS = Array.from({ length: 9 }, (_, step) => `T${step + 1}`);

/** The model's stage in each cycle of this one instruction. */
function stepsOnModel(program: Program, word: number): string[] {
  const text = [{ ...program.text[0], address: program.entry, words: Uint32Array.of(word) }];
  const model = createCpu({ ...program, text }, SILENT_HOST);
  model.run(1);
  const steps: string[] = [];
  for (
    const { serial } = model.current();
    !model.ending && model.current().serial === serial;
    model.run(model.cycle + 1)
  )
    steps.push(
      ...model
        .describe()
        .stages()
        .flatMap(({ stage, status }) => (status === "idle" ? [] : stage)),
    );
  return steps;
}

export class Stages {
  private readonly following = new Map<number, Occupancy>();
  private readonly steps = new Map<number, readonly string[]>();
  private readonly stepNames: readonly string[];

  constructor(
    private readonly cpu: OwnCpu,
    private readonly buses?: Buses,
  ) {
    const { map, program } = cpu;
    const modelStages = createCpu(program, SILENT_HOST)
      .describe()
      .stages()
      .map(({ stage }) => stage);
    this.stepNames = buses
      ? PIPELINE
      : map.fetchCycles === 1
        ? [map.stages[0].name]
        : map.hasModelsSteps
          ? modelStages
          : STEPS;
  }

  now(): StageState[] {
    const { occupancy, map, ending } = this.cpu;
    const occupants = ending && ending.stop !== "fault" ? [] : occupancy.stages;
    if (map.stages.length === 1) {
      const [running] = occupants;
      const step = running && this.stepOf(running.fetched, running.age);
      return this.stepNames.map((stage) =>
        running && stage === step ? { stage, status: "active", fetched: running.fetched } : { stage, status: "idle" },
      );
    }
    const next = this.next()?.stages;
    return map.stages.map(({ name: stage }, index): StageState => {
      const occupant = occupants.at(index);
      if (!occupant) return { stage, status: "idle" };
      const { fetched, age } = occupant;
      const goesTo = next?.findIndex((later) => later?.fetched.serial === fetched.serial);
      // A slow fetch is work, and so is the idle cycle that some CPUs start with.
      const isFetching = index === 0 && (age + 1 < map.fetchCycles || fetched.serial === 1);
      if (goesTo === index && !isFetching) return { stage, status: "stalled", fetched };
      return { stage, status: goesTo === -1 && index < map.stages.length - 1 ? "flushed" : "active", fetched };
    });
  }

  private stepOf({ word }: FetchedInstruction, age: number): string {
    if (this.buses) return PIPELINE[this.buses.latches.findLastIndex((latch) => latch.fetched()) + 1];
    const { map, program } = this.cpu;
    const steps =
      this.steps.get(word) ??
      (map.hasModelsSteps && map.fetchCycles > 1 ? stepsOnModel(program, word) : this.stepNames);
    this.steps.set(word, steps);
    return steps.at(Math.min(age, steps.length - 1)) ?? this.stepNames[0];
  }

  /** Undefined where the run goes no further. */
  private next(): Occupancy | undefined {
    const { cpu, following } = this;
    if (!following.has(cpu.cycle) && !cpu.ending) {
      if (following.size > MOST_REMEMBERED) following.clear();
      cpu.aside(() => {
        for (let { cycle } = cpu, left = LOOK_AHEAD; left > 0 && !following.has(cycle); cycle++, left--) {
          cpu.run(cycle + 1);
          if (cpu.cycle === cycle) break;
          following.set(cycle, cpu.occupancy);
        }
      });
    }
    return following.get(cpu.cycle);
  }
}
