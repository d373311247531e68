/** Words that the models' sentences share. */
import { hex32 } from "../../base/bits";
import { t } from "../../base/l10n";
import { registerNameIn } from "../../machine/names";
import type { Program } from "../../machine/program";
import type { Execution } from "../execute/op";

export function nameOf({ op }: Pick<Execution, "op">): string {
  return op.word === 0 ? "nop" : (op.instruction?.name ?? hex32(op.word));
}

/** For a resolved branch or jump. */
export function describeJump(x: Execution): string {
  if (x.nullifies)
    return x.taken
      ? t("{0} jumps to {1}, and nullifies its delay slot.", nameOf(x), hex32(x.target))
      : t("{0} is not taken, and nullifies its delay slot.", nameOf(x));
  if (!x.taken) return t("{0} is not taken.", nameOf(x));
  return x.op.conditional
    ? t("{0} is taken, to {1}.", nameOf(x), hex32(x.target))
    : t("{0} jumps to {1}.", nameOf(x), hex32(x.target));
}

/** For an execution whose results are known. */
export function describeWrite(program: Program, x: Execution, value = x.value): string {
  const name = nameOf(x);
  if (x.dest > 0) return t("{0} writes {1} to {2}.", name, hex32(value), registerNameIn(program, x.dest));
  if (x.op.writesHiLo) return t("{0} writes its result to hi or lo.", name);
  return name === "syscall" ? t("syscall calls the system.") : t("{0} writes no register.", name);
}

/** For an execution that the ALU has worked on. */
export function describeAlu(x: Execution): string {
  if (x.op.loads || x.op.stores) return t("The ALU works out the address for {0}: {1}.", nameOf(x), hex32(x.result));
  return t("The ALU works out the result of {0}: {1}.", nameOf(x), hex32(x.result));
}

/** `x` has `waitCycles`. */
export function describeMiss(x: Execution, address: number, cache: "instruction" | "data"): string {
  const facts = [nameOf(x), hex32(address), x.waitCycles - 1];
  return cache === "data"
    ? t("{0} misses the data cache at {1}, and waits for this cycle and {2} more.", ...facts)
    : t("The fetch of {0} misses the instruction cache at {1}, and waits for this cycle and {2} more.", ...facts);
}

export function describeInterrupt(victim: Pick<Execution, "pc">): string {
  return t("The console interrupts: the instruction at {0} is put off, and the handler runs next.", hex32(victim.pc));
}

export function describeTrap(x: Execution): string {
  return t("{0} raises an exception, and has no other effect.", nameOf(x));
}

/** The states that an instruction goes through on a multi-cycle CPU. */
export function describeStates(states: readonly string[]): string {
  return t("{0} cycles: {1}", states.length, states.join(" → "));
}

export function emptyRomWarning(jump: Execution, target: number): string {
  return t(
    "{0} goes to {1}, where the program has no instruction. From there this CPU runs the ROM's zeros as nops, and wraps around.",
    nameOf(jump),
    hex32(target),
  );
}
