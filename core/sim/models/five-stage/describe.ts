import { msg, t } from "../../../base/l10n";
import type { BranchStage } from "../../../machine/parts";
import { BUBBLE, type Execution } from "../../execute/op";
import { firstOperand, secondOperand } from "../../execute/phases";
import { controlWire } from "../../inspect/controls";
import { readsOperand, usesBus } from "../../inspect/describe-uses";
import type { Description, Group, Latch, Signal, StageState, Wire } from "../../inspect/description";
import { bus, control, data, destinationWire } from "../../inspect/signals";
import { nameOf } from "../../inspect/wording";
import { isBranch } from "../../system/predictor";
import { TEXTBOOK_CONTROLS } from "../textbook-controls";
import type { FiveStageCpu } from "./cpu";
import { explainFiveStage } from "./explain";
import { resolvingStage, speculates, Stall } from "./hazards";
import { flushesAll, forwardsOf, previewExe, previewId, previewMem, previewResolution } from "./preview";

type Stage = () => Execution;

/** A bubble is all zeros. */
function field(name: string, stage: Stage, read: (x: Execution) => number, meaning?: (x: Execution) => string): Wire {
  return data(name, 32, () => (stage().isInstruction ? read(stage()) : 0), {
    meaning: () => (stage().isInstruction ? meaning?.(stage()) : undefined),
  });
}

function latches(cpu: FiveStageCpu): Latch[] {
  const controls = (stage: Stage, ...names: string[]): Wire[] =>
    TEXTBOOK_CONTROLS.filter(({ name }) => names.includes(name)).map((spec) =>
      controlWire(spec, cpu.machine, () => stage().op),
    );
  const pc = (stage: Stage): Wire => field("pc", stage, (x) => x.pc);
  const writeBack = (stage: Stage): Wire[] => [
    control("rf_wen", 1, () => stage().dest >= 0),
    destinationWire(cpu.program, stage),
    pc(stage),
  ];
  const latch = (name: string, stage: Stage, fields: (stage: Stage) => Wire[]): Latch => ({
    name,
    signal: bus(name, fields(stage)),
    fetched: () => (stage().isInstruction ? cpu.identify(stage()) : undefined),
    isLive: () => stage().isInstruction,
  });

  // prettier-ignore
  return [
    latch("IF_ID", () => cpu.id, (stage) => [pc(stage), field("instruction", stage, (x) => x.op.word, nameOf)]),
    latch("ID_EXE", () => cpu.exe, (stage) => [
      ...controls(stage, "ALUOp", "ALUSrc", "MemRead", "MemWrite"),
      field("operand1", stage, firstOperand),
      field("operand2", stage, secondOperand),
      field("store_data", stage, (x) => x.b),
      ...writeBack(stage),
    ]),
    latch("EXE_MEM", () => cpu.mem, (stage) => [
      ...controls(stage, "MemRead", "MemWrite"),
      field("store_data", stage, (x) => x.b),
      field("alu_result", stage, (x) => x.result),
      ...writeBack(stage),
    ]),
    latch("MEM_WB", () => cpu.wb, (stage) => [field("mem_result", stage, (x) => x.value), ...writeBack(stage)]),
  ];
}

const SOURCES = ["", "ID_EXE", "EXE_MEM", "MEM_WB"];

