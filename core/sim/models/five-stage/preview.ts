/** The values on the wires at the end of this cycle: copies of the stages' executions, with their work done. */
import type { BranchStage } from "../../../machine/parts";
import { BUBBLE, Kind, UNCHOSEN, ValueStage, type Execution } from "../../execute/op";
import { registersAfter } from "../../execute/phases";
import type { Forward } from "../../inspect/description";
import type { AccessPreview } from "../../inspect/preview";
import type { FiveStageCpu } from "./cpu";
import { forwardToExe, holdsId, isMisfetched, resolvingStage, Stall } from "./hazards";

export function previewMem(cpu: FiveStageCpu): { mem: Execution } & AccessPreview {
  const mem = cpu.mem.clone();
  if (mem.op.stores && cpu.machine.forwarding) cpu.forwardToMem(mem);
  return cpu.stall === Stall.Memory && cpu.interruptLine === 0 ? { mem } : { mem, ...cpu.previewAccess(mem) };
}

/** By the end of the cycle, the execution in MEM has chosen its register. */
function chosenInMem(cpu: FiveStageCpu): Execution {
  return cpu.mem.dest === UNCHOSEN ? previewMem(cpu).mem : cpu.mem;
}

export function previewExe(cpu: FiveStageCpu): Execution {
  const exe = cpu.exe.clone();
  if (cpu.machine.forwarding) {
    const mem = chosenInMem(cpu);
    exe.a = forwardToExe(exe.op.rs, exe.a, mem, cpu.wb);
    exe.b = forwardToExe(exe.op.rt, exe.b, mem, cpu.wb);
  }
  cpu.execute(exe, exe.op.kind === Kind.Routine ? registersAfter(cpu.registers, [previewMem(cpu).mem]) : cpu.registers);
  return exe;
}

export function previewId(cpu: FiveStageCpu): Execution {
  const id = cpu.id.clone();
  id.a = cpu.registers[id.op.rs];
  id.b = cpu.registers[id.op.rt];
  if (id.op.transfers && !holdsId(cpu.stall)) cpu.resolveInId(id);
  return id;
}

/** A branch or jump that is resolved in this cycle. */
export interface Resolution {
  readonly branch: Execution;
  readonly stage: BranchStage;
  /** Where fetching must go instead, if it has gone the wrong way; and the stages' own executions that are then lost. */
  readonly redirection?: number;
  readonly flushed: readonly Execution[];
}

/** The oldest one that redirects fetching, or else the oldest. */
export function previewResolution(cpu: FiveStageCpu): Resolution | undefined {
  const { fetching, id, exe, mem, stall, machine } = cpu;
  const stages = [
    { stage: "MEM", x: mem, moves: stall < Stall.Memory, preview: () => mem, behind: [exe, id, fetching] },
    { stage: "EXE", x: exe, moves: stall < Stall.Execute, preview: previewExe, behind: [id, fetching] },
    { stage: "ID", x: id, moves: !holdsId(stall), preview: previewId, behind: [fetching] },
  ] as const;
  const resolutions = stages
    .filter(({ stage, x, moves }) => x.op.transfers && moves && resolvingStage(x.op, machine) === stage)
    .map(({ stage, preview, behind }): Resolution => {
      const branch = preview(cpu);
      const skipsSlot = cpu.skipsSlot(branch);
      if (!isMisfetched(branch) && !skipsSlot) return { branch, stage, flushed: [] };
      const flushed = behind.filter(({ op }) => op !== BUBBLE).slice(machine.delaySlot && !skipsSlot ? 1 : 0);
      return {
        branch,
        stage,
        flushed,
        redirection: branch.taken ? branch.target : branch.pc + branch.op.returnDistance,
      };
    });
  return resolutions.find(({ redirection }) => redirection !== undefined) ?? resolutions.at(0);
}

const LATCHES = { EXE: "ID_EXE", MEM: "EXE_MEM", WB: "MEM_WB" } as const;

/** Only values that an instruction really uses count as forwarded. */
export function forwardsOf(cpu: FiveStageCpu): Forward[] {
  if (!cpu.machine.forwarding) return [];
  const holders = { EXE: cpu.exe, MEM: chosenInMem(cpu), WB: cpu.wb };
  const passed = { EXE: ValueStage.Decode, MEM: ValueStage.Execute, WB: ValueStage.Memory };
  const into = (to: string, consumer: Execution, needs: ValueStage[], stages: (keyof typeof LATCHES)[]): Forward[] => {
    const sources = consumer.op.sources.filter(({ neededIn }) => needs.includes(neededIn));
    return [...new Set(sources.map(({ register }) => register))].flatMap((register) => {
      const from = stages.find((stage) => holders[stage].writes(register));
      if (!from || holders[from].op.readyAfter > passed[from]) return [];
      const producer = holders[from];
      const value = (register === producer.dest ? producer.value : producer.upper) >>> 0;
      const [source, target] = [cpu.identify(producer), cpu.identify(consumer)];
      return [{ register, value, latch: LATCHES[from], from, producer: source, to, consumer: target }];
    });
  };
  return [
    ...(!holdsId(cpu.stall) ? into("ID", cpu.id, [ValueStage.Decode], ["EXE", "MEM"]) : []),
    ...into("EXE", cpu.exe, [ValueStage.Execute, ValueStage.Memory], ["MEM", "WB"]),
    // Anything that was ready a stage earlier has been forwarded to EXE already.
    ...(cpu.wb.op.readyAfter === ValueStage.Memory ? into("MEM", cpu.mem, [ValueStage.Memory], ["WB"]) : []),
  ];
}

/** Whether the instruction in MEM throws away those behind it, as syscall, eret and an exception do. */
export function flushesAll(cpu: FiveStageCpu): boolean {
  return previewMem(cpu).restarts === true;
}
