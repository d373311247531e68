// Which part of the source may import which. `npm run lint` holds these rules; docs/architecture.md explains them.

/** The parts of core/, lowest first. Each may import only those before it. */
const CORE_LAYERS = [
  "base/",
  "expression/",
  "isa/",
  "machine/",
  "sim/",
  "machine-file/",
  "assembler/",
  "formats/",
  "load/",
  "debug/",
  "view/",
  "figures/",
  "compare/",
  "testgen/",
  "verilog/",
  "check/",
  "cosim/",
].map((part) => `^core/${part}`);

/** What may know that it runs on Node: its Platform, the command line, and the entry points. */
const NODE_ONLY = ["^host/node/", "^cli/", "^(server|debugger|client/extension)/main\\.ts$"];

const PROGRAMS = ["server", "debugger", "client", "cli"];

/** Packages of plain JavaScript, which work in a webview as well as in Node. */
const PORTABLE_PACKAGES = "node_modules/(?!vscode|@vscode/debug|@types/(node|vscode)/)";

const forbid = (name, from, to) => ({ name, severity: "error", from, to });

export default {
  forbidden: [
    forbid("no-cycles", {}, { circular: true }),
    ...CORE_LAYERS.map((layer, index) =>
      forbid(
        "core-imports-only-lower-layers",
        { path: layer },
        { path: "^core/", pathNot: CORE_LAYERS.slice(0, index + 1) },
      ),
    ),
    forbid("verilog-knows-nothing-of-mips", { path: "^core/verilog/" }, { path: "^core/(?!verilog/|base/)" }),
    forbid("every-part-of-core-has-a-layer", { path: "^core/", pathNot: CORE_LAYERS }, {}),
    forbid("core-has-no-node-editor-or-protocol", { path: "^core/" }, { pathNot: ["^core/", PORTABLE_PACKAGES] }),
    forbid("node-is-behind-the-platform", { pathNot: NODE_ONLY }, { dependencyTypes: ["core"] }),
    forbid(
      "one-file-chooses-the-platform",
      { pathNot: [...NODE_ONLY, "^host/platform\\.ts$"] },
      { path: "^host/node/" },
    ),
    forbid("host-imports-no-program", { path: "^host/" }, { path: `^(${PROGRAMS.join("|")})/` }),
    forbid(
      "programs-stay-apart",
      { path: `^(${PROGRAMS.join("|")})/` },
      { path: `^(${PROGRAMS.join("|")})/`, pathNot: "^$1/" },
    ),
    // The files directly in client/ are what the two sides share, so they may import neither.
    forbid("only-the-webview-imports-the-webview", { pathNot: "^client/webview/" }, { path: "^client/webview/" }),
    forbid(
      "webview-has-no-extension-node-or-editor",
      { path: "^client/", pathNot: "^client/extension/" },
      { pathNot: ["^core/", "^client/(?!extension/)", PORTABLE_PACKAGES] },
    ),
    // An import that is not found would pass the rules above unseen. The editor itself supplies `vscode`.
    forbid("every-import-is-found", {}, { couldNotResolve: true, pathNot: "^vscode$" }),
  ],
  options: {
    // Imports of types count too.
    tsPreCompilationDeps: true,
    doNotFollow: { path: "node_modules" },
    enhancedResolveOptions: {
      exportsFields: ["exports"],
      conditionNames: ["import", "require", "node", "browser", "default"],
    },
    skipAnalysisNotInRules: true,
  },
};
