import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { noticesOf } from "./notices.mjs";

/** Leaves out what two libraries do as they load and we never need, so that the command line starts sooner. */
const leanLibraries = {
  name: "lean-libraries",
  setup({ onResolve }) {
    onResolve({ filter: /^@vscode\/l10n$/ }, () => ({
      path: path.resolve("node_modules/@vscode/l10n/dist/browser.js"),
    }));
    onResolve({ filter: /\/string-intern$/ }, ({ resolveDir }) => ({
      path: path.join(resolveDir, "string-intern.js"),
      sideEffects: false,
    }));
  },
};

const common = { bundle: true, minify: true, logLevel: "warning", target: "es2022", metafile: true };
const node = { ...common, platform: "node", mainFields: ["module", "main"] };

const bundles = [
  { ...node, entryPoints: ["cli/start.ts"], outfile: "dist/cli.js", banner: { js: "#!/usr/bin/env node" } },
  { ...node, entryPoints: ["cli/main.ts"], outfile: "dist/commands.js", plugins: [leanLibraries] },
  { ...node, entryPoints: ["server/main.ts"], outfile: "dist/server.js" },
  { ...node, entryPoints: ["debugger/main.ts"], outfile: "dist/debugger.js" },
  { ...node, entryPoints: ["client/extension/main.ts"], outfile: "dist/extension.js", external: ["vscode"] },
  { ...common, entryPoints: ["client/webview/panel/main.tsx"], outfile: "dist/webview.js" },
];

// V8 would take old bytecode for a new bundle of the same length.
rmSync("dist/commands.cache", { force: true });
const results = await Promise.all(bundles.map((options) => build(options)));
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", noticesOf(results.map(({ metafile }) => metafile)));
execFileSync(process.execPath, ["scripts/save-bytecode.mjs", "run", "examples/mips32.asm"], { input: "3\n" });
