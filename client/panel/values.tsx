import type { JSX } from "preact";
import { t } from "../../core/l10n";
import type { FieldView, LatchView, ValueView } from "../../core/view/snapshot";
import { classes, IconButton, Instruction } from "./controls";
import { useEditor } from "./editor";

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

function Bus({ latch: { name, signal, live, instruction } }: { latch: LatchView }): JSX.Element {
  const { send } = useEditor();
  return (
    <div class={classes("bus", !live && "stale")} role="group" aria-label={name} data-bus={name}>
      <div class="bus-head">
        <h3 title={`${signal.name}[${signal.width - 1}:0]`}>{name}</h3>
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
      <table class="values fields">
        <tbody>
          {signal.fields?.map((field) => (
            <Row key={field.name} signal={field} bits={bitRange(field)} />
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** A bus is a card of its own; plain registers share one table. */
export function Latches({ latches }: { latches: readonly LatchView[] }): JSX.Element {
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
      {latches.map((latch) => latch.signal.fields && <Bus key={latch.name} latch={latch} />)}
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
