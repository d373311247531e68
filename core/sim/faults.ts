/** Why an instruction cannot go on, in plain words. */
import { hex32 } from "../base/bits";
import { sentences, t } from "../base/l10n";
import { generalRegister, Reg } from "../isa/registers";
import { contains, type Machine } from "../machine/machine";
import { codeLabels, registerNameIn } from "../machine/names";
import { originAt } from "../machine/program";
import type { BaseCpu } from "./base-cpu";
import { Alu } from "./execute/alu";
import type { Execution } from "./execute/op";
import { secondOperand } from "./execute/phases";
import { nameOf } from "./inspect/wording";
import { Cause, Trap } from "./trap";

const STACK_GUARD = 1 << 20;

function whyNoData({ memory: map }: Machine, address: number): string {
  const { data, stack } = map;
  if (!stack) return t("The data memory runs from {0} to {1}.", hex32(data.base), hex32(data.base + data.size - 1));
  if (contains(map.text, address) || contains(map.kernelText, address)) {
    return t("That is in the code, not the data: is a .data line missing?");
  }
  if (contains({ base: stack.base - STACK_GUARD, size: STACK_GUARD }, address)) {
    return t("The stack has overflowed its limit of {0} bytes: does the recursion ever end?", stack.size);
  }
  return t(
    "There is no memory there: data is from {0} to {1}, and the stack is below {2}.",
    hex32(data.base),
    hex32(data.base + data.size - 1),
    hex32(stack.base + stack.size),
  );
}

/** A pseudo-instruction builds its address in $at; the register to blame is the one that the student wrote. */
function writtenBase(cpu: BaseCpu, x: Execution): number {
  const written = /\(\s*(\$\w+)\s*\)/.exec(originAt(cpu.program, x.pc)?.text ?? "");
  return x.op.rs === Reg.At ? (generalRegister(written?.[1] ?? "") ?? 0) : x.op.rs;
}

/** `name` makes the access, at an address that comes from the register `base`. */
export function accessTrap(
  cpu: BaseCpu,
  name: string,
  base: number,
  address: number,
  writes: boolean,
  why = whyNoData(cpu.machine, address),
): Trap {
  const what = writes
    ? t("{0} cannot write to {1}.", name, hex32(address))
    : t("{0} cannot read from {1}.", name, hex32(address));
  const source =
    base === 0
      ? ""
      : t(
          "The address comes from {0}, which holds {1}.",
          registerNameIn(cpu.program, base),
          hex32(cpu.registers[base]),
        );
  return new Trap(writes ? Cause.Store : Cause.Load, sentences(what, why, source), address);
}

export function addressTrap(cpu: BaseCpu, x: Execution, address: number, size: number, writes: boolean): Trap {
  const isAligned = cpu.machine.traits.allowsUnaligned || (address & (size - 1)) === 0;
  const why = isAligned ? undefined : t("The address is unaligned: it must be a multiple of {0}.", size);
  return accessTrap(cpu, nameOf(x), writtenBase(cpu, x), address, writes, why);
}

export function overflowTrap(x: Execution): Trap {
  const sum = `${x.a} ${x.op.alu === Alu.Add ? "+" : "-"} ${secondOperand(x)}`;
  const name = nameOf(x);
  return new Trap(
    Cause.Overflow,
    t("Overflow: {0} does not fit in 32 signed bits. Use {1} to ignore overflow.", sum, `${name}u`),
  );
}

export function unknownWordTrap({ name }: Machine, x: Execution): Trap {
  return new Trap(Cause.UnknownInstruction, t("The word {0} is not an instruction of {1}.", hex32(x.op.word), name));
}

/** For a fetch from outside the program: the blame is the last jump's. */
export function strayFetchMessage(cpu: BaseCpu, pc: number): string {
  if (cpu.instructions === 0) return t("The CPU starts at {0}, where the program has no instruction.", hex32(pc));
  const what =
    pc & 3
      ? t("The program jumped to {0}, which is not a multiple of 4.", hex32(pc))
      : t("The program jumped to {0}, where it has no instruction.", hex32(pc));
  const source = cpu.bus.rom.opAt(cpu.lastJump);
  if (source.conditional || source.sources.length === 0) return what;
  const call = source.rs === Reg.Ra && source.dest < 0 ? cpu.callStack.lastClosed : undefined;
  if (call) {
    const routine = codeLabels(cpu.program).get(call.target) ?? hex32(call.target);
    const back = hex32(call.site + source.returnDistance);
    return sentences(
      what,
      t(
        "The address comes from $ra, but {0} should return to {1}. Is $ra saved and reloaded at the same place?",
        routine,
        back,
      ),
    );
  }
  return sentences(what, t("The address comes from {0}.", registerNameIn(cpu.program, source.sources[0].register)));
}
