import { originAt, type Program } from "../machine/program";

export interface Line {
  readonly file: string;
  readonly line: number;
}

/** Where the code of a line begins. `level` counts the macro calls between the program and that line. */
export interface LineStart {
  readonly address: number;
  readonly level: number;
}

/** The first level at which two chains of lines part; the length of the shorter, if they never do. */
export function partingLevel(a: readonly Line[], b: readonly Line[]): number {
  let level = 0;
  while (level < a.length && level < b.length && a[level].line === b[level].line && a[level].file === b[level].file) {
    level++;
  }
  return level;
}

/** Between addresses and the lines that a user sees. */
export class SourceMap {
  private starts?: Map<string, Map<number, LineStart[]>>;
  /** By file: the lines with code, in order. */
  private readonly lineNumbers = new Map<string, number[]>();

  /** `keyOf` is equal for two spellings of a file. `listing` gives the lines of a program that has no source. */
  constructor(
    private readonly program: Program,
    private readonly keyOf: (file: string) => string,
    private readonly listing?: ReadonlyMap<number, Line>,
  ) {}

  /** The line in the program, then the line in each macro that it calls. Empty outside the program. */
  linesAt(address: number): readonly Line[] {
    const listed = this.listing?.get(address);
    return listed ? [listed] : this.writtenAt(address);
  }

  /** Whether the word is the first of its line at `level`. */
  startsLine(address: number, level: number): boolean {
    const lines = this.linesAt(address);
    return partingLevel(lines, this.linesAt(address - 4)) <= Math.min(level, lines.length - 1) || lines.length === 0;
  }

  /** The first line with code at or after `line`, and every place where it begins: a macro's has one for each call. */
  resolve(file: string, line: number): { line: number; starts: readonly LineStart[] } | undefined {
    const key = this.keyOf(file);
    const lines = (this.starts ??= this.index()).get(key);
    const numbers = ensure(this.lineNumbers, key, () => [...(lines?.keys() ?? [])].sort((a, b) => a - b));
    let [low, high] = [0, numbers.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      [low, high] = numbers[middle] < line ? [middle + 1, high] : [low, middle];
    }
    const found = numbers[low];
    const starts = lines?.get(found);
    return starts && { line: found, starts };
  }

  hasCodeIn(file: string): boolean {
    return this.resolve(file, 1) !== undefined;
  }

  private writtenAt(address: number): readonly Line[] {
    const origin = originAt(this.program, address);
    return origin ? [...origin.calls.toReversed(), origin.span] : [];
  }

  private index(): Map<string, Map<number, LineStart[]>> {
    const byKey = new Map<string, Map<number, LineStart[]>>();
    const keys = new Map<string, string>();
    const add = ({ file, line }: Line, start: LineStart): void => {
      const lines = ensure(
        byKey,
        ensure(keys, file, () => this.keyOf(file)),
        () => new Map<number, LineStart[]>(),
      );
      ensure(lines, line, () => []).push(start);
    };
    for (const segment of this.program.text) {
      let before: readonly Line[] = [];
      for (let index = 0; index < segment.words.length; index++) {
        const address = segment.address + 4 * index;
        const lines = this.writtenAt(address);
        for (let level = partingLevel(lines, before); level < lines.length; level++)
          add(lines[level], { address, level });
        before = lines;
      }
    }
    for (const [address, line] of this.listing ?? []) add(line, { address, level: 0 });
    return byKey;
  }
}

function ensure<Key, Value>(map: Map<Key, Value>, key: Key, create: () => Value): Value {
  const value = map.get(key) ?? create();
  map.set(key, value);
  return value;
}