function groups(cpu: FiveStageCpu): Group[] {
  const redirection = (): number | undefined => previewResolution(cpu)?.redirection;
  const isStalled = (): boolean => cpu.stall !== Stall.None && redirection() === undefined && !flushesAll(cpu);
  const jump = (): Execution | undefined => previewResolution(cpu)?.branch;
  const used = (stage: Stage, read: (x: Execution) => number) => (): number =>
    stage().isInstruction ? read(stage()) : 0;
  const [id, exe] = [(): Execution => previewId(cpu), (): Execution => previewExe(cpu)];
  /** 0 for none, else the index in SOURCES. */
  const forward = (to: string, stage: Stage, operand: "rs" | "rt"): Wire => {
    const latch = (): string | undefined => {
      const { op } = stage();
      return readsOperand(op, operand)
        ? forwardsOf(cpu).find((one) => one.to === to && one.register === op[operand])?.latch
        : undefined;
    };
    return control(`forward_${to}_${operand}`, 2, () => SOURCES.indexOf(latch() ?? ""), { meaning: latch });
  };
  const nextPc = (): number => (isStalled() ? cpu.fetching.pc : (redirection() ?? cpu.followingPc));
  const isGuessedTaken = (): boolean => isBranch(cpu.fetching.op) && cpu.fetching.isFollowed;
  /** 0: PC + 4; 1: from ID; 2: from a later stage; 3: from the predictor. */
  const pcSource = (): number => {
    if (redirection() !== undefined) return previewResolution(cpu)?.stage === "ID" ? 1 : 2;
    return cpu.followingPc === ((cpu.fetching.pc + 4) | 0) ? 0 : 3;
  };
  const guessWires = [
    control("predict_taken", 1, isGuessedTaken, {
      meaning: () => (isGuessedTaken() ? t("taken") : t("not taken")),
      dontCare: () => !isBranch(cpu.fetching.op),
    }),
    control("mispredict", 1, () => redirection() !== undefined && isBranch(jump()?.op ?? BUBBLE)),
  ];
  /** ID always has `j` and `jal`. A later stage has wires of its own, if it resolves branches. */
  const resolvedIn = (stage: BranchStage): Wire[] => {
    if (stage !== "ID" && stage !== cpu.machine.branchStage) return [];
    const x = { ID: id, EXE: exe, MEM: () => cpu.mem }[stage];
    const isTaken = (): boolean => x().taken && resolvingStage(x().op, cpu.machine) === stage;
    const prefix = stage === "ID" ? "jump" : "branch";
    return [
      control(`${prefix}_taken`, 1, isTaken),
      data(`${prefix}_target`, 32, () => (isTaken() ? x().target : 0), { dontCare: () => !isTaken() }),
    ];
  };

  return [
    {
      name: msg("Hazards"),
      signals: [
        control("stall", 1, isStalled),
        control("flush", 1, () => flushesAll(cpu) || (previewResolution(cpu)?.flushed.length ?? 0) > 0),
        forward("ID", () => cpu.id, "rs"),
        forward("ID", () => cpu.id, "rt"),
        forward("EXE", () => cpu.exe, "rs"),
        forward("EXE", () => cpu.exe, "rt"),
        forward("MEM", () => cpu.mem, "rt"),
        control("busy", 1, () => cpu.state.busyCycles > 0 || cpu.exe.op.busyCycles > 0),
      ],
    },
    {
      name: "IF",
      signals: [
        data("IF_pc", 32, () => cpu.fetching.pc),
        data("IF_inst", 32, () => cpu.fetching.op.word, { meaning: () => nameOf(cpu.fetching) }),
        data("next_pc", 32, nextPc, { dontCare: () => flushesAll(cpu) }),
        ...(speculates(cpu.machine) ? [control("pc_source", 2, pcSource)] : []),
        ...(cpu.predictor ? guessWires : []),
      ],
    },
    {
      name: "ID",
      signals: [
        data(
          "rs_value",
          32,
          used(id, (x) => x.a),
        ),
        data(
          "rt_value",
          32,
          used(id, (x) => x.b),
        ),
        ...resolvedIn("ID"),
      ],
    },
    {
      name: "EXE",
      signals: [
        data("alu_a", 32, used(exe, firstOperand)),
        data("alu_b", 32, used(exe, secondOperand)),
        data(
          "alu_result",
          32,
          used(exe, (x) => x.result),
        ),
        ...resolvedIn("EXE"),
      ],
    },
    {
      name: "MEM",
      signals: [
        control("dm_wen", 1, () => previewMem(cpu).stored !== undefined),
        data(
          "dm_addr",
          32,
          used(
            () => cpu.mem,
            (x) => x.result,
          ),
          { dontCare: () => !cpu.mem.op.loads && !cpu.mem.op.stores },
        ),
        data("dm_wdata", 32, () => previewMem(cpu).stored?.value ?? 0, { dontCare: () => !cpu.mem.op.stores }),
        data("dm_rdata", 32, () => (cpu.mem.op.loads ? previewMem(cpu).mem.value : 0), {
          dontCare: () => !cpu.mem.op.loads,
        }),
        ...resolvedIn("MEM"),
      ],
    },
  ];
}

