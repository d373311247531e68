/** Every field of the kit's buses, as a wire that reads the execution which a bus register holds. */
import type { Machine } from "../../../machine/machine";
import type { Program } from "../../../machine/program";
import { HiLo, type Execution } from "../../execute/op";
import type { Wire } from "../../inspect/description";
import { control, data, destinationWire } from "../../inspect/signals";
import { nameOf } from "../../inspect/wording";
import { aluBitNames, aluBitOf, memControlMeaning, memControlOf, operand1Of, operand2Of, Special } from "./controls";
import { cp0AddressOf } from "./encodings";

export function aluControl(machine: Machine, x: Execution): Wire {
  const names = aluBitNames(machine);
  const bit = (): number => aluBitOf(x.op, names);
  return control("alu_control", names.length, () => (bit() < 0 ? 0 : 1 << bit()), { meaning: () => names[bit()] });
}

export function kitFields(program: Program, x: Execution): ReadonlyMap<string, Wire> {
  const flag = (name: string, special: Special): Wire => control(name, 1, () => x.op.control === special);
  const wires = [
    data("pc", 32, () => x.pc),
    data("instruction", 32, () => x.op.word, { meaning: () => nameOf(x) }),
    aluControl(program.machine, x),
    data("operand1", 32, () => operand1Of(x)),
    data("operand2", 32, () => operand2Of(x)),
    control("mem_control", 4, () => memControlOf(x.op), { meaning: () => memControlMeaning(x.op) }),
    data("store_data", 32, () => x.b),
    control("rf_wen", 1, () => x.dest >= 0),
    destinationWire(program, () => x),
    data("alu_result", 32, () => x.result),
    data("exe_result", 32, () => x.result),
    data("mem_result", 32, () => x.value),
    data("lo_result", 32, () => x.lo),
    control("hi_write", 1, () => (x.hiLo & HiLo.Hi) !== 0),
    control("lo_write", 1, () => (x.hiLo & HiLo.Lo) !== 0),
    data("cp0r_addr", 8, () => cp0AddressOf(x)),
    flag("multiply", Special.Mult),
    flag("mthi", Special.Mthi),
    flag("mtlo", Special.Mtlo),
    flag("mfhi", Special.Mfhi),
    flag("mflo", Special.Mflo),
    flag("mtc0", Special.Mtc0),
    flag("mfc0", Special.Mfc0),
    flag("syscall", Special.Syscall),
    flag("eret", Special.Eret),
  ];
  return new Map(wires.map((wire) => [wire.name, wire]));
}
