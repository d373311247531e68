/** A History that is recorded while a simulation runs. It keeps only the latest moments. */
import type { Signal } from "../elaborate/design";
import type { Netlist } from "../elaborate/netlist";
import { PAGED } from "../simulate/layout";
import type { Checkpoint, Simulation } from "../simulate/simulation";
import { logicOf } from "../simulate/words";
import type { Logic } from "../values/logic";
import type { History } from "./history";

const MAX_BYTES = 32 << 20;

export const isPaged = ({ layout }: Simulation, signal: Signal): boolean => layout.slotOf(signal).start >= PAGED;

/** If the signal `isPaged`, this leaves the simulation in that state. */
export function readAt(simulation: Simulation, state: Checkpoint, signal: Signal, entry: number): Logic {
  if (isPaged(simulation, signal)) {
    simulation.restore(state);
    return simulation.read(signal, entry);
  }
  const { start, cells, width } = simulation.layout.slotOf(signal);
  return logicOf(state.storage.numbers, width, 2 * (start + entry * cells));
}

/** Reading a very large array moves the simulation, so read only once the run is over. */
export class Snapshots implements History {
  readonly netlist: Netlist;
  /** How many earlier moments were dropped to make room. */
  dropped = 0;
  private readonly states: Checkpoint[] = [];
  private readonly room: number;

  constructor(
    private readonly simulation: Simulation,
    most = Infinity,
  ) {
    this.netlist = simulation.netlist;
    this.room = Math.min(most, MAX_BYTES / simulation.storage.numbers.byteLength);
  }

  get length(): number {
    return this.states.length;
  }

  record(): void {
    if (this.states.push(this.simulation.save()) <= this.room) return;
    this.states.shift();
    this.dropped++;
  }

  read(moment: number, signal: Signal, entry: number): Logic {
    return readAt(this.simulation, this.states[moment], signal, entry);
  }
}
