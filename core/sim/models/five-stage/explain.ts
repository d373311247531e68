import { hex32 } from "../../../base/bits";
import { t } from "../../../base/l10n";
import { registerNameIn } from "../../../machine/names";
import type { Execution } from "../../execute/op";
import { ValueStage } from "../../execute/op";
import { describeAlu, describeJump, describeTrap, describeWrite, nameOf } from "../../inspect/wording";
import type { FiveStageCpu } from "./cpu";
import { lateSource, pendingWriter, Stall } from "./hazards";
import { flushesAll, forwardsOf, previewExe, previewId, previewMem } from "./preview";

function explainWait(x: Execution, stage: string): string {
  return t("{0} waits in {1}, for this cycle and {2} more.", nameOf(x), stage, x.waitCycles - 1);
}

function explainStall(cpu: FiveStageCpu): string {
  const { id, exe, mem, machine } = cpu;
  const source = lateSource(id, exe, mem, machine.forwarding);
  const writer = source && pendingWriter(source.register, exe, mem);
  if (!source || !writer) {
    const cycles = exe.op.busyCycles || cpu.state.busyCycles - 1;
    return t("ID stalls: {0} needs the multiplier, which is busy for this cycle and {1} more.", nameOf(id), cycles);
  }
  const ready = !machine.forwarding ? undefined : writer.op.readyAfter === ValueStage.Memory ? "MEM" : "EXE";
  const facts = [registerNameIn(cpu.program, source.register), nameOf(writer), writer === exe ? "EXE" : "MEM"];
  return ready
    ? t("ID stalls: {0} comes from the {1} in {2}, and is ready after {3}.", ...facts, ready)
    : t("ID stalls: {0} comes from the {1} in {2}, and without forwarding is ready only in WB.", ...facts);
}

/** The most notable thing in this cycle. */
export function explainFiveStage(cpu: FiveStageCpu): string {
  const { fetching, exe, mem, wb, machine } = cpu;
  if (previewMem(cpu).traps) return describeTrap(mem);
  if (flushesAll(cpu)) return t("{0} acts in MEM, and the instructions behind it are flushed.", nameOf(mem));
  if (cpu.stall === Stall.Memory) return explainWait(mem, "MEM");
  if (cpu.stall === Stall.Execute) return explainWait(exe, "EXE");
  if (cpu.stall > Stall.DelaySlot) return explainStall(cpu);
  if (cpu.stall !== Stall.None && !previewId(cpu).taken) return explainWait(fetching, "IF");

  const id = previewId(cpu);
  if (id.taken && machine.delaySlot) {
    return t("{0} in ID goes to {1}; its delay slot, now in IF, still runs.", nameOf(id), hex32(id.target));
  }
  if (id.taken) return t("{0} in ID goes to {1}, so the fetch behind it is flushed.", nameOf(id), hex32(id.target));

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
  if (id.op.transfers) return describeJump(id);
  const { stored } = previewMem(cpu);
  if (stored) return t("{0} stores {1} at {2}.", nameOf(mem), hex32(stored.value), hex32(stored.address));
  if (mem.op.loads) return t("{0} reads memory at {1}.", nameOf(mem), hex32(mem.result));
  if (wb.dest > 0) return describeWrite(cpu.program, wb);
  if ((exe.dest > 0 && !exe.op.transfers) || exe.op.stores) return describeAlu(previewExe(cpu));
  if (fetching.isInstruction)
    return t("IF fetches {0} from {1}; nothing has to wait.", nameOf(fetching), hex32(fetching.pc));
  return t("There is nothing more to fetch, and the pipeline drains.");
}
