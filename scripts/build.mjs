import { build } from "esbuild";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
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

/** Node's Platform needs Node's modules as it loads, so a bundle that also runs in a browser loads it only on Node. */
const nodePlatformOnNode = {
  name: "node-platform-on-node",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^\.\/node\/platform$/ }, () => ({ path: "platform", namespace: "on-node" }));
    onLoad({ filter: /./, namespace: "on-node" }, () => ({
      contents: 'export const nodePlatform = globalThis.process && require("./host/node/platform").nodePlatform;',
      resolveDir: ".",
    }));
  },
};

const common = { bundle: true, minify: true, logLevel: "warning", target: "es2022", metafile: true };
const node = { ...common, platform: "node", mainFields: ["module", "main"] };
/** The editor's programs are the same files on a desktop and in a browser, which keeps the .vsix small. */
const anywhere = { ...node, conditions: ["module", "browser"], plugins: [skipUnusedSetup, nodePlatformOnNode] };

const bundles = [
  { ...node, entryPoints: ["cli/main.ts"], outfile: "dist/cli.js", banner: { js: "#!/usr/bin/env node" } },
  { ...node, entryPoints: ["cli/quick.ts"], outfile: "dist/quick.js", plugins: [skipUnusedSetup] },
  { ...node, entryPoints: ["cli/commands.ts"], outfile: "dist/commands.js", plugins: [skipUnusedSetup] },
  { ...node, entryPoints: ["cli/screenshot.ts"], outfile: "dist/screenshot.js" },
  { ...anywhere, entryPoints: ["server/main.ts"], outfile: "dist/server.js" },
  { ...anywhere, entryPoints: ["debugger/main.ts"], outfile: "dist/debugger.js" },
  { ...anywhere, entryPoints: ["client/extension/main.ts"], outfile: "dist/extension.js", external: ["vscode"] },
  { ...common, entryPoints: ["client/webview/panel/main.tsx"], outfile: "dist/webview.js" },
];

const results = await Promise.all(bundles.map((options) => build(options)));
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", noticesOf(results.map(({ metafile }) => metafile)));
const schema = JSON.parse(readFileSync("schemas/machine.schema.json", "utf8"));
writeFileSync("dist/machine-hints.schema.json", JSON.stringify(hintsOf(schema)));
const examples = readdirSync("examples", { recursive: true })
  .map((name) => `examples/${name.replaceAll(path.sep, "/")}`)
  .filter((name) => /\.(asm|v)$/.test(name));
writeFileSync(
  "dist/examples.json",
  JSON.stringify(Object.fromEntries(examples.map((name) => [name, readFileSync(name, "utf8")]))),
);
writeWalkthrough();
