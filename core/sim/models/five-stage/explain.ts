import { hex32 } from "../../../base/bits";
import { t } from "../../../base/l10n";
import { registerNameIn } from "../../../machine/names";
import { UNCHOSEN, ValueStage } from "../../execute/op";
import {
  describeAlu,
  describeInterrupt,
  describeJump,
  describeMiss,
  describeTrap,
  describeWrite,
  nameOf,
} from "../../inspect/wording";
import { isBranch } from "../../system/predictor";
import type { FiveStageCpu } from "./cpu";
import { lateSource, pendingWriter, Stall } from "./hazards";
import {
  flushesAll,
  forwardsOf,
  previewExe,
  previewId,
  previewMem,
  previewResolution,
  type Resolution,
} from "./preview";

/** Undefined for a branch that is not taken, and that nothing guessed. */
function explainResolution({ machine, predictor }: FiveStageCpu, resolution: Resolution): string | undefined {
  const { branch, stage, redirection, flushed } = resolution;
  const [name, target] = [nameOf(branch), hex32(redirection ?? 0)];
  if (branch.nullifies && redirection !== undefined)
    return t("{0} in {1} nullifies its delay slot, and the program goes on at {2}.", name, stage, target);
  if (predictor && isBranch(branch.op)) {
    if (redirection === undefined) return t("{0} in {1} goes as predicted, so nothing is flushed.", name, stage);
    return t(
      "{0} in {1} was mispredicted, and goes to {2}. Fetches flushed: {3}.",
      name,
      stage,
      target,
      flushed.length,
    );
  }
  if (redirection === undefined) return undefined;
  if (stage !== "ID") return t("{0} in {1} goes to {2}. Fetches flushed: {3}.", name, stage, target, flushed.length);
  return machine.delaySlot
    ? t("{0} in ID goes to {1}; its delay slot, now in IF, still runs.", name, target)
    : t("{0} in ID goes to {1}, so the fetch behind it is flushed.", name, target);
}

function explainStall(cpu: FiveStageCpu): string {
  const { id, exe, mem, machine } = cpu;
  const source = lateSource(id, exe, mem, machine.forwarding);
  const writer = source && pendingWriter(source.register, exe, mem);
  if (!source || !writer) {
    const cycles = exe.op.busyCycles || cpu.state.busyCycles - 1;
    return t("ID stalls: {0} needs the multiplier, which is busy for this cycle and {1} more.", nameOf(id), cycles);
  }
  const stage = writer === exe ? "EXE" : "MEM";
  const register = registerNameIn(cpu.program, source.register);
  if (writer.dest === UNCHOSEN)
    return t(
      "ID stalls: the {0} in {1} has not chosen its register yet, and may write {2}.",
      nameOf(writer),
      stage,
      register,
    );
  if (!id.op.sources.includes(source))
    return t(
      "ID stalls: {0} may choose to read {1}, which the {2} in {3} writes.",
      nameOf(id),
      register,
      nameOf(writer),
      stage,
    );
  const ready = !machine.forwarding ? undefined : writer.op.readyAfter === ValueStage.Memory ? "MEM" : "EXE";
  const facts = [register, nameOf(writer), stage];
  return ready
    ? t("ID stalls: {0} comes from the {1} in {2}, and is ready after {3}.", ...facts, ready)
    : t("ID stalls: {0} comes from the {1} in {2}, and without forwarding is ready only in WB.", ...facts);
}

/** The most notable thing in this cycle. */
export function explainFiveStage(cpu: FiveStageCpu): string {
  const { fetching, exe, mem, wb } = cpu;
  if (cpu.interruptLine !== 0) return describeInterrupt(cpu.current());
  if (previewMem(cpu).traps) return describeTrap(mem);
  if (flushesAll(cpu)) return t("{0} acts in MEM, and the instructions behind it are flushed.", nameOf(mem));
  if (cpu.stall === Stall.Memory) return describeMiss(mem, mem.result, "data");
  if (cpu.stall === Stall.Execute)
    return t("{0} waits in {1}, for this cycle and {2} more.", nameOf(exe), "EXE", exe.waitCycles - 1);
  const resolution = previewResolution(cpu);
  const resolved = resolution && explainResolution(cpu, resolution);
  if (resolved && resolution.redirection !== undefined) return resolved;
  if (cpu.stall > Stall.DelaySlot) return explainStall(cpu);
  if (cpu.stall !== Stall.None) return describeMiss(fetching, fetching.pc, "instruction");
  if (resolved) return resolved;
  if (isBranch(fetching.op) && fetching.isFollowed) {
    return t("{0} in IF is predicted taken, so fetching goes on at {1}.", nameOf(fetching), hex32(fetching.target));
  }

  const id = previewId(cpu);
  const [forward] = forwardsOf(cpu);
  if (forward) {
    const { register, value, latch, from, to } = forward;
    const [producer, consumer] = [from, to].map((stage) => nameOf({ ID: id, EXE: exe, MEM: mem }[stage] ?? wb));
    const label = registerNameIn(cpu.program, register);
    return t(
      "{0} = {1} is forwarded from the {2} in {3} to the {4} in {5}.",
      label,
      hex32(value),
      producer,
      latch,
      consumer,
      to,
    );
  }
  if (resolution) return describeJump(resolution.branch);
  const { stored } = previewMem(cpu);
  if (stored) return t("{0} stores {1} at {2}.", nameOf(mem), hex32(stored.value), hex32(stored.address));
  if (mem.op.loads) return t("{0} reads memory at {1}.", nameOf(mem), hex32(mem.result));
  if (wb.dest > 0) return describeWrite(cpu.program, wb);
  if ((exe.dest > 0 && !exe.op.transfers) || exe.op.stores) return describeAlu(previewExe(cpu));
  if (fetching.isInstruction)
    return t("IF fetches {0} from {1}; nothing has to wait.", nameOf(fetching), hex32(fetching.pc));
  return t("There is nothing more to fetch, and the pipeline drains.");
}
