import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{ts,tsx}"],
    exclude: ["test/editor/**", "test/hardware/**", "test/windows/**"],
    testTimeout: 60_000,
  },
});
