/** The schemas that the editor reads are static JSON. This holds them to the table; UPDATE_SCHEMAS=1 rewrites them. */
import Ajv from "ajv";
import { readFileSync, writeFileSync } from "node:fs";
import { format, resolveConfig } from "prettier";
import { expect, test } from "vitest";
import type { MachineOption } from "../../core/machine-file/machine-option";
import { OPTIONS } from "../../core/machine-file/option-table";
import type { Values } from "../../core/machine-file/option-values";
import chinese from "../../l10n/bundle.l10n.zh-cn.json";

type Json = Record<string, unknown>;

const inChinese = ({ description }: MachineOption) => (chinese as Record<string, string>)[description];

function schemaOfValues(values: Values): Json {
  if (values.kind === "path") return { type: "string" };
  if (values.kind === "address") return { type: ["string", "integer"], examples: ["0x3000"] };
  if (values.kind === "count") return { type: ["integer", "string"], minimum: values.least, maximum: values.most };
  return values.choices.every((choice) => typeof choice === "boolean") ? { type: "boolean" } : { enum: values.choices };
}

/** A nested option is allowed both dotted and inside its group's object. */
function propertiesOf(options: readonly MachineOption[], describe: (option: MachineOption) => string, from = 0): Json {
  const properties: Json = {};
  for (const option of options) {
    const name = option.name.slice(from);
    properties[name] = { description: describe(option), ...schemaOfValues(option.values) };
    for (const { index } of name.matchAll(/\./g)) {
      const members = options.filter((other) => other.name.startsWith(name.slice(0, index + 1), from));
      const inner = propertiesOf(members, describe, from + index + 1);
      properties[name.slice(0, index)] = { type: "object", additionalProperties: false, properties: inner };
    }
  }
  return properties;
}

const readJson = (file: string) => JSON.parse(readFileSync(file, "utf8")) as Json;

/** Expects `change` to leave the file's JSON as it is. */
async function hold(file: string, change: (json: Json) => void) {
  const wanted = readJson(file);
  change(wanted);
  if (process.env.UPDATE_SCHEMAS) {
    const style = { ...(await resolveConfig(file)), filepath: file };
    writeFileSync(file, await format(JSON.stringify(wanted, undefined, 2), style));
  }
  expect(readJson(file)).toEqual(wanted);
}

const inside = (json: Json, ...path: string[]) => path.reduce((outer, key) => outer[key] as Json, json);

test("the schema of machine files has the table's options", () =>
  hold("schemas/machine.schema.json", (schema) => {
    const describe = (option: MachineOption) => `${option.description} ${inChinese(option)}`;
    inside(schema, "properties", "options").properties = propertiesOf(OPTIONS, describe);
  }));

test("the launch attribute and the setting have them too", () =>
  hold("package.json", (manifest) => {
    const properties = propertiesOf(OPTIONS, ({ name }) => `%option.${name}%`);
    const contributes = inside(manifest, "contributes");
    const launch = inside(contributes, "debuggers", "0", "configurationAttributes", "launch");
    inside(launch, "properties", "options").properties = properties;
    inside(contributes, "configuration", "properties", "mipsLab.options").properties = properties;
  }));

test.each([
  ["package.nls.json", ({ description }: MachineOption) => description],
  ["package.nls.zh-cn.json", inChinese],
])("%s has their descriptions", (file, describe) =>
  hold(file, (texts) => {
    for (const option of OPTIONS) texts[`option.${option.name}`] = describe(option);
  }),
);

test("the manual lists them", () => {
  const manual = ["options", "parts"].map((page) => readFileSync(`docs/${page}.md`, "utf8")).join();
  // The two caches share one table.
  expect(OPTIONS.filter(({ name }) => !manual.includes(`\`${name.replace(/^\w+Cache\./, "")}\``))).toEqual([]);
});

test("the schema of a nested option takes both spellings", () => {
  const properties = propertiesOf([{ ...OPTIONS[0], name: "part.on" }], () => "");
  const validate = new Ajv({ strict: false }).compile({ properties, additionalProperties: false });
  const samples = [{ "part.on": true }, { part: { on: true } }, { part: { on: 1 } }, { part: { off: true } }];
  expect(samples.map((sample) => validate(sample))).toEqual([true, true, false, false]);
});
