import { hex } from "../base/bits";
import { t } from "../base/l10n";
import { displayWidth, padToWidth } from "../base/text";
import type { Comparison, Difference, Row, WaveformSummary } from "./comparison";

const LINE_WIDTH = 100;

function table(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => displayWidth(row[column]))));
  return rows.map((row) =>
    row
      .map((cell, column) => padToWidth(cell, widths[column]))
      .join("  ")
      .trimEnd(),
  );
}

function sideBySide(rows: readonly Row[]): string[] {
  // A whole bus is too wide for the table, and is easier to check against a viewer one above the other.
  const [bus, fields] = rows[0].expected.length > 16 ? [rows[0], rows.slice(1)] : [undefined, rows];
  const whole = bus
    ? table([
        ["", bus.name, t("expected"), bus.expected],
        ["", "", t("observed"), bus.observed],
      ])
    : [];
  const cells = fields.map(({ name, bits, expected, observed, differs }) => [
    `${differs ? ">" : " "} ${name}${bits ? ` [${bits}]` : ""}`,
    expected,
    observed,
  ]);
  return [...whole, ...(bus ? [""] : []), ...table([["", t("expected"), t("observed")], ...cells])];
}

function heading({ cycle, observedAt: at, instruction, reads, stage }: Difference, file: string): string[] {
  const place = !at ? file : "line" in at ? `${file}:${at.line}` : t("{0} just before {1}", file, at.time);
  const lines = [t("First difference in cycle {0} ({1})", cycle, place)];
  if (!instruction) return lines;
  const { pc, word, text, statement, source } = instruction;
  const written = statement?.replace(/\s+/g, " ");
  const isExpanded = written !== undefined && written.split(" ")[0].toLowerCase() !== text.split(" ")[0];
  const facts = [hex(pc), hex(word)];
  return [
    ...lines,
    `  ${source ? `${source.path}:${source.line}: ` : ""}${written ?? text}${isExpanded ? ` (${text})` : ""}`,
    `  ${stage ? t("address {0}, word {1}, stage {2}", ...facts, stage) : t("address {0}, word {1}", ...facts)}`,
    ...(reads.length > 0
      ? [`  ${t("should read {0}", reads.map(({ register, value }) => `${register} = ${value}`).join(", "))}`]
      : []),
  ];
}

function amountOf({ cycles, writes }: Comparison): string {
  const inCycles = cycles === 1 ? t("1 cycle") : t("{0} cycles", cycles ?? 0);
  const inWrites = writes === 1 ? t("1 write") : t("{0} writes", writes ?? 0);
  return cycles === undefined ? inWrites : writes === undefined ? inCycles : t("{0} and {1}", inCycles, inWrites);
}

function signalList({ scope, clock, reset, signals }: WaveformSummary): string[] {
  const lines = [
    reset
      ? t("Compared in {0} (clock: {1}, reset: {2}):", scope, clock, reset)
      : t("Compared in {0} (clock: {1}):", scope, clock),
  ];
  signals.forEach(({ name, observed }, index) => {
    const entry = `${name === observed ? name : `${name}=${observed}`}${index < signals.length - 1 ? "," : ""}`;
    if (index === 0 || lines[lines.length - 1].length + entry.length >= LINE_WIDTH) lines.push(`  ${entry}`);
    else lines[lines.length - 1] += ` ${entry}`;
  });
  return lines;
}

/** The verdict in one line. */
export function summarise(comparison: Comparison): string {
  const { verdict, difference } = comparison;
  if (verdict === "same") return t("No difference in {0}.", amountOf(comparison));
  if (!difference) return t("The comparison is incomplete: it stopped after {0}, which agree.", amountOf(comparison));
  const { cycle, instruction, summary } = difference;
  const source = instruction?.source ? ` (${instruction.source.path}:${instruction.source.line})` : "";
  if (!instruction) return t("Cycle {0}: {1}", cycle, summary);
  return t("Cycle {0}, at {1}: {2}", cycle, hex(instruction.pc) + source, summary);
}

export function formatComparison(comparison: Comparison): string {
  const { difference, waveform, notes, observedFile } = comparison;
  const ending = [notes.map((note) => t("Note: {0}", note)), waveform ? signalList(waveform) : []];
  if (!difference) return `${[summarise(comparison), ...ending.flat()].join("\n")}\n`;
  const { summary, rows, before, hints } = difference;
  const paragraphs = [
    heading(difference, observedFile),
    [summary],
    sideBySide(rows),
    hints.map((hint) => t("Hint: {0}", hint)),
    before.length > 1 ? [t("Leading up to it:"), ...table(before).map((line) => `  ${line}`)] : [],
    [t("Agreed before it: {0}.", amountOf(comparison)), ...ending.flat()],
  ];
  return `${paragraphs.flatMap((lines) => (lines.length > 0 ? lines.join("\n") : [])).join("\n\n")}\n`;
}
