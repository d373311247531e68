import { defineConfig } from "vitest/config";

// One editor at a time, and long limits: every wait is for a condition, so they cost nothing when all is well.
export default defineConfig({
  test: {
    include: ["test/editor/*.test.mjs"],
    fileParallelism: false,
    // The workbench moves the focus on timers of its own, which a key pressed at once can run into.
    retry: 1,
    testTimeout: 600_000,
    hookTimeout: 600_000,
    expect: { poll: { timeout: 60_000, interval: 100 } },
  },
});
