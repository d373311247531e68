/** A right CPU, and edited copies of it that run programs as a check would. */
import { InputError } from "../../core/base/diagnostics";
import type { Bench } from "../../core/check/backends/bench/bench";
import { stimulusOf } from "../../core/check/backends/bench/stimulus";
import { builtinSimulator } from "../../core/check/backends/builtin/simulator";
import { openCpu } from "../../core/check/backends/open-cpu";
import type { VerilogCpu } from "../../core/check/backends/verilog-cpu";
import { prepareVerilog } from "../../core/check/backends/verilog-engine";
import { changeLogOf } from "../../core/check/change-log";
import type { Observation, PreparedCpu, PrepareRequest } from "../../core/check/engine";
import { judge } from "../../core/check/judge";
import type { Probed } from "../../core/check/probe/wiring";
import { variantOf } from "../../core/check/project/sources";
import type { Run } from "../../core/check/run";
import { hasHandler } from "../../core/sim/models/buaa-p7/exceptions";
import { platform } from "../../host/platform";
import type { Mutant } from "./mutants";

function isSame(a: Observation, b: Observation): boolean {
  const [mine, theirs] = [a.changes ?? [], b.changes ?? []];
  return (
    a.printed === b.printed &&
    !a.halt &&
    mine.length === theirs.length &&
    mine.every(({ kind, place, value }, at) => {
      const other = theirs[at];
      return kind === other.kind && place === other.place && value === other.value;
    })
  );
}

/** Judging is slow, and most copies do just what an earlier one did. */
const accepted = new WeakMap<Run, Observation>();

function isRight(run: Run, observation: Observation): boolean {
  const known = accepted.get(run);
  if (!known || !isSame(observation, known)) {
    if (judge(run, observation, "")) return false;
    accepted.set(run, known ?? observation);
  }
  return !observation.reordered || isRight(run, observation.reordered);
}

/** More time does not take back a wrong change. With a handler, one that is not the model's may still be right. */
function mayBeLate(run: Run, { changes, initial }: Observation): boolean {
  return !changes || hasHandler(run.program) || !changeLogOf(run, changes, initial).wrong;
}

/** As the check does, it tries a failure again with long time-outs. A CPU that cannot be run does not pass. */
export async function passes(cpu: PreparedCpu, run: Run): Promise<boolean> {
  try {
    const [quick] = await cpu.run([run]);
    if (isRight(run, quick)) return true;
    return mayBeLate(run, quick) && isRight(run, (await cpu.run([run], { longTimeouts: true }))[0]);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

export class Subject {
  private constructor(
    readonly original: PreparedCpu,
    readonly verilog: VerilogCpu,
    private readonly probed: Probed,
  ) {}

  static async open(request: PrepareRequest): Promise<Subject> {
    const { cpu, wired } = await openCpu(request, platform, [builtinSimulator]);
    if (wired instanceof InputError) throw wired;
    return new Subject(await prepareVerilog(request, platform, [builtinSimulator]), cpu, wired);
  }

  /** It keeps the original's wiring. Undefined if it does not compile. */
  async edited(mutants: readonly Mutant[]): Promise<PreparedCpu | undefined> {
    const { sources, simulator } = this.verilog;
    const edits = mutants.map(({ edit }) => edit);
    try {
      const variant = variantOf(sources, edits);
      return variant.errors.length > 0 ? undefined : this.running(await simulator.elaborate(variant));
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  private running(bench: Bench): PreparedCpu {
    const { wiring, printsLog } = this.probed;
    // A check does not ask for a log of a CPU that prints none.
    const trusted = ({ printed, changes, initial, halt, reordered }: Observation): Observation => ({
      ...(printsLog && (!wiring.registers || printed?.includes("<=")) && { printed }),
      ...(wiring.registers && { changes, initial }),
      halt,
      reordered: reordered && trusted(reordered),
    });
    return {
      ...this.original,
      async run(runs, { longTimeouts = false } = {}) {
        const stimuli = runs.map((run) => stimulusOf(run, wiring, longTimeouts));
        return (await bench.run(wiring, stimuli, true)).map(trusted);
      },
    };
  }
}
