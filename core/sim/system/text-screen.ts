import type { Part } from "../part";

const [MOVE_CURSOR, BACKSPACE, LINE_FEED, CLEAR, CARRIAGE_RETURN] = [7, 8, 10, 12, 13];
const [MOST_ROWS, MOST_COLUMNS] = [200, 400];

type SavedScreen = Pick<TextScreen, "lines" | "row" | "column">;

/** What the console's display shows. Each character of a line is one byte. Old lines scroll away. */
export class TextScreen implements Part<SavedScreen> {
  lines = [""];
  row = 0;
  column = 0;

  /** Takes a word stored to the transmitter. As in MARS, a move has its column in bits 31-20 and its row in 19-8. */
  put(word: number): void {
    const byte = word & 0xff;
    if (byte === CLEAR) this.restore({ lines: [""], row: 0, column: 0 });
    else if (byte === MOVE_CURSOR) this.moveTo(Math.min((word >>> 8) & 0xfff, MOST_ROWS - 1), word >>> 20);
    else if (byte === LINE_FEED) this.moveTo(this.row + 1, 0);
    else if (byte === CARRIAGE_RETURN) this.column = 0;
    else if (byte === BACKSPACE) this.column = Math.max(0, this.column - 1);
    else {
      if (this.column === MOST_COLUMNS) this.moveTo(this.row + 1, 0);
      const { lines, row, column } = this;
      lines[row] =
        lines[row].slice(0, column).padEnd(column) + String.fromCharCode(byte) + lines[row].slice(column + 1);
      this.column++;
    }
  }

  private moveTo(row: number, column: number): void {
    while (this.lines.length <= row) this.lines.push("");
    if (row === MOST_ROWS) this.lines.shift();
    this.row = Math.min(row, MOST_ROWS - 1);
    this.column = Math.min(column, MOST_COLUMNS - 1);
  }

  save(): SavedScreen {
    return { lines: [...this.lines], row: this.row, column: this.column };
  }

  restore(saved: SavedScreen): void {
    Object.assign(this, saved, { lines: [...saved.lines] });
  }
}
