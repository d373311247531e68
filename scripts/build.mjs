import { build } from "esbuild";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { writeWalkthrough } from "./guide.mjs";
import { noticesOf } from "./notices.mjs";
import { hintsOf } from "./schema-hints.mjs";

/** Leaves out what two libraries do as they load and we never use, which every run of the command line would wait for. */
const skipUnusedSetup = {
  name: "skip-unused-setup",
  setup({ onResolve }) {
    // The Node build loads fs/promises to read translations. We read them ourselves.
    onResolve({ filter: /^@vscode\/l10n$/ }, () => ({
      path: path.resolve("node_modules/@vscode/l10n/dist/browser.js"),
    }));
    // jsonc-parser builds 1,200 strings for its formatter.
    onResolve({ filter: /\/string-intern$/ }, ({ resolveDir }) => ({
      path: path.join(resolveDir, "string-intern.js"),
      sideEffects: false,
    }));
  },
};

const common = { bundle: true, minify: true, logLevel: "warning", target: "es2022", metafile: true };
const node = { ...common, platform: "node", mainFields: ["module", "main"] };

const bundles = [
  { ...node, entryPoints: ["cli/main.ts"], outfile: "dist/cli.js", banner: { js: "#!/usr/bin/env node" } },
  { ...node, entryPoints: ["cli/quick.ts"], outfile: "dist/quick.js", plugins: [skipUnusedSetup] },
  { ...node, entryPoints: ["cli/commands.ts"], outfile: "dist/commands.js", plugins: [skipUnusedSetup] },
  { ...node, entryPoints: ["cli/screenshot.ts"], outfile: "dist/screenshot.js" },
  { ...node, entryPoints: ["server/main.ts"], outfile: "dist/server.js" },
  { ...node, entryPoints: ["debugger/main.ts"], outfile: "dist/debugger.js" },
  { ...node, entryPoints: ["client/extension/main.ts"], outfile: "dist/extension.js", external: ["vscode"] },
  { ...common, entryPoints: ["client/webview/panel/main.tsx"], outfile: "dist/webview.js" },
];

const results = await Promise.all(bundles.map((options) => build(options)));
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", noticesOf(results.map(({ metafile }) => metafile)));
const schema = JSON.parse(readFileSync("schemas/machine.schema.json", "utf8"));
writeFileSync("dist/machine-hints.schema.json", JSON.stringify(hintsOf(schema)));
writeWalkthrough();
