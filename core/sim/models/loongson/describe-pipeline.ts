import { hex32 } from "../../../base/bits";
import { msg, t } from "../../../base/l10n";
import { Reg } from "../../../isa/registers";
import { registerNameIn } from "../../../machine/names";
import { Execution } from "../../execute/op";
import type { Description, StageState } from "../../inspect/description";
import { bus, control, data } from "../../inspect/signals";
import { describeAlu, describeJump, describeWrite, nameOf } from "../../inspect/wording";
import { busesAsDrawn, busLatches, PIPELINE_BUSES } from "./buses";
import { endsInDecode, Special } from "./controls";
import { Stage } from "./encodings";
import type { LoongsonPipelineCpu } from "./pipeline";
import * as kit from "./signals";

function executed(cpu: LoongsonPipelineCpu): Execution {
  const x = new Execution();
  cpu.executeInto(x);
  return x;
}

function explainWait(cpu: LoongsonPipelineCpu): string {
  const register = 31 - Math.clz32(cpu.awaitedRegisters);
  const later = [cpu.idExe, cpu.exeMem, cpu.memWb];
  const index = later.findIndex((x, at) => x.writes(register) && cpu.state.valid & (Stage.Exe >> at));
  const facts = [registerNameIn(cpu.program, register), nameOf(later[index]), kit.STAGES[index + 2]];
  return t(
    "ID waits: the register field {0} is the destination of the {1} in {2}, and there is no forwarding.",
    ...facts,
  );
}

/** The most notable thing in this cycle. */
function explain(cpu: LoongsonPipelineCpu): string {
  const { over, memWb, fetching } = cpu;
  const { valid } = cpu.state;
  const held = valid & ~over;
  if (valid === 0) return t("The CPU idles for one cycle after reset.");
  if (cpu.cancel)
    return t(
      "{0} in WB cancels the instructions behind it, and the PC goes to {1}.",
      nameOf(memWb),
      hex32(cpu.exceptionTarget),
    );
  if (held & Stage.Exe) return t("mult stays in EXE: the multiplier takes one cycle for each bit of rt.");
  if (held & Stage.Id && cpu.awaitedRegisters !== 0) return explainWait(cpu);
  if (held & Stage.Id) return t("{0} waits in ID until its delay slot has been fetched.", nameOf(cpu.ifId));
  if (valid & Stage.Id && cpu.ifId.op.transfers) return describeJump(kit.decoded(cpu));
  if (valid & Stage.Mem && (cpu.exeMem.op.loads || cpu.exeMem.op.stores))
    return kit.explainMem(cpu, (over & Stage.Mem) !== 0);
  if (valid & Stage.Wb && (memWb.dest > 0 || memWb.hiLo)) return describeWrite(cpu.program, memWb, cpu.writeBackData);
  if (valid & Stage.Exe && cpu.idExe.op.control === Special.None && !endsInDecode(cpu.idExe.op))
    return describeAlu(executed(cpu));
  return over & Stage.If
    ? t("The ROM answers with {0}, which goes into IF_ID.", nameOf(fetching))
    : t("The PC sends {0} to the ROM, which answers in the next cycle.", hex32(fetching.pc));
}

function stages(cpu: LoongsonPipelineCpu): StageState[] {
  const { over, cancel } = cpu;
  const allowIn = cpu.allowIn(over, cancel);
  return [cpu.fetching, cpu.ifId, cpu.idExe, cpu.exeMem, cpu.memWb].map((x, index) => {
    const [stage, bit] = [kit.STAGES[index], Stage.If >> index];
    if (!(cpu.state.valid & bit) || !cpu.isWorking) return { stage, status: "idle" };
    // The second cycle of a fetch or a load, and the multiplier's cycles, are work and not waiting.
    const isHeld = !(allowIn & bit) && (bit === Stage.Id || (over & bit) !== 0);
    return {
      stage,
      status: cancel && bit !== Stage.Wb ? "flushed" : isHeld ? "stalled" : "active",
      fetched: cpu.identify(x),
    };
  });
}

export function describePipeline(cpu: LoongsonPipelineCpu): Description {
  const { state, registers } = cpu;
  const isValid = (stage: Stage) => (): boolean => (state.valid & stage) !== 0;
  const latches = busLatches(cpu, PIPELINE_BUSES, (stage) => (state.valid & (Stage.If >> stage)) !== 0);

  const handshake = [
    kit.perStage("valid", () => state.valid),
    kit.perStage("over", () => cpu.over),
    kit.perStage("allow_in", () => cpu.allowIn(cpu.over, cpu.cancel)),
    control("cancel", 1, () => cpu.cancel),
  ];
  const counters = kit.programCounters(cpu);
  const jump = kit.jumpBus(cpu, () => (cpu.over & Stage.Id) !== 0);
  const write = kit.registerWrite(cpu, isValid(Stage.Wb), () => cpu.writeBackData);
  const port = kit.memoryPort(cpu, isValid(Stage.Mem));
  const specials = { HI: Reg.Hi, LO: Reg.Lo, STATUS: Reg.Status, CAUSE: Reg.Cause, EPC: Reg.Epc };
  const special = Object.entries(specials).map(([name, register]) => data(name, 32, () => registers[register]));
  const exception = bus("exc_bus", [
    control("valid", 1, () => cpu.cancel),
    data("target", 32, () => cpu.exceptionTarget),
  ]);
  const reads = [...kit.registerReads(cpu), data("exe_result", 32, () => executed(cpu).result)];

  return {
    signals: [
      ...handshake,
      ...counters,
      jump,
      ...latches.map(({ signal }) => signal),
      ...write,
      ...port,
      ...special,
      exception,
      ...reads,
    ],
    drawingSignals: [...kit.drawn(cpu), ...busesAsDrawn(cpu, PIPELINE_BUSES)],
    latches,
    groups: [
      { name: msg("Handshake"), signals: handshake },
      { name: msg("Fetch and branch"), signals: [...counters, jump] },
      { name: msg("Register file and ALU"), signals: [...reads, ...write] },
      { name: msg("Data RAM"), signals: port },
      { name: msg("HI, LO and CP0"), signals: [...special, exception] },
    ],
    otherNames: {
      ...kit.OTHER_NAMES,
      next_fetch: "IF_allow_in",
      exc_pc: "exc_bus.target",
      EXE_wdest: "EXE_valid ? ID_EXE.rf_wdest : 0",
      MEM_wdest: "MEM_valid ? EXE_MEM.rf_wdest : 0",
      WB_wdest: "WB_valid ? MEM_WB.rf_wdest : 0",
    },
    specialRegisters: Object.values(specials),
    stages: () => stages(cpu),
    forwards: () => [],
    explain: () => explain(cpu),
    stallCounts: () => [
      { cause: msg("register not yet written"), cycles: cpu.stallCycles.register },
      { cause: msg("multiplier busy"), cycles: cpu.stallCycles.multiplier },
    ],
  };
}
