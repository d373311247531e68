import { alu, holds, overflowed } from "../../execute/alu";
import { Kind } from "../../execute/op";
import type { SingleCycleCpu } from "./cpu";

/**
 * Runs up to `most` clocks of the common instructions with the PC in a local variable, which is several times as fast
 * as `clock`. It stops short of anything unusual: a routine, a fault, a watched place or a possible break.
 */
export function runFastLane(cpu: SingleCycleCpu, most: number): { clocks: number; pc: number } {
  const { registers, memory, rom, watcher, callStack } = cpu;
  const { writes: watchedWrites, hasBreaks } = watcher;
  let { pc, op } = cpu.now;
  let clocks = 0;
  while (clocks < most) {
    const { kind, dest } = op;
    if (dest > 0 && watchedWrites[dest] !== 0) break;
    const a = registers[op.rs];
    let next = (pc + 4) | 0;
    if (kind === Kind.Alu) {
      const b = op.usesImmediate ? op.immediate : registers[op.rt];
      const result = alu(op.alu, op.usesShiftAmount ? op.shiftAmount : a, b);
      if (op.trapsOnOverflow && overflowed(op.alu, a, b, result)) break;
      if (dest > 0) registers[dest] = result;
    } else if (kind <= Kind.Store) {
      const { size } = op;
      const address = (a + op.immediate) | 0;
      const offset = memory.locate(address);
      if (offset < 0 || address & (size - 1) || watcher.watches(address, size)) break;
      if (kind === Kind.Store) memory.write(offset, size, registers[op.rt]);
      else if (dest > 0) registers[dest] = op.extend(memory.read(offset, size));
    } else if (kind <= Kind.JumpRegister) {
      if (kind !== Kind.Branch || holds(op.condition, a, registers[op.rt])) {
        const target = kind === Kind.Branch ? op.branchTarget(pc) : kind === Kind.Jump ? op.jumpTarget(pc) : a;
        if (target === pc) break;
        if (dest > 0) registers[dest] = next;
        if (dest > 0 || kind === Kind.JumpRegister) callStack.jump(op, pc, target, dest);
        cpu.lastJump = pc;
        next = target;
      }
    } else break;
    clocks++;
    pc = next;
    op = rom.fetch(pc);
    if (hasBreaks && watcher.mayBreakAt(pc)) break;
  }
  return { clocks, pc };
}
