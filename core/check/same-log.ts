/** A quick test that nearly every log passes. Any other log is left to `compare`, which allows more and explains the rest. */
import type { Write } from "../formats/write-log";
import type { Run } from "./run";

/** A whole line as the courses ask for it, perhaps after the time. */
const LINE = / *\d*@[\da-f]{8}: (?:\$[ \d]?\d|\*[\da-f]{8}) <= [\da-f]{8}\r?\n/y;

function wordAt(text: string, from: number): number {
  let word = 0;
  for (let at = from; at < from + 8; at++) {
    const code = text.charCodeAt(at);
    word = (word << 4) | (code > 57 ? code - 87 : code - 48);
  }
  return word;
}

/** The number of the register that a line writes, or -1 for a store. `at` is the place of its `@`. */
function registerAt(text: string, at: number): number {
  return text[at + 11] === "$" ? Number(text.slice(at + 12, at + 14)) : -1;
}

function shows(text: string, at: number, write: Write | undefined): boolean {
  if (!write || wordAt(text, at + 1) !== (write.by.pc | 0)) return false;
  const register = registerAt(text, at);
  const isPlace =
    write.kind === "register" ? register === write.place : register < 0 && wordAt(text, at + 12) === (write.place | 0);
  return isPlace && wordAt(text, text.indexOf("=", at) + 2) === (write.value | 0);
}

/** A store in MEM and the write in WB just ahead of it are made at one edge, so either may be printed first. */
function mayOvertake(store: Write, write: Write): boolean {
  const isNext = store.by.serial === write.by.serial + 1 && store.by.cycle === write.by.cycle;
  return isNext && store.kind === "memory" && write.kind === "register";
}

/** True only if `log` has the model's writes and nothing else. */
export function isSameLog({ writes, stop, program }: Run, log: string): boolean {
  if ((stop !== "halt" && stop !== "self-loop") || program.machine.traits.hasInterrupts) return false;
  let next = 0;
  let isOvertaken = false;
  for (let start = 0; start < log.length; start = LINE.lastIndex) {
    LINE.lastIndex = start;
    if (!LINE.test(log)) return false;
    const at = log.indexOf("@", start);
    if (registerAt(log, at) === 0) continue;
    if (shows(log, at, writes.at(next))) {
      next += isOvertaken ? 2 : 1;
      isOvertaken = false;
    } else if (!isOvertaken && shows(log, at, writes.at(next + 1)) && mayOvertake(writes[next + 1], writes[next]))
      isOvertaken = true;
    else return false;
  }
  return next === writes.length;
}
