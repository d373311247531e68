import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { guideCode, guideText } from "../scripts/guide.mjs";

const read = (page: string) => readFileSync(page, "utf8");
const prose = (page: string) => read(page).replace(/^```[^]*?^```|`[^`\n]*`/gm, "");
const linksOf = (page: string) => [...prose(page).matchAll(/\]\((?!https:)([^)]+)\)/g)].map(([, link]) => link);
const anchorsOf = (page: string) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, "")
      .replaceAll(" ", "-"),
  );
const DOCS = readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []));

test.each(["README.md", "README.zh-cn.md", ...DOCS])("every link of %s leads somewhere", (page) => {
  const broken = linksOf(page).filter((link) => {
    const [file, anchor] = link.split("#");
    const target = file ? path.join(path.dirname(page), file) : page;
    return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test.each(["README", "docs/guide", "docs/check"])(
  "%s has the same links, headings and rows in both languages",
  (name) => {
    const outline = (page: string) => [
      // A heading, and so its anchor, is translated too.
      linksOf(page).map((link) => link.replace(".zh-cn", "").replace(/^(.*check\.md)?#.*/, "$1")),
      prose(page).match(/^(#+|\||-|\d\.) /gm),
    ];
    expect(outline(`${name}.zh-cn.md`)).toEqual(outline(`${name}.md`));
  },
);

test("the READMEs list every page, and every picture is used", () => {
  expect(DOCS.filter((page) => !(read("README.md") + read("README.zh-cn.md")).includes(`(${page})`))).toEqual([]);
  const everything = DOCS.map(read).join();
  expect(readdirSync("docs/images").filter((name) => !everything.includes(`(images/${name})`))).toEqual([]);
});

test.each(["", ".zh-cn"])("the walkthrough has the sections of guide%s.md, which has the same code", (suffix) => {
  const texts: Record<string, string> = JSON.parse(read(`package.nls${suffix}.json`));
  const steps = JSON.parse(read("package.json")).contributes.walkthroughs[0].steps;
  const titles = steps.map(({ title }) => texts[title.slice(1, -1)]);
  expect(guideText(suffix).match(/(?<=^## ).*/gm)).toEqual(titles);
  const pages = steps.map(({ media }) => read(texts[media.markdown.slice(1, -1)]));
  expect(pages.map((page) => /^# (.*)/.exec(page)?.[1])).toEqual(titles);
  expect(guideCode(suffix)).toEqual(guideCode(""));
});
