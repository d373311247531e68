import type { JSX } from "preact";
import { t } from "../../../core/base/l10n";
import type { Counts as CountsView } from "../../../core/view/snapshot";

const grouped = (count: number): string => count.toLocaleString("en");

function List({ class: className, entries }: { class: string; entries: string[][] }): JSX.Element {
  return (
    <dl class={className}>
      {entries.map(([name, figure]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{figure}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Counts({ counts: { cycles, instructions, flushes, stalls } }: { counts: CountsView }): JSX.Element {
  const totals = [
    [t("Cycles"), grouped(cycles)],
    [t("Instructions"), grouped(instructions)],
    ["CPI", instructions > 0 ? (cycles / instructions).toFixed(2) : "–"],
  ];
  const losses = stalls.map((stall) => [t("Stalls: {0}", stall.cause), grouped(stall.cycles)]);
  if (flushes > 0) losses.push([t("Flushed fetches"), grouped(flushes)]);
  return (
    <>
      <List class="totals" entries={totals} />
      <List class="losses" entries={losses} />
    </>
  );
}
