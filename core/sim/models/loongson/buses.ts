/**
 * The four bus registers, in the kit's layout or in the one that a machine file gives.
 *
 * A bus register holds a whole execution, and a layout only chooses what is shown of it, so no layout can change a run.
 * That is also why any field of an earlier bus can stand on a later one.
 */
import { t } from "../../../base/l10n";
import { compile, type Reader, type Scope } from "../../../expression/compile";
import { FIELDS, readField, type Field } from "../../../isa/instruction";
import type { LaidField, Machine } from "../../../machine/machine";
import type { Execution } from "../../execute/op";
import type { Bus, Latch, Wire } from "../../inspect/description";
import { bus, control, data } from "../../inspect/signals";
import type { BusNames } from "../cpu-model";
import type { LoongsonCpu } from "./base";
import { kitFields } from "./fields";

/** Each bus's fields, most significant first. */
type KitBuses = Readonly<Record<"IF_ID" | "ID_EXE" | "EXE_MEM" | "MEM_WB", string>>;

export const MULTI_BUSES: KitBuses = {
  IF_ID: "pc instruction",
  ID_EXE: "alu_control operand1 operand2 mem_control store_data rf_wen rf_wdest pc",
  EXE_MEM: "mem_control store_data alu_result rf_wen rf_wdest pc",
  MEM_WB: "rf_wen rf_wdest mem_result pc",
};

const SYSTEM = "mfhi mflo mtc0 mfc0 cp0r_addr syscall eret";

export const PIPELINE_BUSES: KitBuses = {
  IF_ID: "pc instruction",
  ID_EXE: `multiply mthi mtlo alu_control operand1 operand2 mem_control store_data ${SYSTEM} rf_wen rf_wdest pc`,
  EXE_MEM: `mem_control store_data exe_result lo_result hi_write lo_write ${SYSTEM} rf_wen rf_wdest pc`,
  MEM_WB: `rf_wen rf_wdest mem_result lo_result hi_write lo_write ${SYSTEM} pc`,
};

/** Where the kit's Verilog has another name for a field, so that a concatenation can be pasted. */
const VERILOG_NAMES: Readonly<Record<string, string>> = {
  inst: "instruction",
  alu_operand1: "operand1",
  alu_operand2: "operand2",
};

/** The parts of the word, under the names of the kit's decoder. */
function wordParts(): [string, Field][] {
  const { opcode: op, rs, rt, rd, sa, funct, imm } = FIELDS;
  return Object.entries({ op, rs, rt, rd, sa, funct, imm });
}

/** The decoder's wire that is 1 for one instruction. */
const flagOf = (mnemonic: string): string => `inst_${mnemonic.toUpperCase()}`;

export function busNames(kit: KitBuses, { isa }: Machine): ReadonlyMap<string, BusNames> {
  const ofWord = [...wordParts().map(([name]) => name), ...isa.own.map(({ name }) => flagOf(name))];
  return new Map(
    Object.keys(kit).map((name, index) => {
      const soFar = Object.values(kit)
        .slice(0, index + 1)
        .join(" ")
        .split(" ");
      const aliases = Object.entries(VERILOG_NAMES).filter(([, field]) => soFar.includes(field));
      const fields = new Map([...soFar.map((field) => [field, field] as const), ...aliases]);
      return [name, { fields, values: [...fields.keys(), ...ofWord, ...(index > 0 ? ["rs_value", "rt_value"] : [])] }];
    }),
  );
}

function kitField(wires: ReadonlyMap<string, Wire>, name: string): Wire | undefined {
  return wires.get(Object.hasOwn(VERILOG_NAMES, name) ? VERILOG_NAMES[name] : name);
}

/** The loader has checked every name. One that is left over is the flag of an instruction, which a later file may have removed. */
function scopeOf(wires: ReadonlyMap<string, Wire>, x: Execution): Scope {
  const others = new Map<string, Reader>([
    ...wordParts().map(([name, field]): [string, Reader] => [name, () => readField(x.op.word, field)]),
    ["rs_value", () => x.a],
    ["rt_value", () => x.b],
  ]);
  return {
    name: (name) =>
      kitField(wires, name)?.read ?? others.get(name) ?? (() => +(flagOf(x.op.instruction?.name ?? "") === name)),
    widthOf: (name) => (name === "imm" ? 16 : undefined),
    names: () => [],
    memory: () => 0,
    divisionByZero: 0,
  };
}

function wireOf(field: LaidField, wires: ReadonlyMap<string, Wire>, x: Execution): Wire {
  if (typeof field === "string") return kitField(wires, field) as Wire;
  const { name, width, value } = field;
  const wire = width <= 4 || name.endsWith("_control") ? control : data;
  if (!value)
    return {
      ...wire(name, width, () => 0, { dontCare: () => true, meaning: () => t("not modelled") }),
      isUnmodelled: true,
    };
  const read = compile(value, scopeOf(wires, x));
  // Like the rest of the bus, it is 0 until the first instruction comes.
  return { ...wire(name, width, () => (x.serial === 0 ? 0 : read())), isAdded: true };
}

function layOut(cpu: LoongsonCpu, x: Execution, name: string, fields: readonly LaidField[]): Bus {
  const wires = kitFields(cpu.program, x);
  const laid = fields.map((field) => wireOf(field, wires, x));
  return { ...bus(name, laid), modelFields: cpu.machine.buses && wires };
}

function busesOf(cpu: LoongsonCpu, kit: KitBuses): { name: string; x: Execution; fields: string[] }[] {
  const held = [cpu.ifId, cpu.idExe, cpu.exeMem, cpu.memWb];
  return Object.entries(kit).map(([name, fields], index) => ({ name, x: held[index], fields: fields.split(" ") }));
}

/** `isLive` takes the index of the stage that a bus feeds. */
export function busLatches(cpu: LoongsonCpu, kit: KitBuses, isLive: (stage: number) => boolean): Latch[] {
  return busesOf(cpu, kit).map(({ name, x, fields }, index) => ({
    name,
    signal: layOut(cpu, x, `${name}_bus_r`, cpu.machine.buses?.get(name) ?? fields),
    fetched: () => (x.serial === 0 ? undefined : cpu.identify(x)),
    isLive: () => isLive(index + 1),
  }));
}

/** A drawing shows the kit's datapath, so it needs the kit's fields of a bus that has been changed. */
export function busesAsDrawn(cpu: LoongsonCpu, kit: KitBuses): Bus[] {
  const changed = busesOf(cpu, kit).filter(({ name }) => cpu.machine.buses?.has(name));
  return changed.map(({ name, x, fields }) => layOut(cpu, x, name, fields));
}
