/**
 * The timing diagram and the waveform as files for a lab report: dark on white, whatever the theme. A long range is cut
 * into bands, one under another, so that it still fits the width of a page.
 */
import type { JSX } from "preact";
import { InputError } from "../base/diagnostics";
import { t } from "../base/l10n";
import { displayWidth } from "../base/text";
import type { Timeline } from "../debug/timeline";
import { timingOf, visitCycles, type CycleRange } from "../view/cycles";
import { waveformOf, type FigureQuery, type ObservedCpu, type Span, type Waveform } from "../view/waveform";
import { whoseCpu } from "../view/whose-cpu";
import { svgFile } from "./svg";
import { Cells, CycleNumbers, Labels, LEGEND_WIDTH, legendOf } from "./timing";
import { HEADER_HEIGHT, layOutTiming, ROW_HEIGHT, type TimingScene } from "./timing-layout";
import {
  fittingColumn,
  INSTRUCTION_HEIGHT,
  instructionTitle,
  NUMBERS_HEIGHT,
  WAVE_HEAD,
  WAVE_ROW,
  WaveHead,
  waveRows,
  Waves,
} from "./waveform";

interface Band {
  readonly width: number;
  readonly height: number;
  readonly drawing: JSX.Element;
  readonly cycles?: number;
}

const [MARGIN, CAPTION_HEIGHT] = [12, 18];
/** The advance of a character in a label. */
const CHARACTER = 6.7;
/** The most that one band holds: cycles of a timing diagram, and pixels of a waveform. */
const [TIMING_CYCLES, WAVE_PIXELS] = [40, 1400];
/** A word fits in this, even where a band leaves it only one cycle. */
const WORD_COLUMN = 58;

// Plain colours and selectors, which word processors and drawing programs also understand.
const STYLES = {
  timing: `
.address, .legend text { fill: #656d76 }
.number rect { fill: none }
.number text, .cell text { font-size: 10px; text-anchor: middle }
.stage1 rect { fill: #cfe3fb } .stage2 rect { fill: #c7ebe4 } .stage3 rect { fill: #d5ecc4 }
.stage4 rect { fill: #fbe0c3 } .stage5 rect { fill: #e5d8f8 }
.stalled rect { fill: none; stroke: #9a6700; stroke-dasharray: 3 2 }
.flushed rect, .flushed path { fill: none; stroke: #cf222e }
.forward path { fill: none; stroke: #bf1f8a; stroke-width: 1.5 }
.forward circle, marker path { fill: #bf1f8a }
`,
  waveform: `
.address, .cycle-number { fill: #656d76 }
.cycle-number, .running text, .wave text { font-size: 10px; text-anchor: middle }
.running .operands { font-size: 9px }
.running rect { fill: #e3eefc }
.edges { fill: none; stroke: #dde1e6 }
.differs { fill: #fdeeee }
.clock, .wave path { fill: none; stroke: #1a7f37 }
.wave polygon { fill: #fff; stroke: #1a7f37 }
.high { fill: #dcf2e0 }
.observed path, .observed polygon { stroke: #0b62c4 } .observed .high { fill: #e3eefc }
.open path, .open polygon { stroke: #afb8c1 } .open text { fill: #8c959f } .open .high { fill: none }
.unknown polygon, .wrong polygon, .wrong path { stroke: #cf222e }
.unknown text, .wrong text { fill: #cf222e }
.wrong polygon, .wrong .high { fill: #ffd7d9 }
`,
};

/** Cuts a range into as few parts as have at most `most` cycles each, of about one length. */
function cut({ first, last }: CycleRange, most: number): CycleRange[] {
  const count = last - first + 1;
  const size = Math.ceil(count / Math.ceil(count / most));
  return Array.from({ length: Math.ceil(count / size) }, (_, index) => ({
    first: first + index * size,
    last: Math.min(last, first + (index + 1) * size - 1),
  }));
}

function timingBand(scene: TimingScene): Band {
  const layout = layOutTiming(scene);
  const parts = { scene, layout };
  const drawing = (
    <>
      <text class="address" y="14">
        {t("From cycle {0}", scene.timing.firstCycle)}
      </text>
      <g transform={`translate(0 ${HEADER_HEIGHT})`}>
        <Labels {...parts} />
      </g>
      <g transform={`translate(${layout.labelWidth})`}>
        <CycleNumbers {...parts} />
        <g transform={`translate(0 ${HEADER_HEIGHT})`}>
          <Cells {...parts} />
        </g>
      </g>
    </>
  );
  return { width: layout.labelWidth + layout.width, height: HEADER_HEIGHT + layout.height, drawing };
}

function* timingBands(timeline: Timeline, range: CycleRange): Generator<Band> {
  const stages = timeline.cpu.describe().stages();
  const timings = [];
  for (const part of cut(range, TIMING_CYCLES)) {
    const timing = timingOf(timeline, part);
    timings.push(timing);
    yield { ...timingBand({ timing, stages }), cycles: part.last - part.first + 1 };
  }
  const legend = legendOf(...timings);
  if (legend.length > 0) yield { width: LEGEND_WIDTH, height: ROW_HEIGHT, drawing: <>{legend}</> };
}

