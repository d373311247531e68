// Which folder may import which is in .dependency-cruiser.mjs.
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

const source = ["core", "host", "server", "debugger", "client", "cli"].map((folder) => `${folder}/**/*.{ts,tsx}`);

const nodeGlobals = ["process", "Buffer", "setImmediate", "require", "__dirname", "__filename"];

/** Selects `machine.name`, `anything.machine.name` and `const { name } = machine`. */
function propertyOfMachine(name) {
  const isMachine = (path) => `:matches([${path}.name=/machine$/i], [${path}.property.name=/machine$/i])`;
  return `:matches(${[
    `MemberExpression[property.name="${name}"]${isMachine("object")}`,
    `VariableDeclarator${isMachine("init")} > ObjectPattern > Property[key.name="${name}"]`,
    `Property[key.name="machine"] > ObjectPattern > Property[key.name="${name}"]`,
    `ObjectPattern[typeAnnotation.typeAnnotation.typeName.name="Machine"] > Property[key.name="${name}"]`,
  ].join(", ")})`;
}

const askingWhichMachine = [propertyOfMachine("model"), propertyOfMachine("builtIn")].map((selector) => ({
  selector,
  message: "Do not ask which machine this is. Ask for a trait, or for its entry in the registry of models.",
}));

const assumingFileScheme = {
  selector: 'MemberExpression[object.property.name="Uri"][property.name="file"]',
  message: "In a browser, files have another scheme. Use uriOf.",
};

export default defineConfig(
  { ignores: ["dist", ".cache"] },
  js.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: globals.node }, rules: { "no-eval": "error", "no-new-func": "error" } },
  {
    files: source,
    extends: [typescript.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
      // Registers and states are bit fields, so comparing a number with an enum is the normal case here.
      "@typescript-eslint/no-unsafe-enum-comparison": "off",
      // It objects to every callback that an interface declares in the form of a method.
      "@typescript-eslint/unbound-method": "off",
    },
  },
  {
    files: source,
    // The loader makes machines. The webview cannot load the models, so its drawings have a registry of their own.
    ignores: ["core/sim/models/registry.ts", "core/machine-file/**", "core/figures/datapath/drawings/index.ts"],
    rules: { "no-restricted-syntax": ["error", ...askingWhichMachine] },
  },
  {
    files: ["client/extension/**"],
    ignores: ["client/extension/uris.ts"],
    rules: { "no-restricted-syntax": ["error", ...askingWhichMachine, assumingFileScheme] },
  },
  {
    files: source,
    ignores: ["host/node/**", "cli/**", "{server,debugger,client/extension}/main.ts"],
    rules: { "no-restricted-globals": ["error", ...nodeGlobals] },
  },
  { files: ["core/**"], rules: { "no-restricted-globals": ["error", ...nodeGlobals, "console", "fetch"] } },
  { files: ["test/**"], rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
);