function stages(cpu: FiveStageCpu): StageState[] {
  const state = (stage: string, x: Execution, status: StageState["status"]): StageState =>
    // A branch that stands last throws away a fetch from past the program, which costs a cycle like any other.
    (x.isInstruction || skipped.includes(x)) && (cpu.isWorking || x === cpu.wb)
      ? { stage, status, fetched: cpu.identify(x) }
      : { stage, status: "idle" };
  const skipped = flushesAll(cpu) ? [] : (previewResolution(cpu)?.flushed ?? []);
  const flushed = flushesAll(cpu) ? [cpu.fetching, cpu.id, cpu.exe] : skipped;
  const status = (x: Execution, heldFrom: Stall): StageState["status"] =>
    flushed.includes(x) ? "flushed" : cpu.stall >= heldFrom ? "stalled" : "active";
  return [
    state("IF", cpu.fetching, status(cpu.fetching, Stall.Fetch)),
    state("ID", cpu.id, status(cpu.id, Stall.DelaySlot)),
    state("EXE", cpu.exe, status(cpu.exe, Stall.Execute)),
    state("MEM", cpu.mem, status(cpu.mem, Stall.Memory)),
    state("WB", cpu.wb, "active"),
  ];
}

/** What only the datapath drawing needs. */
function drawn(cpu: FiveStageCpu): Signal[] {
  const options = [
    control("forwarding", 1, () => cpu.machine.forwarding),
    control("lab", 1, () => cpu.machine.traits.isLabCpu),
    control("delay", 1, () => cpu.machine.delaySlot),
    control("branchStage", 2, () => ["ID", "EXE", "MEM"].indexOf(cpu.machine.branchStage ?? "ID")),
    control("predictor", 1, () => cpu.predictor !== undefined),
  ];
  return [
    usesBus("ID_uses", () => previewId(cpu), ...options),
    usesBus("EXE_uses", () => previewExe(cpu)),
    usesBus("MEM_uses", () => previewMem(cpu).mem),
    usesBus("WB_uses", () => cpu.wb),
  ];
}

function stallCounts({ stallCycles, machine }: FiveStageCpu): ReturnType<Description["stallCounts"]> {
  const row = (cause: string, ...stalls: Stall[]): { cause: string; cycles: number } => ({
    cause,
    cycles: stalls.reduce((sum, stall) => sum + stallCycles[stall], 0),
  });
  return [
    ...(machine.forwarding
      ? [row(msg("use after a load"), Stall.LoadUse), row(msg("branch operand"), Stall.BranchOperand)]
      : [row(msg("register not yet written"), Stall.NoForwarding)]),
    row(msg("multiplier busy"), Stall.Multiplier),
    ...(machine.instructionCache?.missPenalty
      ? [row(msg("instruction cache miss"), Stall.Fetch, Stall.DelaySlot)]
      : []),
    ...(machine.dataCache?.missPenalty ? [row(msg("data cache miss"), Stall.Memory)] : []),
  ];
}

export function describeFiveStage(cpu: FiveStageCpu): Description {
  const [allLatches, allGroups] = [latches(cpu), groups(cpu)];
  return {
    signals: [...allGroups.flatMap(({ signals }) => signals), ...allLatches.map(({ signal }) => signal)],
    drawingSignals: drawn(cpu),
    latches: allLatches,
    groups: allGroups,
    specialRegisters: cpu.specialRegisters,
    stages: () => stages(cpu),
    forwards: () => (flushesAll(cpu) ? [] : forwardsOf(cpu)),
    explain: () => explainFiveStage(cpu),
    stallCounts: () => stallCounts(cpu),
  };
}
