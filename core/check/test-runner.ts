/**
 * Runs the tests in order, and tells one fault from another.
 *
 * Tests are simulated in batches, a few batches ahead of the one being judged. A failure counts only once it has been
 * repeated in a simulator of its own. An instruction that fails its own test is broken: later tests are made without it,
 * so that they can still find other faults. Any other failure is shrunk, unless it looks like a fault that is known.
 */
import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import type { Instruction } from "../isa/instruction";
import { CoverageCounter } from "../testgen/coverage";
import { targetOf, type MemorySizes, type Target } from "../testgen/target";
import { diagnose, possibleCauses } from "./diagnosis";
import type { Mismatch } from "./judge";
import type { PlannedTest } from "./plan";
import type { Amount, CheckEvent, Fault, TestResult } from "./results";
import { sampleOf, sampleOfSource, type Sample, type Trial, type Trials } from "./trials";

/** After this many faults the other tests are skipped: a student mends these first. */
const MOST_FAULTS = 6;
/** Cycles that make a simulator's start worth while. */
const BATCH_CYCLES = 2500;
const BATCHES_AHEAD = 3;

export interface RunnerOptions {
  readonly sizes: MemorySizes;
  /** The path of a file that the check may keep. */
  pathOf(name: string): string;
  /** Called with the program that shows a fault, before the fault is told. */
  keep(fault: Fault, trial: Trial): Promise<void>;
  tell(event: CheckEvent): void;
}

interface Batch {
  readonly tests: readonly { readonly test: PlannedTest; readonly count: number }[];
  readonly target: Target | undefined;
  readonly trials: Promise<Trial[]>;
}

export class TestRunner {
  readonly results: TestResult[] = [];
  readonly faults: Fault[] = [];
  readonly amount: Amount = { programs: 0, registerWrites: 0, stores: 0 };
  readonly coverage: CoverageCounter;
  /** The first program that passed, or every one of the user's own. */
  readonly examples: Trial[] = [];
  /** Without the broken instructions; undefined once no program can be made. */
  private target: Target | undefined;
  private readonly broken = new Map<Instruction, Fault>();
  private readonly signatures = new Map<string, Fault>();

  constructor(
    private readonly whole: Target,
    private readonly trials: Trials,
    private readonly options: RunnerOptions,
  ) {
    this.target = whole;
    this.coverage = new CoverageCounter(whole);
  }

  async run(tests: readonly PlannedTest[]): Promise<void> {
    const waiting = [...tests];
    const batches: Batch[] = [];
    while (waiting.length > 0 || batches.length > 0) {
      while (waiting.length > 0 && batches.length < BATCHES_AHEAD) batches.push(this.launch(waiting));
      const batch = batches.shift() as Batch;
      const trials = [...(await batch.trials)];
      for (const { test, count } of batch.tests) {
        const result = await this.conclude(test, trials.splice(0, count), batch.target);
        this.results.push(result);
        this.options.tell({ kind: "finished", result });
      }
    }
  }

  private samplesOf(test: PlannedTest): Sample[] {
    const isOver = this.faults.length >= MOST_FAULTS && test.name.group !== "program";
    return !this.target || isOver || (test.instruction && this.broken.has(test.instruction))
      ? []
      : test.samples(this.target);
  }

  private launch(waiting: PlannedTest[]): Batch {
    const [tests, samples] = [[] as Batch["tests"][number][], [] as Sample[]];
    while (waiting.length > 0 && samples.reduce((sum, { run }) => sum + run.cycles, 0) < BATCH_CYCLES) {
      const test = waiting.shift() as PlannedTest;
      const own = this.samplesOf(test);
      this.options.tell({ kind: "started", test: test.name });
      tests.push({ test, count: own.length });
      samples.push(...own);
    }
    const trials = this.trials.screen(samples);
    // An error is raised when the batch's turn comes, or never if an earlier one ends the check.
    trials.catch(() => undefined);
    return { tests, target: this.target, trials };
  }

