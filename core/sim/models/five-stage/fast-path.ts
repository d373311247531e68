import { alu, holds, overflowed } from "../../execute/alu";
import { BUBBLE, Kind } from "../../execute/op";
import type { FiveStageCpu } from "./cpu";
import { forwardToExe, forwardToId, mayWait, Stall, stallOf } from "./hazards";

/**
 * Runs up to `most` clocks while the pipeline holds only common instructions. It is `clock` with the stages in local
 * variables and the common cases written out. It stops short of anything unusual: a routine, a fault, an ending, a
 * watched place or a possible break. Gives the number of clocks.
 */
export function runFastLane(cpu: FiveStageCpu, most: number): number {
  const { registers, memory, rom, watcher, callStack } = cpu;
  const { forwarding, delaySlot } = cpu.machine;
  const { writes: watchedWrites, hasBreaks } = watcher;
  let { fetching, id, exe, mem, wb, fetches } = cpu;
  let [clocks, instructions, stall] = [0, 0, Stall.None];
  // A call or return takes effect with its delay slot.
  let afterJump = true;

  while (clocks < most) {
    const { op: memOp, dest } = mem;
    const exeOp = exe.op;
    const idOp = id.op;
    if (!idOp.isCommon || (dest > 0 && watchedWrites[dest] !== 0) || (wb.taken && wb.target === wb.pc)) break;

    if (memOp.kind === Kind.Load || memOp.kind === Kind.Store) {
      const { size } = memOp;
      const address = mem.result;
      const offset = memory.locate(address);
      if (offset < 0 || address & (size - 1) || watcher.watches(address, size)) break;
      if (memOp.kind === Kind.Load) mem.value = memOp.extend(memory.read(offset, size));
      else {
        if (forwarding && wb.dest > 0 && wb.dest === memOp.rt) mem.b = wb.value;
        memory.write(offset, size, mem.b);
      }
    } else if (memOp.trapsOnOverflow) {
      if (overflowed(memOp.alu, mem.a, memOp.usesImmediate ? memOp.immediate : mem.b, mem.result)) break;
    }

    stall = mayWait(idOp, exeOp, memOp, forwarding) ? stallOf(id, exe, mem, 0, forwarding) : Stall.None;
    id.a = registers[idOp.rs];
    id.b = registers[idOp.rt];
    if (idOp.transfers && stall === Stall.None) {
      if (forwarding) {
        id.a = forwardToId(idOp.rs, id.a, exe, mem);
        id.b = forwardToId(idOp.rt, id.b, exe, mem);
      }
      const { kind } = idOp;
      id.taken = kind !== Kind.Branch || holds(idOp.condition, id.a, id.b);
      id.target = kind === Kind.Branch ? idOp.branchTarget(id.pc) : kind === Kind.Jump ? idOp.jumpTarget(id.pc) : id.a;
      id.result = id.value = idOp.dest < 0 ? 0 : (id.pc + idOp.returnDistance) | 0;
    }

    if (memOp !== BUBBLE) {
      instructions++;
      if (dest > 0) registers[dest] = mem.value;
      if (mem.taken) cpu.lastJump = mem.pc;
      if (mem.taken || afterJump) callStack.follow(mem);
      afterJump = mem.taken && delaySlot;
    }

    if (exeOp !== BUBBLE) {
      if (forwarding) {
        exe.a = forwardToExe(exeOp.rs, exe.a, mem, wb);
        exe.b = forwardToExe(exeOp.rt, exe.b, mem, wb);
      }
      if (!exeOp.transfers) {
        const a = exeOp.usesShiftAmount ? exeOp.shiftAmount : exe.a;
        exe.result = exe.value = alu(exeOp.alu, a, exeOp.usesImmediate ? exeOp.immediate : exe.b);
      }
    }

    const spare = wb;
    wb = mem;
    mem = exe;
    if (stall !== Stall.None) {
      cpu.countStall(stall);
      exe = spare;
      exe.begin(BUBBLE, 0, 0);
    } else {
      const pc = id.taken ? id.target : (fetching.pc + 4) | 0;
      if (id.taken && !delaySlot) {
        cpu.flushes++;
        fetching.begin(BUBBLE, 0, 0);
      }
      exe = id;
      id = fetching;
      fetching = spare;
      fetching.begin(rom.fetch(pc), pc, (fetches = (fetches + 1) | 0));
    }
    clocks++;
    if (hasBreaks && mem.op !== BUBBLE && watcher.mayBreakAt(mem.pc)) break;
  }

  if (clocks === 0) return 0;
  cpu.fetching = fetching;
  cpu.id = id;
  cpu.exe = exe;
  cpu.mem = mem;
  cpu.wb = wb;
  cpu.fetches = fetches;
  cpu.instructions += instructions;
  cpu.state.isNewFetch = stall === Stall.None;
  return clocks;
}
