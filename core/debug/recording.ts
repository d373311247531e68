/**
 * The record of what the world outside told a program, which is all that a replay cannot work out for itself.
 *
 * A cycle that runs for the first time asks the real host, and the answer is kept. A cycle that runs again gets the kept
 * answer, and prints, writes and sleeps nothing. The CPU is deterministic, so a replay asks the same questions in the
 * same order, and an answer needs no cycle number: a cursor, saved with each checkpoint, says which comes next.
 *
 * A program may read the clock or write to a file millions of times, so each of those has a packed log of its own, where
 * calls of other kinds do not break up a run of equal answers. Lines, opens, reads and closes are kept as they came.
 *
 * While `live`, the cursor is at the end of the record. A cursor stays valid until `dropFuture` is called at an earlier
 * one, or `forgetPast` at any.
 */
import { InputError } from "../base/diagnostics";
import type { OpenMode } from "../base/platform";
import { NOT_YET, type Dialog, type Host } from "../sim/system/host";
import { NumberLog, type LogPosition } from "./number-log";

type Question =
  | { readonly call: "readLine"; readonly cycle: number }
  | { readonly call: "open"; readonly path: string; readonly mode: OpenMode }
  | { readonly call: "read"; readonly descriptor: number; readonly length: number }
  | { readonly call: "close"; readonly descriptor: number };

type Answer = string | number | Uint8Array | undefined;

interface Entry {
  readonly question: Question;
  readonly answer: Answer;
}

/** A line that the program has read. It has no text at the end of the input, or from a dialog that was cancelled. */
export interface InputLine {
  readonly cycle: number;
  readonly text?: string;
}

/** A place in the record: how many entries have been used, and how far each log has been read. */
export interface Cursor {
  readonly index: number;
  readonly clock: LogPosition;
  readonly writes: LogPosition;
}

const ENTRY_BYTES = 128;
/** The cost of one call, in cycles that take as long. */
const CALL_COST = 256;
/** Logged in place of the count when a write took all its bytes, so that writes of any length make one run. */
const WROTE_ALL = -2;

/** A Host that asks the real one once, and gives a replay the same answers with no effect on the world. */
export class Recording implements Host {
  /** False while cycles that have been run before are run again. */
  live = true;
  replaysSleeps = false;
  private entries: Entry[] = [];
  private entryBytes = 0;
  private index = 0;
  private clock = new NumberLog();
  private writes = new NumberLog();
  /** False once the start of the record has been forgotten. */
  private isWhole = true;
  /** Lines that a dropped future had read. They are read again before any new one. */
  private readonly unread: string[] = [];
  private readonly warned = new Set<string>();

  constructor(
    private readonly world: Host,
    private readonly spend: (cost: number) => void,
    private readonly cycle: () => number = () => 0,
  ) {}

  /** An estimate of the memory held. */
  get bytes(): number {
    return this.entryBytes + this.clock.bytes + this.writes.bytes;
  }

  get lines(): InputLine[] {
    return this.entries.flatMap(({ question, answer }) =>
      question.call === "readLine" ? { cycle: question.cycle, text: answer as string | undefined } : [],
    );
  }

  get cursor(): Cursor {
    return { index: this.index, clock: this.clock.position, writes: this.writes.position };
  }

  set cursor({ index, clock, writes }: Cursor) {
    [this.index, this.clock.position, this.writes.position] = [index, clock, writes];
  }

  print(bytes: Uint8Array, stream: "stdout" | "stderr"): void {
    this.spend(CALL_COST + bytes.length);
    if (this.live) this.world.print(bytes, stream);
  }

  sleep(milliseconds: number): void {
    if (!this.live && !this.replaysSleeps) return;
    this.spend(Infinity);
    this.world.sleep(milliseconds);
  }

  warn(address: number, message: string, isSerious?: boolean): void {
    const key = `${address} ${message}`;
    if (!this.live || this.warned.has(key)) return;
    this.warned.add(key);
    this.world.warn(address, message, isSerious);
  }

