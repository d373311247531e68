import { cloneElement, type JSX } from "preact";
import { useRef } from "preact/hooks";
import { t } from "../../../core/base/l10n";
import type { Snapshot } from "../../../core/view/snapshot";
import { useRemembered } from "../panel/editor";
import { elementOf } from "../../../core/figures/datapath/figure";
import type { Mark } from "../../../core/figures/datapath/marks";
import { momentOf, notesOf, pictureOf } from "../../../core/figures/datapath/picture";

const ZOOMS = [0.5, 0.65, 0.8, 1, 1.25, 1.5, 2, 2.5, 3];

/** The next step from a scale that, after fitting, may lie between two. A step too small to see is passed over. */
export function nextZoom(scale: number, direction: 1 | -1): number {
  const next =
    direction > 0 ? ZOOMS.find((zoom) => zoom > scale * 1.05) : ZOOMS.findLast((zoom) => zoom < scale / 1.05);
  return next ?? scale;
}

/** Most marks are the same from clock to clock. Those keep their elements, which the browser then leaves alone. */
function useElements(marks: readonly Mark[]): JSX.Element[] {
  const known = useRef(new Map<string, JSX.Element>());
  const entries = marks.map((mark): [string, JSX.Element] => {
    const key = JSON.stringify(mark);
    return [
      key,
      known.current.get(key) ??
        cloneElement(
          elementOf(mark, (look) => ({ class: `dp-${look}` })),
          { key },
        ),
    ];
  });
  known.current = new Map(entries);
  return [...known.current.values()];
}

export function Datapath({ snapshot }: { snapshot: Snapshot }): JSX.Element {
  const [zoom, setZoom] = useRemembered<string>("datapathZoom", "fit");
  const picture = useRef<SVGSVGElement>(null);
  const moment = momentOf(snapshot);
  const { viewBox, marks } = pictureOf(moment);
  const elements = useElements(marks);
  const step = (direction: 1 | -1): void => setZoom(`${nextZoom(picture.current?.getScreenCTM()?.a ?? 1, direction)}`);
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "+" || event.key === "=") step(1);
    else if (event.key === "-") step(-1);
    else if (event.key === "0") setZoom("fit");
  };
  const size =
    zoom === "fit" ? { class: "dp-fit" } : { width: viewBox[2] * Number(zoom), height: viewBox[3] * Number(zoom) };

  return (
    <div class="dp" onKeyDown={onKeyDown}>
      <div class="dp-view" tabIndex={0} role="group" aria-label={t("Datapath")}>
        <svg ref={picture} viewBox={viewBox.join(" ")} role="img" aria-label={snapshot.sentence} {...size}>
          {elements}
        </svg>
      </div>
      <div class="dp-bar">
        <p>{notesOf(moment).join(" ")}</p>
        <button title={t("Zoom out")} aria-label={t("Zoom out")} onClick={() => step(-1)}>
          −
        </button>
        <button title={t("Zoom in")} aria-label={t("Zoom in")} onClick={() => step(1)}>
          +
        </button>
        <button aria-pressed={zoom === "fit"} onClick={() => setZoom("fit")}>
          {t("Fit")}
        </button>
      </div>
    </div>
  );
}
