import { vcdCodeOf } from "../base/vcd-codes";
import type { Lab } from "../machine/lab";
import type { Cpu } from "../sim/cpu";
import type { Signal } from "../sim/inspect/description";
import { isBus, unmodelledBits, valueOf, withUnknowns } from "../sim/inspect/signals";
import type { TraceWriter } from "./trace";

/** Nanoseconds in a cycle. Cycle n begins with the rising edge at n periods. */
const PERIOD = 10;
const [CLOCK, RESET] = [vcdCodeOf(0), vcdCodeOf(1)];

interface Column {
  /** The scope inside the CPU's own, if any. */
  readonly scope: string;
  readonly name: string;
  readonly width: number;
  read(): number | bigint;
  /** The bits that are written as x. */
  readonly unknown?: bigint;
}

function columnsOf(signal: Signal): Column[] {
  const { name, width } = signal;
  if (isBus(signal)) {
    const fields = signal.fields.map((field) => ({
      ...field,
      scope: `${name}_fields`,
      unknown: unmodelledBits(field),
    }));
    return [{ scope: "", name, width, read: () => valueOf(signal), unknown: unmodelledBits(signal) }, ...fields];
  }
  if (signal.bitNames) {
    const bit = (index: number) => (): number => (signal.read() >>> (width - 1 - index)) & 1;
    return signal.bitNames.map((bitName, index) => ({ scope: "", name: bitName, width: 1, read: bit(index) }));
  }
  const dot = name.indexOf(".");
  return [{ scope: name.slice(0, Math.max(0, dot)), name: name.slice(dot + 1), width, read: () => signal.read() }];
}

function bitsOf({ width, unknown }: Column, value: number | bigint): string {
  if (!unknown) return value.toString(2);
  return withUnknowns(value.toString(2).padStart(width, "0"), unknown.toString(2).padStart(width, "0"));
}

/** The course's own reset. Where each student chooses one, a plain `reset` stands for it. */
function drawnReset({ resetPort, reset }: Lab): { name: string; active: number; released: number } {
  const isLow = resetPort !== undefined && reset.isActiveLow;
  return { name: resetPort ?? "reset", active: isLow ? 0 : 1, released: isLow ? 1 : 0 };
}

/** The model's run as a value change dump, with a clock and a reset as a test bench would drive them. */
export function vcdWriter(cpu: Cpu): TraceWriter {
  const columns = [
    { scope: "", name: "cycle", width: 32, read: () => cpu.cycle },
    ...cpu.describe().signals.flatMap(columnsOf),
    ...Array.from({ length: 31 }, (_, index): Column => {
      return { scope: "registers", name: `r${index + 1}`, width: 32, read: () => cpu.registers[index + 1] >>> 0 };
    }),
  ].map((column, index) => ({
    ...column,
    code: vcdCodeOf(index + 2),
    shown: undefined as number | bigint | undefined,
  }));
  const { name: reset, active, released } = drawnReset(cpu.program.machine.lab);
  let last: number | undefined;

  const declare = (scope: string): string[] =>
    columns
      .filter((column) => column.scope === scope)
      .map(({ width, code, name }) => `$var wire ${width} ${code} ${name}${width > 1 ? ` [${width - 1}:0]` : ""} $end`);

  function changes(): string {
    let text = "";
    for (const column of columns) {
      const value = column.read();
      if (value === column.shown) continue;
      column.shown = value;
      text +=
        column.width === 1 ? `${bitsOf(column, value)}${column.code}\n` : `b${bitsOf(column, value)} ${column.code}\n`;
    }
    return text;
  }

  return {
    header() {
      const inner = [...new Set(columns.map(({ scope }) => scope))].filter((scope) => scope !== "");
      return [
        "$version MIPS Lab $end",
        "$timescale 1ns $end",
        "$scope module cpu $end",
        `$var wire 1 ${CLOCK} clk $end`,
        `$var wire 1 ${RESET} ${reset} $end`,
        ...declare(""),
        ...inner.flatMap((scope) => [`$scope module ${scope} $end`, ...declare(scope), "$upscope $end"]),
        "$upscope $end",
        "$enddefinitions $end\n",
      ].join("\n");
    },
    cycle() {
      const isFirst = last === undefined;
      last = cpu.cycle;
      const [rise, fall] = [`#${last * PERIOD}\n`, `#${(last + 0.5) * PERIOD}\n0${CLOCK}\n`];
      if (!isFirst) return `${rise}1${CLOCK}\n${changes()}${fall}`;
      return `${rise}$dumpvars\n1${CLOCK}\n${active}${RESET}\n${changes()}$end\n${fall}${released}${RESET}\n`;
    },
    footer: () => (last === undefined ? "" : `#${(last + 1) * PERIOD}\n1${CLOCK}\n`),
  };
}
