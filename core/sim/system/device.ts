import type { Region } from "../../machine/machine";
import type { AccessSize } from "../access-size";
import type { Part } from "../part";

/** A part on the bus that answers at its own addresses, in place of any RAM there. Values are zero-extended. */
export interface Device extends Part {
  /** Input is sent to it by this name. */
  readonly name: string;
  readonly region: Region;
  /** What `load` would give, with no effect. */
  peek(address: number, size: AccessSize): number;
  /** `cycle` is the one that the access ends. */
  load(address: number, size: AccessSize, cycle: number): number;
  store(address: number, size: AccessSize, value: number, cycle: number): void;
  /** The next cycle at whose start it changes by itself, or Infinity. It is asked again after every call. */
  readonly nextEvent: number;
  /** Makes the change that is due at the start of `cycle`. */
  act(cycle: number): void;
  receive?(value: number, cycle: number): void;
}

/** The device that takes a request for an interrupt, on a machine that `hasInterrupts`. */
export const EXTERNAL_INTERRUPT = "interrupt";

/** Something from outside, such as a key. It takes effect at the start of `cycle`, in every replay too. */
export interface InputEvent {
  readonly cycle: number;
  readonly device: string;
  readonly value: number;
}
