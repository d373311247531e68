import { hex32 } from "../base/bits";
import { t } from "../base/l10n";
import { Reg } from "../isa/registers";
import type { Cpu } from "../sim/cpu";
import { unitFolder } from "./design-items";
import { folderOf, signalItem, storageItem, type Folder, type Item } from "./items";
import { dataLabels, labelItem, memoryFolder, stackItems } from "./memory-items";
import type { Radix } from "./radix";

export interface NamedFolder {
  readonly name: string;
  readonly folder: Folder;
}

/**
 * The top level of the Variables view: registers first, and then whatever this CPU and this program have. On a line of a
 * student's Verilog, the signals of its instance, `unit`, come before those.
 */
export function scopesOf(cpu: Cpu, unit?: string): NamedFolder[] {
  const { latches, groups, specialRegisters, design } = cpu.describe();
  const instance = unit ? design?.unit(unit) : undefined;
  const verilog = design ? [{ name: t("Your CPU"), folder: unitFolder(design.root) }] : [];
  const isFpu = (register: number): boolean => register >= Reg.Float || register === Reg.FloatFlags;
  const [fpu, others] = [specialRegisters.filter(isFpu), specialRegisters.filter((register) => !isFpu(register))];
  const labels = dataLabels(cpu);
  const scope = (name: string, isPresent: boolean, list: (radix: Radix) => Item[]): NamedFolder[] =>
    isPresent ? [{ name, folder: folderOf(`scope ${name}`, list) }] : [];
  return [
    ...(instance ? [{ name: instance.path, folder: unitFolder(instance) }] : []),
    ...(unit === "" ? verilog : []),
    ...scope(t("Registers"), true, (radix) => registerItems(cpu, others, radix)),
    ...(unit === "" ? [] : verilog),
    ...scope(t("FPU"), fpu.length > 0, (radix) => fpuItems(cpu, fpu, radix)),
    ...scope(t("Buses"), latches.length > 0, (radix) =>
      latches.map(({ name, signal }) => signalItem(signal, radix, name)),
    ),
    ...scope(t("Signals"), groups.length > 0 && !design, () =>
      groups.map(({ name, signals }) => ({
        name: t(name),
        value: "",
        folder: folderOf(`group ${name}`, (radix) => signals.map((signal) => signalItem(signal, radix))),
      })),
    ),
    ...scope(t("Data"), labels.length > 0, (radix) => labels.map((label) => labelItem(cpu, label, radix))),
    ...scope(t("Stack"), stackItems(cpu, "hex").length > 0, (radix) => stackItems(cpu, radix)),
    { name: t("Memory"), folder: memoryFolder(cpu) },
  ];
}

function registerItems(cpu: Cpu, special: readonly number[], radix: Radix): Item[] {
  const registers = [...Array(32).keys(), ...special].map((register) => storageItem(cpu, { register }, radix));
  return [{ name: "pc", value: hex32(cpu.current().pc), expression: "$pc", isPc: true }, ...registers];
}

function fpuItems(cpu: Cpu, registers: readonly number[], radix: Radix): Item[] {
  const even = registers.filter((register) => register >= Reg.Float && (register - Reg.Float) % 2 === 0);
  const doubles = folderOf("doubles", (shown) =>
    even.map((register) => storageItem(cpu, { register, isPair: true }, shown)),
  );
  return [
    { name: t("As doubles"), value: "", folder: doubles },
    ...registers.map((register) => storageItem(cpu, { register }, radix)),
  ];
}
