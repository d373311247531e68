import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { InputError, messageOf } from "../../../core/base/diagnostics";
import { t } from "../../../core/base/l10n";
import { datapathSvg } from "../../../core/figures/datapath/standalone";
import type { CycleRange } from "../../../core/view/cycles";
import { shownCycle } from "../../../core/view/shown-cycle";
import type { Snapshot } from "../../../core/view/snapshot";
import { parseCycle } from "../../cycle";
import { IconButton } from "./controls";
import { useEditor } from "./editor";
import { base64Of, LONGEST_SIDE, pngOf } from "./png";
import { Popup } from "./popup";
import { useQuery } from "./query";
import { signalsKey } from "./timing/waveform";

export type Figure = "timing" | "waveform" | "datapath";

/** A longer run is offered only this far back from the present cycle. */
const OFFERED_CYCLES = 120;

interface Props {
  figure: Figure;
  snapshot: Snapshot;
}

function offeredRange(snapshot: Snapshot, reach: CycleRange): CycleRange {
  const [{ cycle }, present] = [snapshot, shownCycle(snapshot)];
  if (reach.last - reach.first < OFFERED_CYCLES) return { ...reach, last: reach.last === cycle ? present : reach.last };
  return { first: Math.max(reach.first, present - OFFERED_CYCLES + 1), last: present };
}

function ExportForm({ figure, snapshot, close }: Props & { close(): void }): JSX.Element {
  const editor = useEditor();
  const offered = offeredRange(snapshot, useQuery("mips-lab/reach", {}).result ?? { first: 1, last: snapshot.cycle });
  const [typed, setTyped] = useState<{ first?: string; last?: string }>({});
  const [outcome, setOutcome] = useState<{ text: string; isError?: boolean; isBusy?: boolean }>();
  const texts = { first: `${offered.first}`, last: `${offered.last}`, ...typed };

  const draw = async (maxHeight?: number): Promise<{ svg: string; name: string; note: string }> => {
    if (figure === "datapath") {
      const name = `datapath-${snapshot.status === "ended" ? "after-" : ""}${shownCycle(snapshot)}`;
      return { svg: datapathSvg(snapshot), name, note: "" };
    }
    const [first = 0, last = 0] = [texts.first, texts.last].map(parseCycle);
    const signals = editor.recall(signalsKey(snapshot), "workspace") as string[] | undefined;
    const { result, error } = await editor.ask("mips-lab/figure", { figure, first, last, signals, maxHeight });
    if (!result) throw new InputError(error ?? "");
    // The offered range may end with the idle cycle after an ending, which is not worth a note.
    const note =
      typed.last !== undefined && result.last < last
        ? t("The run has reached only cycle {0}, so the figure ends there.", result.last)
        : "";
    return { svg: result.svg, name: `${figure}-${result.first}-${result.last}`, note };
  };
  const deliver = async (format: "svg" | "png" | "clipboard"): Promise<void> => {
    if (outcome?.isBusy) return;
    setOutcome({ text: t("Drawing…"), isBusy: true });
    try {
      const { svg, name, note } = await draw(format === "svg" ? undefined : LONGEST_SIDE);
      if (format === "clipboard")
        await navigator.clipboard.write([new ClipboardItem({ "image/png": await pngOf(svg) })]);
      else
        editor.send({
          kind: "saveFigure",
          name,
          format,
          contents: format === "svg" ? svg : await base64Of(await pngOf(svg)),
        });
      const text = `${format === "clipboard" ? t("Copied. Paste it into your report.") : ""} ${note}`.trim();
      if (text) setOutcome({ text });
      else close();
    } catch (error) {
      setOutcome({ text: messageOf(error), isError: true });
    }
  };
  const box = (end: "first" | "last", label: string): JSX.Element => (
    <input
      value={texts[end]}
      inputMode="numeric"
      aria-label={label}
      aria-invalid={parseCycle(texts[end]) === undefined}
      onInput={({ currentTarget }) => setTyped({ ...typed, [end]: currentTarget.value })}
    />
  );
  return (
    <Popup label={t("Export this figure")} class="export" close={close}>
      {figure !== "datapath" && (
        <div>
          {t("Cycles")} {box("first", t("First cycle"))} – {box("last", t("Last cycle"))}
        </div>
      )}
      <div>
        <button class="primary" onClick={() => void deliver("clipboard")}>
          {t("Copy")}
        </button>
        <button class="link" onClick={() => void deliver("png")}>
          {t("Save as PNG")}
        </button>
        <button class="link" onClick={() => void deliver("svg")}>
          {t("Save as SVG")}
        </button>
      </div>
      {outcome && (
        <p class={outcome.isError ? "problem" : undefined} role="status">
          {outcome.text}
        </p>
      )}
    </Popup>
  );
}

/** The one way out for each figure: to the clipboard, or to a file. */
export function ExportButton(props: Props): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <IconButton icon="save" label={t("Export this figure")} pressed={isOpen} onClick={() => setOpen(!isOpen)} />
      {isOpen && <ExportForm {...props} close={() => setOpen(false)} />}
    </>
  );
}
