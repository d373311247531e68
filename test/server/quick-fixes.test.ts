import fc from "fast-check";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import type { CodeAction, Diagnostic, TextEdit } from "vscode-languageserver";
import { codeActions } from "../../server/code-actions";
import { toLsp } from "../../server/diagnostics";
import { readSettings } from "../../server/settings";
import { fuzzing, machineName, mangled, mangledDialectSource, mangledSource } from "../support/mangled";
import { analyseText, edited, WHOLE } from "./check";
import { MISTAKES, PROGRAMS, WRONG_IMAGES, type Mistake } from "./mistakes";

const SETTINGS = readSettings(undefined);
const ERROR = 1;
/** While one of these stands, the statements are not read as they are meant, so their own errors show only afterwards. */
const HIDING = /^(?:machine|pasted-table)/;

/** Each once: the editor shows one in a macro at the calls too. */
function problemsIn(text: string, machine?: string): Diagnostic[] {
  const analysis = analyseText(text, machine);
  return analysis.diagnostics.map((diagnostic) => toLsp(analysis, diagnostic));
}

const actionsIn = (text: string, machine?: string) => codeActions(analyseText(text, machine), WHOLE, SETTINGS);
const editsOf = ({ edit }: CodeAction): TextEdit[] => edit?.changes?.["a.asm"] ?? [];
const applied = (text: string, action: CodeAction) => edited(text, editsOf(action));

function contents(text: string) {
  const { machine, text: code, data } = analyseText(text).program;
  return { machine: machine.name, code: code.map(({ address, words }) => ({ address, words })), data };
}

/** Every text that has the mistake in one place. */
function withMistake(program: string, { right, wrong }: Mistake): string[] {
  return [...program.matchAll(right)].map(({ index }) => {
    const here = new RegExp(right, "my");
    here.lastIndex = index;
    return program.replace(here, wrong);
  });
}

const CASES = MISTAKES.map((mistake) => ({
  ...mistake,
  pairs: PROGRAMS.flatMap((program) => withMistake(program, mistake).map((text) => ({ program, text }))),
}));
const WRONG_TEXTS = [...CASES.flatMap(({ pairs }) => pairs.map(({ text }) => text)), ...WRONG_IMAGES];

/** A problem's code and line, as the editor would move it along with the edits. */
function placed({ code, range: { start } }: Diagnostic, edits: TextEdit[] = []): string {
  const above = edits.filter(({ range: { end } }) => (end.line - start.line || end.character - start.character) <= 0);
  const growth = above.map(
    ({ range, newText }) => newText.split(/\r\n?|\n/).length - 1 - range.end.line + range.start.line,
  );
  return `${code} in line ${growth.reduce((sum, lines) => sum + lines, start.line + 1)}`;
}

const count = (places: string[], place: string) => places.filter((other) => other === place).length;

function expectEveryFixToWork(text: string, machine?: string): void {
  const before = problemsIn(text, machine);
  for (const action of actionsIn(text, machine)) {
    const mended = applied(text, action);
    const story = `"${action.title}" turns ${JSON.stringify(text)} into ${JSON.stringify(mended)}`;
    const after = problemsIn(mended, machine);
    const [old, now] = [before.map((one) => placed(one, editsOf(action))), after.map((one) => placed(one))];

    // Only the fix for a whole file's punctuation names no diagnostic.
    const [shown] = action.diagnostics ?? before.filter(({ code }) => code === "full-width");
    const inMacro = shown.relatedInformation?.find(({ message }) => message === shown.message);
    const target = placed({ ...shown, ...inMacro?.location }, editsOf(action));
    expect(count(now, target), `${story}, and ${target} stays`).toBeLessThan(count(old, target));

    const counts = ({ severity, code }: Diagnostic) =>
      severity === ERROR && (!HIDING.test(`${shown.code}`) || `${code}`.startsWith("machine"));
    const errors = after.filter(counts).map((one) => placed(one));
    expect(
      errors.filter((place) => count(now, place) > count(old, place)),
      story,
    ).toEqual([]);
  }
}

