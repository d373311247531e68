import { msg } from "../../base/l10n";

export interface Directive {
  /** What follows the name. */
  readonly syntax: string;
  /** Pass it through `t`. */
  readonly description: string;
}

// prettier-ignore
export const DIRECTIVES: ReadonlyMap<string, Directive> = new Map(Object.entries({
  ".text": ["[address]", msg("Instructions follow.")],
  ".data": ["[address]", msg("Data follows.")],
  ".ktext": ["[address]", msg("Kernel instructions follow, such as an exception handler.")],
  ".kdata": ["[address]", msg("Kernel data follows.")],
  ".word": ["value, ...", msg("Stores 32-bit values. value:count repeats one.")],
  ".half": ["value, ...", msg("Stores 16-bit values. value:count repeats one.")],
  ".byte": ["value, ...", msg("Stores 8-bit values. value:count repeats one.")],
  ".float": ["value, ...", msg("Stores single-precision numbers.")],
  ".double": ["value, ...", msg("Stores double-precision numbers.")],
  ".ascii": ['"text"', msg("Stores text as UTF-8, with no zero byte after it.")],
  ".asciiz": ['"text"', msg("Stores text as UTF-8, and a zero byte that marks its end.")],
  ".space": ["bytes", msg("Leaves this many bytes, filled with zeros.")],
  ".align": ["n", msg("Moves on to a multiple of 2 to the power n. .align 0 turns automatic alignment off until the next .data.")],
  ".globl": ["label", msg("Makes a label global. A run starts at main when it is global.")],
  ".extern": ["label, bytes", msg("Makes room for a global variable, near $gp.")],
  ".eqv": ["name, text", msg("From here on, the name is replaced by the text.")],
  ".macro": ["name(%parameter, ...)", msg("Begins a macro. Its labels are local to each call.")],
  ".end_macro": ["", msg("Ends a macro.")],
  ".include": ['"file"', msg("Reads another file in at this place. The path counts from this file's folder.")],
}).map(([name, [syntax, description]]) => [name, { syntax, description }]));

// prettier-ignore
const SYNONYMS = new Map(Object.entries({
  ".asciz": ".asciiz", ".string": ".asciiz", ".global": ".globl", ".rdata": ".data", ".sdata": ".data",
}));

/** What other assemblers call a directive. MARS skips these, so reading them would move its addresses. */
// prettier-ignore
export const FOREIGN_NAMES: ReadonlyMap<string, string> = new Map(Object.entries({
  ".long": ".word", ".int": ".word", ".short": ".half", ".hword": ".half", ".skip": ".space", ".zero": ".space",
  ".org": ".text", ".equ": ".eqv", ".endm": ".end_macro", ".bss": ".data", ".code": ".text",
}));

/** Notes for other assemblers and debuggers, which change no word. */
export const IGNORED: ReadonlySet<string> = new Set(
  `.set .ent .end .aent .frame .mask .fmask .type .size .file .loc .ident .option .abicalls .module .nan .previous
  .gnu_attribute .cpload .cprestore .local .weak .insn`.split(/\s+/),
);

/** What only a dialect's translator writes: small data at $gp, values that are not aligned, and zeros up to an offset. */
export const TRANSLATED: ReadonlySet<string> = new Set([".smalldata", ".2byte", ".4byte", ".org"]);

/** Bytes in each value. */
// prettier-ignore
export const VALUE_SIZES: ReadonlyMap<string, number> = new Map(
  Object.entries({ ".byte": 1, ".half": 2, ".word": 4, ".float": 4, ".double": 8, ".2byte": 2, ".4byte": 4 }),
);

export function directiveName(written: string): string {
  const name = written.toLowerCase();
  return SYNONYMS.get(name) ?? name;
}
