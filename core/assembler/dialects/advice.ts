/** The default dialect is never silent about a file that was written for another. */
import type { Diagnostic, Span } from "../../base/diagnostics";
import { sentences, t } from "../../base/l10n";
import { Reg } from "../../isa/registers";
import { targetOf } from "../../machine/disassemble";
import type { DialectName } from "../../machine/machine";
import { wordAt } from "../../machine/program";
import { decode } from "../../sim/execute/decode";
import { Kind } from "../../sim/execute/op";
import type { Assembly } from "../assemble";
import { hasShape, Vocabulary } from "../encode/forms";
import { Report } from "../report";
import { createLexer } from "../syntax/lexer";
import { parseOperands } from "../syntax/operands";
import { skipLabels, spanIn, spanOf, type Line } from "../syntax/tokens";
import { DIALECTS } from "./dialects";

/** Something that means more in another dialect than it does here. */
interface Sign {
  readonly dialect: DialectName;
  readonly span: Span;
  readonly message: string;
}

/** A longer file with errors is not assembled again: the editor does so at every key. */
const MOST_LINES = 20_000;
const MOST_LINES_TO_BRANCH = 500;

/** These are slips far more often than signs of a dialect, and their own message has the remedy. */
const SLIPS = new Set(["out-of-range", "one-word", "macro", "hidden-operand", "missing-colon"]);

const errorsIn = ({ diagnostics }: Assembly): Diagnostic[] =>
  diagnostics.filter(({ severity }) => severity === "error");

/** Whether a branch or jump comes before the next `.set reorder`. */
function branchFollows({ source, number }: Line): boolean {
  for (let index = number; index < Math.min(source.lines.length, number + MOST_LINES_TO_BRANCH); index++) {
    const { tokens } = source.lines[index];
    if (tokens.at(-1)?.text === "reorder") return false;
    if (/^(?:j|b(?!reak))/i.test(tokens.at(skipLabels(tokens))?.text ?? "")) return true;
  }
  return false;
}

function directiveSign(line: Line, { program, diagnostics }: Assembly): Sign | undefined {
  const { tokens } = line;
  const at = skipLabels(tokens);
  const [head, next] = [tokens.at(at), tokens.at(at + 1)];
  if (head?.text[0] !== ".") return undefined;
  const [name, span] = [head.text.toLowerCase(), spanOf(head)];
  if (
    name === ".set" &&
    next?.text === "noreorder" &&
    !program.machine.delaySlot &&
    !program.machine.traits.isLabCpu &&
    branchFollows(line)
  ) {
    return {
      dialect: "gnu",
      span,
      message: t("Code after .set noreorder counts on delay slots, and this run has none."),
    };
  }
  const dialect = (["spim", "gnu"] as const).find((one) => DIALECTS[one].handlers?.has(name));
  const isIgnored = (): boolean =>
    diagnostics.some(({ code, span: at }) => code === "unknown-directive" && at.line === span.line);
  return dialect && isIgnored() ? { dialect, span, message: t("{0} is ignored here.", name) } : undefined;
}

function semicolonSign(line: Line, { program }: Assembly): Sign | undefined {
  const { text, commentStart, tokens } = line;
  if (text[commentStart] !== ";" || tokens.length === 0) return undefined;
  const behind = createLexer(DIALECTS.mars.spelling)({ ...line }, commentStart + 1);
  const forms = behind.length > 0 ? Vocabulary.of(program.machine).find(behind[0].text)?.forms : undefined;
  const operands = forms && parseOperands(behind, 1, new Report());
  const hasRegister = operands?.some(({ kind }) => kind !== "value") || behind[0]?.text === "syscall";
  if (!operands || !hasRegister || !forms.some((form) => hasShape(form, operands))) return undefined;
  const message = t("Here ; starts a comment, so the instruction after it is ignored.");
  return { dialect: "spim", span: spanIn(line, commentStart, text.length), message };
}

/** A label where SPIM would start, that nothing here goes to, behind a routine that returns. */
function entrySign({ program, symbols }: Assembly): Sign | undefined {
  const { machine, labels, entry, text } = program;
  const start = DIALECTS.spim.entryLabels.map((name) => labels.get(name)).find((label) => label?.segment === "text");
  const symbol = start && symbols.get(start.name);
  if (!start || !symbol || start.address === entry || machine.memory.resetPc !== undefined) return undefined;
  const last = decode(machine, wordAt(program, start.address - 4) || (wordAt(program, start.address - 8) ?? 0));
  if (start.name === "main" && (last.kind !== Kind.JumpRegister || last.rs !== Reg.Ra)) return undefined;
  const isReached = text.some(({ address, words }) =>
    words.some(
      (word, index) =>
        address + 4 * index < start.address && targetOf(machine, word, address + 4 * index) === start.address,
    ),
  );
  const message = t("As in MARS, the run starts at the first instruction, not at {0}.", start.name);
  return isReached ? undefined : { dialect: "spim", span: spanOf(symbol.name), message };
}

function firstSign(assembly: Assembly): Sign | undefined {
  for (const { lines } of assembly.sources) {
    for (const line of lines) {
      const sign = directiveSign(line, assembly) ?? semicolonSign(line, assembly);
      if (sign) return sign;
    }
  }
  return entrySign(assembly);
}

/** The dialect with no errors, or with far fewer, as where gcc's output calls a library. */
function betterDialect(
  assembly: Assembly,
  likely: DialectName,
  assembleIn: (dialect: DialectName) => Assembly,
): Sign | undefined {
  const errors = errorsIn(assembly);
  const first = errors.find(({ code }) => !SLIPS.has(code));
  if (!first || assembly.sources.reduce((sum, { lines }) => sum + lines.length, 0) > MOST_LINES) return undefined;
  let best: { dialect: DialectName; count: number } | undefined;
  for (const dialect of likely === "gnu" ? (["gnu", "spim"] as const) : (["spim", "gnu"] as const)) {
    const count = best?.count === 0 ? Infinity : errorsIn(assembleIn(dialect)).length;
    if (count < (best?.count ?? errors.length / 2)) best = { dialect, count };
  }
  return best && { dialect: best.dialect, span: first.span, message: t("MARS would not assemble this.") };
}

/** At most one diagnostic, which names the dialect that the file seems to be written for. */
export function adviseOnDialect(assembly: Assembly, assembleIn: (dialect: DialectName) => Assembly): Diagnostic[] {
  const silent = firstSign(assembly);
  const sign = betterDialect(assembly, silent?.dialect ?? "spim", assembleIn) ?? silent;
  if (!sign) return [];
  const { dialect, span } = sign;
  const remedy = t(
    "If the program was written for {0}, put # machine-options: dialect={1} at the top.",
    DIALECTS[dialect].title,
    dialect,
  );
  return [{ severity: "warning", code: "dialect", message: sentences(sign.message, remedy), span, dialect }];
}