test.each(PROGRAMS)("right program %# has no problem", (program) => expect(problemsIn(program)).toEqual([]));

test.each(CASES)("$name: every fix works, and one gives the program that was meant", ({ pairs, isAmbiguous }) => {
  expect(pairs.length).toBeGreaterThan(0);
  for (const { program, text } of pairs) {
    expectEveryFixToWork(text);
    const results = actionsIn(text).map((action) => applied(text, action));
    const clean = results.filter((result) => problemsIn(result).length === 0);
    expect(
      clean,
      `${text}\nhas these problems: ${problemsIn(text)
        .map(({ message }) => message)
        .join("\n")}`,
    ).not.toEqual([]);
    if (!isAmbiguous) expect(clean.map(contents), text).toContainEqual(contents(program));
  }
});

test.each(WRONG_IMAGES)("every fix works in the image %j", (image) => expectEveryFixToWork(image));

test("every fix works in a program with several mistakes", () => {
  const mistakes = fc.array(fc.tuple(fc.constantFrom(...MISTAKES), fc.nat()), {
    minLength: 4,
    maxLength: 12,
    size: "max",
  });
  const wrong = fc.tuple(fc.constantFrom(...PROGRAMS), mistakes, fc.boolean()).map(([program, made, isWindows]) => {
    const text = made.reduce((result, [mistake, choice]) => {
      const choices = withMistake(result, mistake);
      return choices[choice % choices.length] ?? result;
    }, program);
    return isWindows ? text.replaceAll("\n", "\r\n") : text;
  });
  fc.assert(
    fc.property(wrong, (text) => expectEveryFixToWork(text)),
    fuzzing(60),
  );
});

test("every fix works in a half-typed program", () => {
  const source = fc.oneof(mangledSource, mangledDialectSource, mangled(fc.constantFrom(...WRONG_TEXTS)));
  fc.assert(fc.property(source, machineName, expectEveryFixToWork), fuzzing(150));
});

test("the mistakes bring out every kind of fix: each title in the source, and each code that the manual ticks", () => {
  const offered = WRONG_TEXTS.flatMap((text) => actionsIn(text));
  const files = ["core", "server"].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`),
  );
  const sources = files.filter((file) => file.endsWith(".ts")).map((file) => readFileSync(file, "utf8"));
  const titles = sources
    .filter((source) => /\bedits?\b/.test(source) && /\b(?:fixes|Fix|QuickFix)\b/.test(source))
    .flatMap((source) => [...source.matchAll(/\btitle(?::| =) t\(\s*"(.+?)"/g)].map(([, title]) => title));
  const isOffered = (title: string) =>
    offered.some((action) => new RegExp(`^${title.replace(/\{\d\}/g, ".+")}$`).test(action.title));
  expect(titles).toContain("Add a colon");
  expect(titles.filter((title) => !isOffered(title))).toEqual([]);

  const ticked = [...readFileSync("docs/editor.md", "utf8").matchAll(/`([a-z-]+)` ✓/g)].map(([, code]) => code);
  const codes = new Set(offered.flatMap((action) => action.diagnostics?.map(({ code }) => code) ?? []));
  expect([...codes].sort()).toEqual(ticked.sort());
});

test.each([
  ["another machine lacks the rest of the program", "halt\nsyscall"],
  ["the name is not defined", "addi $1, $0, #N"],
  ["the label exists already", "sum: nop\nsum nop"],
])("no fix is offered where %s", (_, text) => {
  expect(analyseText(text).diagnostics.flatMap(({ fixes = [] }) => fixes)).not.toEqual([]);
  expect(actionsIn(text)).toEqual([]);
});

test("a fix that uncovers a second mistake mends both, and leaves the rest of the line alone", () => {
  const [action] = actionsIn("a: mov t0, 5 # 五");
  expect(action.title).toBe("Change to a: li $t0, 5");
  expect(editsOf(action)).toMatchObject([
    { range: { start: { character: 3 }, end: { character: 7 } }, newText: "li $" },
  ]);
});
