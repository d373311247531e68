/** Signs that a change which passes the check is still not at the wrong line. */
import type { Candidate } from "../../verilog/repair/candidate";
import { lineAt, type TextEdit } from "../../verilog/syntax/source";
import { tidied } from "./fix";

/** Two candidates whose doubts differ by less than this are as likely as each other. */
const TIE = 0.6;
const DOUBT_OF_A_WAY_ROUND = 2.9;
const NAME = /(?<![\w$'])[a-z_]/i;
const NEGATED_NAME = /^[&|]+[!~][a-z_]/i;

interface Tried {
  readonly candidate: Candidate;
  readonly doubt: number;
  readonly delay?: number;
}

/** Undefined if it takes anything away. */
function additionOf({ edits }: Candidate): string | undefined {
  const [{ offset, end, text }] = tidied(edits);
  return offset === end ? text.replace(/[\s;()]/g, "") : undefined;
}

/** An unlikely wire that is brought in to switch something off, or that mends only a part, mostly undoes a bug of another line. */
export function isWayRound({ candidate, doubt }: Tried, isPartial = false): boolean {
  return doubt >= DOUBT_OF_A_WAY_ROUND && (isPartial ? NAME : NEGATED_NAME).test(additionOf(candidate) ?? "");
}

/** Whether `other` is a change of another line that is about as likely as `best`, and does as well. */
export function rivals(other: Tried, best: Tried): boolean {
  const [theirs, ours] = [other, best].map(({ candidate }) => additionOf(candidate));
  const isOnOurLine = ({ file, offset }: TextEdit): boolean =>
    tidied(best.candidate.edits).some(
      (edit) => edit.file === file && lineAt(file, edit.offset) === lineAt(file, offset),
    );
  // Something that was missing is one fix wherever it is put. So is an addition that patches up the same statement.
  const isSameFix = theirs !== undefined && (theirs === ours || other.candidate.owner === best.candidate.owner);
  // Nobody writes a term and then means to cancel it elsewhere.
  const cancels = theirs !== undefined && tidied(best.candidate.edits).every(({ text }) => text.trim() === "");
  const isAsGood = other.doubt < best.doubt + TIE && (other.delay ?? Infinity) <= (best.delay ?? 0);
  return isAsGood && !isSameFix && !cancels && !isWayRound(other) && !tidied(other.candidate.edits).some(isOnOurLine);
}
