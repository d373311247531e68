import { msg, t } from "../../../base/l10n";
import { FIELDS, readField } from "../../../isa/instruction";
import { isGeneralDestination, type Execution } from "../../execute/op";
import { controlWidth } from "../../inspect/controls";
import { readsOperand, usesBus } from "../../inspect/describe-uses";
import type { Description, Group, Latch, Wire } from "../../inspect/description";
import { control, data, registerNumber } from "../../inspect/signals";
import { nameOf } from "../../inspect/wording";
import { cacheStalls } from "../one-cycle";
import { firstInputOf, MULTI_CYCLE_CONTROLS, secondInputOf, valueIn } from "./controls";
import type { MultiCycleCpu } from "./cpu";
import { explainState } from "./explain";
import { previewState } from "./preview";
import { accessesData, computes, isLast, State, usesOperands } from "./states";

const STAGES = ["IF", "ID", "EXE", "MEM", "WB"];

/** By state: its stage, and the states that can follow. */
const DIAGRAM: Readonly<Record<State, readonly [stage: string, ...next: State[]]>> = {
  [State.Fetch]: ["IF", State.Decode],
  [State.Decode]: ["ID", State.MemAdr, State.Execute, State.ImmEx, State.Branch, State.Jump],
  [State.MemAdr]: ["EXE", State.MemRd, State.MemWr],
  [State.MemRd]: ["MEM", State.MemWB],
  [State.MemWB]: ["WB", State.Fetch],
  [State.MemWr]: ["MEM", State.Fetch],
  [State.Execute]: ["EXE", State.ALUWB],
  [State.ALUWB]: ["WB", State.Fetch],
  [State.Branch]: ["EXE", State.Fetch],
  [State.Jump]: ["EXE", State.Fetch],
  [State.ImmEx]: ["EXE", State.ImmWB],
  [State.ImmWB]: ["WB", State.Fetch],
};

function dataLatches(cpu: MultiCycleCpu): Latch[] {
  const { now, latches } = cpu;
  const latch = (signal: Wire, holdsIn: (state: State) => boolean): Latch => {
    const isLive = (): boolean => holdsIn(latches.state);
    return { name: signal.name, signal, isLive, fetched: () => (isLive() ? cpu.current() : undefined) };
  };
  const irName = (): string => nameOf({ op: cpu.bus.rom.opOf(latches.ir) });
  const isUsed = (state: State, operand: string): boolean => usesOperands(state) && readsOperand(now.op, operand);
  const readingAluOut = [State.MemRd, State.MemWr, State.ALUWB, State.ImmWB, State.Branch];
  // prettier-ignore
  return [
    latch(data("IR", 32, () => latches.ir, { meaning: irName }), (state) => state !== State.Fetch),
    latch(data("MDR", 32, () => latches.mdr), (state) => state === State.MemWB),
    latch(data("A", 32, () => latches.a), (state) => isUsed(state, "rs")),
    latch(data("B", 32, () => latches.b), (state) => state === State.MemWr || (state !== State.MemAdr && isUsed(state, "rt"))),
    latch(data("ALUOut", 32, () => latches.aluOut), (state) => readingAluOut.includes(state)),
  ];
}

/** What the PC takes at this edge, if it takes anything. */
function writtenPc(cpu: MultiCycleCpu): number | undefined {
  const { x, redirection, traps } = previewState(cpu);
  const { state } = cpu.latches;
  if (redirection !== undefined || traps || x.waitCycles > 0) return redirection;
  if (state === State.Fetch) return cpu.pc + 4;
  if (!isLast(state, x.op)) return undefined;
  const next = cpu.nextPc(x);
  return next !== cpu.pc || (x.taken && !cpu.machine.delaySlot) ? next : undefined;
}

/** A write that a condition, an exception or a wait for a cache calls off is not enabled. */
function enables(cpu: MultiCycleCpu): Wire[] {
  const { now, latches } = cpu;
  const fetches = (): boolean => latches.state === State.Fetch && now.waitCycles === 0 && cpu.interruptLine === 0;
  const isConditional = (): boolean => latches.state === State.Branch;
  return [
    control("PCWrite", 1, () => !isConditional() && writtenPc(cpu) !== undefined),
    control("PCWriteCond", 1, isConditional),
    control("MemRead", 1, () => latches.state === State.Fetch || (accessesData(latches.state) && now.op.loads)),
    control("MemWrite", 1, () => previewState(cpu).stored !== undefined),
    control("IRWrite", 1, fetches),
    control("RegWrite", 1, () => isLast(latches.state, now.op) && isGeneralDestination(previewState(cpu).x.dest)),
  ];
}

function selects({ now, latches, machine }: MultiCycleCpu): Wire[] {
  return MULTI_CYCLE_CONTROLS.map((signal) => {
    const value = (): number | undefined => valueIn(signal, latches.state, now.op);
    return control(signal.name, controlWidth(signal, machine), () => value() ?? 0, {
      meaning: () => t(signal.meanings?.[value() ?? -1] ?? "") || undefined,
      dontCare: () => value() === undefined,
    });
  });
}

