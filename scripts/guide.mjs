// The guide is the one source of the walkthrough's pages, and of the files that its pictures and its test use.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { root } from "./processes.mjs";

/** What follows a file's name in each language. */
export const LANGUAGE_SUFFIXES = ["", ".zh-cn"];

export const guideText = (suffix = "") => readFileSync(path.join(root, "docs", `guide${suffix}.md`), "utf8");

/** The guide's blocks of code, in the order in which a reader meets them. */
export function guideCode(suffix) {
  const [program, machineFile, addedLine, command] = [...guideText(suffix).matchAll(/^```.+\n([^]*?)^```/gm)].map(
    ([, code]) => code,
  );
  return { program, machineFile, addedLine, command };
}

/** For the editor's own pages, which cannot follow a link to a file. */
export const withoutLocalLinks = (markdown) => markdown.replace(/(?<!!)\[([^\]]*)\]\((?!https:)[^)]*\)/g, "$1");

/** Writes each section of the guide as dist/walkthrough/N.md. */
export function writeWalkthrough() {
  const folder = path.join(root, "dist", "walkthrough");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const suffix of LANGUAGE_SUFFIXES) {
    const [, ...sections] = withoutLocalLinks(guideText(suffix)).split(/^## /m);
    for (const [index, section] of sections.entries()) {
      const page = `# ${section.replaceAll("](images/", "](../../docs/images/")}`;
      writeFileSync(path.join(folder, `${index + 1}${suffix}.md`), page);
    }
  }
}
