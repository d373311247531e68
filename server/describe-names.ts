import type { Line } from "../core/assembler/syntax/tokens";
import { binary, hex32 } from "../core/base/bits";
import { msg, t } from "../core/base/l10n";
import { REGISTER_NAMES } from "../core/isa/registers";
import type { Machine } from "../core/machine/machine";
import { modelOf } from "../core/sim/models/registry";
import type { Syscall } from "../core/sim/system/syscalls/catalogue";
import type { Analysis } from "./analysis";
import { code, codeBlock, paragraphs, plain, table } from "./markdown";
import { codeFrom, type Definition } from "./names";

/** By the start of the register's name. */
const ROLES = Object.entries({
  zero: msg("Always 0. Writing to it changes nothing."),
  at: msg("The assembler's own: pseudo-instructions overwrite it."),
  v: msg("A function's result. $v0 also selects a syscall."),
  a: msg("An argument to a function or a syscall."),
  t: msg("A temporary: a function that you call may overwrite it."),
  sp: msg("The stack pointer. The stack grows towards lower addresses."),
  s: msg("Saved: a function that uses it must restore it before it returns."),
  k: msg("Kept for exception handlers, which may overwrite it at any time."),
  gp: msg("The global pointer, which points into static data."),
  fp: msg("The frame pointer, or one more saved register ($s8)."),
  ra: msg("The return address, which jal writes."),
});

const CP0_ROLES = new Map([
  [8, msg("BadVAddr: the address that caused the last address exception.")],
  [12, msg("Status: whether an exception is being handled, and which interrupts are allowed.")],
  [13, msg("Cause: bits 6:2 hold the code of the last exception.")],
  [14, msg("EPC: the address of the instruction that raised the last exception.")],
]);

export function registerRole(number: number): string {
  return t(ROLES.find(([start]) => REGISTER_NAMES[number].startsWith(start))?.[1] ?? "");
}

export function describeRegister(number: number): string {
  return paragraphs(
    `**$${number}** = **$${REGISTER_NAMES[number]}** = ${code(binary(number, 5))}`,
    plain(registerRole(number)),
  );
}

export function describeCp0Register(machine: Machine, number: number): string {
  const role = modelOf(machine).cp0Role?.(number) ?? t(CP0_ROLES.get(number) ?? "");
  return paragraphs(t("Register {0} of coprocessor 0", number), role && plain(role));
}

export function describeAddress(machine: Machine, address: number): string | undefined {
  const role = modelOf(machine).addressRole?.(address);
  return role && plain(role);
}

export function describeFloatRegister(number: number): string {
  const pair = number - (number % 2);
  return paragraphs(
    `**$f${number}**`,
    t("A floating-point register. A double takes both $f{0} and $f{1}.", pair, pair + 1),
  );
}

export function describeNumber(value: number): string {
  const word = value >>> 0;
  const bits = binary(word, word > 0xffff ? 32 : word > 0xff ? 16 : 8).replace(/.{4}(?!$)/g, "$& ");
  const decimal = word === (value | 0) ? code(`${word}`) : `${code(`${value | 0}`)} / ${code(`${word}`)}`;
  const isCharacter = word > 32 && word < 127 && word !== 124;
  return table([
    [t("Decimal"), t("Hex"), t("Binary"), ...(isCharacter ? ["ASCII"] : [])],
    [decimal, code(`0x${word.toString(16)}`), code(bits), ...(isCharacter ? [code(String.fromCharCode(word))] : [])],
  ]);
}

export function describeSyscall({ number, name, arguments: given, result }: Syscall): string {
  return paragraphs(
    `**${plain(t("Syscall {0}: {1}", number, t(name)))}**`,
    given && plain(t("Takes {0}", t(given))),
    result && plain(t("Gives {0}", t(result))),
  );
}

/** The comment lines just above a definition, which is where people describe it. */
function commentAbove({ source, number }: Line): string {
  const above: string[] = [];
  for (let at = number - 2; at >= 0 && above.length < 12; at--) {
    const { tokens, text, commentStart } = source.lines[at];
    if (tokens.length > 0 || commentStart === text.length || /machine\s*:/i.test(text)) break;
    above.unshift(text.replace(/^[\s#;/]+/, ""));
  }
  return above
    .filter((text) => /[\p{L}\d]/u.test(text))
    .map(plain)
    .join("  \n");
}

export function describeDefinition({ program, machineError }: Analysis, { kind, token, macro }: Definition): string {
  const isPlaced = !macro && machineError === undefined;
  const label = kind === "label" && isPlaced ? program.labels.get(token.text) : undefined;
  const value = kind !== "label" && isPlaced ? program.constants.get(token.text) : undefined;
  const shown = codeFrom(kind === "label" ? token : token.line.tokens[0]);
  return paragraphs(
    codeBlock([shown.length > 120 ? `${shown.slice(0, 120)}…` : shown]),
    label &&
      (label.size
        ? t("{0} bytes at {1}", label.size, code(hex32(label.address)))
        : t("Address {0}", code(hex32(label.address)))),
    kind === "label" && macro && t("Each call of {0} has its own copy of this label.", code(macro.name.text)),
    value !== undefined && describeNumber(value),
    kind !== "parameter" && commentAbove(token.line),
  );
}
