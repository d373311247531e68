/** A course may want its students to find the fix, or the line too, by themselves. */
import { REVEALS, type Reveal } from "../machine/lab";
import type { Fault } from "./results";

/** The student's own choice cannot undo the course's. */
export const strictestOf = (...choices: (Reveal | undefined)[]): Reveal =>
  REVEALS.find((one) => choices.includes(one)) ?? "fixes";

export function revealed(fault: Fault, reveal: Reveal): Fault {
  if (reveal === "fixes") return fault;
  return { ...fault, fix: undefined, ...(reveal === "programs" && { locations: [], retest: undefined }) };
}
