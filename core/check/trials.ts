/** Runs programs on the CPU and judges them. */
import type { Machine } from "../machine/machine";
import { sourceOf, type Listing } from "../testgen/listing";
import type { Target } from "../testgen/target";
import type { Observation, PreparedCpu, RunOptions } from "./engine";
import { judge, type Mismatch } from "./judge";
import { runOfSource, type Run } from "./run";

export interface Sample {
  readonly run: Run;
  /** None for a program of the user's own. */
  readonly source?: string;
  /** For a generated program, which can be shrunk. */
  readonly generated?: { readonly target: Target; readonly listing: Listing };
}

export interface Trial extends Sample {
  readonly observation: Observation;
  readonly mismatch?: Mismatch;
}

export function sampleOfSource(machine: Machine, source: string, file = "test.asm"): Sample {
  return { source, run: runOfSource(machine, file, source) };
}

export function sampleOf(target: Target, listing: Listing, file?: string): Sample {
  return { ...sampleOfSource(target.machine, sourceOf(target, listing), file), generated: { target, listing } };
}

const CAREFUL: RunOptions = { isPatient: true, isIsolated: true };

export class Trials {
  /** The corners that this CPU has turned out not to allow. */
  private options: RunOptions = {};

  constructor(private readonly cpu: PreparedCpu) {}

  /** Quickly. A mismatch is only a suspicion until it has been confirmed. */
  async screen(samples: readonly Sample[], options = this.options, logFile = "test.log"): Promise<Trial[]> {
    const observations = await this.cpu.run(
      samples.map(({ run }) => run),
      options,
    );
    return samples.map((sample, index) => {
      const observation = observations[index];
      return { ...sample, observation, mismatch: judge(sample.run, observation, logFile) };
    });
  }

  /** As the CPU would run in a bench of its own. */
  async confirm(sample: Sample, logFile?: string): Promise<Trial> {
    return (await this.screen([sample], CAREFUL, logFile))[0];
  }

  /** Called when a suspicion was not confirmed. */
  takeMoreCare(): void {
    this.options = this.options.isPatient ? CAREFUL : { isPatient: true };
  }
}
