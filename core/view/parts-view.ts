/** The caches and the predictor in one cycle, as plain data for the panel. */
import { findOption } from "../machine-file/option-table";
import type { BranchStage, CacheDesign, PredictorDesign } from "../machine/parts";
import { originAt, wordAt, type Program } from "../machine/program";
import type { Cpu } from "../sim/cpu";
import { decode } from "../sim/execute/decode";
import { EMPTY_SLOT, type Cache } from "../sim/system/cache";
import { isBranch, type Predictor } from "../sim/system/predictor";
import { instructionView, type InstructionView } from "./instruction";

/** The most that one snapshot holds of a large part. */
const [MOST_SLOTS, MOST_LINES, MOST_ENTRIES] = [64, 8, 32];

export interface SlotView {
  readonly set: number;
  readonly way: number;
  /** Absent while it is empty. `address` is where its block begins. */
  readonly block?: { readonly tag: number; readonly address: number; readonly isDirty: boolean };
  /** The least recently used of a full set of several ways. */
  readonly isOldest: boolean;
}

/** What this cycle's edge is going to do. */
export interface CacheAccessView {
  readonly instruction: InstructionView;
  readonly address: number;
  readonly set: number;
  /** `bypass` is a store that misses, and brings nothing in. It has no `way`. */
  readonly outcome: "hit" | "miss" | "eviction" | "bypass";
  readonly way?: number;
}

export interface CacheView {
  readonly name: "dataCache" | "instructionCache";
  readonly design: CacheDesign;
  readonly offsetBits: number;
  readonly indexBits: number;
  readonly accesses: number;
  readonly misses: number;
  readonly writeBacks: number;
  readonly access?: CacheAccessView;
  /** In order. Of a large cache, only those near the one in use. */
  readonly slots: readonly SlotView[];
  /** The hit rate so far, after every `step` accesses. */
  readonly history: { readonly step: number; readonly hitRates: readonly number[] };
  /** The source lines with the most misses. */
  readonly lines: readonly { readonly instruction: InstructionView; accesses: number; misses: number }[];
}

export interface EntryView {
  readonly entry: number;
  readonly counter: number;
  readonly saysTaken: boolean;
  readonly uses: number;
  readonly mistakes: number;
  /** The branch that is using it in this cycle, with its stage; else the last that did. */
  readonly branch?: InstructionView;
  readonly stage?: string;
}

export interface PredictorView {
  readonly design: PredictorDesign;
  readonly branches: number;
  readonly mispredictions: number;
  /** Of a large table, only those in use. */
  readonly entries: readonly EntryView[];
}

export interface PartsView {
  /** Absent where it cannot be chosen. */
  readonly branchStage?: BranchStage;
  readonly caches: readonly CacheView[];
  readonly predictor?: PredictorView;
}

/** With the statement as it is written, which a pseudo-instruction's words all share. */
function statementAt(program: Program, pc: number): InstructionView {
  const address = pc >>> 0;
  const view = instructionView(program, { pc, address, word: wordAt(program, address) ?? 0 });
  return { ...view, text: originAt(program, address)?.text.replace(/\s+/g, " ") ?? view.text };
}

function worstLines(program: Program, { accessesBy, missesBy }: Cache): CacheView["lines"] {
  const lines = new Map<object, { pc: number; accesses: number; misses: number }>();
  let word = 0;
  for (const { address, origins } of program.text) {
    for (let index = 0; index < origins.length; index++, word++) {
      if (accessesBy[word] === 0) continue;
      const line = lines.get(origins[index]) ?? { pc: address + 4 * index, accesses: 0, misses: 0 };
      line.accesses += accessesBy[word];
      line.misses += missesBy[word];
      lines.set(origins[index], line);
    }
  }
  return [...lines.values()]
    .filter(({ misses }) => misses > 0)
    .sort((a, b) => b.misses - a.misses)
    .slice(0, MOST_LINES)
    .map(({ pc, ...counts }) => ({ instruction: statementAt(program, pc), ...counts }));
}

