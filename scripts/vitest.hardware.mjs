import { defineConfig } from "vitest/config";

// These need Icarus Verilog and Logisim, so `npm test` leaves them out. It runs those in test/check on the built-in simulator.
export default defineConfig({
  test: {
    include: ["test/hardware/**/*.test.ts", "test/check/{command,p7,locate,any-cpu}.test.ts"],
    env: { TESTED_SIMULATOR: "icarus" },
    globalSetup: "scripts/icarus.mjs",
    maxWorkers: "100%",
    testTimeout: 300_000,
  },
});
