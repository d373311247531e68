import { msg } from "../../base/l10n";
import type { DialectName, Machine } from "../../machine/machine";
import type { Directive } from "../syntax/directives";
import { cStringBytes, marsStringBytes, spimStringBytes } from "../syntax/literals";
import type { Dialect } from "./dialect";
import { GNU_HANDLERS, SPIM_HANDLERS } from "./handlers";
import { classicPseudos, gnuPseudos, REPEATS_DESTINATION } from "./pseudos";
import type { Spelling } from "./spelling";

const MARS_SPELLING: Spelling = {
  semicolon: "comment",
  hasBlockComments: false,
  leadingZero: "octal",
  hasNumberedLabels: false,
  parameterMark: "%",
  stringsSpanLines: false,
  mayHaveCppLines: false,
};

const SHARED_DIRECTIVES = { ".comm": ["name, bytes", msg("Makes room for a variable, behind all other data.")] };

// prettier-ignore
const GNU_DIRECTIVES = {
  ".section": ["name", msg("What follows goes into this section, such as .text or .rodata.")],
  ".org": ["offset", msg("Fills with zeros up to this offset from the start of the section.")],
  ".equ": ["name, value", msg("Gives a name to a value.")],
  ".set": ["noreorder", msg("With noreorder, you fill the delay slots yourself. With a name and a value, it is .equ.")],
  ".rept": ["count", msg("Repeats the lines up to .endr.")],
  ".macro": ["name parameter, ...", msg("Begins a macro, which .endm ends. In it, a backslash goes before a parameter.")],
};

function described(table: Record<string, string[]>): Map<string, Directive> {
  return new Map(Object.entries(table).map(([name, [syntax, description]]) => [name, { syntax, description }]));
}

export const DIALECTS: Readonly<Record<DialectName, Dialect>> = {
  mars: {
    title: "MARS",
    spelling: MARS_SPELLING,
    stringBytes: marsStringBytes,
    splitsGluedValues: true,
    directives: new Map(),
    pseudos: () => ({}),
    repeatsDestination: new Set(),
    buildsValues: "inAt",
    wrapsOffsets: false,
    hasListings: true,
    fillsDelaySlots: false,
    entryLabels: [],
  },
  spim: {
    title: "SPIM",
    spelling: { ...MARS_SPELLING, semicolon: "separator", leadingZero: "decimal", stringsSpanLines: true },
    stringBytes: spimStringBytes,
    splitsGluedValues: true,
    handlers: SPIM_HANDLERS,
    directives: described(SHARED_DIRECTIVES),
    pseudos: classicPseudos,
    repeatsDestination: REPEATS_DESTINATION,
    buildsValues: "shortest",
    wrapsOffsets: true,
    hasListings: false,
    fillsDelaySlots: false,
    entryLabels: ["__start", "main"],
  },
  gnu: {
    title: "GNU as",
    spelling: {
      ...MARS_SPELLING,
      semicolon: "separator",
      hasBlockComments: true,
      hasNumberedLabels: true,
      parameterMark: "\\",
      mayHaveCppLines: true,
    },
    stringBytes: cStringBytes,
    splitsGluedValues: false,
    handlers: GNU_HANDLERS,
    directives: described({ ...SHARED_DIRECTIVES, ...GNU_DIRECTIVES }),
    pseudos: gnuPseudos,
    repeatsDestination: REPEATS_DESTINATION,
    buildsValues: "shortest",
    wrapsOffsets: false,
    hasListings: false,
    fillsDelaySlots: true,
    entryLabels: ["__start", "_start", "main"],
  },
};

export function dialectOf({ dialect = "mars" }: Machine): Dialect {
  return DIALECTS[dialect];
}
