/** The signals that the kit's multi-cycle CPU and its pipeline both have, under the names of its Verilog. */
import { hex32 } from "../../../base/bits";
import { t } from "../../../base/l10n";
import { Execution } from "../../execute/op";
import { usesBus } from "../../inspect/describe-uses";
import type { Bus, Signal, Wire } from "../../inspect/description";
import { previewAccess, type Stored } from "../../inspect/preview";
import { bus, control, data, destinationWire } from "../../inspect/signals";
import { nameOf } from "../../inspect/wording";
import { byteEnablesOf, writeDataOf, type LoongsonCpu } from "./base";

export const STAGES = ["IF", "ID", "EXE", "MEM", "WB"] as const;

export const OTHER_NAMES = {
  inst_addr: "IF_pc",
  inst: "IF_inst",
  alu_operand1: "ID_EXE.operand1",
  alu_operand2: "ID_EXE.operand2",
};

/** A handshake signal of all five stages, such as `over`. */
export function perStage(name: string, read: () => number): Wire {
  return control(name, 5, read, { bitNames: STAGES.map((stage) => `${stage}_${name}`) });
}

export function programCounters(cpu: LoongsonCpu): Wire[] {
  const latched = [cpu.ifId, cpu.idExe, cpu.exeMem, cpu.memWb];
  return [
    data("IF_pc", 32, () => cpu.fetching.pc),
    data("IF_inst", 32, () => cpu.romOutput.word),
    ...latched.map((x, index) => data(`${STAGES[index + 1]}_pc`, 32, () => x.pc)),
  ];
}

export function decoded(cpu: LoongsonCpu): Execution {
  const x = new Execution();
  cpu.decodeInto(x);
  return x;
}

export function jumpBus(cpu: LoongsonCpu, mayTake: () => boolean): Bus {
  return bus("jbr_bus", [
    control("taken", 1, () => decoded(cpu).taken && mayTake()),
    data("target", 32, () => decoded(cpu).target),
  ]);
}

export function registerReads(cpu: LoongsonCpu): Wire[] {
  const { ifId, registers } = cpu;
  return [data("rs_value", 32, () => registers[ifId.op.rs]), data("rt_value", 32, () => registers[ifId.op.rt])];
}

export function registerWrite(cpu: LoongsonCpu, isValid: () => boolean, value: () => number): Signal[] {
  const { memWb, program } = cpu;
  return [
    control("rf_wen", 1, () => memWb.dest >= 0 && isValid()),
    destinationWire(program, () => memWb),
    data("rf_wdata", 32, value),
  ];
}

export function memoryPort(cpu: LoongsonCpu, isValid: () => boolean): Wire[] {
  const { exeMem: x } = cpu;
  const stored = (): Stored | undefined => (x.op.stores ? previewAccess(x.clone(), cpu).stored : undefined);
  const enables = (): number => {
    const store = isValid() ? stored() : undefined;
    return store ? byteEnablesOf(store.address, store.size) : 0;
  };
  const writeData = (): number => {
    const { address, size, value } = stored() ?? { address: x.result, size: x.op.size, value: x.b };
    return writeDataOf(address, size, value);
  };
  return [data("dm_wen", 4, enables), data("dm_addr", 32, () => x.result), data("dm_wdata", 32, writeData)];
}

/** What only the datapath drawings need. */
export function drawn(cpu: LoongsonCpu): Signal[] {
  const leavingMem = (): number => {
    const x = cpu.exeMem.clone();
    previewAccess(x, cpu);
    return x.value;
  };
  return [
    usesBus("ID_uses", () => decoded(cpu)),
    usesBus("EXE_uses", () => cpu.idExe),
    usesBus("MEM_uses", () => cpu.exeMem),
    data("MEM_leaving", 32, leavingMem),
  ];
}

/** `isOver`: the RAM has answered. */
export function explainMem(cpu: LoongsonCpu, isOver: boolean): string {
  const x = cpu.exeMem.clone();
  const { stored } = previewAccess(x, cpu);
  if (stored) return t("{0} stores {1} at {2}.", nameOf(x), hex32(stored.value), hex32(stored.address));
  if (!x.op.loads) return t("{0} does not use memory, so MEM only passes it on.", nameOf(x));
  return isOver
    ? t("The RAM answers: {0} gets {1}.", nameOf(x), hex32(x.value))
    : t("{0} sends the address {1} to the RAM, which answers in the next cycle.", nameOf(x), hex32(x.result));
}
