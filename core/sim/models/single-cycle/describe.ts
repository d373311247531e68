import { signExtend } from "../../../base/bits";
import { msg } from "../../../base/l10n";
import { FIELDS, readField } from "../../../isa/instruction";
import { Alu, alu } from "../../execute/alu";
import { Execution, Kind, NO_REGISTER } from "../../execute/op";
import { firstOperand } from "../../execute/phases";
import { controlWire, signExtends } from "../../inspect/controls";
import { usesBus } from "../../inspect/describe-uses";
import type { Description, Group, Wire } from "../../inspect/description";
import { control, data, registerNumber } from "../../inspect/signals";
import { describeInterrupt, describeMiss, nameOf } from "../../inspect/wording";
import { cacheStalls, computed, explainCycle, onlyStage, type CyclePreview } from "../one-cycle";
import { aluOperationOf } from "../textbook-controls";
import type { SingleCycleCpu } from "./cpu";

/** This cycle's execution with all its values settled, and what its memory access will do. */
function previewCycle(cpu: SingleCycleCpu): CyclePreview {
  const x = computed(cpu.now, cpu.registers);
  if (cpu.now.waitCycles === 0 || cpu.interruptLine !== 0) return { x, ...cpu.previewAccess(x) };
  // While it waits for a cache, the edge writes nothing.
  x.dest = NO_REGISTER;
  return { x };
}

function explain(cpu: SingleCycleCpu): string {
  const { now, bus } = cpu;
  if (cpu.interruptLine !== 0) return describeInterrupt(now);
  const preview = previewCycle(cpu);
  if (now.waitCycles === 0) return explainCycle(cpu.program, preview);
  const waiting = now.clone();
  const dataWait = bus.dataWait(preview.x);
  if (now.waitCycles <= dataWait) return describeMiss(waiting, preview.x.result, "data");
  waiting.waitCycles -= dataWait;
  return describeMiss(waiting, now.pc, "instruction");
}

function units(cpu: SingleCycleCpu, signal: (name: string) => Wire): Group[] {
  const x = (): Execution => previewCycle(cpu).x;
  const word = (): number => cpu.now.op.word;
  const { names, fetchUnit, luiUnit, idleDestination } = cpu.datapath;
  const [extension, source, write] = [names.extension, names.aluSource, names.registerWrite].map(signal);
  const aluOp = signal("ALUOp");

  const extended = (): number =>
    luiUnit === "EXT" && cpu.now.op.alu === Alu.Lui
      ? word() << 16
      : signExtends(cpu.now.op)
        ? signExtend(word(), 16)
        : word() & 0xffff;
  const secondInput = (): number => (source.read() ? extended() : x().b);
  const aluResult = (): number => {
    const now = x();
    if (now.op.kind === Kind.Routine) return now.op.transfers ? 0 : now.result;
    const isBypassed = now.op.alu === Alu.Lui && luiUnit !== "ALU";
    return alu((isBypassed ? undefined : aluOperationOf(now.op)) ?? Alu.Add, firstOperand(now), secondInput());
  };
  const writtenRegister = (): number => {
    const { op } = cpu.now;
    if (op.destName) return x().writePort;
    return !idleDestination || signal(idleDestination).read() ? readField(op.word, FIELDS.rd) : op.rt;
  };
  const idle = { dontCare: () => !write.read() || word() === 0 };
  const unusedAlu = { dontCare: () => aluOp.dontCare?.() === true || !aluOp.meaning?.() };
  const noAccess = { dontCare: () => !cpu.now.op.loads && !cpu.now.op.stores };

  return [
    {
      name: fetchUnit,
      signals: [
        data("PC", 32, () => cpu.now.pc),
        data("Instr", 32, word, { meaning: () => nameOf(cpu.now) }),
        data("PC4", 32, () => cpu.now.pc + 4),
        data("NPC", 32, () => previewCycle(cpu).redirection ?? (cpu.now.waitCycles > 0 ? cpu.now.pc : cpu.nextPc(x()))),
      ],
    },
    {
      name: "GRF",
      signals: [
        registerNumber("GRF.A1", cpu.program, () => cpu.now.op.rs),
        registerNumber("GRF.A2", cpu.program, () => cpu.now.op.rt),
        { ...registerNumber("GRF.A3", cpu.program, writtenRegister), ...idle },
        data("GRF.WD", 32, () => (cpu.now.op.dest >= 0 ? x().value : aluResult()), idle),
        data("GRF.RD1", 32, () => x().a),
        data("GRF.RD2", 32, () => x().b),
      ],
    },
    {
      name: "EXT",
      signals: [data("EXT.In", 16, word), data("EXT.Out", 32, extended, { dontCare: extension.dontCare })],
    },
    {
      name: "ALU",
      signals: [
        data("ALU.A", 32, () => firstOperand(x()), unusedAlu),
        data("ALU.B", 32, secondInput, unusedAlu),
        data("ALU.Result", 32, aluResult, unusedAlu),
        control("ALU.Zero", 1, () => aluResult() === 0, unusedAlu),
      ],
    },
    {
      name: "DM",
      signals: [
        data("DM.A", 32, aluResult, noAccess),
        data("DM.WD", 32, () => previewCycle(cpu).stored?.value ?? x().b, { dontCare: () => !cpu.now.op.stores }),
        data("DM.RD", 32, () => cpu.peek(aluResult() & ~3, 4), { dontCare: () => !cpu.now.op.loads }),
      ],
    },
  ];
}

/** A write that a condition or an exception calls off is not enabled. */
function gated(cpu: SingleCycleCpu, wire: Wire): Wire {
  const isCalledOff =
    wire.name === cpu.datapath.names.registerWrite
      ? (): boolean => cpu.now.op.dest >= 0 && previewCycle(cpu).x.dest < 0
      : (): boolean => wire.name === cpu.datapath.names.memoryWrite && cpu.now.op.stores && !previewCycle(cpu).stored;
  return { ...wire, read: () => (isCalledOff() ? 0 : wire.read()) };
}

export function describeSingleCycle(cpu: SingleCycleCpu): Description {
  const controls = cpu.datapath.controls.map((spec) =>
    gated(
      cpu,
      controlWire(spec, cpu.machine, () => cpu.now.op),
    ),
  );
  const byName = new Map(controls.map((wire) => [wire.name, wire]));
  const [fetch, ...others] = units(cpu, (name) => byName.get(name) as Wire);
  const groups = [fetch, { name: msg("Control signals"), signals: controls }, ...others];
  const uses = usesBus(
    "RUN_uses",
    () => previewCycle(cpu).x,
    control("delay", 1, () => cpu.machine.delaySlot),
    control("redirect", 1, () => previewCycle(cpu).redirection !== undefined),
    control("slot", 1, () => cpu.delayed.isPending),
  );
  return {
    signals: groups.flatMap(({ signals }) => signals),
    drawingSignals: [uses],
    latches: [],
    groups,
    specialRegisters: cpu.specialRegisters,
    stages: () => onlyStage(cpu, cpu.now),
    forwards: () => [],
    explain: () => explain(cpu),
    stallCounts: () => cacheStalls(cpu),
  };
}
