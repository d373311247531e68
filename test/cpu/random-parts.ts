/** Small caches and predictors, so that short programs miss, evict and guess wrongly. */
import fc from "fast-check";
import { withInvented, type MACHINES } from "./looping-programs";

const one = <Value>(...values: Value[]) => fc.constantFrom(...values);
export const cache = fc.record({
  blocks: one(2, 8),
  blockWords: one(1, 4),
  ways: one(1, 2),
  missPenalty: one(0, 1, 2, 3, 13),
  write: one("back", "through"),
});
export const predictor = fc.record({ entries: one(1, 4, 16), history: one(1, 2), initial: one("taken", "not-taken") });
export const branchStage = one("ID", "EXE", "MEM");

type Base = (typeof MACHINES)[number];

export const partsFor = (base: Base) =>
  fc.record(
    {
      dataCache: cache,
      instructionCache: cache,
      predictor,
      console: fc.boolean(),
      ...(base.extends === "mips32" && { branchStage }),
    },
    { requiredKeys: [] },
  );
export const withParts = (base: Base, parts: object) =>
  withInvented({ ...base, options: { ...base.options, ...parts } });
