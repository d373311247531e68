import fs from "node:fs";
import { cannotWrite } from "../host/node/write-file";
import { terminalAt } from "./terminal";

const BUFFER_SIZE = 1 << 16;

/** Whoever read our output has gone, as `head` does. That ends the command quietly. */
export class PipeClosed extends Error {}

export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Buffered and synchronous, so that a run which never yields still waits for a slow reader in bounded memory. */
export class Output {
  private readonly buffer = Buffer.allocUnsafe(BUFFER_SIZE);
  private used = 0;

  constructor(
    private readonly descriptor: number,
    private readonly name: string,
  ) {}

  write(data: string | Uint8Array): void {
    const mostBytes = typeof data === "string" ? 3 * data.length : data.length;
    if (this.used + mostBytes > BUFFER_SIZE) this.flush();
    if (mostBytes > BUFFER_SIZE) this.send(Buffer.from(data));
    else if (typeof data === "string") this.used += this.buffer.write(data, this.used);
    else {
      this.buffer.set(data, this.used);
      this.used += data.length;
    }
  }

  flush(): void {
    const pending = this.buffer.subarray(0, this.used);
    this.used = 0;
    if (pending.length > 0) this.send(pending);
  }

  close(): void {
    this.flush();
    if (this.descriptor > 2) fs.closeSync(this.descriptor);
  }

  private send(bytes: Buffer): void {
    const { descriptor } = this;
    const terminal = descriptor === 1 || descriptor === 2 ? terminalAt(descriptor) : undefined;
    // Node's stream turns UTF-8 into what a Windows console shows, whatever its code page.
    if (terminal) return void terminal.write(Buffer.from(bytes));
    for (let sent = 0; sent < bytes.length;) {
      try {
        sent += fs.writeSync(descriptor, bytes, sent);
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        if (code === "EPIPE" || code === "EOF" || code === "ECONNRESET") throw new PipeClosed();
        if (code !== "EAGAIN") throw cannotWrite(this.name, error);
        pause(1);
      }
    }
  }
}

export const stdout = new Output(1, "stdout");
export const stderr = new Output(2, "stderr");

/** A line on stderr, after everything printed so far. */
export function report(line: string): void {
  stdout.flush();
  stderr.write(`${line}\n`);
  stderr.flush();
}
