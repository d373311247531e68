import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { reportMemory, withAdapter } from "./debugger.mjs";
import { ALL_PARTS } from "./parts.mjs";

const GAME = fileURLToPath(new URL("programs/game.asm", import.meta.url));
const WATCHED_SECONDS = 3;

/** The pictures that the adapter sends, once the fast path is warm. */
async function framesPerSecond(client) {
  await client.request("configurationDone");
  await delay(1000);
  const from = client.messages.length;
  await delay(1000 * WATCHED_SECONDS);
  return client.bodies("mips-lab/screen", from).length / WATCHED_SECONDS;
}

/** Plays to the end, with keys all the time. Gives the first cycle that can still be reached. */
async function playThrough(client) {
  let isOver = false;
  const ended = client.move("configurationDone").then(() => (isOver = true));
  for (let code = 0; !isOver; code = (code + 1) % 256) await client.request("mips-lab/key", { code });
  await ended;
  return client.bodies("mips-lab/screen").at(-1).start;
}

export async function measureGames() {
  const folder = mkdtempSync(join(tmpdir(), "mips-lab-bench-"));
  const [program, preload, peak] = ["game.asm", "memory.cjs", "peak"].map((name) => join(folder, name));
  try {
    writeFileSync(program, readFileSync(GAME, "utf8").replace("SLEEP 16", "SLEEP 0"));
    writeFileSync(preload, reportMemory(peak));
    const rows = [];
    for (const [name, options] of Object.entries({ "": {}, ", with all parts": ALL_PARTS })) {
      const frames = await withAdapter({ program: GAME, options }, [], framesPerSecond);
      const start = await withAdapter({ program, options, stopAtEnd: true }, ["--require", preload], playThrough);
      const megabytes = Number(readFileSync(peak, "utf8")) / 1024;
      rows.push(
        {
          name: `a game of 74,000 instructions and 16 ms a frame${name}`,
          value: frames,
          unit: "frames a second",
          atLeast: 30,
        },
        {
          name: "ten minutes of it, without the sleeps: peak memory of the adapter",
          value: megabytes,
          unit: "MB",
          atMost: 300,
        },
        { name: "history then reaches back to cycle", value: start, unit: "", atMost: 1 },
      );
    }
    return rows;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
