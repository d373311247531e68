import type { JSX } from "preact";
import { t } from "../base/l10n";
import type { Timing, TimingRow } from "../view/snapshot";
import { stageColor, troubleOf } from "../view/stage-style";
import { classes, shortCycle } from "./svg";
import { GAP, HEADER_HEIGHT, ROW_HEIGHT, type TimingLayout, type TimingScene } from "./timing-layout";

interface Props {
  scene: TimingScene;
  layout: TimingLayout;
}

const CELL_HEIGHT = ROW_HEIGHT - 4;
const BASELINE = ROW_HEIGHT / 2 + 3.5;

export function Arrowhead({ id }: { id: string }): JSX.Element {
  return (
    <marker id={id} markerUnits="userSpaceOnUse" markerWidth="6" markerHeight="6" refX="5.5" refY="3" orient="auto">
      <path d="M0 0 6 3 0 6z" />
    </marker>
  );
}

export function CycleNumbers({ scene, layout: { cycles, columnWidth, left } }: Props): JSX.Element {
  return (
    <g>
      {cycles.map((cycle) => (
        <g
          key={cycle}
          class={classes("number", cycle === scene.cycle && "now")}
          transform={`translate(${left(cycle)})`}
          data-cycle={cycle}
        >
          <rect width={columnWidth} height={HEADER_HEIGHT} />
          <text x={columnWidth / 2} y="14">
            {shortCycle(cycle)}
          </text>
        </g>
      ))}
    </g>
  );
}

type CellProps = Pick<TimingRow["cells"][number], "stage" | "status"> & { width: number };

function Cell({ stage, status, width }: CellProps): JSX.Element {
  return (
    <>
      <rect y="2" width={width} height={CELL_HEIGHT} rx="3" />
      <text x={width / 2} y={BASELINE}>
        {stage}
      </text>
      {status === "flushed" && <path d={`M2 ${CELL_HEIGHT}L${width - 2} 4`} />}
    </>
  );
}

/** A row keeps it as the window moves, so a step shifts the row and redraws none of its cells. */
export function rowKey({ cells }: Pick<TimingRow, "cells">): string {
  return `${cells.at(0)?.stage} ${cells.at(0)?.cycle}`;
}

export function Cells({ scene, layout: { cycles, columnWidth, height, left } }: Props): JSX.Element {
  const { rows, forwards } = scene.timing;
  const cellLeft = (cycle: number): number => left(cycle) + GAP / 2;
  const middle = (row: number): number => (row + 0.5) * ROW_HEIGHT;
  return (
    <g>
      <defs>
        <Arrowhead id="forward" />
      </defs>
      {cycles.map((cycle) => (
        <rect
          key={cycle}
          class={classes("column", cycle === scene.cycle && "now")}
          x={left(cycle)}
          width={columnWidth}
          height={height}
          data-cycle={cycle}
        />
      ))}
      {rows.map(
        ({ instruction, cells }, row) =>
          cells.length > 0 && (
            <g key={rowKey({ cells })} transform={`translate(${cellLeft(cells[0].cycle)} ${row * ROW_HEIGHT})`}>
              {cells.map(({ cycle, stage, status }) => (
                <g
                  class={classes(
                    "cell",
                    stageColor(scene.stages, stage),
                    status,
                    cycle === scene.cycle && "now",
                    cycle > (scene.cycle ?? Infinity) && "later",
                  )}
                  transform={`translate(${(cycle - cells[0].cycle) * columnWidth})`}
                  data-cycle={cycle}
                >
                  <title>
                    {t("Cycle {0}: {1} in {2} {3}", cycle, instruction.text, stage, troubleOf(status) ?? "")}
                  </title>
                  <Cell stage={stage} status={status} width={columnWidth - GAP} />
                </g>
              ))}
            </g>
          ),
      )}
      {forwards.map(({ cycle, fromRow, toRow, register }) => (
        <g class="forward" data-cycle={cycle}>
          <title>{t("{0} is forwarded from {1}", register, rows[fromRow].instruction.text)}</title>
          <circle cx={cellLeft(cycle)} cy={middle(fromRow) + 4} r="2.2" />
          <path
            d={`M${cellLeft(cycle)} ${middle(fromRow) + 4}q-6 0-6 5V${middle(toRow) - 5}q0 3 2 3h6.5`}
            marker-end="url(#forward)"
          />
        </g>
      ))}
    </g>
  );
}

export function Labels({ scene, layout: { addresses, addressWidth } }: Props): JSX.Element {
  return (
    <g>
      {scene.timing.rows.map(({ instruction }, row) => (
        <g transform={`translate(0 ${row * ROW_HEIGHT + BASELINE})`}>
          <text class="address">{addresses[row]}</text>
          <text x={addressWidth}>{instruction.text}</text>
        </g>
      ))}
    </g>
  );
}

export const LEGEND_WIDTH = 270;

/** The key to the marks that these diagrams have; nothing if they have none. */
export function legendOf(...timings: Timing[]): JSX.Element[] {
  const rows = timings.flatMap((timing) => timing.rows);
  const statuses = (["stalled", "flushed"] as const).filter((status) =>
    rows.some(({ cells }) => cells.some((cell) => cell.status === status)),
  );
  const entries = statuses.map((status) => ({
    name: troubleOf(status),
    mark: (
      <g class={`cell ${status}`}>
        <Cell stage="" status={status} width={20} />
      </g>
    ),
  }));
  const arrow = (
    <g class="forward">
      <circle cx="3" cy="11" r="2.2" />
      <path d="M3 11h17" marker-end="url(#forward)" />
    </g>
  );
  if (timings.some(({ forwards }) => forwards.length > 0)) entries.push({ name: t("forwarded"), mark: arrow });
  return entries.map(({ name, mark }, index) => (
    <g class="legend" transform={`translate(${1 + index * 84})`}>
      {mark}
      <text x="25" y={BASELINE}>
        {name}
      </text>
    </g>
  ));
}
