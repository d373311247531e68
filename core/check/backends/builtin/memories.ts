/** A CPU's memories as words, read and written from outside its simulation. */
import { hex } from "../../../base/bits";
import { InputError } from "../../../base/diagnostics";
import { t } from "../../../base/l10n";
import type { Signal } from "../../../verilog/elaborate/design";
import { lowestOf, pathOf } from "../../../verilog/elaborate/paths";
import { maskOf, type Slot } from "../../../verilog/simulate/layout";
import type { Simulation } from "../../../verilog/simulate/simulation";
import { logicOf } from "../../../verilog/simulate/words";
import { formatDigits } from "../../../verilog/values/digits";
import type { WordView } from "../../probe/wiring";

interface BoundLane {
  readonly signal: Signal;
  readonly slot: Slot;
  /** The entry that holds its part of word 0. */
  readonly first: number;
  readonly shift: number;
}

/** A signal of the CPU by its path, or one of the bench itself. */
export function findSignal({ netlist: { design } }: Simulation, path: string, isInBench = false): Signal {
  const bench = design.instances[0].place;
  const found = design.signals.find(
    (signal) => (signal.place === bench) === isInBench && path.includes(signal.name) && pathOf(signal) === path,
  );
  if (!found) throw new InputError(t("There is no {0} in {1}.", path, design.instances[1].module.name.text));
  return found;
}

export class Memory {
  readonly lanes: readonly BoundLane[];
  private readonly mask: number;

  constructor(
    private readonly simulation: Simulation,
    readonly view: WordView,
  ) {
    const width = 32 / view.lanes.length;
    this.mask = maskOf(width);
    this.lanes = view.lanes.map(({ array, first }, at) => {
      const signal = findSignal(simulation, array, view.isInBench);
      return {
        signal,
        slot: simulation.layout.slotOf(signal),
        first: first - lowestOf(signal.dimensions[0]),
        shift: 32 - width * (at + 1),
      };
    });
  }

  /** Eight hex digits. A part that does not exist is x. */
  read(index: number): string {
    const { storage } = this.simulation;
    let aval = 0;
    let bval = 0;
    for (const lane of this.lanes) {
      const cell = this.cellOf(lane, index);
      aval |= ((cell < 0 ? -1 : storage.read(cell, 0)) & this.mask) << lane.shift;
      bval |= ((cell < 0 ? -1 : storage.read(cell, 1)) & this.mask) << lane.shift;
    }
    return bval === 0 ? hex(aval) : formatDigits(logicOf([aval, bval], 32), "h").toLowerCase();
  }

  write(index: number, word: number): void {
    for (const lane of this.lanes) {
      const cell = this.cellOf(lane, index);
      if (cell >= 0) this.simulation.storage.store(lane.slot.id, cell, this.mask, (word >>> lane.shift) & this.mask, 0);
    }
  }

  /** The word that a cell of this slot is part of, or -1. */
  indexOf(id: number, cell: number): number {
    for (const { slot, first } of this.lanes) {
      const index = (cell - slot.start - first) / this.view.stride;
      if (slot.id === id && Number.isInteger(index) && index >= 0 && index < this.view.words) return index;
    }
    return -1;
  }

  watch(isWatched: boolean): void {
    for (const { slot } of this.lanes) this.simulation.storage.watched[slot.id] = Number(isWatched);
  }

  private cellOf({ slot, first }: BoundLane, index: number): number {
    const entry = first + this.view.stride * index;
    return entry >= 0 && entry < slot.length ? slot.start + entry : -1;
  }
}
