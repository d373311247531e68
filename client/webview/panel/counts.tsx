import type { JSX } from "preact";
import { msg, t } from "../../../core/base/l10n";
import type { Counts as CountsView, Snapshot } from "../../../core/view/snapshot";
import type { PreviousRun } from "../../messages";
import { Icon } from "./controls";
import { useEditor, useRemembered } from "./editor";
import { PartSwitches } from "./parts/options";
import { grouped } from "./parts/rate";

const SWITCH_NAMES = { forwarding: msg("Forwarding"), delaySlot: msg("Delay slot") };

function cpiOf({ cyclesPerInstruction }: CountsView): string {
  return cyclesPerInstruction?.toFixed(2) ?? "–";
}

/** An option that is on or off. Changing it restarts the program. */
export function OptionSwitch({ name, label, isOn }: { name: string; label: string; isOn: boolean }): JSX.Element {
  const { send } = useEditor();
  return (
    <button
      class="option"
      role="switch"
      aria-checked={isOn}
      title={t("Sets {0} in the program's # machine-options: line, and restarts", name)}
      onClick={() => send({ kind: "setOption", name, value: !isOn })}
    >
      {label}
    </button>
  );
}

function Details({ snapshot: { counts, switches = [], parts } }: { snapshot: Snapshot }): JSX.Element {
  const losses = counts.stalls.map(({ cause, cycles }) => [t("Stalls: {0}", cause), grouped(cycles)]);
  if (counts.flushes > 0) losses.push([t("Flushed fetches"), grouped(counts.flushes)]);
  return (
    <>
      <dl class="losses">
        {losses.map(([name, figure]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{figure}</dd>
          </div>
        ))}
      </dl>
      <div class="options">
        {switches.map(({ name, isOn }) => (
          <OptionSwitch key={name} name={name} label={t(SWITCH_NAMES[name])} isOn={isOn} />
        ))}
        {parts && <PartSwitches parts={parts} />}
      </div>
    </>
  );
}

function Totals({ counts }: { counts: CountsView }): JSX.Element {
  const totals = [
    [t("Cycles done"), grouped(counts.cycles)],
    [t("Instructions"), grouped(counts.instructions)],
    ["CPI", cpiOf(counts)],
  ];
  return (
    <span class="totals">
      {totals.map(([name, figure]) => (
        <span key={name}>
          {name} <b>{figure}</b>
        </span>
      ))}
    </span>
  );
}

/** One line of totals. It unfolds to the lost cycles, and to the options that change them. */
export function Counts({ snapshot, previousRun }: { snapshot: Snapshot; previousRun?: PreviousRun }): JSX.Element {
  const [isOpen, setOpen] = useRemembered<boolean>("open:counts", false);
  const { counts, switches = [] } = snapshot;
  const hasDetails = switches.length > 0 || counts.stalls.length > 0 || counts.flushes > 0;
  return (
    <section class="counts" aria-label={t("Counts")}>
      {hasDetails ? (
        <button aria-expanded={isOpen} title={t("Stalls and options")} onClick={() => setOpen(!isOpen)}>
          <Totals counts={counts} />
          <Icon name="options" />
        </button>
      ) : (
        <Totals counts={counts} />
      )}
      {previousRun && (
        <p class="previous-run">
          {previousRun.hasEnded
            ? t("Before the change: {0} cycles, CPI {1}", grouped(previousRun.counts.cycles), cpiOf(previousRun.counts))
            : t(
                "Before the change: {0} cycles, CPI {1}, not finished",
                grouped(previousRun.counts.cycles),
                cpiOf(previousRun.counts),
              )}
        </p>
      )}
      {hasDetails && isOpen && <Details snapshot={snapshot} />}
    </section>
  );
}
