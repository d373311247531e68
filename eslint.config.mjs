import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import { builtinModules } from "node:module";
import typescript from "typescript-eslint";

const frontEnds = ["server", "debugger", "client", "cli"];

function importsOf(folder, forbiddenFolders, forbiddenPackages = []) {
  const patterns = [
    { regex: `^(\\.\\./)+(${forbiddenFolders.join("|")})/`, message: "Imports point only toward core/." },
    ...forbiddenPackages.map((regex) => ({ regex, message: "core/ has no editor, protocol or Node import." })),
  ];
  return { files: [`${folder}/**`], rules: { "no-restricted-imports": ["error", { patterns }] } };
}

export default defineConfig(
  { ignores: ["dist", ".cache"] },
  js.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: globals.node }, rules: { "no-eval": "error", "no-new-func": "error" } },
  {
    files: ["core", "host", ...frontEnds].map((folder) => `${folder}/**/*.{ts,tsx}`),
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  { files: ["test/**"], rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
  importsOf("core", ["host", ...frontEnds], ["^node:", `^(${builtinModules.join("|")})$`, "^vscode", "^@vscode/debug"]),
  { files: ["core/**"], rules: { "no-restricted-globals": ["error", "process", "Buffer", "console", "fetch"] } },
  importsOf("host", frontEnds),
  ...frontEnds.map((folder) =>
    importsOf(
      folder,
      frontEnds.filter((other) => other !== folder),
    ),
  ),
);
