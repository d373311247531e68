import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { t } from "../../../core/base/l10n";
import type { FieldView, LatchView, ValueView } from "../../../core/view/snapshot";
import { classes, Icon, IconButton, Instruction } from "./controls";
import { useEditor, useRemembered } from "./editor";

const FOUR_BUSES_HEIGHT = 745;
const RADIX_LETTERS = { bin: "b", hex: "h", dec: "d" };

/** The value as Verilog writes it, which says its width and radix. */
function describe({ width, radix, value, before }: ValueView): string {
  const literal = `${width}'${RADIX_LETTERS[radix]}${value}`;
  return before === undefined ? literal : t("{0}, changed from {1}", literal, before);
}

function bitRange({ msb, lsb }: FieldView): string {
  return msb === lsb ? String(msb) : `${msb}:${lsb}`;
}

function Row({ signal, bits, stale }: { signal: ValueView; bits?: string; stale?: boolean }): JSX.Element {
  const { name, value, before, dontCare } = signal;
  const meaning = dontCare ? t("don't care") : signal.meaning;
  return (
    <tr class={classes((dontCare || stale) && "unused")} data-signal={name}>
      <th scope="row" title={name}>
        {name}
      </th>
      {bits !== undefined && <td class="bits">{bits}</td>}
      <td class="reading">
        <span class="value" title={describe(signal)}>
          {before === undefined ? value : <mark>{value}</mark>}
        </span>
        {before !== undefined && <span class="spoken">{t("changed from {0}", before)}</span>}
        <span class="meaning" title={meaning}>
          {meaning}
        </span>
      </td>
    </tr>
  );
}

/** The digits, with each run that differs from the cycle before marked. */
function Digits({ signal: { value, before = value } }: { signal: ValueView }): JSX.Element {
  const runs: { text: string; changed: boolean }[] = [];
  [...value].forEach((digit, index) => {
    const changed = digit !== before[index];
    const last = runs.at(-1);
    if (last?.changed === changed) last.text += digit;
    else runs.push({ text: digit, changed });
  });
  return <>{runs.map(({ text, changed }) => (changed ? <mark>{text}</mark> : text))}</>;
}

/** Whether the page is too low for four buses with all their fields, as on a small laptop. */
function useIsShort(): boolean {
  const [isShort, setShort] = useState(false);
  useLayoutEffect(() => {
    const update = (): void => setShort(innerHeight < FOUR_BUSES_HEIGHT);
    update();
    addEventListener("resize", update);
    return () => removeEventListener("resize", update);
  }, []);
  return isShort;
}

function Bus({ latch, mayFold }: { latch: LatchView; mayFold: boolean }): JSX.Element {
  const { name, signal, live, instruction } = latch;
  const { send } = useEditor();
  const isOpenByItself = live || !mayFold;
  const [choice, setChoice] = useRemembered<"open" | "folded" | "auto">(`fields:${name}`, "auto");
  const isOpen = choice === "auto" ? isOpenByItself : choice === "open";
  const toggle = (): void => setChoice(isOpen !== isOpenByItself ? "auto" : isOpen ? "folded" : "open");
  return (
    <div class={classes("bus", !live && "stale")} role="group" aria-label={name} data-bus={name}>
      <div class="bus-head">
        <h3 title={`${signal.name}[${signal.width - 1}:0]`}>
          <button aria-expanded={isOpen} onClick={toggle}>
            <Icon name="chevron" />
            {name}
          </button>
        </h3>
        {instruction && <Instruction instruction={instruction} />}
        {!live && <span class="note">{instruction ? t("stale") : t("empty")}</span>}
        <IconButton
          icon="copy"
          label={t("Copy the value of {0}", signal.name)}
          onClick={() => send({ kind: "copy", text: signal.value })}
        />
      </div>
      <div class="whole" title={describe(signal)}>
        <Digits signal={signal} />
      </div>
      <table class="values fields" hidden={!isOpen}>
        <tbody>
          {signal.fields?.map((field) => (
            <Row key={field.name} signal={field} bits={bitRange(field)} />
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** A bus is a card of its own; plain registers share one table. Where buses `takeTurns`, stale ones can make room. */
export function Latches({ latches, takeTurns }: { latches: readonly LatchView[]; takeTurns: boolean }): JSX.Element {
  const mayFold = useIsShort() && takeTurns;
  const plain = latches.filter(({ signal }) => !signal.fields);
  return (
    <div class="latches">
      {plain.length > 0 && (
        <table class="values">
          <tbody>
            {plain.map(({ name, signal, live }) => (
              <Row key={name} signal={{ ...signal, name }} stale={!live} />
            ))}
          </tbody>
        </table>
      )}
      {latches.map((latch) => latch.signal.fields && <Bus key={latch.name} latch={latch} mayFold={mayFold} />)}
    </div>
  );
}

export function Signals({ signals }: { signals: readonly ValueView[] }): JSX.Element {
  const withFields = signals.flatMap((signal) => [
    signal,
    ...(signal.fields ?? []).map((field) => ({ ...field, name: `  .${field.name}` })),
  ]);
  return (
    <table class="values">
      <tbody>
        {withFields.map((signal) => (
          <Row signal={signal} />
        ))}
      </tbody>
    </table>
  );
}
