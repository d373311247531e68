import { hex32 } from "../base/bits";
import { doubleOf } from "../base/float";
import { t } from "../base/l10n";
import type { WatchScope } from "../debug/scope";
import { elementOf, elementSizeOf, readStorage, unknownBitsOf } from "../debug/storage";
import { Reg } from "../isa/registers";
import type { Cpu } from "../sim/cpu";
import { isBus } from "../sim/inspect/signals";
import { formatAsJava } from "../sim/system/syscalls/java-format";
import { designItem } from "./design-items";
import { pointerOf, signalItem, storageItem, type Item } from "./items";
import { elementItem, labelItem, lengthOf } from "./memory-items";
import { formatNumber, formatNumberTwice, type Radix } from "./radix";

/** On lab machines labels have small addresses, which a value mostly equals by chance. */
const LOWEST_POINTER = 0x10000;

function labelAt({ program }: Cpu, value: number): string | undefined {
  return value < LOWEST_POINTER
    ? undefined
    : [...program.labels.values()].find(({ address }) => address === value)?.name;
}

/** The result of a watch, a hover or a console line. It starts with the value, and may go on to say more. */
export function inspect(cpu: Cpu, scope: WatchScope, expression: string, radix: Radix): Item {
  const name = expression.trim();
  const own = designItem(scope, name, radix);
  if (own) return own;
  const signal = /\[/.test(name) ? undefined : scope.signal(name);
  if (signal) {
    const full = scope.signals.inFull(name);
    const item = { ...signalItem(signal, radix, full), name, isPc: scope.isPc(name) };
    const isControl = !isBus(signal) && signal.radix === "bin" && signal.width > 1 && !signal.digits;
    const readings = isControl ? [formatNumber(signal.read(), "binary", signal.width), signal.meaning?.()] : [];
    const value = isControl ? `${signal.read()} (${readings.filter(Boolean).join(", ")})` : item.value;
    // In Verilog, a bus without its `_r` is the wire into the register. So say which of them this is.
    return { ...item, value: full === name ? value : `${value} (${full})` };
  }

  const element = scope.element(name);
  if (element) {
    const { label, index } = element;
    const item = elementItem(cpu, label, index, radix);
    const value = item.isFloat
      ? item.value
      : formatNumberTwice(readStorage(cpu, elementOf(label, index)), radix, 8 * elementSizeOf(label));
    const isInside = index >= 0 && index < lengthOf(label);
    return {
      ...item,
      value: isInside ? value : t("{0}, outside {1}[0] to {1}[{2}]", value, label.name, lengthOf(label) - 1),
    };
  }

  const label = scope.label(name);
  if (label?.segment === "data") {
    const item = labelItem(cpu, label, radix);
    return { ...item, value: `${hex32(label.address)} → ${item.value}` };
  }
  if (label || scope.isPc(name)) return { name, value: hex32(scope.compile(name)()), isPc: !label };
  if (/^\$?cycle$/.test(name)) return { name, value: String(cpu.cycle) };

  const storage = scope.storage(name);
  if (!storage) {
    const value = scope.compile(name)();
    return { name, value: formatNumberTwice(value, radix), pointsTo: pointerOf(cpu, value) };
  }
  const item = storageItem(cpu, storage, radix);
  if (unknownBitsOf(cpu, storage) !== 0) return item;
  const bits = readStorage(cpu, storage);
  const pointee = radix === "hex" && !item.isFloat ? labelAt(cpu, bits) : undefined;
  if (pointee) return { ...item, value: `${item.value} (${pointee})` };
  if (!item.isFloat)
    return { ...item, value: formatNumberTwice(bits, radix, "size" in storage ? 8 * storage.size : 32) };
  // Only the instruction that uses an even register knows whether it holds a float or half of a double.
  const upper =
    "register" in storage && (storage.register - Reg.Float) % 2 === 0 ? cpu.registers[storage.register + 1] : 0;
  if (upper === 0) return item;
  const single = item.value.replace(/ .*/, "");
  return {
    ...item,
    value: t(
      "{0} ({1}; as a double, {2})",
      single,
      formatNumber(bits, "hex"),
      formatAsJava(doubleOf(bits, upper), true),
    ),
  };
}
