// Usage: npm run bench -- [--mars PATH_TO_JAR] [--earlier PATH_TO_CLI] [--runs N] [--cpu MACHINE=FOLDER]... [--edits N] [--bugs N] [--seed S] [PART...]
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { measureAnalysis } from "./analysis.mjs";
import { measureCheck } from "./check.mjs";
import { measureClass } from "./class.mjs";
import { measureCompare } from "./compare.mjs";
import { measureDebugger, measureStepping } from "./debugger.mjs";
import { measureGames } from "./games.mjs";
import { LOCATE_FLAGS, measureLocate } from "./locate.mjs";
import { LOGISIM_FLAGS, measureLogisim } from "./logisim.mjs";
import { measureMutation, MUTATION_FLAGS } from "./mutation.mjs";
import { measureSpeed } from "./speed.mjs";
import { measureViews } from "./views.mjs";

const PARTS = {
  speed: measureSpeed,
  debugger: measureDebugger,
  stepping: measureStepping,
  views: measureViews,
  games: measureGames,
  analysis: measureAnalysis,
  compare: measureCompare,
  check: measureCheck,
  class: measureClass,
  logisim: measureLogisim,
  mutation: measureMutation,
  locate: measureLocate,
};

// Node reads extra certificates as it starts, which would pad both sides of every ratio.
delete process.env.NODE_EXTRA_CA_CERTS;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    mars: { type: "string" },
    runs: { type: "string", default: "5" },
    ...LOGISIM_FLAGS,
    ...MUTATION_FLAGS,
    ...LOCATE_FLAGS,
  },
});
const parts = positionals.length > 0 ? positionals : Object.keys(PARTS);
if (!parts.every((part) => Object.hasOwn(PARTS, part))) {
  console.error(`The parts are: ${Object.keys(PARTS).join(", ")}.`);
  process.exit(2);
}

function verdictOf({ value, atLeast, atMost }) {
  if (atLeast === undefined && atMost === undefined) return "";
  const isMet = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  return `${isMet ? "meets" : "MISSES"} ${atLeast === undefined ? `at most ${atMost}` : `at least ${atLeast}`}`;
}

console.log(`${cpus().length} x ${cpus()[0].model}, ${process.platform}, Node ${process.version}`);
for (const part of parts) {
  console.log(`\n${part}`);
  for (const row of await PARTS[part]({ ...values, runs: Number(values.runs) })) {
    const figure = `${Number(row.value.toPrecision(3))} ${row.unit}`;
    console.log(`  ${row.name.padEnd(66)} ${figure.padEnd(30)} ${verdictOf(row)}`.trimEnd());
  }
}
