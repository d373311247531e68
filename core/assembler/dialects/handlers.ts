/** The directives of SPIM and GNU as that MARS lacks, each as the lines of ours that it comes to. */
import { doubleHighBits, doubleLowBits, singleBits } from "../../base/float";
import { t } from "../../base/l10n";
import { Reg } from "../../isa/registers";
import { isMark, madeToken, type Token } from "../syntax/tokens";
import type { Handler, Translation } from "./handler";

/** gcc reaches a variable of at most this many bytes from $gp. */
const SMALL_DATA = 8;

function splitAtCommas(tokens: readonly Token[]): Token[][] {
  const groups: Token[][] = [];
  for (const token of tokens) {
    if (groups.length === 0 || token.gap === "comma") groups.push([]);
    groups[groups.length - 1].push(token);
  }
  return groups;
}

function reportForm({ report }: Translation, head: Token, syntax: string): void {
  report.error("directive", t("Write this as {0} {1}.", head.text, syntax), head);
}

const as =
  (name: string): Handler =>
  (translator, head, operands) =>
    translator.emit(head, { ...head, text: name }, operands);
const ignore: Handler = () => undefined;

function enter(
  translator: Translation,
  head: Token,
  segment: string | undefined,
  operands: readonly Token[] = [],
): void {
  [translator.previousSection, translator.section] = [translator.section, segment];
  if (segment) translator.emit(head, { ...head, text: segment }, operands);
}

const segment =
  (name: string): Handler =>
  (translator, head, operands) =>
    enter(translator, head, name, operands);

/** By its name, or else by its flags: x holds code, and a is in memory at all. */
const section: Handler = (translator, head, operands) => {
  const [[name] = [], [flags] = []] = splitAtCommas(operands);
  if (!name) return reportForm(translator, head, "name");
  const kind = /^"?(\.\w+)/.exec(name.text)?.[1] ?? "";
  const isData = [".data", ".rodata", ".rdata", ".bss"].includes(kind) || flags?.text.includes("a");
  if (kind === ".text" || flags?.text.includes("x")) enter(translator, head, ".text");
  else if (kind === ".sdata" || kind === ".sbss") enter(translator, head, ".smalldata");
  else if (/^\.(?:m?debug|note|comment|eh_frame|pdr|reginfo|gcc|MIPS)/.test(kind)) enter(translator, head, undefined);
  else if (isData) enter(translator, head, ".data");
  else reportForm(translator, head, 'name, "ax"');
};

const assignment: Handler = (translator, head, [name, ...value]) => {
  if (name?.kind !== "name" || value.length === 0) return reportForm(translator, head, "name, value");
  translator.assign(name, value);
};

const set: Handler = (translator, head, operands) => {
  const { parser, savedReorders } = translator;
  const setting = operands.at(0)?.text;
  if (operands.at(1)?.gap === "comma") assignment(translator, head, operands);
  else if (setting === "reorder" || setting === "noreorder") parser.reorders = setting === "reorder";
  else if (setting === "push") savedReorders.push(parser.reorders);
  else if (setting === "pop") parser.reorders = savedReorders.pop() ?? true;
  else if (setting === "mips16" || setting === "micromips") translator.refuse(head, `.set ${setting}`);
};

/** Room for a variable, behind all other data. */
const common: Handler = (translator, head, [name, ...rest]) => {
  const size = name?.kind === "name" ? translator.constant(head, splitAtCommas(rest).at(0)) : undefined;
  if (size === undefined) return reportForm(translator, head, "name, bytes");
  translator.emitLast(head, size <= SMALL_DATA ? ".smalldata" : ".data");
  translator.emitLast(head, ".align", 3);
  translator.emitLast(head, name, ":", ".space", size);
  if (head.text === ".comm" && !translator.parser.locals.has(name.text)) translator.emitLast(head, ".globl", name);
};

const space: Handler = (translator, head, operands) => {
  const [size = [], fill] = splitAtCommas(operands);
  if (!fill || translator.constant(head, fill) === 0) translator.emit(head, { ...head, text: ".space" }, size);
  else translator.emit(head, { ...head, text: ".byte" }, fill, ":", size);
};

