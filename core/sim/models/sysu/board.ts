import { binary } from "../../../base/bits";
import type { BoardDisplay, Wire } from "../../inspect/description";

/** The Basys3's four digits show the low bytes of two signals. `pairs` are in the order of the two switches' values. */
export function basys3(...pairs: [left: Wire, right: Wire][]): BoardDisplay[] {
  return pairs.map(([left, right], switches) => ({
    switches: binary(switches, 2),
    label: `${left.name} : ${right.name}`,
    read: () => ((left.read() & 0xff) << 8) | (right.read() & 0xff),
  }));
}
