import type { InputQueue } from "../core/debug/input";
import { NOT_YET, type Dialog } from "../core/sim/system/host";
import type { Client } from "./client";
import type { DebugConsole } from "./console";

/**
 * The dialogs of syscalls 50 to 59: the client's own, or else lines of the Debug Console. A syscall that has no answer
 * yet asks again each time that the run goes on, so this remembers which one is open.
 */
export class Dialogs {
  private open?: { readonly id: number; answer?: { readonly text?: string } };
  private lastId = 0;

  constructor(
    private readonly client: Client,
    private readonly console: DebugConsole,
    private readonly input: InputQueue,
    private readonly areShown: boolean,
  ) {}

  /** Whether the program waits for the client's dialog, and not for a line. */
  get isShowing(): boolean {
    return this.areShown && this.open !== undefined;
  }

  ask(dialog: Dialog): string | undefined | typeof NOT_YET {
    if (!this.open) {
      this.open = { id: ++this.lastId };
      if (this.areShown) this.client.send("mips-lab/dialog", { ...dialog, id: this.lastId });
      else this.print(dialog);
    }
    const { answer } = this.open;
    const text = !this.areShown ? this.input.readLine() : answer ? answer.text : NOT_YET;
    if (text !== NOT_YET) this.forget();
    return text;
  }

  tell(dialog: Dialog): undefined | typeof NOT_YET {
    if (this.areShown) return this.ask(dialog) === NOT_YET ? NOT_YET : undefined;
    this.print(dialog);
    return undefined;
  }

  /** False for a dialog that the program no longer waits for. */
  answer(id: number, text: string | undefined): boolean {
    if (this.open?.id !== id) return false;
    this.open.answer = { text };
    return true;
  }

  /** For when the run stops waiting. */
  forget(): void {
    this.open = undefined;
  }

  private print({ message }: Dialog): void {
    this.console.print(new TextEncoder().encode(`${message}\n`), "stdout");
  }
}
