import { createComparer } from "../../core/compare/comparer";
import type { CompareOptions, Comparison } from "../../core/compare/comparison";
import { vcdWriter } from "../../core/formats/vcd-writer";
import { formatWrite, WRITE_LOG_INTEREST, writeLogObserver } from "../../core/formats/write-log";
import type { Program } from "../../core/machine/program";
import { createCpu } from "../../core/sim/models/registry";
import { SILENT_HOST } from "../../core/sim/system/host";

export function compareText(
  program: Program,
  text: string,
  options: CompareOptions = {},
  pieceSize = 1 << 16,
): Comparison {
  const comparer = createComparer(program, "observed", text, { maxCycles: 20_000, ...options });
  for (let at = 0; at < text.length && comparer.push(text.slice(at, at + pieceSize)); at += pieceSize);
  return comparer.finish();
}

export function logOf(program: Program, cycles = 5000): string {
  const cpu = createCpu(program, SILENT_HOST);
  let log = "";
  cpu.observe(
    writeLogObserver((write) => (log += `${formatWrite(write)}\n`)),
    WRITE_LOG_INTEREST,
  );
  cpu.run(cycles);
  return log;
}

export function waveformOf(program: Program, cycles = 5000): string {
  const cpu = createCpu(program, SILENT_HOST);
  const writer = vcdWriter(cpu);
  let text = writer.header();
  for (; !cpu.ending && cpu.cycle <= cycles; cpu.run(cpu.cycle + 1)) text += writer.cycle();
  return text + writer.footer();
}

/** The waveform with each value of one variable, in binary, passed through `change`. */
export function withValues(waveform: string, name: string, change: (digits: string) => string): string {
  const code = new RegExp(`\\$var wire \\d+ (\\S+) ${name} `).exec(waveform)![1];
  const lines = waveform.split("\n").map((line) => {
    if (line[0] === "b" && line.endsWith(` ${code}`)) return `b${change(line.slice(1, -code.length - 1))} ${code}`;
    return /^[01]/.test(line) && line.slice(1) === code ? change(line[0]) + code : line;
  });
  return lines.join("\n");
}
