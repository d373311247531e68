import { existsSync, readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { COMMANDS } from "../../client/extension/commands/table";
import { PROGRAM_LANGUAGES } from "../../client/extension/programs";
import { BUILT_INS } from "../../core/machine-file/built-ins";
import manifest from "../../package.json";
import english from "../../package.nls.json";
import chinese from "../../package.nls.zh-cn.json";

vi.mock("vscode", () => ({}));

const { contributes } = manifest;
const everything = JSON.stringify([manifest, english, chinese]);
const found = (pattern: RegExp, text = everything) =>
  [...new Set([...text.matchAll(pattern)].map(([, it]) => it))].sort();

test("the manifest declares exactly the commands of the table, and refers to no others", () => {
  const ids = Object.keys(COMMANDS).sort();
  expect(contributes.commands.map(({ command }) => command).sort()).toEqual(ids);
  expect(found(/(?:[Cc]ommand:|"command":")(mipsLab\.\w+)/g)).toEqual(ids);
});

test("each text of the manifest exists in both languages, and none is left over", () => {
  const keys = found(/"%([\w.]+)%"/g);
  expect(Object.keys(english).sort()).toEqual(keys);
  expect(Object.keys(chinese).sort()).toEqual(keys);
  expect(Object.values(chinese).filter((text) => !/\p{Script=Han}|\.zh-cn\.md$/u.test(text))).toEqual([]);
});

test("each file that the manifest names exists", () => {
  const files = found(/"(?:\.\/)?((?:media|syntaxes|schemas)\/[^"]+)"/g);
  expect(files).toContain("media/icon.png");
  expect(files.filter((file) => !existsSync(file))).toEqual([]);
});

test("each language that we serve takes breakpoints and F5", () => {
  expect(contributes.breakpoints.map(({ language }) => language).sort()).toEqual(
    [...PROGRAM_LANGUAGES, "mips-lab-verilog", "verilog", "systemverilog"].sort(),
  );
  expect(contributes.debuggers[0].languages.toSorted()).toEqual(PROGRAM_LANGUAGES.toSorted());
});

test("the settings and launch.json suggest every built-in machine, and each has an example", () => {
  const machines = Object.keys(BUILT_INS).sort();
  expect(contributes.configuration.properties["mipsLab.machine"].examples.toSorted()).toEqual(machines);
  expect(contributes.debuggers[0].configurationAttributes.launch.properties.machine.examples.toSorted()).toEqual(
    machines,
  );
  expect(machines.filter((machine) => !existsSync(`examples/${machine}.asm`))).toEqual([]);
});

test("the manual lists every command and setting", () => {
  const manual = readFileSync("docs/editor.md", "utf8");
  const titles = Object.entries(english).flatMap(([key, title]) => (key.startsWith("command.") ? [title] : []));
  const settings = Object.keys(contributes.configuration.properties).map(
    (name) => `\`${name.replace("mipsLab.", "")}\``,
  );
  const names = [...titles, ...settings];
  expect(names.filter((name) => !manual.includes(name))).toEqual([]);
});
