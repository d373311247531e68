import { t } from "../../base/l10n";
import { Reg } from "../../isa/registers";
import { targetOf } from "../../machine/disassemble";
import type { Machine } from "../../machine/machine";
import { decode } from "../../sim/execute/decode";
import type { Report } from "../report";
import type { Operand } from "../syntax/operands";
import type { InstructionStatement } from "../syntax/statements";
import { spanOf } from "../syntax/tokens";

/** Statements to look back over for the start of a loop. */
const LONGEST_LOOP = 200;

/** What one statement does with $at. */
interface Use {
  readonly address: number;
  /** The operand by which it reads $at. */
  readonly source: Operand | undefined;
  readonly sets: boolean;
  /** Its expansion overwrites $at, which the line does not name. */
  readonly overwrites: boolean;
  readonly overwritesSource: boolean;
  readonly leaves: boolean;
}

function isAt({ kind, register }: Operand): boolean {
  return register === Reg.At && (kind === "register" || kind === "address");
}

function useOf({ words, operands = [], address }: InstructionStatement, machine: Machine): Use {
  const ops = words.map((word) => decode(machine, word));
  const last = ops[ops.length - 1];
  const mentions = operands.filter(isAt);
  const sets = mentions.length > 0 && mentions[0] === operands[0] && last.dest === Reg.At;
  const firstWrite = ops.slice(0, -1).findIndex(({ dest }) => dest === Reg.At);
  const firstRead = ops.findIndex(({ sources }) => sources.some(({ register }) => register === Reg.At));
  const overwrites = firstWrite >= 0;
  const leaves = last.transfers && !last.conditional;
  return {
    address,
    source: mentions[sets ? 1 : 0],
    sets,
    overwrites,
    overwritesSource: overwrites && firstRead > firstWrite,
    leaves,
  };
}

/** The read of $at that a backward branch comes to before any line sets it again. */
function readInLoop(
  { words, address }: InstructionStatement,
  earlier: readonly Use[],
  machine: Machine,
): Operand | undefined {
  const target = targetOf(machine, words[words.length - 1], address + 4 * (words.length - 1)) ?? Infinity;
  if (target > address) return undefined;
  return earlier.slice(-LONGEST_LOOP).find((use) => use.address >= target && (use.source || use.sets))?.source;
}

/** Follows $at from a line that sets it, past an expansion that overwrites it, to a line that reads it. */
export function checkAtRegister(statements: readonly InstructionStatement[], machine: Machine, report: Report): void {
  const uses: Use[] = [];
  let isSet = false;
  let overwriter: InstructionStatement | undefined;
  for (const statement of statements) {
    if (!isSet && !statement.operands?.some(isAt)) continue;
    const use = useOf(statement, machine);
    uses.push(use);
    const suspect = overwriter ?? (isSet && use.overwrites && !use.sets ? statement : undefined);
    const read = (overwriter && use.source) ?? (suspect && readInLoop(statement, uses, machine));
    if (use.source && use.overwritesSource) {
      const message = t(
        "The expansion of {0} overwrites $at ($1) before it reads this operand. Use another register.",
        statement.first.text,
      );
      report.warning("at-overwritten", message, use.source);
    } else if (suspect && read) {
      const message = t(
        "The expansion of {0} overwrites $at ($1), which the program is still using. Keep that value in another register.",
        suspect.first.text,
      );
      report.warning("at-overwritten", message, suspect, {
        related: [{ span: spanOf(read), message: t("It is read here.") }],
      });
    }
    if (use.sets || use.leaves || read) [isSet, overwriter] = [use.sets, undefined];
    else overwriter = suspect;
  }
}