function units(cpu: MultiCycleCpu, signal: (name: string) => Wire): Group[] {
  const { now, latches, registers, program } = cpu;
  const x = (): Execution => previewState(cpu).x;
  const field = (name: "rs" | "rt" | "rd"): number => readField(latches.ir, FIELDS[name]);
  const unless = (name: string): Pick<Wire, "dontCare"> => ({ dontCare: () => !signal(name).read() });
  const idleAlu = { dontCare: signal("ALUOp").dontCare };
  const hasOperands = (): boolean => computes(latches.state) || latches.state === State.Branch;
  const firstInput = (): number => (hasOperands() ? [latches.a, now.op.shiftAmount][firstInputOf(now.op) - 1] : cpu.pc);
  const secondInput = (): number => {
    if (latches.state <= State.Decode) return latches.state === State.Fetch ? 4 : cpu.immediate << 2;
    return hasOperands() && secondInputOf(now.op) !== 0 ? cpu.immediate : latches.b;
  };
  const result = (): number => cpu.aluResult(x());
  const isWriting = (): boolean => signal("RegWrite").read() !== 0;
  const memoryData = (): number =>
    latches.state === State.Fetch ? now.op.word : latches.state === State.MemRd ? x().value : 0;
  return [
    {
      name: "PC",
      signals: [
        data("PC", 32, () => cpu.pc),
        control("PCEn", 1, () => writtenPc(cpu) !== undefined),
        data("PCNext", 32, () => writtenPc(cpu) ?? (latches.state === State.Branch ? latches.aluOut : result()), {
          dontCare: () => writtenPc(cpu) === undefined,
        }),
      ],
    },
    {
      name: msg("Memory"),
      signals: [
        data("Address", 32, () => (accessesData(latches.state) ? latches.aluOut : cpu.pc), {
          dontCare: signal("IorD").dontCare,
        }),
        data("MemData", 32, memoryData, unless("MemRead")),
        data("MemWriteData", 32, () => previewState(cpu).stored?.value ?? latches.b, unless("MemWrite")),
      ],
    },
    {
      name: msg("Register file"),
      signals: [
        registerNumber("rs", program, () => field("rs")),
        registerNumber("rt", program, () => field("rt")),
        data("ReadData1", 32, () => registers[field("rs")]),
        data("ReadData2", 32, () => registers[field("rt")]),
        {
          ...registerNumber("WriteReg", program, () => (isWriting() ? x().writePort : field("rt"))),
          ...unless("RegWrite"),
        },
        data("WriteData", 32, () => (isWriting() ? x().value : latches.aluOut), unless("RegWrite")),
      ],
    },
    {
      name: "ALU",
      signals: [
        data("ExtImm", 32, () => cpu.immediate, { dontCare: signal("ExtOp").dontCare }),
        data("SrcA", 32, firstInput, idleAlu),
        data("SrcB", 32, secondInput, idleAlu),
        data("ALUResult", 32, result, idleAlu),
        control("Zero", 1, () => result() === 0, idleAlu),
      ],
    },
  ];
}

export function describeMultiCycle(cpu: MultiCycleCpu): Description {
  const { now, latches } = cpu;
  const stateName = (): string => State[latches.state];
  const state: Wire = { ...control("state", 4, () => latches.state, { meaning: stateName }), radix: "dec" };
  const controls = [...enables(cpu), ...selects(cpu)];
  const byName = new Map(controls.map((wire) => [wire.name, wire]));
  const groups = units(cpu, (name) => byName.get(name) as Wire);
  const allLatches = dataLatches(cpu);
  const [pc, ...wires] = groups.flatMap(({ signals }) => signals);
  const uses = usesBus(
    "IR_uses",
    () => previewState(cpu).x,
    control("delay", 1, () => cpu.machine.delaySlot),
    control("redirect", 1, () => previewState(cpu).redirection !== undefined),
    control("slot", 1, () => cpu.delayed.isPending),
    control("waits", 1, () => now.waitCycles > 0),
  );
  return {
    signals: [state, pc, ...allLatches.map(({ signal }) => signal), ...controls, ...wires],
    drawingSignals: [uses],
    latches: allLatches,
    groups: [{ name: msg("Control signals"), signals: [state, ...controls] }, ...groups],
    stateMachine: {
      states: Object.entries(DIAGRAM).map(([code, [, ...next]]) => ({
        name: State[Number(code)],
        code,
        next: next.map((to) => State[to]),
      })),
      current: stateName,
    },
    specialRegisters: cpu.specialRegisters,
    stages: () =>
      STAGES.map((stage) =>
        stage === DIAGRAM[latches.state][0] && now.isInstruction && cpu.isWorking
          ? { stage, status: now.waitCycles > 0 ? "stalled" : "active", fetched: cpu.current() }
          : { stage, status: "idle" },
      ),
    forwards: () => [],
    explain: () => explainState(cpu),
    stallCounts: () => cacheStalls(cpu),
  };
}
