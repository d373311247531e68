/** The rows of the table of options that add a part. Any key of a part switches it on, with defaults for the others. */
import { hex32 } from "../base/bits";
import { msg, t } from "../base/l10n";
import { contains, type Machine } from "../machine/machine";
import { DEFAULT_CACHE, DEFAULT_PREDICTOR, type BranchStage } from "../machine/parts";
import { modelOf } from "../sim/models/registry";
import type { MachineOption } from "./machine-option";
import type { Values } from "./option-values";

type Group = "dataCache" | "instructionCache" | "predictor" | "bitmap";
type Row = [key: string, description: string, values: Values];

/** A lab's CPU is what its course defines, so only the textbook's can have more. */
export function takesParts({ traits }: Machine): boolean {
  return !traits.isLabCpu;
}

function powersOfTwo(least: number, most: number, rule = msg("{0} must be a power of two from {1} to {2}.")): Values {
  const choices = [];
  for (let value = least; value <= most; value *= 2) choices.push(value);
  return { kind: "choice", choices, rule };
}

function group(name: Group, defaults: object, rows: Row[]): MachineOption[] {
  return rows.map(([key, description, values]) => ({
    name: `${name}.${key}`,
    description,
    values,
    isTakenBy: takesParts,
    get: (machine) => (machine[name] as Record<string, number | string> | undefined)?.[key],
    set: (machine, value) => ({ ...machine, [name]: { ...defaults, ...machine[name], [key]: value } }),
  }));
}

function cache(name: "dataCache" | "instructionCache", ...more: Row[]): MachineOption[] {
  const waysRule = msg("{0} must be a power of two, and at most the number of blocks, so that all sets are equal.");
  const [blocks, ...others] = group(name, DEFAULT_CACHE, [
    ["blocks", msg("The number of blocks in the cache."), powersOfTwo(1, 2048)],
    ["blockWords", msg("The words in each block of the cache."), powersOfTwo(1, 2048)],
    ["ways", msg("The blocks in each set of the cache: 1 is direct mapped."), powersOfTwo(1, 2048, waysRule)],
    ["missPenalty", msg("The cycles for which a miss holds the CPU."), { kind: "count", least: 0, most: 1000 }],
    ...more,
  ]);
  const problem = ({ [name]: design = DEFAULT_CACHE }: Machine): string | undefined =>
    design.ways > design.blocks
      ? t(
          "A cache of {0} blocks cannot have {1} ways: ways must be at most the number of blocks.",
          design.blocks,
          design.ways,
        )
      : undefined;
  return [{ ...blocks, check: { keys: [`${name}.ways`, `${name}.blocks`], problem } }, ...others];
}

function bitmapProblem({ bitmap, memory: { data, stack, kernelData, devices } }: Machine): string | undefined {
  const base = bitmap?.base ?? data.base;
  if ([data, stack, kernelData, devices].some((region) => contains(region, base))) return undefined;
  return t("There is no data memory at {0} for the display to show. Most programs use 0x10008000.", hex32(base));
}

const hasBranchStage = (machine: Machine): boolean =>
  takesParts(machine) && modelOf(machine).options.includes("branchStage");

// prettier-ignore
export const PART_OPTIONS: readonly MachineOption[] = [
  {
    name: "branchStage",
    description: msg("The stage in which the pipeline resolves a branch."),
    values: { kind: "choice", choices: ["ID", "EXE", "MEM"] },
    isTakenBy: hasBranchStage,
    get: (machine) => (hasBranchStage(machine) ? (machine.branchStage ?? "ID") : undefined),
    set: (machine, stage) => ({ ...machine, branchStage: stage as BranchStage }),
  },
  ...group("predictor", DEFAULT_PREDICTOR, [
    ["entries", msg("The entries in the branch predictor's table."), powersOfTwo(1, 1024)],
    ["history", msg("The bits in each entry: 1 repeats the last outcome, 2 is a saturating counter."), { kind: "choice", choices: [1, 2] }],
    ["initial", msg("What each entry predicts at the start."), { kind: "choice", choices: ["not-taken", "taken"] }],
  ]),
  ...cache("dataCache",
    ["write", msg("back brings in the block of a store that misses; through does not."), { kind: "choice", choices: ["back", "through"] }],
  ),
  ...cache("instructionCache",
    ["write", msg("It has no effect, as nothing is stored to the instruction cache."), { kind: "choice", choices: ["back", "through"] }],
  ),
  {
    name: "console",
    description: msg("Whether there is a keyboard and a text display at 0xffff0000."),
    values: { kind: "choice", choices: [true, false] },
    isTakenBy: takesParts,
    get: (machine) => machine.console ?? false,
    set: (machine, isOn) => ({ ...machine, console: isOn === true }),
  },
  ...group("bitmap", {}, [
    ["unit", msg("The side of the square that one word colours, in pixels."), powersOfTwo(1, 32)],
    ["width", msg("The width of the bitmap display, in pixels."), powersOfTwo(32, 1024)],
    ["height", msg("The height of the bitmap display, in pixels."), powersOfTwo(32, 1024)],
    ["base", msg("The address of the bitmap display's top left word."), { kind: "address" }],
  ]).map((row) => (row.name === "bitmap.base" ? { ...row, check: { keys: [row.name], problem: bitmapProblem } } : row)),
];
