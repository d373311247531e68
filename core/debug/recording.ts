import { InputError } from "../base/diagnostics";
import { NOT_YET, type Host, type OpenMode } from "../sim/system/host";

type Question =
  | { readonly call: "readLine" | "now" | "write" }
  | { readonly call: "open"; readonly path: string; readonly mode: OpenMode }
  | { readonly call: "read"; readonly descriptor: number; readonly length: number }
  | { readonly call: "close"; readonly descriptor: number };

type Answer = string | number | Uint8Array | undefined;

interface Entry {
  readonly question: Question;
  readonly answer: Answer;
  /** How many calls in a row got this answer: a loop that polls the time costs one entry a millisecond. */
  times: number;
}

/** A place in the record: `used` answers of the entry at `index` have been given. */
export interface Cursor {
  readonly index: number;
  readonly used: number;
}

const ENTRY_BYTES = 128;
/** The cost of one call, in cycles that take as long. */
const CALL_COST = 256;
const REPEATABLE = new Set<Question["call"]>(["now", "write"]);

/** A Host that asks the real one once, and gives a replay the same answers with no effect on the world. */
export class Recording implements Host {
  /** False while cycles that have been run before are run again. */
  live = true;
  /** An estimate of the memory held. */
  bytes = 0;
  private entries: Entry[] = [];
  private index = 0;
  private used = 0;
  /** False once the start of the record has been forgotten. */
  private isWhole = true;
  /** Lines that a dropped future had read. They are read again before any new one. */
  private readonly unread: string[] = [];
  private readonly warned = new Set<string>();

  constructor(
    private readonly world: Host,
    private readonly spend: (cost: number) => void,
  ) {}

  get cursor(): Cursor {
    return { index: this.index, used: this.used };
  }

  set cursor({ index, used }: Cursor) {
    [this.index, this.used] = [index, used];
  }

  print(bytes: Uint8Array, stream: "stdout" | "stderr"): void {
    this.spend(CALL_COST + bytes.length);
    if (this.live) this.world.print(bytes, stream);
  }

  sleep(milliseconds: number): void {
    if (!this.live) return;
    this.spend(Infinity);
    this.world.sleep(milliseconds);
  }

  warn(address: number, message: string): void {
    const key = `${address} ${message}`;
    if (!this.live || this.warned.has(key)) return;
    this.warned.add(key);
    this.world.warn(address, message);
  }

  readLine(): string | undefined | typeof NOT_YET {
    const line = this.live ? (this.unread.shift() ?? this.world.readLine()) : undefined;
    return line === NOT_YET ? line : this.answer({ call: "readLine" }, () => line);
  }

  now(): number {
    return this.answer({ call: "now" }, () => this.world.now());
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
    this.spend(bytes.length);
    return this.answer({ call: "write" }, () => this.world.write(descriptor, bytes));
  }

  close(descriptor: number): void {
    this.answer({ call: "close", descriptor }, () => void this.world.close(descriptor));
  }

  /** Drops the answers after the cursor, and gives back what they consumed. True if they wrote to a file. */
  dropFuture(): boolean {
    const last = this.entries.at(this.index);
    if (!last) return false;
    const dropped = this.entries.splice(this.index + 1);
    if (this.used < last.times) dropped.unshift({ ...last });
    if (this.used === 0) this.entries.pop();
    last.times = this.used;

    const answersTo = (call: Question["call"]): Answer[] =>
      dropped.filter(({ question }) => question.call === call).map(({ answer }) => answer);
    this.unread.unshift(...answersTo("readLine").filter((line) => typeof line === "string"));
    if (this.isWhole && (["open", "read", "close"] as const).some((call) => answersTo(call).length > 0)) {
      this.rewindFiles([...this.entries, ...dropped]);
    }
    return answersTo("write").length > 0;
  }

  /** Forgets every answer so far. Only for the newest cycle. */
  forgetPast(): void {
    this.entries = [];
    this.index = this.used = this.bytes = 0;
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
    if (this.live) this.append(question, ask());
    if (this.used === this.entries[this.index].times) [this.index, this.used] = [this.index + 1, 0];
    this.used++;
    return this.entries[this.index].answer as T;
  }

  private append(question: Question, answer: Answer): void {
    const last = this.entries.at(-1);
    if (REPEATABLE.has(question.call) && last?.question.call === question.call && last.answer === answer) {
      last.times++;
      return;
    }
    this.entries.push({ question, answer, times: 1 });
    this.bytes += ENTRY_BYTES + (answer === undefined || typeof answer === "number" ? 0 : ENTRY_BYTES + answer.length);
  }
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
