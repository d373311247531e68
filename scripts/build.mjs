import { build } from "esbuild";
import { existsSync, writeFileSync } from "node:fs";
import { noticesOf } from "./notices.mjs";

const common = { bundle: true, minify: true, logLevel: "warning", target: "es2022", charset: "utf8", metafile: true };
const node = { ...common, platform: "node", mainFields: ["module", "main"] };

const bundles = [
  { ...node, entryPoints: ["cli/main.ts"], outfile: "dist/cli.js", banner: { js: "#!/usr/bin/env node" } },
  { ...node, entryPoints: ["server/main.ts"], outfile: "dist/server.js" },
  { ...node, entryPoints: ["debugger/main.ts"], outfile: "dist/debugger.js" },
  { ...node, entryPoints: ["client/extension.ts"], outfile: "dist/extension.js", external: ["vscode"] },
  { ...common, entryPoints: ["client/panel/main.tsx"], outfile: "dist/webview.js" },
];

const results = await Promise.all(
  bundles.filter(({ entryPoints }) => existsSync(entryPoints[0])).map((options) => build(options)),
);
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", noticesOf(results.map(({ metafile }) => metafile)));
