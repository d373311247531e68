import type { JSX } from "preact";
import { t } from "../../../core/base/l10n";
import type { DifferenceView } from "../../../core/view/snapshot";
import { classes, Instruction } from "./controls";
import { useEditor } from "./editor";

/** The digits, with those that are not as in `other` marked. */
function Against({ value, other }: { value: string; other: string }): JSX.Element {
  if (value.length !== other.length) return <mark>{value}</mark>;
  return <>{[...value].map((digit, index) => (digit === other[index] ? digit : <mark>{digit}</mark>))}</>;
}

/** The model's values beside those of the user's own CPU, in the first cycle where they differ. */
export function Difference({ difference, cycle }: { difference: DifferenceView; cycle: number }): JSX.Element {
  const { send } = useEditor();
  const { stage, instruction, rows, hints, observedFile } = difference;
  const title = t("Your CPU first differs in cycle {0}", difference.cycle);
  return (
    <section class="difference wide" aria-label={title}>
      <h2>
        {title}
        {cycle !== difference.cycle && (
          <button class="link" onClick={() => send({ kind: "goToCycle", cycle: difference.cycle })}>
            {t("Go there")}
          </button>
        )}
      </h2>
      <p class="where">
        {stage && <b>{stage}</b>}
        {instruction && <Instruction instruction={instruction} />}
        <span class="note" title={observedFile}>
          {observedFile.split(/[\\/]/).at(-1)}
        </span>
      </p>
      <table>
        <thead>
          <tr>
            <td />
            <th scope="col">{t("Expected")}</th>
            <th scope="col">{t("Observed")}</th>
          </tr>
        </thead>
        <tbody>
          {rows.map(({ name, expected, observed, differs }) => (
            <tr class={classes(differs && "differs")}>
              <th scope="row">
                {name}
                {differs && <span class="spoken">{t("differs")}</span>}
              </th>
              <td class="expected">{differs ? <Against value={expected} other={observed} /> : expected}</td>
              <td class="observed">{differs ? <Against value={observed} other={expected} /> : observed}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {hints.map((hint) => (
        <p class="hint">{hint}</p>
      ))}
    </section>
  );
}