  readLine(dialog?: Dialog): string | undefined | typeof NOT_YET {
    const line = this.live ? (this.unread.shift() ?? this.world.readLine(dialog)) : undefined;
    return line === NOT_YET ? line : this.answer({ call: "readLine", cycle: this.cycle() }, () => line);
  }

  tell(dialog: Dialog): undefined | typeof NOT_YET {
    this.spend(CALL_COST + dialog.message.length);
    return this.live ? this.world.tell(dialog) : undefined;
  }

  now(): number {
    this.spend(CALL_COST);
    return this.live ? this.clock.append(Math.floor(this.world.now())) : this.clock.next();
  }

  open(path: string, mode: OpenMode): number {
    // A refusal is an answer too, and a replay must meet it again.
    const answer = this.answer({ call: "open", path, mode }, () => attempt(() => this.world.open(path, mode)));
    if (typeof answer === "number") return answer;
    throw new InputError(answer);
  }

  read(descriptor: number, length: number): Uint8Array | undefined {
    const bytes = this.answer({ call: "read", descriptor, length }, () => this.world.read(descriptor, length));
    this.spend(bytes?.length ?? 0);
    return bytes;
  }

  write(descriptor: number, bytes: Uint8Array): number {
    this.spend(CALL_COST + bytes.length);
    if (!this.live) {
      const logged = this.writes.next();
      return logged === WROTE_ALL ? bytes.length : logged;
    }
    const written = this.world.write(descriptor, bytes);
    this.writes.append(written === bytes.length ? WROTE_ALL : written);
    return written;
  }

  close(descriptor: number): void {
    this.answer({ call: "close", descriptor }, () => void this.world.close(descriptor));
  }

  /** Drops the answers after the cursor, and gives back what they consumed. True if they wrote to a file. */
  dropFuture(): boolean {
    const dropped = this.entries.splice(this.index);
    for (const { answer } of dropped) this.entryBytes -= sizeOf(answer);
    const answersTo = (call: Question["call"]): Answer[] =>
      dropped.filter(({ question }) => question.call === call).map(({ answer }) => answer);
    this.unread.unshift(...answersTo("readLine").filter((line) => typeof line === "string"));
    if (this.isWhole && (["open", "read", "close"] as const).some((call) => answersTo(call).length > 0)) {
      this.rewindFiles([...this.entries, ...dropped]);
    }
    this.clock.truncate();
    return this.writes.truncate();
  }

  forgetUnreadLines(): void {
    this.unread.length = 0;
  }

  /** Forgets every answer so far. Only for the newest cycle. */
  forgetPast(): void {
    this.entries = [];
    this.index = this.entryBytes = 0;
    [this.clock, this.writes] = [new NumberLog(), new NumberLog()];
    this.isWhole = false;
  }

  /** Leaves the same files open, and read as far, as they were at the cursor. Nothing is written or emptied again. */
  private rewindFiles(everything: readonly Entry[]): void {
    const opened = everything.filter(({ question }) => question.call === "open").map(({ answer }) => answer);
    for (const descriptor of new Set(opened)) if (typeof descriptor === "number") this.world.close(descriptor);
    for (const { question, answer } of this.entries) {
      if (question.call === "read") this.world.read(question.descriptor, question.length);
      else if (question.call === "close") this.world.close(question.descriptor);
      else if (question.call === "open" && typeof answer === "number" && answer >= 0) {
        attempt(() => this.world.open(question.path, question.mode === "read" ? "read" : "append"));
      }
    }
  }

  private answer<T extends Answer>(question: Question, ask: () => T): T {
    this.spend(CALL_COST);
    if (this.live) {
      const answer = ask();
      this.entries.push({ question, answer });
      this.entryBytes += sizeOf(answer);
    }
    return this.entries[this.index++].answer as T;
  }
}

function sizeOf(answer: Answer): number {
  return ENTRY_BYTES + (answer === undefined || typeof answer === "number" ? 0 : ENTRY_BYTES + answer.length);
}

/** The descriptor, or the reason for refusing it. */
function attempt(open: () => number): number | string {
  try {
    return open();
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}
