// Makes mips-lab.vsix from a finished build.
import { createVSIX } from "@vscode/vsce";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { withoutLocalLinks } from "./guide.mjs";

const VSIX = "mips-lab.vsix";
const SIZE_LIMIT = 3_000_000;

// VS Code's page for an extension cannot follow relative links or show relative pictures.
writeFileSync("dist/README.md", withoutLocalLinks(readFileSync("README.md", "utf8").replace(/!\[.*\]\(.*\)\n?/g, "")));

await createVSIX({
  packagePath: VSIX,
  readmePath: "dist/README.md",
  dependencies: false,
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
});

const { size } = statSync(VSIX);
if (size >= SIZE_LIMIT) {
  console.error(`${VSIX} has ${size} bytes, and must stay under ${SIZE_LIMIT}.`);
  process.exit(1);
}