  private async conclude(
    test: PlannedTest,
    screened: readonly Trial[],
    madeFor: Target | undefined,
  ): Promise<TestResult> {
    const { name, instruction } = test;
    const own = instruction && this.broken.get(instruction);
    if (own) return { ...name, outcome: "failed", fault: own.number };
    if (screened.length === 0) return this.skipped(test);
    for (const suspect of screened.filter(({ mismatch }) => mismatch)) {
      if (madeFor !== this.target)
        return this.conclude(test, await this.trials.screen(this.samplesOf(test)), this.target);
      const trial = await this.trials.confirm(suspect);
      if (!trial.mismatch) {
        this.trials.takeMoreCare();
        continue;
      }
      const fault = this.knownFault(test, trial) ?? (await this.newFault(test, trial));
      if (!fault) return this.skipped(test);
      // The fault was in an instruction that this test only uses.
      if (madeFor !== this.target && instruction && !this.broken.has(instruction))
        return this.conclude(test, screened, madeFor);
      return { ...name, outcome: "failed", fault: fault.number };
    }
    for (const trial of screened) this.count(trial);
    return { ...name, outcome: "passed" };
  }

  private skipped({ name }: PlannedTest): TestResult {
    const names = [...this.broken.keys()].map((instruction) => instruction.name).join(", ");
    const reason =
      this.faults.length >= MOST_FAULTS
        ? t("The check stops after {0} faults.", MOST_FAULTS)
        : names
          ? t("It cannot be run until these work: {0}.", names)
          : t("These instructions and memories allow no program for it.");
    return { ...name, outcome: "skipped", reason };
  }

  private count(trial: Trial): void {
    const { run, generated, source } = trial;
    const stores = run.writes.filter(({ kind }) => kind === "memory").length;
    this.amount.programs++;
    this.amount.stores += stores;
    this.amount.registerWrites += run.writes.length - stores;
    if (generated) this.coverage.add(generated.listing);
    if (this.examples.length === 0 || source === undefined) this.examples.push(trial);
  }

  private knownFault({ instruction }: PlannedTest, trial: Trial): Fault | undefined {
    if (!trial.generated || instruction) return undefined;
    const causes = possibleCauses(trial.generated.target, trial.generated.listing, trial);
    return causes.map((cause) => this.signatures.get(cause)).find(Boolean);
  }

  private async newFault(test: PlannedTest, failed: Trial): Promise<Fault | undefined> {
    const { generated, source, run } = failed;
    if (source !== undefined && this.faults.length >= MOST_FAULTS) return undefined;
    const programFile =
      source === undefined ? run.program.file : this.options.pathOf(`fault-${this.faults.length + 1}.asm`);
    if (!generated)
      return this.record(test, source === undefined ? failed : sampleOfSource(this.whole.machine, source, programFile));

    const { listing, culprit, signature, hints } = await diagnose(
      generated.target,
      generated.listing,
      failed,
      this.trials,
    );
    const known = test.instruction ? undefined : signature.map((key) => this.signatures.get(key)).find(Boolean);
    if (known) return known;
    const isUsed = listing.lines.some((line) => line.instruction === test.instruction);
    const isInEnding = !listing.lines.some((line) => line.instruction === culprit);
    const blamed =
      test.instruction && hints.length === 0 ? (isUsed && !isInEnding ? test.instruction : culprit) : undefined;
    const fault = await this.record(test, sampleOf(generated.target, listing, programFile), hints, blamed);
    if (!blamed) for (const key of signature) this.signatures.set(key, fault);
    else {
      this.broken.set(blamed, fault);
      const rest = this.whole.instructions.filter((instruction) => !this.broken.has(instruction));
      this.target =
        blamed === this.whole.helpers.halt ? undefined : targetOf(this.whole.machine, rest, this.options.sizes);
    }
    return fault;
  }

  private async record(
    { name }: PlannedTest,
    sample: Sample,
    hints: readonly string[] = [],
    blamed?: Instruction,
  ): Promise<Fault> {
    const number = this.faults.length + 1;
    const logFile = this.options.pathOf(`fault-${number}.log`);
    const trial = await this.trials.confirm(sample, logFile);
    if (!trial.mismatch)
      throw new InputError(
        t("Your CPU does not do the same in two runs of one program. Look for $random, or a file that it reads."),
      );
    const { log, comparison }: Mismatch = trial.mismatch;
    const difference = comparison.difference && {
      ...comparison.difference,
      hints: [...hints, ...comparison.difference.hints],
    };
    const fault: Fault = {
      number,
      test: name,
      instruction: blamed?.name,
      source: sample.source,
      log,
      programFile: sample.run.program.file,
      logFile,
      comparison: { ...comparison, difference },
    };
    this.faults.push(fault);
    await this.options.keep(fault, trial);
    this.options.tell({ kind: "fault", fault });
    return fault;
  }
}
