import { defineConfig } from "vitest/config";

/** They put mocks in the place of modules or globals, which no other test may see. */
const MOCKING = ["test/cli/terminal.test.ts", "test/client/{live-cpu,manifest}.test.ts"];
const ELSEWHERE = ["test/editor/**", "test/hardware/**", "test/windows/**"];
const testTimeout = 120_000;

export default defineConfig({
  test: {
    // The default leaves a core idle, which is half of a small computer.
    maxWorkers: "100%",
    projects: [
      { test: { name: "isolated", include: MOCKING, testTimeout } },
      {
        test: {
          name: "shared",
          include: ["test/**/*.test.{ts,tsx}"],
          exclude: [...ELSEWHERE, ...MOCKING],
          isolate: false,
          testTimeout,
        },
      },
    ],
  },
});
