import { hex } from "../base/bits";
import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import { WatchScope } from "../debug/scope";
import type { Timeline } from "../debug/timeline";
import { ExpressionError } from "../expression/tree";
import { registerNameIn } from "../machine/names";
import type { Cpu } from "../sim/cpu";
import type { Signal } from "../sim/inspect/description";
import { unitsBelow } from "../sim/inspect/design";
import { control, formatSignal, isBus } from "../sim/inspect/signals";
import { modelOf } from "../sim/models/registry";
import { visitCycles, type CycleRange } from "./cycles";
import { instructionView } from "./instruction";
import { overlaps } from "./stage-style";

const MOST_SIGNALS = 200;

/** A stretch of cycles in which a signal keeps one value. */
export interface Span extends CycleRange {
  /** Digits with no prefix, and `x` for those that are unknown. */
  readonly value: string;
  readonly meaning?: string;
  readonly dontCare?: boolean;
}

export interface Trace {
  readonly name: string;
  readonly width: number;
  readonly spans: readonly Span[];
  /** Its value in the present cycle, which may be outside the range. */
  readonly present?: string;
  /** The same signal in the user's own CPU, for the cycles that are known. */
  readonly observed?: readonly Span[];
  /** Set on the signal in which the user's CPU first differs. */
  readonly differsIn?: number;
}

export interface Waveform extends CycleRange {
  /** The instruction that is being run; where several are, the one in `stage`. */
  readonly instructions: readonly Span[];
  readonly stage?: string;
  readonly traces: readonly Trace[];
  /** The names that stand for nothing in this program, each with the reason. */
  readonly unknown: readonly { readonly name: string; readonly error: string }[];
}

/** What a comparison has seen of the user's own CPU. Signals go by their names in a trace, as `ID_EXE_bus_r.pc`. */
export interface ObservedCpu {
  readonly trace?: { readonly firstCycle: number; readonly values: Readonly<Record<string, readonly string[]>> };
  readonly difference?: {
    readonly cycle: number;
    readonly name: string;
    readonly expected: string;
    readonly observed: string;
  };
}

export interface WaveformQuery extends CycleRange {
  /** Signals, bus fields, registers or any other expressions. Without them, those that the course's reports show. */
  readonly signals?: readonly string[];
}

export interface FigureQuery extends WaveformQuery {
  readonly figure: "timing" | "waveform";
  /** In pixels, for a figure that is to become a bitmap. A taller one is refused, without being drawn to its end. */
  readonly maxHeight?: number;
}

interface Source {
  readonly name: string;
  /** Its name in an ObservedCpu. */
  readonly traceName: string;
  readonly width: number;
  read(): Omit<Span, "first" | "last">;
}

function sourceOf(signal: Signal, name: string, traceName: string): Source {
  const wire = isBus(signal) ? undefined : signal;
  const read: Source["read"] = () => ({
    value: formatSignal(signal),
    meaning: wire?.meaning?.(),
    dontCare: wire?.dontCare?.() || undefined,
  });
  return { name, traceName, width: signal.width, read };
}

/** Every signal, each followed by its fields or its named bits. A field goes by its latch, which is the shorter name. */
function sourcesOf(cpu: Cpu): Source[] {
  const { signals, latches, design } = cpu.describe();
  if (design) {
    const fields = latches.flatMap(({ name, signal }) =>
      isBus(signal) && signal.width > 0
        ? signal.fields.map((field) => ({ ...field, name: `${name}.${field.name}` }))
        : [],
    );
    const nets = unitsBelow(design.root).flatMap((unit) => unit.nets);
    return [...fields, ...nets].map((signal) => sourceOf(signal, signal.name, signal.name));
  }
  return signals.flatMap((signal) => {
    const prefix = latches.find((latch) => latch.signal === signal)?.name ?? signal.name;
    const parts = isBus(signal)
      ? signal.fields.map((field) => sourceOf(field, `${prefix}.${field.name}`, `${signal.name}.${field.name}`))
      : (signal.bitNames ?? []).map((name, index) =>
          sourceOf(
            control(name, 1, () => signal.read() >>> (signal.width - 1 - index)),
            name,
            name,
          ),
        );
    return [sourceOf(signal, signal.name, signal.name), ...parts];
  });
}

function isUsersMistake(error: unknown): error is Error {
  return error instanceof InputError || error instanceof ExpressionError;
}

function expressionSource(scope: WatchScope, name: string): Source {
  const signal = scope.net(name) ?? scope.signal(name);
  if (signal) return sourceOf(signal, name, signal.name);
  const compute = scope.compile(name);
  const read: Source["read"] = () => {
    try {
      return { value: hex(compute()) };
    } catch (error) {
      // `mem32[$t0]` has no value until $t0 holds an address.
      if (isUsersMistake(error)) return { value: "xxxxxxxx" };
      throw error;
    }
  };
  return { name, traceName: name, width: 32, read };
}

