// Time and peak memory of `mips-lab compare` on a large waveform and a large log.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const CLI = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const MEGABYTE = 1 << 20;
const MEGABYTES = { vcd: 200, log: 20 };
const SAMPLE_CYCLES = 10_000;

/** It never ends, and keeps most bits of every bus changing. */
const PROGRAM = `
      ${"nop\n".repeat(13)}
      lui   $1, 0x9e37
      addiu $2, $0, 1
      addiu $3, $0, 0
loop: addu  $2, $2, $1
      xor   $3, $3, $2
      sw    $3, 8($0)
      addiu $1, $1, 0x79b9
      lw    $4, 8($0)
      j     loop
      nop
`;

const REPORT_PEAK = 'process.on("exit", () => console.error(`peak ${process.resourceUsage().maxRSS}`));';

/** For each format: the file's size, the seconds that the whole process takes, and its peak resident memory. */
export function measureCompare() {
  const folder = mkdtempSync(join(tmpdir(), "mips-lab-"));
  const cli = (...args) =>
    spawnSync(process.execPath, ["--require", "./peak.cjs", CLI, ...args, "--machine", "loongson-pipeline"], {
      cwd: folder,
      encoding: "utf8",
    });
  const writers = {
    vcd: (cycles) => cli("trace", "loop.asm", "--format", "vcd", "--cycles", `${cycles}`, "-o", "observed"),
    log: (cycles) => cli("run", "loop.asm", "--max-cycles", `${cycles}`, "--writes", "observed"),
  };
  const size = () => statSync(join(folder, "observed")).size / MEGABYTE;
  try {
    writeFileSync(join(folder, "loop.asm"), PROGRAM);
    writeFileSync(join(folder, "peak.cjs"), REPORT_PEAK);
    return Object.entries(writers).flatMap(([format, write]) => {
      write(SAMPLE_CYCLES);
      const cycles = Math.ceil((1.01 * SAMPLE_CYCLES * MEGABYTES[format]) / size());
      write(cycles);
      const start = performance.now();
      const { status, stdout, stderr } = cli("compare", "loop.asm", "observed", "--max-cycles", `${cycles + 1000}`);
      const seconds = (performance.now() - start) / 1000;
      if (status !== 0) throw new Error(`The ${format} should agree with the model:\n${stdout}${stderr}`);
      const name = `a ${format} of ${size().toFixed(0)} MB and ${cycles} cycles`;
      const peak = Number(/peak (\d+)/.exec(stderr)[1]) / 1024;
      return [
        { name, value: seconds, unit: "s" },
        { name: `${name}: peak memory`, value: peak, unit: "MB", atMost: 300 },
      ];
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