function accessView(program: Program, cache: Cache, pc: number, address: number, writes: boolean): CacheAccessView {
  const block = address >>> cache.offsetBits;
  const common = { instruction: statementAt(program, pc), address: address >>> 0, set: block % cache.sets };
  const found = cache.find(block);
  if (found < 0 && !cache.allocates(writes)) return { ...common, outcome: "bypass" };
  const slot = found < 0 ? cache.victim(block) : found;
  const outcome = found >= 0 ? "hit" : cache.blocks[slot] === EMPTY_SLOT ? "miss" : "eviction";
  return { ...common, outcome, way: slot % cache.design.ways };
}

function slotView(cache: Cache, slot: number): SlotView {
  const { ways } = cache.design;
  const [block, set] = [cache.blocks[slot], Math.floor(slot / ways)];
  if (block === EMPTY_SLOT) return { set, way: slot % ways, isOldest: false };
  const held = {
    tag: Math.floor(block / cache.sets),
    address: block * 2 ** cache.offsetBits,
    isDirty: cache.dirty[slot] > 0,
  };
  return { set, way: slot % ways, block: held, isOldest: ways > 1 && cache.victim(block) === slot };
}

function cacheView(program: Program, name: CacheView["name"], cache: Cache, access?: CacheAccessView): CacheView {
  const { design, offsetBits, sets, samples } = cache;
  const { accesses, misses, writeBacks, newest, sampleStep: step } = cache.state;
  const inUse = access ? access.set * design.ways + (access.way ?? 0) : Math.max(0, cache.find(newest));
  const first = inUse - (inUse % MOST_SLOTS);
  const slots = Array.from({ length: Math.min(design.blocks, MOST_SLOTS) }, (_, at) => slotView(cache, first + at));
  const hitRates = Array.from(
    samples.subarray(0, Math.floor(accesses / step)),
    (missed, at) => 1 - missed / (step * (at + 1)),
  );
  const counts = { accesses, misses, writeBacks, history: { step, hitRates }, lines: worstLines(program, cache) };
  return { name, design, offsetBits, indexBits: Math.log2(sets), access, slots, ...counts };
}

function predictorView(cpu: Cpu, predictor: Predictor): PredictorView {
  const { program } = cpu;
  const { design, counters, uses, mistakes, lastPc } = predictor;
  const inFlight = cpu
    .describe()
    .stages()
    .flatMap(({ stage, fetched }) =>
      fetched && stage !== "WB" && isBranch(decode(program.machine, fetched.word)) ? { stage, pc: fetched.pc } : [],
    );
  const userOf = (entry: number): (typeof inFlight)[number] | undefined =>
    inFlight.findLast(({ pc }) => predictor.entryOf(pc) === entry);
  const entries = [...counters.keys()]
    .filter((entry) => design.entries <= MOST_ENTRIES || uses[entry] > 0 || userOf(entry))
    .map((entry): EntryView => {
      const [user, counter] = [userOf(entry), counters[entry]];
      const branch = user || uses[entry] > 0 ? statementAt(program, user?.pc ?? lastPc[entry]) : undefined;
      const counts = { uses: uses[entry], mistakes: mistakes[entry] };
      return { entry, counter, saysTaken: predictor.saysTaken(counter), ...counts, branch, stage: user?.stage };
    });
  return { design, ...predictor.state, entries };
}

/** Undefined for a machine that can have no such parts. */
export function partsView(cpu: Cpu): PartsView | undefined {
  const { added, program } = cpu;
  if (!added || !findOption("dataCache.blocks")?.isTakenBy(program.machine)) return undefined;
  const { dataCache, instructionCache, predictor } = added;
  const caches: CacheView[] = [];
  if (dataCache) {
    const data = added.accessing();
    const access = data && accessView(program, dataCache, data.pc, data.address, data.writes);
    caches.push(cacheView(program, "dataCache", dataCache, access));
  }
  if (instructionCache) {
    const pc = cpu.describe().stages()[0].fetched?.pc;
    const isFetch = pc !== undefined && wordAt(program, pc) !== undefined;
    const access = isFetch ? accessView(program, instructionCache, pc, pc, false) : undefined;
    caches.push(cacheView(program, "instructionCache", instructionCache, access));
  }
  const branchStage = findOption("branchStage")?.get(program.machine) as BranchStage | undefined;
  return { branchStage, caches, predictor: predictor && predictorView(cpu, predictor) };
}
