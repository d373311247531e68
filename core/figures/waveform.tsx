/**
 * A waveform as Vivado draws one: a line for one bit, and a band that crosses over at each change for more. A cycle
 * starts at its rising edge, and holds each value as it stands just before the next.
 */
import type { JSX } from "preact";
import { t } from "../base/l10n";
import { displayWidth } from "../base/text";
import type { Span, Trace, Waveform } from "../view/waveform";
import { classes, shortCycle } from "./svg";

export const WAVE_ROW = 19;
/** The cycle numbers, the instructions and the clock, which stay above the signals. */
export const [NUMBERS_HEIGHT, INSTRUCTION_HEIGHT] = [16, 26];
export const WAVE_HEAD = NUMBERS_HEIGHT + INSTRUCTION_HEIGHT + WAVE_ROW;
/** The advance of a character in a value, and in an instruction's operands. */
const [CHARACTER, SMALL_CHARACTER] = [6.1, 5.5];
/** Half the width of a crossing. */
const SLANT = 2.5;
const PADDING = 2 * SLANT + 3;
const [HIGH, LOW] = [3, WAVE_ROW - 2];

export interface WaveRow {
  readonly trace: Trace;
  readonly name: string;
  readonly spans: readonly Span[];
  /** The row of the user's own CPU, which stands under the model's. */
  readonly isObserved: boolean;
}

export function waveRows({ traces }: Waveform): WaveRow[] {
  return traces.flatMap((trace) => [
    { trace, name: trace.name, spans: trace.spans, isObserved: false },
    ...(trace.observed ? [{ trace, name: t("yours"), spans: trace.observed, isObserved: true }] : []),
  ]);
}

export function instructionTitle({ stage }: Waveform): string {
  return stage ? t("In {0}", stage) : t("Instruction");
}

const operandsOf = (instruction: string): string => instruction.replace(/^\S+ ?/, "").replaceAll(", ", ",");

/** The narrowest column in which every value is whole, but for a wide bus whose span is cut short by an end of the range. */
export function fittingColumn(waveform: Waveform): number {
  const need = ({ first, last }: Span, pixels: number): number => (pixels + PADDING) / (last - first + 1);
  const values = waveRows(waveform).flatMap(({ spans, trace }) =>
    spans
      .filter(
        ({ first, last }) => trace.width <= 32 || spans.length <= 2 || (first > waveform.first && last < waveform.last),
      )
      .map((span) => need(span, displayWidth(span.value) * CHARACTER)),
  );
  const texts = waveform.instructions.map((span) =>
    need(
      span,
      Math.max(span.value.split(" ")[0].length * CHARACTER, displayWidth(operandsOf(span.value)) * SMALL_CHARACTER),
    ),
  );
  return Math.ceil([...values, ...texts].reduce((widest, one) => Math.max(widest, one), 32));
}

function fitted(text: string, room: number, advance: number): string {
  const fits = Math.floor((room - PADDING) / advance + 1e-6);
  return displayWidth(text) <= fits ? text : fits < 2 ? "" : `${text.slice(0, fits - 1)}…`;
}

/** Registers lose their `$` before operands are cut short. */
function fittedOperands(instruction: string, room: number): string {
  const whole = operandsOf(instruction);
  return fitted(whole, room, SMALL_CHARACTER) === whole
    ? whole
    : fitted(whole.replace(/\$(?=[a-z])/g, ""), room, SMALL_CHARACTER);
}

/** A number that is too long loses its leading zeros before it loses digits that count. */
function labelOf({ value, meaning }: Span, room: number): string {
  const forms = [...(meaning ? [`${value} ${meaning}`] : []), value, value.replace(/^0+(?=.)/, "")];
  return (
    forms.find((form) => fitted(form, room, CHARACTER) === form) ?? fitted(forms[forms.length - 1], room, CHARACTER)
  );
}

interface Props {
  waveform: Waveform;
  column: number;
  /** The present cycle, which a figure does not have. */
  now?: number;
}

function placeOf(
  { waveform, column }: Props,
  { first, last }: Pick<Span, "first" | "last">,
): [x: number, width: number] {
  return [(first - waveform.first) * column, (last - first + 1) * column];
}

