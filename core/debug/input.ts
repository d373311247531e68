import { NOT_YET } from "../sim/system/host";

/** The lines that a program has yet to read. */
export class InputQueue {
  private readonly lines: string[] = [];
  private next = 0;
  private ended = false;
  readonly isTyped: boolean;

  /** Given a text, that is the whole input. Otherwise lines come one by one. */
  constructor(whole?: string) {
    this.isTyped = whole === undefined;
    if (whole === undefined) return;
    if (whole !== "") this.add(whole.replace(/(\r\n|\r|\n)$/, ""));
    this.end();
  }

  get isOpen(): boolean {
    return !this.ended;
  }

  add(text: string): void {
    for (const line of text.split(/\r\n|\r|\n/)) this.lines.push(line);
  }

  end(): void {
    this.ended = true;
  }

  /** Drops the lines that were typed ahead, and the end. */
  reopen(): void {
    this.next = this.lines.length;
    this.ended = false;
  }

  readLine(): string | undefined | typeof NOT_YET {
    if (this.next < this.lines.length) return this.lines[this.next++];
    return this.ended ? undefined : NOT_YET;
  }
}
