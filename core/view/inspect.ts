import { hex32 } from "../base/bits";
import { doubleOf } from "../base/float";
import { t } from "../base/l10n";
import type { WatchScope } from "../debug/scope";
import { readStorage } from "../debug/storage";
import { Reg } from "../isa/registers";
import type { Cpu } from "../sim/cpu";
import { isBus } from "../sim/inspect/signals";
import { formatAsJava } from "../sim/system/syscalls/java-format";
import { pointerOf, signalItem, storageItem, type Item } from "./items";
import { labelItem } from "./memory-items";
import type { Radix } from "./protocol";
import { formatNumber, formatNumberTwice } from "./radix";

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
  const signal = scope.signal(name);
  if (signal) {
    const item = signalItem(signal, radix, name);
    if (isBus(signal) || signal.radix !== "bin" || signal.width === 1) return item;
    const readings = [formatNumber(signal.read(), "binary", signal.width), signal.meaning?.()].filter(Boolean);
    return { ...item, value: `${signal.read()} (${readings.join(", ")})` };
  }

  const label = scope.label(name);
  if (label?.segment === "data") {
    const item = labelItem(cpu, label, radix);
    return { ...item, value: `${hex32(label.address)} → ${item.value}` };
  }
  if (label || /^\$?pc$/.test(name)) return { name, value: hex32(scope.compile(name)()) };
  if (/^\$?cycle$/.test(name)) return { name, value: String(cpu.cycle) };

  const storage = scope.storage(name);
  if (!storage) {
    const value = scope.compile(name)();
    return { name, value: formatNumberTwice(value, radix), pointsTo: pointerOf(cpu, value) };
  }
  const item = storageItem(cpu, storage, radix);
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
