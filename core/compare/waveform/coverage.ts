/** The kinds of write that the program makes, and of which none was compared. */
import { WRITE_LOG_INTEREST, writeLogObserver, type Write } from "../../formats/write-log";
import type { WriteKind } from "../log/writes";
import { KINDS } from "../ports/names";
import type { Reference } from "../reference";

/** How far beyond the waveform's end the model is searched for a kind of write. */
const SEARCHED = { factor: 4, cycles: 200_000 };

export interface Progress {
  /** The run's length in cycles, and how many of those came after its last write. */
  readonly length: number;
  readonly silentCycles: number;
  /** The judge has found that it ends before the program does. */
  readonly isCutShort: boolean;
  /** The kinds of write that the waveform can show, and how many of each agreed. */
  readonly kinds: readonly WriteKind[];
  readonly agreed: Record<WriteKind, number>;
}

export interface FirstWrite {
  readonly write: Write;
  /** How many writes of the other kind come before it, and the cycle of the last of them. */
  readonly earlier: number;
  readonly earlierCycle: number;
}

function firstWrite(model: Reference, kind: WriteKind, until: number): FirstWrite | undefined {
  const cpu = model.start();
  let found: FirstWrite | undefined;
  let [earlier, earlierCycle] = [0, 0];
  const observer = writeLogObserver((write) => {
    if (write.kind !== kind) return void ([earlier, earlierCycle] = [earlier + 1, write.by.cycle]);
    found ??= { write, earlier, earlierCycle };
    cpu.interrupt();
  });
  cpu.observe(observer, WRITE_LOG_INTEREST);
  cpu.run(Math.min(until, model.maxCycles + 1));
  return found;
}

export function uncomparedWrites(model: Reference, { length, agreed }: Progress): FirstWrite[] {
  const until = SEARCHED.factor * length + SEARCHED.cycles;
  return KINDS.flatMap((kind) => (agreed[kind] > 0 ? [] : (firstWrite(model, kind, until) ?? [])));
}

/** Whether the waveform ends before this write. If it does not, the write's port was missed. */
export function isUnreached(model: Reference, progress: Progress, first: FirstWrite): boolean {
  const { length, silentCycles, isCutShort, kinds, agreed } = progress;
  const { write, earlier, earlierCycle } = first;
  if (kinds.includes(write.kind)) return isCutShort;
  const stages = model.start().describe().stages().length;
  const stalls = stages > 1 ? stages : 0;
  const [other] = kinds;
  if (!other) return length < write.by.cycle + stalls;
  return agreed[other] === earlier ? silentCycles < write.by.cycle - earlierCycle + stalls : agreed[other] < earlier;
}
