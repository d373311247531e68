/**
 * Edits that no program has shown yet. Most are harmless, and each would cost thousands of programs, so many are made in one
 * copy of the CPU. When a copy fails, its edits are halved until the one at fault is found alone.
 */
import type { PreparedCpu } from "../../core/check/engine";
import type { Run } from "../../core/check/run";
import type { Mutant } from "./mutants";
import { passes, type Subject } from "./subject";

interface Group {
  members: Mutant[];
  /** Undefined until it is compiled with its present members. */
  copy?: PreparedCpu;
}

const overlap = ({ edit: a }: Mutant, { edit: b }: Mutant): boolean =>
  a.file === b.file && a.offset <= b.end && b.offset <= a.end;

export class Pool {
  private readonly groups: Group[] = [];
  /** Sets of edits that are harmless alone, but not together. */
  private readonly conflicts: Mutant[][] = [];

  constructor(private readonly subject: Subject) {}

  add(mutant: Mutant): void {
    const takes = ({ members }: Group): boolean =>
      !members.some((other) => overlap(mutant, other)) &&
      !this.conflicts.some((set) => set.every((one) => one === mutant || members.includes(one)));
    const group = this.groups.find(takes);
    if (group) [group.members, group.copy] = [[...group.members, mutant], undefined];
    else this.groups.push({ members: [mutant] });
  }

  /** Takes out and gives the edits that get this program wrong, each by itself. */
  async takeShownBy(run: Run): Promise<Mutant[]> {
    const shown: Mutant[] = [];
    for (const group of this.groups)
      while (group.members.length > 0) {
        group.copy ??= await this.subject.edited(group.members);
        if (group.copy && (await passes(group.copy, run))) break;
        const failing = await this.minimalFailing(run, [], group.members);
        const [culprit] = failing;
        [group.members, group.copy] = [group.members.filter((one) => one !== culprit), undefined];
        if (failing.length === 1) shown.push(culprit);
        else {
          this.conflicts.push(failing);
          this.add(culprit);
        }
      }
    return shown;
  }

  private async fails(run: Run, mutants: readonly Mutant[]): Promise<boolean> {
    const copy = await this.subject.edited(mutants);
    return !copy || !(await passes(copy, run));
  }

  /** The fewest of `suspects` that fail together with `kept`, which pass by themselves. */
  private async minimalFailing(run: Run, kept: readonly Mutant[], suspects: readonly Mutant[]): Promise<Mutant[]> {
    if (suspects.length === 1) return [...suspects];
    const halves = [suspects.slice(0, suspects.length >> 1), suspects.slice(suspects.length >> 1)];
    for (const half of halves)
      if (await this.fails(run, [...kept, ...half])) return this.minimalFailing(run, kept, half);
    const first = await this.minimalFailing(run, [...kept, ...halves[1]], halves[0]);
    return [...first, ...(await this.minimalFailing(run, [...kept, ...first], halves[1]))];
  }
}
