/**
 * Tells one fault from another. An instruction that fails its own test is broken: later tests are made without it, so
 * that they can still find other faults. Any other fault has a signature, and a later failure that fits a known
 * signature is put down to that fault without the cost of shrinking it.
 */
import { InputError, type Diagnostic } from "../base/diagnostics";
import { t } from "../base/l10n";
import type { Instruction } from "../isa/instruction";
import type { Script } from "../testgen/exceptions/script";
import { targetOf, type MemorySizes, type Target } from "../testgen/target";
import { causeOf, plainCauseOf, type Cause } from "./causes";
import { diagnose, possibleCauses, type Diagnosis } from "./diagnosis";
import type { Patch } from "./engine";
import { sampleOfScript, shrinkScript, signatureOfScript } from "./exception-tests";
import type { PlannedTest } from "./planned-test";
import type { Fault } from "./results";
import { sampleOf, sampleOfSource, type Sample, type Trial, type Trials } from "./trials";

/** After this many faults, or this many failures that had to be shrunk, the other tests are skipped. */
const MOST_FAULTS = 6;
const MOST_SHRUNK = 10;

export interface FinderOptions {
  readonly sizes: MemorySizes;
  /** The path of a file that the check may keep. */
  pathOf(name: string): string;
  /** Hears of each new fault, with the program that shows it. */
  found(fault: Fault, trial: Trial): Promise<void>;
}

interface Explanation {
  readonly hints?: readonly string[];
  readonly cure?: Patch;
  readonly blamed?: Instruction;
}

/**
 * The instruction under test, unless the short program goes wrong without it. The instruction that ends a program is
 * tested just after those that make constants, so only in their tests can a wrong ending be its fault.
 */
function blameOf(
  { helpers }: Target,
  { instruction }: PlannedTest,
  { listing, culprit, hints }: Diagnosis,
): Instruction | undefined {
  if (!instruction || hints.length > 0) return undefined;
  const has = (wanted: Instruction | undefined): boolean => listing.lines.some((line) => line.instruction === wanted);
  const makesConstants = [helpers.unsigned, helpers.signed, helpers.upper, helpers.shiftLeft].includes(instruction);
  return has(instruction) && (has(culprit) || !makesConstants) ? instruction : culprit;
}

/** A race has the key of the patch that mends races, which is its title. */
function keysOf(cause: Cause | undefined): string[] {
  return cause?.title ? [cause.diagnostic ? JSON.stringify(cause.diagnostic.span) : cause.title] : [];
}

export class FaultFinder {
  readonly faults: Fault[] = [];
  /** The lines that the simulator has shown to be causes. */
  readonly causes: Diagnostic[] = [];
  readonly broken = new Map<Instruction, Fault>();
  /** Without the broken instructions; undefined once no program can be made. */
  target: Target | undefined;
  private readonly signatures = new Map<string | Patch, Fault>();
  private shrunk = 0;

  constructor(
    private readonly whole: Target,
    private readonly trials: Trials,
    private readonly options: FinderOptions,
  ) {
    this.target = whole;
  }

  get hasEnough(): boolean {
    return this.faults.length >= MOST_FAULTS || this.shrunk >= MOST_SHRUNK;
  }

  /** For a failure that has been confirmed. Undefined if it would be one fault too many. */
  async faultOf(test: PlannedTest, failed: Trial): Promise<Fault | undefined> {
    const { generated, source } = failed;
    if (source === undefined) return this.record(test, failed, { cure: await this.trials.findPassingPatch(failed) });
    const alike = this.knownBy(keysOf(plainCauseOf(this.trials.cpu, failed)));
    if (alike) return alike;
    const cure = await this.trials.findPassingPatch(failed, (patch) => this.signatures.has(patch));
    if (failed.script && !cure) return this.faultOfScript(test, failed.script, failed);
    const causes = generated && !test.instruction ? possibleCauses(generated.target, generated.listing, failed) : [];
    const known = this.knownBy(cure ? [cure] : causes);
    if (known || this.hasEnough) return known;
    const file = this.options.pathOf(`fault-${this.faults.length + 1}.asm`);
    if (!generated)
      return this.record(test, sampleOfSource(this.whole.machine, source, file), {
        cure: await this.trials.findPassingPatch(failed),
      });
    this.shrunk++;
    const diagnosis = await diagnose(generated.target, generated.listing, failed, this.trials);
    return this.faultOfShrunk(test, sampleOf(generated.target, diagnosis.listing, file), diagnosis);
  }

