/** A write port of the user's CPU, and the write that it shows at a clock edge. */
import { hex } from "../../base/bits";
import type { VcdVariable } from "../../formats/vcd-header";
import { fromBinary, toHex } from "../digits";
import type { SeenWrite, WriteKind } from "../log/writes";
import type { Sample } from "../waveform/sampler";

export type Edge = "rising" | "falling";

/** A wire's value plus a constant, or the constant alone. */
export interface Source {
  readonly wire?: VcdVariable;
  readonly plus: number;
}

/** A multiplexer inside the register file, whose output is on no wire. */
export interface Multiplexer {
  readonly select: VcdVariable;
  readonly inputs: ReadonlyMap<number, Source>;
}

export interface Port {
  readonly kind: WriteKind;
  readonly edge: Edge;
  /** Some register files have none, and write $0 when there is nothing to write. */
  readonly enable?: VcdVariable;
  readonly isActiveLow: boolean;
  readonly place: VcdVariable;
  /** The address counts words, not bytes. */
  readonly isWordIndex: boolean;
  readonly value: VcdVariable;
  /** On a multi-cycle CPU, an enable may be on for several cycles of one instruction. This is the one that counts. */
  readonly counted?: "first" | "last";
  /** The byte enables. They may be the enable itself. */
  readonly lanes?: VcdVariable;
  /** The RAM itself moves the data of sb and sh from the lowest lanes to the enabled ones. */
  readonly shiftsData?: boolean;
  readonly placeMultiplexer?: Multiplexer;
  readonly valueMultiplexer?: Multiplexer;
  /** The address of the instruction that writes. One that was found by its values only helps to name that instruction. */
  readonly pc?: Source & { readonly isInferred: boolean };
}

export type PortWrite = Omit<SeenWrite, "at">;

export function wiresOf(port: Port): VcdVariable[] {
  const multiplexed = [port.placeMultiplexer, port.valueMultiplexer].flatMap((one) =>
    one ? [one.select, ...[...one.inputs.values()].map(({ wire }) => wire)] : [],
  );
  return [port.enable, port.place, port.value, port.lanes, port.pc?.wire, ...multiplexed].flatMap((wire) => wire ?? []);
}

function wordOf(digits: string, plus = 0): string {
  const value = fromBinary(digits);
  return value === undefined ? toHex(digits).padStart(8, "0") : hex(value + plus);
}

function read(sample: Sample, { wire, plus }: Source): string {
  return wordOf(wire ? sample.digits(wire) : "0", plus);
}

function selected(sample: Sample, multiplexer: Multiplexer | undefined): string | undefined {
  const source = multiplexer?.inputs.get(fromBinary(sample.digits(multiplexer.select)) ?? -1);
  return source && read(sample, source);
}

/** `sample` is the one just before the port's edge. */
export function writeAt(port: Port, sample: Sample): PortWrite | undefined {
  const { kind, enable, pc } = port;
  // Verilog takes an unknown condition as false, and writes nothing at an unknown index.
  if (enable && !sample.digits(enable).includes(port.isActiveLow ? "0" : "1")) return undefined;
  const address = sample.digits(port.place) + (port.isWordIndex ? "00" : "");
  const place = selected(sample, port.placeMultiplexer) ?? wordOf(address);
  if (kind === "register" && (place === "00000000" || (!enable && /[xz]/.test(place)))) return undefined;

  const lanes = port.lanes && (fromBinary(sample.digits(port.lanes)) ?? 0);
  const emptyLanes = port.shiftsData && lanes ? 31 - Math.clz32(lanes & -lanes) : 0;
  const data = selected(sample, port.valueMultiplexer) ?? wordOf(sample.digits(port.value));
  return {
    kind,
    pc: pc && read(sample, pc),
    isPcInferred: pc?.isInferred,
    place,
    addressBits: address.length,
    isWordIndex: port.isWordIndex,
    value: data.slice(2 * emptyLanes).padEnd(8, "0"),
    lanes,
    isPort: true,
  };
}
