import { hex } from "../base/bits";
import { t } from "../base/l10n";
import { displayWidth, padToWidth } from "../base/text";
import { rowLabel } from "../view/row-label";
import type { Comparison, Difference, Row, WaveformSummary } from "./comparison";

const LINE_WIDTH = 100;
const MOST_WIRES = 5;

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
  if (rows.length === 0) return [];
  // A whole bus is too wide for the table, and is easier to check against a viewer one above the other.
  const [bus, fields] = rows[0].expected.length > 16 ? [rows[0], rows.slice(1)] : [undefined, rows];
  const whole = bus
    ? table([
        ["", bus.name, t("expected"), bus.expected],
        ["", "", t("observed"), bus.observed],
      ])
    : [];
  const cells = fields.map(({ name, bits, expected, observed, differs }) => [
    `${differs ? ">" : " "} ${rowLabel(name)}${bits ? ` [${bits}]` : ""}`,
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

function countsOf({ registerWrites, stores }: Comparison): string[] {
  return stores === undefined
    ? []
    : [t("Register writes that agree: {0}. Stores that agree: {1}.", registerWrites ?? 0, stores)];
}

function signalList({ scope, clock, reset, signals }: WaveformSummary): string[] {
  if (signals.length === 0) return [];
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

/** What was not compared: one sentence for each kind of write. */
export function describeGaps({ uncompared = [] }: Comparison): string[] {
  return uncompared.map((kind) =>
    kind === "register"
      ? t("The register file's write port was not found.")
      : t("The data memory's write port was not found."),
  );
}

/** The likeliest wires as flags to paste, and then the next few for each. */
function suggestions({ waveform }: Comparison): string[] {
  const choices = waveform?.choices?.filter(({ wires, isMissing }) => isMissing && wires.length > 0) ?? [];
  if (choices.length === 0)
    return [t("Dump the whole CPU with $dumpvars(0, ...), for the whole run, and check the machine.")];
  const quoted = (flag: string): string => (/^[\w.=]+$/.test(flag) ? flag : `'${flag}'`);
  const others = choices.filter(({ wires }) => wires.length > 1);
  return [
    t("Name the wires that enter the register file or the memory. The likeliest are:"),
    `  ${choices.map(({ name, wires }) => `--signal ${quoted(`${name}=${wires[0]}`)}`).join(" ")}`,
    ...others.map(({ name, wires }) => `  ${t("{0} could also be {1}", name, wires.slice(1, MOST_WIRES).join(", "))}`),
  ];
}

function describeDifference({ cycle, instruction, summary }: Difference): string {
  const source = instruction?.source ? ` (${instruction.source.path}:${instruction.source.line})` : "";
  if (!instruction) return t("Cycle {0}: {1}", cycle, summary);
  return t("Cycle {0}, at {1}: {2}", cycle, hex(instruction.pc) + source, summary);
}

/** Where a signal differs first: whether the results are right all the same. */
export function describeResults(comparison: Comparison): string | undefined {
  const { difference, resultsAgree, wrongWrite, stoppedEarly, writes } = comparison;
  if (!difference || (resultsAgree === false && !wrongWrite)) return undefined;
  if (wrongWrite) return t("The results are wrong. {0}", describeDifference(wrongWrite));
  if (!resultsAgree)
    return writes === undefined ? undefined : t("A signal differs, and the results were not fully compared.");
  const amount = amountOf({ ...comparison, cycles: undefined });
  return stoppedEarly
    ? t("The results agree so far, in {0}, but a signal differs from the model's.", amount)
    : t("The results agree in {0}, but a signal differs from the model's.", amount);
}

/** The verdict in one line. */
export function summarise(comparison: Comparison): string {
  const { verdict, difference, stoppedEarly, resultsAgree } = comparison;
  const amount = amountOf(comparison);
  if (difference)
    return [...(resultsAgree ? [describeResults(comparison)] : []), describeDifference(difference)].join(" ");
  if (verdict === "incomplete") return [t("Not fully compared."), ...describeGaps(comparison)].join(" ");
  if (verdict !== "same") return t("The comparison is incomplete: it stopped after {0}, which agree.", amount);
  return stoppedEarly
    ? t("No difference in {0}, but the waveform stops early.", amount)
    : t("No difference in {0}.", amount);
}

export function formatComparison(comparison: Comparison): string {
  const { difference, waveform, notes, observedFile } = comparison;
  const ending = [
    [...(difference ? describeGaps(comparison) : []), ...notes].map((note) => t("Note: {0}", note)),
    waveform ? signalList(waveform) : [],
  ];
  if (!difference) {
    const advice = comparison.verdict === "incomplete" ? suggestions(comparison) : [];
    return `${[summarise(comparison), ...countsOf(comparison), ...advice, ...ending.flat()].join("\n")}\n`;
  }
  const [results, { wrongWrite }] = [describeResults(comparison), comparison];
  const agreed = results ? { ...comparison, writes: undefined } : comparison;
  const { summary, rows, before, hints } = difference;
  const paragraphs = [
    results
      ? [
          results,
          ...(wrongWrite?.hints ?? []).filter((hint) => !hints.includes(hint)).map((hint) => t("Hint: {0}", hint)),
        ]
      : [],
    heading(difference, observedFile),
    [summary],
    sideBySide(rows),
    hints.map((hint) => t("Hint: {0}", hint)),
    before.length > 1 ? [t("Leading up to it:"), ...table(before).map((line) => `  ${line}`)] : [],
    [t("Agreed before it: {0}.", amountOf(agreed)), ...ending.flat()],
  ];
  return `${paragraphs.flatMap((lines) => (lines.length > 0 ? lines.join("\n") : [])).join("\n\n")}\n`;
}
