/** Records a simulation as a value change dump. */
import { addTo } from "../../base/graph";
import { vcdCodeOf } from "../../base/vcd-codes";
import type { Place, Signal } from "../elaborate/design";
import { formatDigits } from "../values/digits";
import { TIME_UNITS } from "../syntax/literals";
import type { Slot } from "./layout";
import type { Simulation } from "./simulation";

function timescaleOf(precision: number): string {
  const [unit, power] = Object.entries(TIME_UNITS).find(([, exponent]) => exponent <= precision) ?? ["fs", -15];
  return `${10 ** (precision - power)}${unit}`;
}

export class VcdRecorder {
  /** Signals that share a slot share a code. */
  private readonly columns = new Map<Slot, { readonly signal: Signal; readonly code: string; last?: string }>();
  private time = -1;

  /** `signals` are no arrays. `rootName` is for a top module that has no name. */
  constructor(
    private readonly simulation: Simulation,
    signals: readonly Signal[],
    rootName: string,
    private readonly write: (text: string) => void,
  ) {
    const inside = new Map<Place | undefined, (Place | Signal)[]>();
    const add = (part: Place | Signal, place: Place | undefined): void => {
      if (place && !inside.has(place)) add(place, place.parent);
      addTo(inside, place, part);
    };
    for (const signal of signals) add(signal, signal.place);
    const declare = (part: Place | Signal): string =>
      "type" in part
        ? this.declare(part)
        : `$scope ${part.kind === "module" ? "module" : "begin"} ${part.name.trim() || rootName} $end\n${inside.get(part)?.map(declare).join("")}$upscope $end\n`;
    const scopes = inside.get(undefined)?.map(declare).join("") ?? "";
    write(
      `$version MIPS Lab $end\n$timescale ${timescaleOf(simulation.precision)} $end\n${scopes}$enddefinitions $end\n`,
    );
  }

  /** Call it as each time step ends. */
  record(): void {
    const { simulation } = this;
    let text = "";
    for (const [{ start, cells, width }, column] of this.columns) {
      const held = simulation.storage.numbers.subarray(2 * start, 2 * (start + cells)).join();
      if (held === column.last) continue;
      column.last = held;
      const digits = formatDigits(simulation.read(column.signal), "b");
      text += width === 1 ? `${digits}${column.code}\n` : `b${digits} ${column.code}\n`;
    }
    if (text === "") return;
    this.write(this.time === simulation.time ? text : `#${simulation.time}\n${text}`);
    this.time = simulation.time;
  }

  finish(): void {
    if (this.simulation.time > this.time) this.write(`#${this.simulation.time}\n`);
  }

  private declare(signal: Signal): string {
    const slot = this.simulation.layout.slotOf(signal);
    const column = this.columns.get(slot) ?? { signal, code: vcdCodeOf(this.columns.size) };
    this.columns.set(slot, column);
    const { width, vector } = signal.type;
    const { left, right } = vector?.element.width === 1 ? vector.range : { left: width - 1, right: 0 };
    return `$var ${signal.netType ? "wire" : "reg"} ${width} ${column.code} ${signal.name}${vector ? ` [${left}:${right}]` : ""} $end\n`;
  }
}
