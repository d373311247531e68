/** Exception breakpoints. They stop after the edge that enters the handler, when CP0 shows what it has saved. */
import { hex32 } from "../base/bits";
import { sentences, t } from "../base/l10n";
import { originAt, type Program } from "../machine/program";
import type { Access } from "../sim/cpu";
import { Cause, CAUSE_NAMES } from "../sim/trap";
import type { Listener } from "./accesses";

export type ExceptionKind = "exception" | "interrupt";

export interface TakenException {
  readonly victim: Access;
  readonly code: Cause;
  readonly why: string;
}

export function catching(kind: ExceptionKind, report: (exception: TakenException) => void): Listener {
  return {
    observer: {
      exceptionTaken(victim, code, why) {
        if ((code === Cause.Interrupt) === (kind === "interrupt")) report({ victim, code, why: why() });
      },
    },
    interest: {},
  };
}

/** Such as `Ov (12)`. */
export function exceptionName({ code }: TakenException): string {
  return `${CAUSE_NAMES[code] ?? ""} (${code})`;
}

export function describeException(program: Program, exception: TakenException): string {
  const { victim, why } = exception;
  const line = program.isImage ? undefined : originAt(program, victim.address)?.span.line;
  const facts = [exceptionName(exception), hex32(victim.pc)];
  return sentences(line ? t("{0} at {1}, line {2}.", ...facts, line) : t("{0} at {1}.", ...facts), why);
}
