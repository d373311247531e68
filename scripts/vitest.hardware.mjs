import { defineConfig } from "vitest/config";

// These need Icarus Verilog and Logisim, so `npm test` leaves them out.
export default defineConfig({
  test: {
    include: ["test/hardware/**/*.test.ts"],
    testTimeout: 120_000,
  },
});
