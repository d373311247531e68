/** The controls that choose parts. Each writes the program's `# machine-options:` line, and restarts. */
import type { JSX } from "preact";
import { msg, t } from "../../../../core/base/l10n";
import type { OptionValue } from "../../../../core/machine/machine";
import { DEFAULT_CACHE, DEFAULT_PREDICTOR } from "../../../../core/machine/parts";
import type { PartsView } from "../../../../core/view/parts-view";
import type { OptionChanges } from "../../../messages";
import { useEditor } from "../editor";

export const CACHE_NAMES = { dataCache: msg("Data cache"), instructionCache: msg("Instruction cache") };

export function powersOfTwo(least: number, most: number): number[] {
  return Array.from({ length: Math.log2(most / least) + 1 }, (_, index) => least << index);
}

interface SelectProps<Value> {
  name: string;
  label: string;
  value: Value;
  choices: readonly Value[];
  textOf?(value: Value): string;
  /** What else must change for the new value to be allowed. */
  alongWith?(value: Value): OptionChanges;
}

export function OptionSelect<Value extends OptionValue>(props: SelectProps<Value>): JSX.Element {
  const { send } = useEditor();
  const { name, label, value, textOf = String, alongWith } = props;
  const choices = props.choices.includes(value) ? props.choices : [value, ...props.choices];
  const choose = (chosen: Value): void =>
    send({ kind: "setOptions", changes: [{ name, value: chosen }, ...(alongWith?.(chosen) ?? [])] });
  return (
    <label class="option-select" title={t("Sets {0} in the program's # machine-options: line, and restarts", name)}>
      <span>{label}</span>
      <select name={name} onChange={({ currentTarget }) => choose(choices[currentTarget.selectedIndex])}>
        {choices.map((choice) => (
          <option key={choice} selected={choice === value}>
            {textOf(choice)}
          </option>
        ))}
      </select>
    </label>
  );
}

interface SwitchProps {
  group: string;
  label: string;
  isOn: boolean;
  /** Every key of the part, and those that switching it on writes. */
  keys: readonly string[];
  start: Readonly<Record<string, OptionValue>>;
}

function PartSwitch({ group, label, isOn, keys, start }: SwitchProps): JSX.Element {
  const { send } = useEditor();
  const changes = (isOn ? keys : Object.keys(start)).map((key) => ({
    name: `${group}.${key}`,
    value: isOn ? undefined : start[key],
  }));
  return (
    <button
      class="option"
      role="switch"
      aria-checked={isOn}
      title={t("Sets {0} in the program's # machine-options: line, and restarts", group)}
      onClick={() => send({ kind: "setOptions", changes })}
    >
      {label}
    </button>
  );
}

/** The display that most games for MARS use. */
export const COMMON_DISPLAY: OptionChanges = Object.entries({ unit: 8, width: 512, height: 256, base: 0x10008000 }).map(
  ([key, value]) => ({ name: `bitmap.${key}`, value }),
);

export function PartSwitches({ parts: { branchStage, caches, predictor } }: { parts: PartsView }): JSX.Element {
  const { send } = useEditor();
  return (
    <>
      {(["dataCache", "instructionCache"] as const).map((group) => (
        <PartSwitch
          key={group}
          group={group}
          label={t(CACHE_NAMES[group])}
          isOn={caches.some(({ name }) => name === group)}
          keys={Object.keys(DEFAULT_CACHE)}
          start={{ blocks: DEFAULT_CACHE.blocks }}
        />
      ))}
      <PartSwitch
        group="predictor"
        label={t("Predictor")}
        isOn={predictor !== undefined}
        keys={Object.keys(DEFAULT_PREDICTOR)}
        start={{ history: 2 }}
      />
      {branchStage && (
        <OptionSelect name="branchStage" label={t("Branches in")} value={branchStage} choices={["ID", "EXE", "MEM"]} />
      )}
      <button class="link" onClick={() => send({ kind: "show", page: "display" })}>
        {t("Display")}
      </button>
    </>
  );
}
