// Time and peak memory of `mips-lab check --marks --keep` on classes of two sizes.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { CLI, pathOf, time } from "./timing.mjs";

const [SMALL, LARGE] = [30, 300];
const FLAGS = ["--machine", "buaa-single", "--instructions", "p4-from-2022", "--tests", "2"];

/** Copies of the example CPU, no two with the same text. One in ten has a bug, and one in ten a syntax error. */
function writeClass(folder, size) {
  const cpu = fs.readFileSync(pathOf("examples/verilog/cpu.v"), "utf8");
  const kinds = { 3: cpu.replace("`ifdef FAULT", "`ifndef FAULT"), 7: cpu.replace("wire MemWrite =", "wire MemWrite") };
  return Array.from({ length: size }, (_, at) => {
    const own = path.join(folder, `student${at}`);
    fs.mkdirSync(own, { recursive: true });
    fs.writeFileSync(path.join(own, "cpu.v"), (kinds[at % 10] ?? cpu).replaceAll("ALUSrc", `ALUSrc${at}`));
    return own;
  });
}

/** Every process of the run writes its own peak into a file. */
function mark(scratch, size, ...flags) {
  const folder = fs.mkdtempSync(path.join(scratch, "class-"));
  const [peaks, script] = ["peaks.txt", "peak.mjs"].map((name) => path.join(folder, name));
  const line = `(process.send ? "worker " : "main ") + process.resourceUsage().maxRSS / 1024 + "\\n"`;
  fs.writeFileSync(
    script,
    `import fs from "node:fs"; process.on("exit", () => fs.appendFileSync(${JSON.stringify(peaks)}, ${line}));`,
  );
  const outputs = ["--marks", path.join(folder, "marks.csv"), "--keep", path.join(folder, "reports")];
  const args = [CLI, "check", ...writeClass(folder, size), ...FLAGS, ...outputs, ...flags];
  const { seconds, stderr } = time(2, args, { LC_ALL: "C", NODE_OPTIONS: `--import=${pathToFileURL(script).href}` });
  if (!stderr.includes(`Passed: ${0.8 * size}. Failed: ${0.1 * size}.`)) throw new Error(stderr);
  const rows = fs.readFileSync(peaks, "utf8").trim().split("\n");
  const peakOf = (kind) => Math.max(...rows.flatMap((row) => (row.startsWith(kind) ? Number(row.split(" ")[1]) : [])));
  return { seconds, main: peakOf("main"), worker: peakOf("worker") };
}

export function measureClass() {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "mips-lab-bench-"));
  try {
    const [alone, small, large] = [mark(scratch, SMALL, "--jobs", "1"), mark(scratch, SMALL), mark(scratch, LARGE)];
    const rowsOf = (size, { seconds, main, worker }) => [
      { name: `${size} submissions`, value: seconds, unit: "s" },
      { name: "  peak memory of the main process", value: main, unit: "MB", atMost: 150 },
      { name: "  peak memory of a worker", value: worker, unit: "MB", atMost: 600 },
    ];
    return [
      { name: `${SMALL} submissions, with --jobs 1`, value: alone.seconds, unit: "s" },
      ...rowsOf(SMALL, small),
      ...rowsOf(LARGE, large),
      { name: "ten times the class", value: large.seconds / small.seconds, unit: "times as long", atMost: 11 },
    ];
  } finally {
    fs.rmSync(scratch, { recursive: true });
  }
}
