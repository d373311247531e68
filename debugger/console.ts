import type { DebugProtocol } from "@vscode/debugprotocol";
import { t } from "../core/base/l10n";
import type { Client } from "./client";
import type { Location } from "./location";

type Output = DebugProtocol.OutputEvent["body"];
type Stream = "stdout" | "stderr";

/** In characters. One move shows this much in full; of the rest, only the newest TAIL, once a second. */
const BURST = 256 << 10;
const TAIL = 4 << 10;
/** A line with a link is an event of its own, which costs an editor as much as this many characters. */
const LINK_COST = 128;
const TAIL_INTERVAL = 1000;
/** After this many events in one move, the program's two streams share events. They lose their colours, but no text. */
const SEPARATE_EVENTS = 1000;

function costOf({ output, source }: Output): number {
  return output.length + (source ? LINK_COST : 0);
}

/** The Debug Console: output in order, in batches, and never so much that the editor stops answering. */
export class DebugConsole {
  private pending: Output[] = [];
  private pendingCost = 0;
  private budget = BURST;
  private leftOut = 0;
  private events = 0;
  private lastFlush = 0;
  private atLineStart = true;
  private readonly decoders = { stdout: new TextDecoder(), stderr: new TextDecoder() };

  constructor(private readonly client: Client) {}

  /** The program's own output. */
  print(bytes: Uint8Array, stream: Stream): void {
    const output = this.decoders[stream].decode(bytes, { stream: true });
    if (output !== "")
      this.add({ category: this.events + this.pending.length > SEPARATE_EVENTS ? "stdout" : stream, output });
  }

  /** What the user's Verilog prints. */
  note(output: string): void {
    this.add({ category: "console", output });
  }

  /** A line of ours among the program's. Like them, it may be left out when there is too much output. */
  log(text: string, location?: Location, category: "console" | "stderr" = "console"): void {
    // VS Code starts a new line for each category by itself.
    const gap = this.atLineStart || this.client.abilities.clientID === "vscode" ? "" : "\n";
    this.add({ category, output: `${gap}${text}\n`, ...location });
  }

  /** A line that is always shown, and at once. */
  say(text: string, location?: Location, category: "console" | "stderr" = "console"): void {
    this.flush();
    this.budget = Math.max(this.budget, 0) + text.length + LINK_COST + 2;
    this.log(text, location, category);
    this.flush();
  }

  /** The client has echoed a line that the user typed. */
  echoed(): void {
    this.atLineStart = true;
  }

  renewBudget(): void {
    this.flush();
    this.budget = BURST;
    this.events = 0;
  }

  /** Flushes during a run. Once the move has used up its budget of output, it does so only once a second. */
  trickle(): void {
    if (this.budget > 0 || performance.now() - this.lastFlush > TAIL_INTERVAL) this.flush();
  }

  flush(): void {
    if (this.budget <= 0) this.keepTail();
    if (this.leftOut > 0) {
      const note = t(
        "[{0} characters are left out here. Run the program with mips-lab run to see them all.]",
        this.leftOut,
      );
      this.client.send("output", { category: "console", output: `\n${note}\n` });
    }
    for (const output of this.pending) this.client.send("output", output);
    this.budget -= this.pendingCost;
    this.events += this.pending.length;
    this.pending = [];
    this.pendingCost = this.leftOut = 0;
    this.lastFlush = performance.now();
  }

  private add(next: Output): void {
    this.atLineStart = next.output.endsWith("\n");
    const last = this.pending.at(-1);
    if (last && last.category === next.category && !last.source && !next.source) last.output += next.output;
    else this.pending.push(next);
    this.pendingCost += costOf(next);
    if (this.budget > 0 && this.pendingCost >= this.budget) this.flush();
    else if (this.budget <= 0 && this.pendingCost > 16 * TAIL) this.keepTail();
  }

  private keepTail(): void {
    while (this.pendingCost > TAIL) {
      const [oldest] = this.pending;
      const cut = Math.min(oldest.output.length, oldest.source ? Infinity : this.pendingCost - TAIL);
      this.leftOut += cut;
      this.pendingCost -= costOf(oldest);
      oldest.output = oldest.output.slice(cut);
      if (oldest.output === "") this.pending.shift();
      else this.pendingCost += costOf(oldest);
    }
  }
}
