/** One design under Icarus Verilog, and its benches. */
import { InputError } from "../../core/base/diagnostics";
import { t } from "../../core/base/l10n";
import type { Observation, PrepareRequest } from "../../core/check/engine";
import type { Run } from "../../core/check/run";
import { BENCH_MODULE, benchOf } from "../../core/check/verilog/bench";
import {
  limitsOf,
  programsFileOf,
  readBenchOutput,
  USUAL_SLOTS,
  watchedWords,
} from "../../core/check/verilog/bench-io";
import { compilerErrors, copyOf } from "../../core/check/verilog/copy";
import { readDesign, type Design } from "../../core/check/verilog/design";
import type { Sources } from "../../core/check/verilog/repairs";
import { standInFile } from "../../core/check/verilog/stand-ins";
import type { Wiring } from "../../core/check/verilog/wiring";
import { LANGUAGES, type Icarus } from "./icarus";

export class Simulator {
  private readonly benches = new Map<string, Promise<string>>();

  private constructor(
    private readonly icarus: Icarus,
    private readonly top: string,
    readonly design: Design,
    private readonly language: readonly string[],
    private readonly files: readonly string[],
  ) {}

  /** Throws an InputError with the compiler's errors. */
  static async compile(
    icarus: Icarus,
    { project, hierarchy, standIns }: Sources,
    { defines = [] }: PrepareRequest,
  ): Promise<Simulator> {
    const top = hierarchy.top.name;
    const own = hierarchy.modules.filter(({ name }) => !standIns.some((standIn) => standIn.name === name));
    const copy = copyOf(project, own, defines, () => icarus.newName("source", "v"));
    for (const [name, text] of copy.files) await icarus.write(name, text);
    const files = [copy.main, await icarus.write(icarus.newName("stand-ins", "v"), standInFile(standIns))];
    const output = icarus.newName("design", "vvp");
    let firstMessages: string | undefined;
    for (const language of own.some(({ file }) => /\.sv$/i.test(file.path)) ? LANGUAGES.toReversed() : LANGUAGES) {
      const messages = await icarus.compile(language, top, files, output);
      if (messages === undefined)
        return new Simulator(icarus, top, readDesign(await icarus.read(output), top), language, files);
      firstMessages ??= messages;
    }
    const errors = compilerErrors(copy, firstMessages ?? "");
    const first = errors.at(0);
    const cause = first
      ? `${first.span.file}:${first.span.line}: ${first.message}`
      : (firstMessages ?? "").trim().slice(0, 500);
    throw new InputError(t("Icarus Verilog cannot compile {0}: {1}", top, cause), errors);
  }

  benchFor(wiring: Wiring, runs: readonly Run[]): string {
    const slots = Math.max(USUAL_SLOTS, ...runs.map((run) => watchedWords(run, wiring).length));
    return benchOf(this.top, this.design, wiring, slots);
  }

  /** In one process, unless the CPU ends the simulation itself. */
  async simulate(
    wiring: Wiring,
    runs: readonly Run[],
    isPatient: boolean,
    waveform?: string,
  ): Promise<Required<Observation>[]> {
    const { icarus } = this;
    const bench = this.benchFor(wiring, runs);
    const compiled = this.benches.get(bench) ?? this.compileBench(bench);
    this.benches.set(bench, compiled);
    const name = await compiled;
    const programs = await icarus.write(icarus.newName("programs", "txt"), programsFileOf(runs, wiring, isPatient));
    const cycles = runs.reduce((sum, run) => sum + limitsOf(run, wiring, isPatient)[0], 0);
    const observed = readBenchOutput(await icarus.simulate(name, programs, cycles, waveform), runs[0].program.machine);
    if (observed.length >= runs.length) return observed;
    return [...observed, ...(await this.simulate(wiring, runs.slice(observed.length), isPatient))];
  }

  private async compileBench(bench: string): Promise<string> {
    const { icarus } = this;
    const [source, output] = [await icarus.write(icarus.newName("bench", "v"), bench), icarus.newName("bench", "vvp")];
    const messages = await icarus.compile(this.language, BENCH_MODULE, [...this.files, source], output);
    if (messages === undefined) return output;
    const lastLines = messages.trim().split("\n").slice(-3).join(" ");
    throw new InputError(t("Icarus Verilog cannot join a test bench to {0}: {1}", this.top, lastLines));
  }
}