  private async faultOfScript(test: PlannedTest, script: Script, failed: Trial): Promise<Fault | undefined> {
    const known = this.knownBy(signatureOfScript(failed));
    if (known || this.hasEnough) return known;
    this.shrunk++;
    const short = await shrinkScript(script, failed, this.trials);
    const signature = signatureOfScript(short);
    const file = this.options.pathOf(`fault-${this.faults.length + 1}.asm`);
    const fault =
      this.knownBy(signature) ??
      (await this.record(test, sampleOfScript(this.whole.machine, short.script, file), {
        cure: await this.trials.findPassingPatch(short),
      }));
    for (const key of signature) this.signatures.set(key, fault);
    return fault;
  }

  private knownBy(keys: readonly (string | Patch)[]): Fault | undefined {
    return keys.map((key) => this.signatures.get(key)).find(Boolean);
  }

  private async faultOfShrunk(test: PlannedTest, sample: Sample, diagnosis: Diagnosis): Promise<Fault> {
    const cause = causeOf(this.trials.cpu, await this.trials.confirm(sample));
    const cure = await this.trials.findPassingPatch(sample);
    const keys = [...keysOf(cause), ...(cure ? [cure, cure.title] : [])];
    if (keys.length > 0) return this.knownBy(keys) ?? this.record(test, sample, { cure });
    const blamed = blameOf(this.whole, test, diagnosis);
    const known = blamed ? this.broken.get(blamed) : this.knownBy(diagnosis.signature);
    if (known) return known;
    const fault = await this.record(test, sample, { hints: diagnosis.hints, blamed });
    if (!blamed) for (const key of diagnosis.signature) this.signatures.set(key, fault);
    else {
      this.broken.set(blamed, fault);
      const { machine, instructions, helpers } = this.whole;
      const rest = instructions.filter((instruction) => !this.broken.has(instruction));
      this.target = blamed === helpers.halt ? undefined : targetOf(machine, rest, this.options.sizes);
    }
    return fault;
  }

  private async record(
    { name }: PlannedTest,
    sample: Sample,
    { hints = [], cure, blamed }: Explanation,
  ): Promise<Fault> {
    const number = this.faults.length + 1;
    const logFile = this.options.pathOf(`fault-${number}.log`);
    const trial = await this.trials.confirm(sample, logFile);
    if (!trial.mismatch)
      throw new InputError(
        t("Your CPU does not do the same in two runs of one program. Look for $random, or a file that it reads."),
      );
    const { log, comparison } = trial.mismatch;
    const cause = causeOf(this.trials.cpu, trial);
    // A cause that has been shown by experiment leaves no room for guesses.
    const shown = [...(cause ? [cause.hint] : []), ...(cure ? [cure.hint] : cause?.title ? [] : hints)];
    const difference = comparison.difference && {
      ...comparison.difference,
      hints: shown.length > 0 ? shown : comparison.difference.hints,
    };
    const fault: Fault = {
      number,
      title: cause?.title ?? cure?.title ?? blamed?.name ?? name.title,
      test: name,
      instruction: blamed?.name,
      source: sample.source,
      interruptAt: sample.run.program.interruptAt,
      log,
      programFile: sample.run.program.file,
      logFile,
      comparison: { ...comparison, difference },
    };
    this.faults.push(fault);
    for (const key of [...keysOf(cause), ...(cure ? [cure, cure.title] : [])]) this.signatures.set(key, fault);
    this.trials.hasKnownRace ||= trial.isRace === true;
    if (cause?.diagnostic) this.causes.push(cause.diagnostic);
    await this.options.found(fault, trial);
    return fault;
  }
}
