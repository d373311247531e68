import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import chinese from "../l10n/bundle.l10n.zh-cn.json";

const FOLDERS = ["core", "host", "server", "debugger", "client", "cli"];

/** The first argument of every call of `t` and `msg`. */
function messageArguments(): ts.Expression[] {
  const found: ts.Expression[] = [];
  const visit = (node: ts.Node) => {
    if (ts.isCallExpression(node) && ["t", "msg"].includes(node.expression.getText())) found.push(node.arguments[0]);
    node.forEachChild(visit);
  };
  const files = FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => path.join(folder, `${name}`)),
  );
  for (const file of files.filter((name) => /\.tsx?$/.test(name))) {
    visit(ts.createSourceFile(file, readFileSync(file, "utf8"), ts.ScriptTarget.Latest, true));
  }
  return found;
}

const calls = messageArguments();
const messages = new Set(calls.filter(ts.isStringLiteralLike).map(({ text }) => text));
const placeholders = (text: string) => [...new Set(text.match(/\{\d+\}/g))].sort().join();

test("every message has a Chinese translation", () => {
  expect([...messages].filter((message) => !Object.hasOwn(chinese, message))).toEqual([]);
});

test("every translation has a message, with the same placeholders", () => {
  const wrong = Object.entries(chinese).filter(
    ([message, text]) => !messages.has(message) || placeholders(message) !== placeholders(text),
  );
  expect(wrong).toEqual([]);
});

test("no message is pieced together, where it could not be translated", () => {
  const hasOwnText = (node: ts.Node): boolean =>
    ts.isTemplateExpression(node) ||
    (ts.isStringLiteralLike(node) && node.text !== "") ||
    (ts.isBinaryExpression(node) && [node.left, node.right].some(hasOwnText)) ||
    (ts.isConditionalExpression(node) && [node.whenTrue, node.whenFalse].some(hasOwnText));
  expect(
    calls.filter((node) => !ts.isStringLiteralLike(node) && hasOwnText(node)).map((node) => node.getText()),
  ).toEqual([]);
});

test("the command line follows the locale", () => {
  const inLocale = (LC_ALL: string) =>
    spawnSync(process.execPath, ["dist/cli.js", "run", "absent.asm"], {
      env: { ...process.env, LC_ALL },
      encoding: "utf8",
    }).stderr;
  expect([inLocale("zh_CN.UTF-8"), inLocale("en_GB.UTF-8")]).toEqual([
    expect.stringContaining("无法读取 absent.asm"),
    expect.stringContaining("Cannot read absent.asm"),
  ]);
});
