/** The wires of the kit's single_cycle_cpu.v, under its names. */
import { signExtend } from "../../../base/bits";
import { msg } from "../../../base/l10n";
import { Alu } from "../../execute/alu";
import { hiLoRegisters } from "../../execute/decode";
import type { Execution } from "../../execute/op";
import { usesBus } from "../../inspect/describe-uses";
import type { Description } from "../../inspect/description";
import { control, data, registerNumber } from "../../inspect/signals";
import { nameOf } from "../../inspect/wording";
import { byteEnablesOf, writeDataOf } from "../loongson/base";
import { operand1Of, operand2Of } from "../loongson/controls";
import { aluControl } from "../loongson/fields";
import { explainCycle, onlyStage } from "../one-cycle";
import type { LoongsonSingleCpu } from "./cpu";

/** Unlike the kit's later CPUs, this one extends the sign of lui's immediate too. */
function aluOperand2Of(x: Execution): number {
  return x.op.alu === Alu.Lui && x.op.usesImmediate ? signExtend(x.op.word, 16) : operand2Of(x);
}

export function describeLoongsonSingle(cpu: LoongsonSingleCpu): Description {
  const { now, program, machine } = cpu;
  const x = (): Execution => cpu.preview().x;
  const target = (): number => (now.op.transfers ? x().target : now.op.branchTarget(now.pc));
  const byteEnables = (): number => {
    const { stored } = cpu.preview();
    return stored ? byteEnablesOf(stored.address, stored.size) : 0;
  };
  const writeData = (): number => {
    const { stored } = cpu.preview();
    return stored ? writeDataOf(stored.address, stored.size, stored.value) : x().b;
  };

  const groups = [
    {
      name: msg("Fetch and branch"),
      signals: [
        data("pc", 32, () => now.pc),
        data("next_pc", 32, () => (x().taken ? target() : now.pc + 4)),
        data("seq_pc", 32, () => now.pc + 4),
        data("inst", 32, () => now.op.word, { meaning: () => nameOf(now) }),
        control("jbr_taken", 1, () => x().taken),
        data("jbr_target", 32, target),
      ],
    },
    {
      name: msg("Register file and ALU"),
      signals: [
        data("rs_value", 32, () => x().a),
        data("rt_value", 32, () => x().b),
        data("alu_operand1", 32, () => operand1Of(x())),
        data("alu_operand2", 32, () => aluOperand2Of(x())),
        aluControl(machine, now),
        data("alu_result", 32, () => x().result),
      ],
    },
    {
      name: msg("Data RAM"),
      signals: [
        data("dm_wen", 4, byteEnables),
        data("dm_addr", 32, () => x().result),
        data("dm_wdata", 32, writeData),
        data("dm_rdata", 32, () => cpu.peek(x().result, 4)),
      ],
    },
    {
      name: msg("Write back"),
      signals: [
        control("rf_wen", 1, () => x().dest >= 0),
        registerNumber("rf_waddr", program, () => (now.op.destName ? x().writePort : now.op.rt)),
        data("rf_wdata", 32, () => x().value),
      ],
    },
  ];
  return {
    signals: groups.flatMap(({ signals }) => signals),
    drawingSignals: [
      usesBus(
        "RUN_uses",
        x,
        control("rd", 1, () => now.op.destName === "rd"),
      ),
    ],
    latches: [],
    groups,
    specialRegisters: hiLoRegisters(machine.isa.own),
    stages: () => onlyStage(cpu, now),
    forwards: () => [],
    explain: () => explainCycle(program, cpu.preview()),
    stallCounts: () => [],
  };
}
