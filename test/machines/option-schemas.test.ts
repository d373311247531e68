/** The editor's schemas must allow what the loader allows, and no more. `npm run schemas` writes them. */
import Ajv from "ajv";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { OPTIONS } from "../../core/machine-file/option-table";
import { readValue, type Values } from "../../core/machine-file/option-values";
import chinese from "../../l10n/bundle.l10n.zh-cn.json";
import { contributes } from "../../package.json";
import english from "../../package.nls.json";
import translated from "../../package.nls.zh-cn.json";
import machine from "../../schemas/machine.schema.json";

type Texts = Readonly<Record<string, string>>;
type Properties = Readonly<Record<string, { description?: string; properties?: object }>>;

/** Both sides of each limit, and values of the wrong type. */
function samplesOf(values: Values): unknown[] {
  if (values.kind === "choice") return [...values.choices, "other", 3, true, null];
  if (values.kind === "count") return [values.least - 1, values.least, values.most, values.most + 1, 1.5, true];
  return values.kind === "path" ? ["rom.hex", 3, true] : ["0x3000", 0x3000, 1.5, true];
}

const nested = (name: string, value: unknown) => name.split(".").reduceRight((inner, key) => ({ [key]: inner }), value);

/** In English and then in Chinese. The manifest only has the key of each text. */
const spelt = (description = "") =>
  description.replace(/^%(.+)%$/, (_, key: string) => `${(english as Texts)[key]} ${(translated as Texts)[key]}`);

describe.each<[string, Properties]>([
  ["a machine file", machine.properties.options.properties],
  ["the launch attribute", contributes.debuggers[0].configurationAttributes.launch.properties.options.properties],
  ["the setting", contributes.configuration.properties["mipsLab.options"].properties],
])("%s", (_, properties) => {
  const validate = new Ajv({ strict: false }).compile({ properties, additionalProperties: false });

  test("takes the values that the loader takes, dotted or nested", () => {
    for (const { name, values } of OPTIONS)
      for (const value of samplesOf(values)) {
        const isAllowed = readValue(values, value) !== undefined;
        const verdicts = [{ [name]: value }, nested(name, value)].map((options) => validate(options));
        expect(verdicts, `${name}: ${JSON.stringify(value)}`).toEqual([isAllowed, isAllowed]);
      }
  });

  test("describes each option in both languages, and has no other", () => {
    const options = Object.entries(properties).filter(([, one]) => !one.properties);
    expect(Object.fromEntries(options.map(([name, { description }]) => [name, spelt(description)]))).toEqual(
      Object.fromEntries(
        OPTIONS.map(({ name, description }) => [name, `${description} ${(chinese as Texts)[description]}`]),
      ),
    );
    expect(OPTIONS.filter(({ name }) => validate(nested(`${name}s`, 1)))).toEqual([]);
  });
});

test("the manual lists them", () => {
  const manual = ["options", "parts"].map((page) => readFileSync(`docs/${page}.md`, "utf8")).join();
  // The two caches share one table.
  expect(OPTIONS.filter(({ name }) => !manual.includes(`\`${name.replace(/^\w+Cache\./, "")}\``))).toEqual([]);
});