const fill: Handler = (translator, head, operands) => {
  const [count, size, value = [madeToken(0, head)]] = splitAtCommas(operands);
  const directive = { 1: ".byte", 2: ".2byte", 4: ".4byte" }[size ? (translator.constant(head, size) ?? 0) : 1];
  if (!count || !directive) return reportForm(translator, head, "count, 1|2|4, value");
  translator.emit(
    head,
    { ...head, text: translator.section === ".text" && directive === ".4byte" ? ".word" : directive },
    value,
    ":",
    count,
  );
};

function alignment(inBytes: boolean): Handler {
  return (translator, head, operands) => {
    const [amount, padding, most] = splitAtCommas(operands).map((tokens) => translator.constant(head, tokens));
    const power = inBytes ? Math.log2(amount ?? 0) : amount;
    if (padding || most) return translator.refuse(head, `${head.text} n, fill`);
    if (power === undefined || !Number.isInteger(power))
      return reportForm(translator, head, inBytes ? "2|4|8|16" : "n");
    // Only .align 0 turns automatic alignment off.
    if (power > 0 || head.text === ".align") translator.emit(head, { ...head, text: ".align" }, power);
  };
}

const origin: Handler = (translator, head, operands) => {
  const [offset = [], padding] = splitAtCommas(operands);
  if (padding && translator.constant(head, padding) !== 0) translator.refuse(head, ".org n, fill");
  else translator.emit(head, head, offset);
};

/** `li.s` and `li.d`, with the number turned into its bits. */
const loadReal: Handler = (translator, head, [register, ...rest]) => {
  const number = rest.at(-1);
  const isNumber = number?.kind === "real" || number?.kind === "integer";
  if (!isNumber || rest.length > 2 || (rest.length === 2 && !isMark(rest[0], "-") && !isMark(rest[0], "+"))) {
    return reportForm(translator, head, "$f0, 1.5");
  }
  const value = isMark(rest[0], "-") ? -number.value : number.value;
  const words =
    head.text.toLowerCase() === "li.s" ? [singleBits(value)] : [doubleLowBits(value), doubleHighBits(value)];
  translator.emit(
    head,
    head,
    register,
    words.map((word) => madeToken(word >>> 0, number)),
  );
};

const SHARED: Record<string, Handler> = { "li.s": loadReal, "li.d": loadReal, ".comm": common, ".lcomm": common };

const ignored = (names: string): Record<string, Handler> =>
  Object.fromEntries(names.split(" ").map((name) => [name, ignore]));

export const SPIM_HANDLERS: ReadonlyMap<string, Handler> = new Map(
  Object.entries({ ...SHARED, ...ignored(".alias .asm0 .bgnb .endb .lab .livereg .noalias .verstamp .vreg") }),
);

// prettier-ignore
export const GNU_HANDLERS: ReadonlyMap<string, Handler> = new Map(Object.entries<Handler>({
  ...SHARED,
  ...ignored(".extern .reloc .hidden .internal .protected .stabs .stabn .stabd .addrsig .addrsig_sym .list .nolist"),
  ".text": segment(".text"), ".data": segment(".data"), ".rdata": segment(".data"), ".bss": segment(".data"),
  ".sdata": segment(".smalldata"), ".section": section,
  ".previous": (translator, head) => enter(translator, head, translator.previousSection),
  ".set": set, ".equ": assignment, ".equiv": assignment,
  ".long": as(".word"), ".int": as(".word"), ".short": as(".half"), ".hword": as(".half"), ".single": as(".float"),
  ".2byte": as(".2byte"), ".4byte": as(".4byte"),
  ".space": space, ".skip": space, ".zero": space, ".fill": fill, ".org": origin,
  ".align": alignment(false), ".p2align": alignment(false), ".balign": alignment(true),
  ".rept": (translator, head, operands) => translator.repeat(head, translator.constant(head, operands) ?? 0),
  ".local": ({ parser }, _, names) => names.forEach(({ text }) => parser.locals.add(text)),
  ".weak": as(".globl"),
  ".gpword": (translator, head, operands) => translator.emit(head, { ...head, text: ".word" }, translator.globalTable.offsetFromGp(head, operands)),
  // The code loads $gp from here after each call.
  ".cprestore": (translator, head, operands) => {
    const register = (value: number): Token => ({ ...madeToken(`$${value}`, head), kind: "register", value });
    translator.emit(head, "sw", register(Reg.Gp), operands, "(", register(Reg.Sp), ")");
  },
}));
