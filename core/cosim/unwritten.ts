import type { Program } from "../machine/program";
import { MOST_CYCLES } from "../check/run";
import { WRITE_LOG_INTEREST } from "../formats/write-log";
import { createCpu } from "../sim/models/registry";
import { SILENT_HOST } from "../sim/system/host";

/** Whether a program relies on a register or a word being 0 at the start. A store of part of a word relies on the rest. */
export function readsUnwritten(program: Program): boolean {
  const model = createCpu(program, SILENT_HOST);
  const [registers, words] = [new Set([0]), new Set<number>()];
  let doesRead = false;
  model.observe(
    {
      registerRead: (_, register) => (doesRead ||= !registers.has(register)),
      registerWritten: (_, register) => registers.add(register),
      memoryRead: (_, address) => (doesRead ||= !words.has(address >>> 2)),
      memoryWritten: (_, address, size) =>
        size === 4 ? words.add(address >>> 2) : (doesRead ||= !words.has(address >>> 2)),
    },
    { ...WRITE_LOG_INTEREST, registerReads: Array(32).keys() },
  );
  model.run(MOST_CYCLES);
  return doesRead;
}
