import Ajv from "ajv";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { contributes } from "../../package.json";
import { connect } from "./support";

const FOLDER = resolve("test/debugger/released");
const text = readFileSync(`${FOLDER}/launch.json`, "utf8");
const stored = JSON.parse(text.replaceAll("${workspaceFolder}", JSON.stringify(FOLDER).slice(1, -1))) as {
  configurations: Record<string, unknown>[];
};

async function start(configuration: object) {
  const client = connect();
  await client.launch(configuration);
  await client.move("configurationDone");
  return client;
}

test("the manifest still takes every attribute of a released launch configuration", () => {
  const { launch } = contributes.debuggers[0].configurationAttributes;
  const properties = { ...launch.properties, type: {}, request: {}, name: {} };
  const validate = new Ajv({ strict: false }).compile({ ...launch, properties, additionalProperties: false });
  expect(stored.configurations.map((configuration) => validate(configuration))).toEqual([true, true]);
});

test("a released launch configuration runs a version 1 machine file", async () => {
  const client = await start(stored.configurations[0]);
  await client.move("continue");
  const values = await Promise.all(["$8", "$10", "$11", "$v0"].map((name) => client.evaluate(name)));
  expect(values.map((value: string) => parseInt(value))).toEqual([0, 7, 0x01020304, 42]);
});

test("a released launch configuration compares", async () => {
  const client = await start(stored.configurations[1]);
  expect(JSON.stringify(client.bodies("output"))).toContain("No difference");
});
