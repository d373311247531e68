// Makes mips-lab.vsix from a finished build.
import { createVSIX } from "@vscode/vsce";
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";

const VSIX = "mips-lab.vsix";
const SIZE_LIMIT = 1_500_000;

// VS Code's page for an extension cannot follow relative links or show relative pictures.
const readme = (existsSync("README.md") ? readFileSync("README.md", "utf8") : "# MIPS Lab\n")
  .replace(/!\[[^\]]*\]\((?!https:)[^)]*\)\n?/g, "")
  .replace(/\[([^\]]*)\]\((?!https:)[^)]*\)/g, "$1");
writeFileSync("dist/README.md", readme);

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