function waveformBand(waveform: Waveform, column: number): Band {
  const rows = waveRows(waveform);
  const labels = [
    { text: t("Cycle"), y: 12, isQuiet: true },
    {
      text: waveform.instructions.length > 0 ? instructionTitle(waveform) : "",
      y: NUMBERS_HEIGHT + INSTRUCTION_HEIGHT / 2 + 3,
      isQuiet: true,
    },
    { text: "clk", y: WAVE_HEAD - 5, isQuiet: false },
    ...rows.map(({ name, isObserved }, row) => ({
      text: name,
      y: WAVE_HEAD + (row + 1) * WAVE_ROW - 5,
      isQuiet: isObserved,
    })),
  ];
  const left = Math.ceil(CHARACTER * Math.max(...labels.map(({ text }) => displayWidth(text)))) + MARGIN;
  const drawing = (
    <>
      {labels.map(({ text, y, isQuiet }) => (
        <text class={isQuiet ? "address" : undefined} x={left - 8} y={y} text-anchor="end">
          {text}
        </text>
      ))}
      <g transform={`translate(${left})`}>
        <WaveHead waveform={waveform} column={column} />
        <g transform={`translate(0 ${WAVE_HEAD})`}>
          <Waves waveform={waveform} column={column} />
        </g>
      </g>
    </>
  );
  const width = left + (waveform.last - waveform.first + 1) * column;
  return { width, height: WAVE_HEAD + rows.length * WAVE_ROW, drawing };
}

function partOf(waveform: Waveform, { first, last }: CycleRange): Waveform {
  const clip = (spans: readonly Span[]): Span[] =>
    spans
      .filter((span) => span.last >= first && span.first <= last)
      .map((span) => ({ ...span, first: Math.max(span.first, first), last: Math.min(span.last, last) }));
  const traces = waveform.traces.map((trace) => ({
    ...trace,
    spans: clip(trace.spans),
    observed: trace.observed && clip(trace.observed),
  }));
  return { ...waveform, first, last, instructions: clip(waveform.instructions), traces };
}

function* waveformBands(whole: Waveform): Generator<Band> {
  if (whole.unknown.length > 0) throw new InputError(whole.unknown[0].error);
  const column = Math.max(fittingColumn(whole), WORD_COLUMN);
  const most = Math.max(1, Math.floor(WAVE_PIXELS / column));
  for (const part of cut(whole, most))
    yield { ...waveformBand(partOf(whole, part), column), cycles: part.last - part.first + 1 };
}

/** The cycles of the query that have been run. Throws an InputError if there are none. */
export function cyclesFigure(timeline: Timeline, query: FigureQuery, user?: ObservedCpu): CycleRange & { svg: string } {
  const last = Math.min(query.last, Math.max(query.first, timeline.frontier));
  const range = visitCycles(timeline, { first: query.first, last }, () => undefined);
  if (range.last < range.first) throw new InputError(t("The run has not reached cycle {0}.", query.first));
  const bands =
    query.figure === "timing"
      ? timingBands(timeline, range)
      : waveformBands(waveformOf(timeline, { ...query, ...range }, user));
  return { ...range, svg: svgOf(bands, whoseCpu(timeline.cpu), query) };
}

export function waveformFigure(waveform: Waveform, caption: string): string {
  return svgOf(waveformBands(waveform), caption, { figure: "waveform" });
}

function svgOf(bands: Iterable<Band>, caption: string, query: Pick<FigureQuery, "figure" | "maxHeight">): string {
  const placed: JSX.Element[] = [];
  let [width, height, cycles] = [Math.ceil(CHARACTER * displayWidth(caption)) + 2 * MARGIN, MARGIN + CAPTION_HEIGHT, 0];
  for (const band of bands) {
    placed.push(<g transform={`translate(${MARGIN} ${height})`}>{band.drawing}</g>);
    width = Math.max(width, Math.ceil(band.width) + 2 * MARGIN);
    height += band.height + MARGIN;
    if (height > (query.maxHeight ?? Infinity))
      throw new InputError(
        t("A picture holds only about {0} of these cycles. Choose fewer, or save it as SVG.", cycles),
      );
    cycles += band.cycles ?? 0;
  }
  return svgFile(
    <svg xmlns="http://www.w3.org/2000/svg" width={width} height={height} viewBox={`0 0 ${width} ${height}`}>
      <style>{`text { font: 11px Consolas, Menlo, monospace; fill: #1f2328 } .column { fill: none }${STYLES[query.figure === "timing" ? "timing" : "waveform"]}`}</style>
      <rect width={width} height={height} fill="#fff" />
      <text x={MARGIN} y={MARGIN + 9} font-weight="bold">
        {caption}
      </text>
      {placed}
    </svg>,
  );
}
