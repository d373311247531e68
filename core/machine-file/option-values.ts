/** The kinds of value that an option can take: how each is read, written and explained. */
import { hex32 } from "../base/bits";
import { t } from "../base/l10n";
import type { OptionValue } from "../machine/machine";

/** A `rule` says what the choices have in common. Pass it through `t`, with the name, the first choice and the last. */
export type Values =
  | { readonly kind: "choice"; readonly choices: readonly OptionValue[]; readonly rule?: string }
  | { readonly kind: "count"; readonly least: number; readonly most: number }
  | { readonly kind: "path" }
  | { readonly kind: "address" };

function numberOf(json: unknown): number {
  const text = typeof json === "number" || typeof json === "string" ? `${json}`.replaceAll("_", "") : "";
  return /^(0x[0-9a-f]+|\d+)$/i.test(text) ? Number(text) : NaN;
}

/** Undefined if the JSON value is not allowed. */
export function readValue(values: Values, json: unknown): OptionValue | undefined {
  if (values.kind === "choice") return values.choices.find((choice) => choice === json);
  if (values.kind === "path") return typeof json === "string" && json !== "" ? json : undefined;
  const value = numberOf(json);
  const fits =
    values.kind === "count" ? value >= values.least && value <= values.most : value < 2 ** 32 && value % 4 === 0;
  return fits ? value : undefined;
}

/** The JSON value that the text after `KEY=` stands for. There, quotes and the case of letters do not matter. */
export function jsonOfText(values: Values | undefined, written: string): OptionValue {
  const text = written.replace(/^(["'])(.*)\1$/, "$2");
  const choices = values?.kind === "choice" ? values.choices : [];
  return choices.find((choice) => `${choice}`.toLowerCase() === text.toLowerCase()) ?? text;
}

/** As it is written after `KEY=`. */
export function textOfValue(values: Values | undefined, value: OptionValue): string {
  return values?.kind === "address" && typeof value === "number" ? hex32(value) : `${value}`;
}

export function describeValues(values: Values): string {
  if (values.kind === "choice") {
    const { choices, rule } = values;
    return (rule ? [...choices.slice(0, 3), "...", choices.at(-1)] : choices).join(", ");
  }
  if (values.kind === "path") return t("a file");
  return values.kind === "count" ? t("{0} to {1}", values.least, values.most) : t("an address");
}

export function badValueMessage(name: string, values: Values): string {
  switch (values.kind) {
    case "choice":
      if (values.rule) return t(values.rule, name, `${values.choices[0]}`, `${values.choices.at(-1)}`);
      return t("{0} must be one of: {1}.", name, values.choices.map((choice) => JSON.stringify(choice)).join(", "));
    case "count":
      return t("{0} must be a whole number from {1} to {2}.", name, values.least, values.most);
    case "path":
      return t("{0} must be the path of a file.", name);
    case "address":
      return t('{0} must be an address: a multiple of 4 that fits in 32 bits, such as "0x3000".', name);
  }
}
