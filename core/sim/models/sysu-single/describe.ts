import { signExtend } from "../../../base/bits";
import { msg } from "../../../base/l10n";
import { FIELDS, readField } from "../../../isa/instruction";
import { alu, Alu } from "../../execute/alu";
import { hiLoRegisters } from "../../execute/decode";
import { Kind, type Execution } from "../../execute/op";
import { firstOperand, secondOperand } from "../../execute/phases";
import { controlWire, links, signExtends } from "../../inspect/controls";
import { usesBus } from "../../inspect/describe-uses";
import type { Description, Wire } from "../../inspect/description";
import { control, data, registerNumber } from "../../inspect/signals";
import { nameOf } from "../../inspect/wording";
import { explainCycle, onlyStage } from "../one-cycle";
import { basys3 } from "../sysu/board";
import { aluOperationOf, SYSU_SINGLE_CONTROLS } from "./controls";
import type { SysuSingleCpu } from "./cpu";

/** An instruction with no use for the ALU leaves it adding. */
function aluResultOf(x: Execution): number {
  if (x.op.routine.compute) return x.result;
  return alu(aluOperationOf(x.op) ?? Alu.Add, firstOperand(x), secondOperand(x));
}

function controls(cpu: SysuSingleCpu): Wire[] {
  const { now } = cpu;
  // A branch that is not taken, and a write that its condition calls off, leave their signal at 0.
  const isCalledOff: Record<string, (() => boolean) | undefined> = {
    PCSrc: () => now.op.transfers && !cpu.preview().x.taken,
    RegWre: () => now.op.kind === Kind.Routine && cpu.preview().x.dest < 0,
    mWR: () => now.op.kind === Kind.Routine && !cpu.preview().stored,
  };
  return SYSU_SINGLE_CONTROLS.map((spec) => {
    const [wire, isOff] = [controlWire(spec, cpu.machine, () => now.op), isCalledOff[spec.name]];
    if (!isOff) return wire;
    return {
      ...wire,
      read: () => (isOff() ? 0 : wire.read()),
      meaning: () => (isOff() ? spec.meanings?.[0] : wire.meaning?.()),
    };
  });
}

export function describeSysuSingle(cpu: SysuSingleCpu): Description {
  const { now, program, registers } = cpu;
  const x = (): Execution => cpu.preview().x;
  const word = (): number => now.op.word;
  const nextAddress = ({ taken, target, op, pc }: Execution): number => (taken ? target : op.halts ? pc : pc + 4);
  const isExtendedByZeros = (): boolean => now.op.usesImmediate && !signExtends(now.op);
  const dataBus = (): number => (now.op.loads || links(now.op) ? x().value : aluResultOf(x()));
  const unusedAlu = { dontCare: () => aluOperationOf(now.op) === undefined && !now.op.routine.compute };
  const noWrite = { dontCare: () => now.op.dest < 0 };

  const pc = data("PC", 32, () => now.pc);
  // Students' next-PC logic may go on adding 4 at a halt, since PCWre is what holds the PC.
  const nextPc = data("nextPC", 32, () => nextAddress(x()), { dontCare: () => now.op.halts });
  const [rs, rt] = [registerNumber("rs", program, () => now.op.rs), registerNumber("rt", program, () => now.op.rt)];
  const readData = [rs, rt].map((number, index) => data(`ReadData${index + 1}`, 32, () => registers[number.read()]));
  const result = data("result", 32, () => aluResultOf(x()), unusedAlu);
  const db = data("DB", 32, dataBus, noWrite);

  const groups = [
    { name: "PC", signals: [pc, nextPc, data("IDataOut", 32, word, { meaning: () => nameOf(now) })] },
    { name: msg("Control signals"), signals: controls(cpu) },
    {
      name: msg("Register file"),
      signals: [
        rs,
        rt,
        registerNumber("rd", program, () => readField(word(), FIELDS.rd)),
        ...readData,
        {
          ...registerNumber("WriteReg", program, () => (now.op.destName ? cpu.preview().x.writePort : now.op.rt)),
          ...noWrite,
        },
        data("WriteData", 32, dataBus, noWrite),
      ],
    },
    {
      name: "ALU",
      signals: [
        data("extend", 32, () => (isExtendedByZeros() ? word() & 0xffff : signExtend(word(), 16))),
        data("ALU_A", 32, () => firstOperand(x())),
        data("ALU_B", 32, () => secondOperand(x())),
        result,
        control("zero", 1, () => result.read() === 0, unusedAlu),
        control("sign", 1, () => result.read() >>> 31, unusedAlu),
      ],
    },
    {
      name: msg("Data RAM"),
      signals: [
        data("DAddr", 32, result.read, { dontCare: () => !now.op.loads && !now.op.stores }),
        data("DataIn", 32, () => cpu.preview().stored?.value ?? x().b, { dontCare: () => !now.op.stores }),
        data("DataOut", 32, () => (now.op.loads ? x().value : 0), { dontCare: () => !now.op.loads }),
        db,
      ],
    },
  ];
  return {
    signals: groups.flatMap(({ signals }) => signals),
    drawingSignals: [usesBus("RUN_uses", x)],
    latches: [],
    groups,
    board: basys3([pc, nextPc], [rs, readData[0]], [rt, readData[1]], [result, db]),
    specialRegisters: hiLoRegisters(cpu.machine.isa.own),
    stages: () => onlyStage(cpu, now),
    forwards: () => [],
    explain: () => explainCycle(program, cpu.preview()),
    stallCounts: () => [],
  };
}
