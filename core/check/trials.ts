/** Runs programs on the CPU and judges them. */
import type { Machine } from "../machine/machine";
import { COMMON_WORDS } from "../testgen/draft";
import type { Script } from "../testgen/exceptions/script";
import { sourceOf, type Listing } from "../testgen/listing";
import type { Target } from "../testgen/target";
import { changeLogOf } from "./change-log";
import type { Observation, PreparedCpu, Repair, RunOptions } from "./engine";
import { judge, type Mismatch } from "./judge";
import { runOfSource, type Run } from "./run";

export interface Sample {
  readonly run: Run;
  /** None for a program of the user's own. */
  readonly source?: string;
  /** For a generated program, which can be shrunk. */
  readonly generated?: { readonly target: Target; readonly listing: Listing };
  /** For a generated program with a handler. */
  readonly script?: Script;
}

export interface Trial extends Sample {
  readonly observation: Observation;
  readonly mismatch?: Mismatch;
  /** It went wrong in a way that may be the simulator's doing, and so neither passes nor fails. */
  readonly isInconclusive?: boolean;
}

export function sampleOfSource(machine: Machine, source: string, file = "test.asm"): Sample {
  return { source, run: runOfSource(machine, file, source) };
}

export function sampleOf(target: Target, listing: Listing, file?: string): Sample {
  return { ...sampleOfSource(target.machine, sourceOf(target, listing), file), generated: { target, listing } };
}

/** Icarus Verilog 11 reads x from beyond 1024 words of some ROMs. There, only a write with a known, wrong value counts. */
function mayBeSimulator({ generated, run }: Sample, { changes, initial }: Observation): boolean {
  const { lines = [], gap } = generated?.listing ?? {};
  if (!gap || lines.length + gap.words <= COMMON_WORDS) return false;
  const wrong = changes && changeLogOf(run, changes, initial).wrong;
  return !wrong || /[xz]/.test(wrong.value);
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
      const mismatch = judge(sample.run, observation, logFile);
      const isInconclusive = mismatch !== undefined && mayBeSimulator(sample, observation);
      return { ...sample, observation, ...(isInconclusive ? { isInconclusive } : { mismatch }) };
    });
  }

  /** As the CPU would run in a bench of its own. */
  async confirm(sample: Sample, logFile?: string): Promise<Trial> {
    return (await this.screen([sample], CAREFUL, logFile))[0];
  }

  /** The first of the CPU's repairs with which it gets this program right, from those that `mayTry` allows. */
  async cureFor({ run }: Sample, mayTry: (repair: Repair) => boolean = () => true): Promise<Repair | undefined> {
    for (const repair of this.cpu.repairs?.filter(mayTry) ?? []) {
      const observation = await repair.run(run);
      if (observation && !judge(run, observation, "test.log")) return repair;
    }
    return undefined;
  }

  /** Called when a suspicion was not confirmed. */
  takeMoreCare(): void {
    this.options = this.options.isPatient ? CAREFUL : { isPatient: true };
  }
}
