/** A student's Verilog in the Variables view, and in watches. */
import type { WatchScope } from "../debug/scope";
import { DESIGN_PREFIX, type Net, type NetArray, type Unit } from "../sim/inspect/design";
import { folderOf, signalItem, type Folder, type Item } from "./items";
import { formatNumberTwice, type Radix } from "./radix";

function netItem(net: Net, radix: Radix, name: string): Item {
  const type = net.width > 1 ? `[${net.left}:${net.right}]` : undefined;
  return { ...signalItem(net, radix, DESIGN_PREFIX + net.name, name), type, net: net.name };
}

function arrayItem(array: NetArray, name: string): Item {
  const { lowest, length } = array;
  const folder: Folder = {
    key: `array ${array.name}`,
    length,
    items: (radix, start, end) =>
      Array.from({ length: Math.min(end, length) - start }, (_, at) => lowest + start + at).flatMap((index) => {
        const entry = array.at(index);
        return entry ? netItem(entry, radix, `[${index}]`) : [];
      }),
  };
  return { name, value: `[${lowest}:${lowest + length - 1}]`, expression: DESIGN_PREFIX + array.name, folder };
}

function unitItem(unit: Unit, name: string): Item {
  return {
    name,
    value: unit.module ?? "",
    expression: (DESIGN_PREFIX + unit.path).replace(/\.$/, ""),
    folder: unitFolder(unit),
  };
}

/** Its instances come first, as the top module's hundreds of wires would bury them. */
export function unitFolder({ path, nets, arrays, units }: Unit): Folder {
  const local = (name: string): string => name.slice(path ? path.length + 1 : 0);
  return folderOf(`unit ${path}`, (radix) => [
    ...units.map((unit) => unitItem(unit, unit.name)),
    ...nets.map((net) => netItem(net, radix, local(net.name))),
    ...arrays.map((array) => arrayItem(array, local(array.name))),
  ]);
}

/** Undefined unless the whole text names a signal, an array or an instance. */
export function designItem(scope: WatchScope, text: string, radix: Radix): Item | undefined {
  const net = scope.net(text);
  if (net) {
    const item = netItem(net, radix, text);
    if (net.width === 1 || net.width > 32 || /[xz]/.test(net.digits())) return item;
    const value =
      net.radix === "bin" ? `${net.read()} (0b${net.digits()})` : formatNumberTwice(net.read(), radix, net.width);
    return { ...item, value };
  }
  const [array, unit] = [scope.array(text), scope.instance(text)];
  return array ? arrayItem(array, text) : unit && unitItem(unit, text);
}
