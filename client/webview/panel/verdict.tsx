import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { t } from "../../../core/base/l10n";
import { fileName } from "../../../core/base/paths";
import type { Snapshot } from "../../../core/view/snapshot";
import type { VerdictView } from "../../../core/view/verdict";
import { classes } from "./controls";
import { Difference } from "./difference";
import { useEditor } from "./editor";

/** Strokes on a 16 by 16 grid, so that no outcome is told by its colour alone. */
const MARKS: Record<VerdictView["outcome"], string> = {
  same: "M4.8 8.3 7 10.5l4.2-4.8",
  different: "M5.5 5.5l5 5M10.5 5.5l-5 5",
  "stopped-early": "M6.3 5.3v5.4M9.7 5.3v5.4",
  incomplete: "M8 4.5v4.2M8 11.2v.3",
};

/** The start that all the paths share, which says nothing about any of them. */
function sharedScope(paths: readonly string[]): string {
  let scope = paths.at(0) ?? "";
  do scope = scope.slice(0, scope.lastIndexOf(".", scope.length - 2) + 1);
  while (scope.length > 1 && !paths.every((path) => path.startsWith(scope)));
  return scope.length > 1 ? scope : "";
}

function Wires({ verdict: { wires, hasRememberedWires } }: { verdict: VerdictView }): JSX.Element {
  const { send } = useEditor();
  const missing = wires.filter(({ isMissing, choices }) => isMissing && choices.length > 0);
  const [pairs, setPairs] = useState(Object.fromEntries(missing.map(({ name, choices }) => [name, choices[0]])));
  const scope = sharedScope(wires.flatMap(({ choices }) => choices));
  const isUnchanged = Object.keys(pairs).length === 0;
  return (
    <details class="wires" open={missing.length > 0}>
      <summary>{missing.length > 0 ? t("Pair the wires") : t("Wires that were compared")}</summary>
      {wires.map(({ name, meaning, paired, choices, isMissing }) => (
        <label class={classes(isMissing && "missing")} title={name}>
          <span>{meaning}</span>
          <select
            value={pairs[name] ?? paired ?? ""}
            onChange={({ currentTarget }) => setPairs({ ...pairs, [name]: currentTarget.value })}
          >
            {!(pairs[name] ?? paired) && <option value="">{t("none")}</option>}
            {choices.map((path) => (
              <option value={path}>{path.slice(scope.length)}</option>
            ))}
          </select>
        </label>
      ))}
      <p class="actions">
        <button
          class="primary"
          aria-disabled={isUnchanged}
          onClick={isUnchanged ? undefined : () => send({ kind: "pairWires", pairs })}
        >
          {t("Compare again")}
        </button>
        {hasRememberedWires && (
          <button class="link" onClick={() => send({ kind: "pairWires" })}>
            {t("Forget my choices")}
          </button>
        )}
      </p>
    </details>
  );
}

/** How the comparison with the user's own CPU came out. */
export function Verdict({ verdict, snapshot }: { verdict: VerdictView; snapshot: Snapshot }): JSX.Element {
  const { send } = useEditor();
  const { outcome, title, observedFile, counts, reasons, notes, wires } = verdict;
  const { difference, cycle, ownCpu } = snapshot;
  // While the user's CPU is stepped, its latches need the room.
  const isBrief = ownCpu !== undefined && difference?.cycle !== cycle;
  return (
    <section class={classes("verdict wide", difference && "difference")} data-outcome={outcome} aria-label={title}>
      <h2>
        <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
          <circle cx="8" cy="8" r="7" />
          <path d={MARKS[outcome]} />
        </svg>
        <span>{title}</span>
        {difference && cycle !== difference.cycle && (
          <button class="link" onClick={() => send({ kind: "goToCycle", cycle: difference.cycle })}>
            {t("Go there")}
          </button>
        )}
        {difference && ownCpu !== undefined && (
          <button class="link" onClick={() => send({ kind: "why" })}>
            {t("Why?")}
          </button>
        )}
      </h2>
      {reasons.map((reason) => (
        <p class="reason">{reason}</p>
      ))}
      {difference && !isBrief && <Difference difference={difference} />}
      <p class="agreed" hidden={isBrief}>
        <span>{t("Agreed:")}</span>
        {counts.map(({ name, count }) => (
          <span>
            {name} <b>{count}</b>
          </span>
        ))}
        <span class="note" title={observedFile}>
          {fileName(observedFile)}
        </span>
      </p>
      {notes.map((note) => (
        <p class="remark">{note}</p>
      ))}
      {wires.length > 0 && <Wires key={JSON.stringify(wires.map(({ paired }) => paired))} verdict={verdict} />}
    </section>
  );
}
