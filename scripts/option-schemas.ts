/** Writes the table of options into the static JSON that the editor reads. `npm run schemas` runs it. */
import { readFileSync, writeFileSync } from "node:fs";
import type { MachineOption } from "../core/machine-file/machine-option";
import { OPTIONS } from "../core/machine-file/option-table";
import type { Values } from "../core/machine-file/option-values";
import chinese from "../l10n/bundle.l10n.zh-cn.json";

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

function rewrite(file: string, change: (json: Json) => void): void {
  const json = JSON.parse(readFileSync(file, "utf8")) as Json;
  const before = JSON.stringify(json);
  change(json);
  if (JSON.stringify(json) !== before) writeFileSync(file, `${JSON.stringify(json, undefined, 2)}\n`);
}

const inside = (json: Json, ...path: string[]) => path.reduce((outer, key) => outer[key] as Json, json);

rewrite("schemas/machine.schema.json", (schema) => {
  const describe = (option: MachineOption) => `${option.description} ${inChinese(option)}`;
  inside(schema, "properties", "options").properties = propertiesOf(OPTIONS, describe);
});

rewrite("package.json", (manifest) => {
  const properties = propertiesOf(OPTIONS, ({ name }) => `%option.${name}%`);
  const contributes = inside(manifest, "contributes");
  const launch = inside(contributes, "debuggers", "0", "configurationAttributes", "launch");
  inside(launch, "properties", "options").properties = properties;
  inside(contributes, "configuration", "properties", "mipsLab.options").properties = properties;
});

rewrite("package.nls.json", (texts) => {
  for (const option of OPTIONS) texts[`option.${option.name}`] = option.description;
});

rewrite("package.nls.zh-cn.json", (texts) => {
  for (const option of OPTIONS) texts[`option.${option.name}`] = inChinese(option);
});
