import type { JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import { t } from "../../../../core/base/l10n";
import {
  instructionTitle,
  WAVE_HEAD,
  WAVE_ROW,
  WaveHead,
  waveRows,
  Waves,
  type WaveRow,
} from "../../../../core/figures/waveform";
import type { Snapshot } from "../../../../core/view/snapshot";
import type { Waveform } from "../../../../core/view/waveform";
import { classes } from "../controls";
import { useRemembered } from "../editor";
import { useQuery } from "../query";
import { clamp, useSize } from "../scrolling";
import { SignalPicker } from "./signal-picker";
import { RunScroller, useCycleSlider, useCycleWindow } from "./window";

/** The widths of a cycle. The usual one holds a word, and the widest a whole bus. */
const COLUMNS = [16, 28, 40, 60, 90, 140, 270];
const USUAL_ZOOM = 3;
/** In pixels: the names with their values, and room for a scroll bar. */
const [NAMES_WIDTH, SCROLLBAR] = [176, 16];

/** Where the chosen signals are remembered: for each machine and each student's CPU, as they have different ones. */
export const signalsKey = ({ machine, ownCpu }: Snapshot): string => `signals:${ownCpu ?? machine.name}`;

function Name({ row: { trace, name, spans, isObserved }, cycle }: { row: WaveRow; cycle: number }): JSX.Element {
  const inSight = spans.find(({ first, last }) => first <= cycle && cycle <= last)?.value;
  const value = (isObserved ? inSight : (trace.present ?? inSight)) ?? "";
  return (
    <div
      class={classes(isObserved && "observed", isObserved && trace.differsIn !== undefined && "wrong")}
      title={`${name} = ${value}`}
      data-signal={isObserved ? undefined : name}
    >
      <span>{name}</span>
      {value.length <= 12 && <span class="value">{value}</span>}
    </div>
  );
}

function Sheet({ waveform, column, cycle }: { waveform: Waveform; column: number; cycle: number }): JSX.Element {
  const rows = waveRows(waveform);
  const width = (waveform.last - waveform.first + 1) * column + 1;
  return (
    <div class="sheet waves">
      <div class="corner">
        <div>{t("Cycle")}</div>
        <div>{instructionTitle(waveform)}</div>
        <div>clk</div>
      </div>
      <svg class="numbers" width={width} height={WAVE_HEAD}>
        <WaveHead waveform={waveform} column={column} now={cycle} />
      </svg>
      <div class="names">
        {rows.map((row) => (
          <Name row={row} cycle={cycle} />
        ))}
      </div>
      <svg width={width} height={rows.length * WAVE_ROW}>
        <Waves waveform={waveform} column={column} now={cycle} />
      </svg>
    </div>
  );
}

export function WaveformView({ snapshot }: { snapshot: Snapshot }): JSX.Element {
  const { cycle } = snapshot;
  const frame = useRef<HTMLDivElement>(null);
  const [signals, setSignals] = useRemembered<readonly string[] | undefined>(signalsKey(snapshot), undefined);
  const [zoom, setZoom] = useRemembered<number>("waveformZoom", USUAL_ZOOM);
  const [isPicking, setPicking] = useState(false);
  const { width } = useSize(frame);
  const room = width - NAMES_WIDTH - SCROLLBAR;
  const window = useCycleWindow(cycle, width && Math.max(1, room / COLUMNS[zoom]));
  // Whole cycles fill the width.
  const column = Math.max(COLUMNS[zoom], Math.floor(room / window.count));
  const { result: waveform, error } = useQuery("mips-lab/waveform", window.range && { ...window.range, signals });
  const slider = useCycleSlider(cycle, window.reach.last);
  // Each stop brings another waveform, so the cursor moves with that, and a step draws the sheet once.
  const sheet = useMemo(
    () => waveform && <Sheet waveform={waveform} column={column} cycle={cycle} />,
    [waveform, column],
  );
  const zoomBy = (step: number): void => setZoom(clamp(zoom + step, 0, COLUMNS.length - 1));
  const problem = error ?? waveform?.unknown.at(0)?.error;

  const tools = (
    <>
      <button class="link" aria-expanded={isPicking} onClick={() => setPicking(!isPicking)}>
        {t("Choose signals…")}
      </button>
      <span class="choice">
        <button title={t("Zoom out")} aria-label={t("Zoom out")} onClick={() => zoomBy(-1)}>
          −
        </button>
        <button title={t("Zoom in")} aria-label={t("Zoom in")} onClick={() => zoomBy(1)}>
          +
        </button>
      </span>
    </>
  );
  return (
    <div ref={frame} class="timing-view whole-run">
      {isPicking && <SignalPicker signals={signals} choose={setSignals} close={() => setPicking(false)} />}
      {problem && (
        <p class="problem" role="alert">
          {problem}
        </p>
      )}
      <RunScroller window={window} column={column} tools={tools}>
        {waveform && (
          <div class="scroller" {...slider} aria-label={t("Waveform. The left and right arrows choose the cycle.")}>
            {sheet}
          </div>
        )}
      </RunScroller>
    </div>
  );
}
