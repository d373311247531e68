import type { JSX } from "preact";
import { t } from "../../../core/base/l10n";
import { rowLabel } from "../../../core/view/row-label";
import type { DifferenceView } from "../../../core/view/snapshot";
import { classes, Instruction } from "./controls";

/** The digits, with those that are not as in `other` marked. */
export function Against({ value, other }: { value: string; other: string }): JSX.Element {
  if (value.length !== other.length) return <mark>{value}</mark>;
  return <>{[...value].map((digit, index) => (digit === other[index] ? digit : <mark>{digit}</mark>))}</>;
}

/** The model's values beside those of the user's own CPU, in the first cycle where they differ. */
export function Difference({ difference }: { difference: DifferenceView }): JSX.Element {
  const { stage, instruction, rows, hints } = difference;
  return (
    <>
      <p class="where">
        {stage && <b>{stage}</b>}
        {instruction && <Instruction instruction={instruction} />}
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
                {rowLabel(name)}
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
    </>
  );
}
