import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { t } from "../../../core/base/l10n";
import { DESIGN_PREFIX } from "../../../core/sim/inspect/design";
import type { FieldView, LatchView, ValueView } from "../../../core/view/snapshot";
import { classes, Icon, IconButton, Instruction, SourceLink } from "./controls";
import { Against } from "./difference";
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

function Reading({ signal, children }: { signal: ValueView; children?: ComponentChildren }): JSX.Element {
  const { send } = useEditor();
  const { value, before, path } = signal;
  const digits = children ?? (before === undefined ? value : <mark>{value}</mark>);
  if (path === undefined)
    return (
      <span class="value" title={describe(signal)}>
        {digits}
      </span>
    );
  const ask = (): void => send({ kind: "why", expression: DESIGN_PREFIX + path });
  return (
    <button class="value" title={`${describe(signal)}\n${t("Why this value?")}`} onClick={ask}>
      {digits}
    </button>
  );
}

function Row({ signal, bits, stale }: { signal: ValueView; bits?: string; stale?: boolean }): JSX.Element {
  const { name, before, dontCare } = signal;
  const meaning = dontCare ? t("don't care") : signal.meaning;
  return (
    <tr class={classes((dontCare || stale) && "unused")} data-signal={name}>
      <th scope="row" title={name}>
        {name}
      </th>
      {bits !== undefined && <td class="bits">{bits}</td>}
      <td class="reading">
        <Reading signal={signal} />
        {before !== undefined && <span class="spoken">{t("changed from {0}", before)}</span>}
        <span class="meaning" title={meaning}>
          {meaning}
        </span>
      </td>
    </tr>
  );
}

/** A field of a student's bus, and the model's for the same instruction. */
function ComparedRow({ field }: { field: FieldView }): JSX.Element {
  const { name, value, expected = "", dontCare, departs, isCutOff } = field;
  const row = useRef<HTMLTableRowElement>(null);
  useLayoutEffect(() => void (departs && row.current?.scrollIntoView({ block: "nearest" })), [departs]);
  return (
    <tr ref={row} class={classes(dontCare && "unused", departs && "departs", isCutOff && "cut-off")} data-signal={name}>
      <th scope="row" title={`${name} [${bitRange(field)}]`}>
        {name}
        {departs && <span class="spoken">{t("differs")}</span>}
      </th>
      <td class="observed">
        <Reading signal={field}>
          {departs ? <Against value={value} other={expected.padStart(value.length)} /> : undefined}
        </Reading>
      </td>
      <td class="expected" title={dontCare ? t("don't care") : field.meaning}>
        {departs ? <Against value={expected} other={value.slice(-expected.length)} /> : expected}
      </td>
    </tr>
  );
}

function Fields({ latch: { signal, isCompared } }: { latch: LatchView }): JSX.Element {
  const { fields = [], width } = signal;
  if (!isCompared)
    return (
      <table class={classes("values", width > 0 && "fields")}>
        <tbody>
          {fields.map((field) => (
            <Row key={field.name} signal={field} bits={width > 0 ? bitRange(field) : undefined} />
          ))}
        </tbody>
      </table>
    );
  return (
    <table class="values fields compared">
      <thead>
        <tr>
          <th />
          <td>{t("yours")}</td>
          <td>{t("model")}</td>
        </tr>
      </thead>
      <tbody>
        {fields.map((field) => (
          <ComparedRow key={field.name} field={field} />
        ))}
      </tbody>
    </table>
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
  const { name, signal, live, instruction, warning } = latch;
  const { send } = useEditor();
  const isOpenByItself = live || !mayFold || signal.fields?.some(({ departs }) => departs) === true;
  const [choice, setChoice] = useRemembered<"open" | "folded" | "auto">(`fields:${name}`, "auto");
  const isOpen = choice === "auto" ? isOpenByItself : choice === "open";
  const toggle = (): void => setChoice(isOpen !== isOpenByItself ? "auto" : isOpen ? "folded" : "open");
  return (
    <div class={classes("bus", !live && "stale")} role="group" aria-label={name} data-bus={name}>
      <div class="bus-head">
        <h3 title={signal.width > 0 ? `${signal.name}[${signal.width - 1}:0]` : undefined}>
          <button aria-expanded={isOpen} onClick={toggle}>
            <Icon name="chevron" />
            {name}
          </button>
        </h3>
        {instruction && <Instruction instruction={instruction} />}
        {!live && <span class="note">{instruction ? t("stale") : t("empty")}</span>}
        {signal.width > 0 && (
          <IconButton
            icon="copy"
            label={t("Copy the value of {0}", signal.name)}
            onClick={() => send({ kind: "copy", text: signal.value })}
          />
        )}
      </div>
      {signal.width > 0 && (
        <div class="whole" title={describe(signal)}>
          <Digits signal={signal} />
        </div>
      )}
      {warning && (
        <p class="bus-warning">
          {warning.text} {warning.source && <SourceLink source={warning.source} />}
        </p>
      )}
      <div hidden={!isOpen}>
        <Fields latch={latch} />
      </div>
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
