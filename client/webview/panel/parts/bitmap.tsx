import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { hex, hex32 } from "../../../../core/base/bits";
import { t } from "../../../../core/base/l10n";
import type { ScreenView } from "../../../../core/view/screen";
import { useEditor } from "../editor";

type BitmapView = NonNullable<ScreenView["bitmap"]>;

function paint(canvas: HTMLCanvasElement, runs: readonly number[]): void {
  const image = new ImageData(canvas.width, canvas.height);
  let at = 0;
  for (let run = 0; run < runs.length; run += 2) {
    const colour = runs[run + 1];
    for (const end = at + 4 * runs[run]; at < end; at += 4) {
      image.data[at] = colour >> 16;
      image.data[at + 1] = (colour >> 8) & 0xff;
      image.data[at + 2] = colour & 0xff;
      image.data[at + 3] = 0xff;
    }
  }
  canvas.getContext("2d")?.putImageData(image, 0, 0);
}

function colourAt(runs: readonly number[], unit: number): number {
  let run = 0;
  for (let end = runs[0]; end <= unit; end += runs[run]) run += 2;
  return runs[run + 1];
}

/**
 * One pixel of the canvas is one unit. While the CPU is stopped, a click chooses a unit. It never moves the CPU, since
 * a player also clicks the picture to give it the keys.
 */
export function Bitmap({ view, isStopped }: { view: BitmapView; isStopped: boolean }): JSX.Element {
  const { send } = useEditor();
  const { design, runs } = view;
  const [columns, rows] = [design.width / design.unit, design.height / design.unitHeight];
  const canvas = useRef<HTMLCanvasElement>(null);
  const [pointed, setPointed] = useState<number>();
  const [chosen, setChosen] = useState<number>();
  useLayoutEffect(() => setChosen(undefined), [isStopped, columns, rows]);
  useLayoutEffect(() => void (canvas.current && paint(canvas.current, runs)), [view]);

  const unitAt = ({ clientX, clientY, currentTarget }: MouseEvent): number => {
    const { left, top, width, height } = (currentTarget as HTMLElement).getBoundingClientRect();
    const cell = (share: number, count: number): number => Math.max(0, Math.min(count - 1, Math.floor(share * count)));
    return cell((clientY - top) / height, rows) * columns + cell((clientX - left) / width, columns);
  };
  const addressOf = (unit: number): string => hex32(design.base + 4 * unit);
  const unit = [chosen, pointed].find((one) => isStopped && one !== undefined && one < columns * rows);
  const [column, row] = [(unit ?? 0) % columns, Math.floor((unit ?? 0) / columns)];
  return (
    <div class="bitmap">
      <div class="picture" style={{ "--ratio": design.width / design.height }}>
        <canvas
          ref={canvas}
          width={columns}
          height={rows}
          class={isStopped ? "stopped" : ""}
          role="img"
          aria-label={t("Bitmap display")}
          onMouseMove={(event) => setPointed(unitAt(event))}
          onMouseLeave={() => setPointed(undefined)}
          onClick={(event) => setChosen(isStopped ? unitAt(event) : undefined)}
        />
        {unit !== undefined && unit === chosen && (
          <svg viewBox={`0 0 ${columns} ${rows}`} preserveAspectRatio="none" aria-hidden="true">
            <rect x={column} y={row} width={1} height={1} />
          </svg>
        )}
      </div>
      <p class="pointed">
        {unit !== undefined
          ? `(${column}, ${row})  ${addressOf(unit)}  #${hex(colourAt(runs, unit), 6)}  `
          : isStopped && t("Click a pixel to ask which store drew it.")}
        {unit !== undefined && unit === chosen && (
          <button class="link" onClick={() => send({ kind: "lastWriter", expression: `mem32[${addressOf(unit)}]` })}>
            {t("Who wrote it?")}
          </button>
        )}
      </p>
    </div>
  );
}
