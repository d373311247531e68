import { hex32 } from "../base/bits";
import { t } from "../base/l10n";
import type { Program } from "../machine/program";
import { BreakpointSet } from "./breakpoints";
import type { RunControl, Stop } from "./run-control";
import { overlaps, storageName, type Storage } from "./storage";
import type { Edit, HandWrite, Work } from "./timeline";

/** What is left of the past to search: the edges up to a time, and the user's edits. */
interface Past {
  readonly time: number;
  readonly edits: readonly Edit[];
}

function describeEdit(program: Program, cycle: number, { storage, before, after }: HandWrite): string {
  const name = storageName(program, storage);
  return before === undefined || after === undefined
    ? t("Cycle {0}: you changed {1}.", cycle, name)
    : t("Cycle {0}: you changed {1}: {2} → {3}.", cycle, name, hex32(before), hex32(after));
}

/** "Who wrote it?": goes to the cycle of the last write, by an instruction or by hand. */
export class WriterSearch {
  /** Where the last answer has left the run, and what lies before that write. Asking again there goes on from it. */
  private answered?: { readonly name: string; readonly now: number; readonly history: readonly Edit[]; rest: Past };

  constructor(private readonly runControl: RunControl) {}

  forget(): void {
    this.answered = undefined;
  }

  /** Undefined, with the run where it was, if nothing wrote it. */
  *toLastWrite(storage: Storage): Work<Stop | undefined> {
    const { runControl } = this;
    const { timeline, cpu } = runControl;
    const { now, edits: history } = timeline;
    const name = storageName(cpu.program, storage);
    const { answered } = this;
    const isAskedAgain = answered?.name === name && answered.now === now && answered.history === history;
    const past = isAskedAgain ? answered.rest : { time: now, edits: history };
    const edits = past.edits.filter(
      ({ time, wrote }) => time <= past.time && wrote && overlaps(wrote.storage, storage),
    );
    const edit = edits.at(-1);

    // An edit is made after the edge that brought its cycle.
    const first = edit ? edit.time + 1 : timeline.start;
    const watchpoint = { id: 0, reason: "data breakpoint", watch: { storage, access: "write" } } as const;
    const found = yield* runControl.findLast(new BreakpointSet(cpu, [watchpoint]), {}, first, past.time, true);
    const write = found?.stop.hits?.[0].watchedAccess;
    yield* runControl.land(write?.by.cycle ?? edit?.time ?? now);

    const answer = (rest: Past, stop: Omit<Stop, "reason">): Stop => {
      this.answered = { name, now: timeline.now, history, rest };
      return { reason: "goto", ...stop };
    };
    if (found && write) return answer({ time: found.time - 1, edits }, { write });
    if (!edit?.wrote) return undefined;
    return answer(
      { time: edit.time, edits: edits.slice(0, -1) },
      { note: describeEdit(cpu.program, edit.time, edit.wrote) },
    );
  }
}
