import { splitLines } from "../base/text";

/**
 * Which lines of a file are still the same after an edit, and where they are now. In doubt it matches none: a line is
 * followed only if it is the one with its text in both versions, or in an unbroken row with such a line or with an end.
 */
export class LineMap {
  private readonly forward = new Map<number, number>();
  private readonly backward = new Map<number, number>();

  constructor(oldText: string, newText: string) {
    const [before, after] = [oldText, newText].map((text) => splitLines(text.trimEnd()).map((line) => line.trim()));
    const follow = (from: number, to: number, step: number): void => {
      for (; before[from] !== undefined && before[from] === after[to]; from += step, to += step) {
        if (this.forward.has(from) || this.backward.has(to)) return;
        this.forward.set(from, to);
        this.backward.set(to, from);
      }
    };
    const [onceBefore, onceAfter] = [before, after].map(uniqueLines);
    const anchors = [...onceBefore].flatMap(([line, from]) => {
      const to = onceAfter.get(line);
      return to === undefined ? [] : [[from, to]];
    });
    for (const [from, to] of [[0, 0], ...anchors]) follow(from, to, 1);
    for (const [from, to] of [...anchors, [before.length, after.length]]) follow(from - 1, to - 1, -1);
  }

  /** Lines count from 1. Undefined for one that was changed or removed. */
  toNew(line: number): number | undefined {
    const index = this.forward.get(line - 1);
    return index === undefined ? undefined : index + 1;
  }

  /** Undefined for a line that is new. */
  toOld(line: number): number | undefined {
    const index = this.backward.get(line - 1);
    return index === undefined ? undefined : index + 1;
  }
}

/** The index of each line whose text occurs once. */
function uniqueLines(lines: readonly string[]): Map<string, number> {
  const last = new Map(lines.map((line, index) => [line, index]));
  const repeated = new Set(lines.filter((line, index) => last.get(line) !== index));
  return new Map([...last].filter(([line]) => line !== "" && !repeated.has(line)));
}