function cyclesOf({ first, last }: Waveform): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** One strip for each cycle, behind the waves: the line of its rising edge, and what a click lands on. */
function Columns(props: Props & { height: number }): JSX.Element {
  const { waveform, column, now, height } = props;
  const differsIn = waveform.traces.find((trace) => trace.differsIn !== undefined)?.differsIn;
  const cycles = cyclesOf(waveform);
  return (
    <g>
      {cycles.map((cycle, index) => (
        <rect
          key={cycle}
          class={classes("column", cycle === now && "now", cycle === differsIn && "differs")}
          x={index * column}
          width={column}
          height={height}
          data-cycle={cycle}
        />
      ))}
      <path class="edges" d={cycles.map((_, index) => `M${index * column + 0.5} 0v${height}`).join("")} />
    </g>
  );
}

export function WaveHead(props: Props): JSX.Element {
  const { waveform, column, now } = props;
  const cycles = cyclesOf(waveform);
  const tick = `V${HIGH}h${column / 2}V${LOW}h${column / 2}`;
  return (
    <g>
      <Columns {...props} height={WAVE_HEAD} />
      {cycles.map((cycle, index) => (
        <text class={classes("cycle-number", cycle === now && "now")} x={(index + 0.5) * column} y="12">
          {`${cycle}`.length * CHARACTER < column - 4 ? cycle : shortCycle(cycle)}
        </text>
      ))}
      {waveform.instructions.map((span) => {
        const [x, width] = placeOf(props, span);
        return (
          <g key={span.last} class="running" transform={`translate(${x} ${NUMBERS_HEIGHT})`}>
            <title>{span.value}</title>
            <rect x="1.5" width={width - 2} height={INSTRUCTION_HEIGHT - 1} rx="3" />
            <text x={width / 2} y="11">
              {fitted(span.value.split(" ")[0], width, CHARACTER)}
            </text>
            <text class="operands" x={width / 2} y="21">
              {fittedOperands(span.value, width)}
            </text>
          </g>
        );
      })}
      <path
        class="clock"
        transform={`translate(0 ${WAVE_HEAD - WAVE_ROW})`}
        d={`M0.5 ${LOW}${tick.repeat(cycles.length)}`}
      />
    </g>
  );
}

function Shape({
  span,
  before,
  width,
  isBit,
}: {
  span: Span;
  before?: Span;
  width: number;
  isBit: boolean;
}): JSX.Element {
  if (isBit && /^[01]$/.test(span.value)) {
    const isHigh = span.value === "1";
    const edge = before && before.value !== span.value ? `M0.5 ${HIGH}V${LOW}` : "";
    return (
      <>
        {isHigh && <rect class="high" y={HIGH} width={width} height={LOW - HIGH} />}
        <path d={`${edge}M0 ${isHigh ? HIGH : LOW}h${width}`} />
      </>
    );
  }
  const middle = (HIGH + LOW) / 2;
  return (
    <>
      <polygon
        points={`0,${middle} ${SLANT},${HIGH} ${width - SLANT},${HIGH} ${width},${middle} ${width - SLANT},${LOW} ${SLANT},${LOW}`}
      />
      <text x={width / 2} y={middle + 3.5}>
        {labelOf(span, width)}
      </text>
    </>
  );
}

export function Waves(props: Props): JSX.Element {
  const rows = waveRows(props.waveform);
  return (
    <g>
      <Columns {...props} height={rows.length * WAVE_ROW} />
      {rows.map(({ trace: { name, width: bits, differsIn }, spans, isObserved }, row) => (
        <g class={isObserved ? "wave observed" : "wave"} transform={`translate(0 ${row * WAVE_ROW})`} data-wave={name}>
          {spans.map((span, index) => {
            const [x, width] = placeOf(props, span);
            const isWrong = isObserved && differsIn !== undefined && differsIn >= span.first && differsIn <= span.last;
            const isUnknown = /^[\da-f]*[xz][\da-fxz]*$/.test(span.value) && !span.value.startsWith("0x");
            return (
              <g
                key={span.last}
                class={classes(span.dontCare && "open", isUnknown && "unknown", isWrong && "wrong")}
                transform={`translate(${x})`}
              >
                <title>
                  {`${name} = ${span.value} ${span.dontCare ? t("don't care") : (span.meaning ?? "")}`.trim()}
                </title>
                <Shape span={span} before={spans[index - 1]} width={width} isBit={bits === 1} />
              </g>
            );
          })}
        </g>
      ))}
    </g>
  );
}
