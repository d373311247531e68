import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { expect, test } from "vitest";

const runner = createRequire(import.meta.url).resolve("vscode-tmgrammar-test/dist/unit.js");

// Each sample asserts its own scopes, in the ## lines under the code.
test.each(["assembly.asm", "image.coe"])("the grammar gives %s its scopes", (sample) => {
  const { status, stdout } = spawnSync(process.execPath, [runner, `test/grammar/${sample}`], { encoding: "utf8" });
  expect(stdout).toContain("run successfuly");
  expect(status).toBe(0);
});
