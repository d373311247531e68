/**
 * Starts a bundle for a check, which runs much code for a second or two, and so waits mostly for V8's compilers.
 *
 * The bytecode of one run is kept beside the bundle for the next. Whoever can change it there can change the bundle too. If
 * it cannot be written, or is not for this very bundle and V8, the check is only slower.
 */
import { createHash } from "node:crypto";
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { cachedDataVersionTag, setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

/** With its defaults, V8 spends as long on optimising and collecting as on the check. */
const V8_FLAGS = [
  "--max-inlined-bytecode-size-cumulative=150",
  "--semi-space-growth-factor=16",
  "--no-allocation-site-pretenuring",
  // The search for a fix drops one large design after another, whose code V8 would keep in case it comes again.
  "--heap-growing-percent=20",
  "--no-compilation-cache",
];
/** That of Node 22. With Node 24 the flags gain nothing and cost memory, and a later one may not know them. */
const NEWEST_V8 = 12;

/** A file has a digest, the milliseconds of work of the run that made it, and the bytecode. */
const FORMAT = "mips-lab bytecode 1";
const DIGEST_BYTES = 32;
const WORK_BYTES = 8;

/** V8 itself would take damaged bytecode, or that of another source of the same length. */
function digestOf(source: Buffer, contents: Buffer): Buffer {
  return createHash("sha256").update(FORMAT).update(source).update(contents).digest();
}

function readBytecode(file: string, source: Buffer): { work: number; bytecode: Buffer } | undefined {
  try {
    const bytes = readFileSync(file);
    const contents = bytes.subarray(DIGEST_BYTES);
    if (!digestOf(source, contents).equals(bytes.subarray(0, DIGEST_BYTES))) return undefined;
    return { work: contents.readDoubleLE(), bytecode: contents.subarray(WORK_BYTES) };
  } catch {
    return undefined;
  }
}

function writeBytecode(file: string, source: Buffer, work: number, script: Script): void {
  const draft = `${file}.${process.pid}`;
  try {
    // First, so that a folder that cannot be written costs no time.
    writeFileSync(draft, "");
  } catch {
    return;
  }
  try {
    const contents = Buffer.concat([Buffer.alloc(WORK_BYTES), script.createCachedData()]);
    contents.writeDoubleLE(work);
    writeFileSync(draft, Buffer.concat([digestOf(source, contents), contents]));
    renameSync(draft, file);
  } catch {
    rmSync(draft, { force: true });
  }
}

export function startWarm(bundle: string): void {
  if (parseInt(process.versions.v8) <= NEWEST_V8) for (const flag of V8_FLAGS) setFlagsFromString(flag);
  const file = path.join(path.dirname(bundle), `bytecode-${cachedDataVersionTag()}.bin`);
  const source = readFileSync(bundle);
  const kept = readBytecode(file, source);
  const script = new Script(`(function (require, __filename, __dirname) {${source.toString()}\n})`, {
    filename: bundle,
    cachedData: kept?.bytecode,
  });
  process.once("exit", () => {
    // A run that ended early has compiled little, so a much longer one takes its place.
    const work = process.cpuUsage().user / 1000;
    if (!kept || script.cachedDataRejected || work > 2 * kept.work) writeBytecode(file, source, work, script);
  });
  const start = script.runInThisContext() as (require: NodeJS.Require, file: string, folder: string) => void;
  start(createRequire(bundle), bundle, path.dirname(bundle));
}