/** What a waveform can show, for a list to choose from. */
export function signalNames(cpu: Cpu): string[] {
  const registers = new WatchScope(cpu).registers.slice(1).map((index) => registerNameIn(cpu.program, index));
  return [...new Set([...sourcesOf(cpu).map(({ name }) => name), ...registers])];
}

/** The signals of the course's reports, after the one in which the user's CPU differs if that is not among them. */
export function startingSignals(cpu: Cpu, { difference }: ObservedCpu = {}): string[] {
  const { design } = cpu.describe();
  if (design) return [...design.waveform];
  const differing = sourcesOf(cpu).find(({ traceName }) => traceName === difference?.name)?.name;
  return [...new Set([...(differing ? [differing] : []), ...modelOf(cpu.program.machine).waveform])];
}

export function extend(spans: Span[], cycle: number, reading: ReturnType<Source["read"]>, isNew = false): void {
  const last = spans.at(-1);
  const isSame = last?.last === cycle - 1 && last.value === reading.value && last.dontCare === reading.dontCare;
  if (isSame && !isNew) spans[spans.length - 1] = { ...last, last: cycle };
  else spans.push({ ...reading, first: cycle, last: cycle });
}

function observedSpans({ trace }: ObservedCpu, name: string, { first, last }: CycleRange): Span[] | undefined {
  if (!trace || !Object.hasOwn(trace.values, name)) return undefined;
  const spans: Span[] = [];
  trace.values[name].forEach((value, index) => {
    const cycle = trace.firstCycle + index;
    if (cycle >= first && cycle <= last) extend(spans, cycle, { value });
  });
  return spans;
}

/** A write log has no signals, so its first wrong write gets a trace of its own, with that one cycle in it. */
function differenceTrace({ difference }: ObservedCpu, range: CycleRange): Trace[] {
  if (!difference) return [];
  const { cycle, name, expected, observed } = difference;
  const only = (value: string): Span[] =>
    cycle >= range.first && cycle <= range.last ? [{ first: cycle, last: cycle, value }] : [];
  return [{ name, width: 32, spans: only(expected), observed: only(observed), differsIn: cycle }];
}

/** The chosen signals in each cycle of the range that has been run. It leaves the timeline as it found it. */
export function waveformOf(timeline: Timeline, query: WaveformQuery, user: ObservedCpu = {}): Waveform {
  const { cpu } = timeline;
  const names = query.signals ?? startingSignals(cpu, user);
  if (!Array.isArray(names) || names.length > MOST_SIGNALS || names.some((name) => typeof name !== "string"))
    throw new InputError(t("A waveform takes a list of at most {0} names.", MOST_SIGNALS));
  const [known, scope] = [sourcesOf(cpu), new WatchScope(cpu)];
  const unknown: Waveform["unknown"][number][] = [];
  const sources = (names as string[]).flatMap((name) => {
    try {
      return known.find((one) => one.name === name || one.traceName === name) ?? expressionSource(scope, name);
    } catch (error) {
      if (!isUsersMistake(error)) throw error;
      unknown.push({ name, error: error.message });
      return [];
    }
  });

  const description = cpu.describe();
  const spans = sources.map((): Span[] => []);
  const instructions: Span[] = [];
  let serial: number | undefined;
  const stages = description.stages();
  const isPipeline = overlaps(description);
  const range = visitCycles(timeline, query, () => {
    sources.forEach((source, index) => extend(spans[index], cpu.cycle, source.read()));
    const busy = description.stages().slice(0, isPipeline ? 1 : undefined);
    const fetched = busy.find(({ status }) => status !== "idle")?.fetched;
    if (!fetched) return;
    extend(instructions, cpu.cycle, { value: instructionView(cpu.program, fetched).text }, fetched.serial !== serial);
    serial = fetched.serial;
  });

  const traces = sources.map(({ name, traceName, width, read }, index): Trace => {
    const differsIn = traceName === user.difference?.name ? user.difference.cycle : undefined;
    const observed = observedSpans(user, traceName, range);
    return { name, width, spans: spans[index], present: read().value, observed, differsIn };
  });
  const isShown = traces.some(({ differsIn, observed }) => differsIn !== undefined && observed);
  const stage = isPipeline ? stages[0].stage : undefined;
  return {
    ...range,
    instructions,
    stage,
    traces: [...(isShown ? [] : differenceTrace(user, range)), ...traces],
    unknown,
  };
}
