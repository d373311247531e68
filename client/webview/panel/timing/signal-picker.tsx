import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { t } from "../../../../core/base/l10n";
import { Popup } from "../popup";
import { useQuery } from "../query";

interface Props {
  signals: readonly string[] | undefined;
  /** With undefined, the waveform goes back to the signals that it starts with. */
  choose(names: readonly string[] | undefined): void;
  close(): void;
}

/** Every signal, field and register, with a box to tick. What matches none of them is taken as an expression. */
export function SignalPicker({ signals, choose, close }: Props): JSX.Element {
  const [typed, setTyped] = useState("");
  const { all: known = [], starting = [] } = useQuery("mips-lab/signals", {}).result ?? {};
  const chosen = signals ?? starting;
  const text = typed.trim();
  const matches = [...new Set([...known, ...chosen])].filter((name) => name.toLowerCase().includes(text.toLowerCase()));
  const toggle = (name: string): void =>
    choose(chosen.includes(name) ? chosen.filter((other) => other !== name) : [...chosen, name]);
  const onKeyDown = ({ key, isComposing }: KeyboardEvent): void => {
    if (key !== "Enter" || isComposing || !text || known.length === 0) return;
    const name = matches.includes(text) ? text : (matches.at(0) ?? text);
    if (!chosen.includes(name)) toggle(name);
    setTyped("");
  };
  return (
    <Popup label={t("Signals")} class="signal-picker" close={close}>
      <input
        value={typed}
        spellcheck={false}
        placeholder={t("A signal, $t0 or mem32[0x10]")}
        aria-label={t("A signal, $t0 or mem32[0x10]")}
        onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        onKeyDown={onKeyDown}
      />
      <div class="signal-list">
        {matches.map((name) => (
          <label key={name}>
            <input type="checkbox" checked={chosen.includes(name)} onChange={() => toggle(name)} />
            {name}
          </label>
        ))}
        {matches.length === 0 && <p>{t("Press Enter to add this expression.")}</p>}
      </div>
      <button class="link" onClick={() => choose(undefined)}>
        {t("Back to the course's signals")}
      </button>
    </Popup>
  );
}
