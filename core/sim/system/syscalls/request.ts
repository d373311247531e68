import { doubleHighBits, doubleLowBits, singleBits } from "../../../base/float";
import { Reg } from "../../../isa/registers";
import type { BaseCpu } from "../../base-cpu";
import type { Execution } from "../../execute/op";
import { accessTrap } from "../../faults";
import { WaitForInput } from "../../trap";
import { NOT_YET, type Dialog, type Host } from "../host";

/** Every value is immutable, so that a shallow copy is a checkpoint. */
export interface SystemState {
  heap: number;
  /** The states of the random generators that have been given a seed, by number; and of the one for all others. */
  generators: ReadonlyMap<number, bigint>;
  unseeded: bigint | undefined;
  /** The rest of a line that a file read on descriptor 0 took only a part of. */
  unread: Uint8Array;
}

const encoder = new TextEncoder();

export function utf8(text: string): Uint8Array {
  // Most of what programs print is a few digits, and the encoder is slow to start.
  const ascii = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) {
    if (text.charCodeAt(index) >= 0x80) return encoder.encode(text);
    ascii[index] = text.charCodeAt(index);
  }
  return ascii;
}

/** One syscall's view of the CPU and the world. */
export class Request {
  constructor(
    readonly cpu: BaseCpu,
    readonly x: Execution,
    readonly host: Host,
    readonly state: SystemState,
  ) {}

  get(register: number): number {
    return this.cpu.getRegister(this.x, register, true);
  }

  set(register: number, value: number): void {
    this.cpu.setRegister(this.x, register, value | 0, true);
  }

  setFloatResult(value: number, isDouble: boolean): void {
    this.set(Reg.Float, isDouble ? doubleLowBits(value) : singleBits(value));
    if (isDouble) this.set(Reg.Float + 1, doubleHighBits(value));
  }

  print(text: string): void {
    this.host.print(utf8(text), "stdout");
  }

  /** Undefined at the end of input. */
  readLine(dialog?: Dialog): string | undefined {
    const { unread } = this.state;
    if (unread.length > 0 && !dialog) {
      this.state.unread = new Uint8Array(0);
      return new TextDecoder().decode(unread.subarray(0, -1));
    }
    const line = this.host.readLine(dialog);
    if (line === NOT_YET) throw new WaitForInput();
    return line;
  }

  /** Faults unless memory has `length` bytes from the address in `register`. */
  checkBuffer(register: number, length: number, writes: boolean): void {
    const start = this.cpu.registers[register];
    for (let index = 0; index < length; index++) this.checked(register, start + index, writes);
  }

  /** From the address in `register`: `length` bytes, or else those before the first zero. */
  readBytes(register: number, length?: number): Uint8Array {
    const bytes: number[] = [];
    for (let address = this.get(register); bytes.length !== length; address = (address + 1) | 0) {
      const byte = this.cpu.readData(this.x, this.checked(register, address, false), 1, true);
      if (byte === 0 && length === undefined) break;
      bytes.push(byte);
    }
    return Uint8Array.from(bytes);
  }

  writeBytes(register: number, bytes: Uint8Array): void {
    this.checkBuffer(register, bytes.length, true);
    const start = this.get(register);
    bytes.forEach((byte, index) => this.cpu.writeData(this.x, (start + index) | 0, 1, byte, true));
  }

  private checked(register: number, address: number, writes: boolean): number {
    const { cpu } = this;
    if (cpu.bus.hasData(address)) return address;
    throw accessTrap(cpu, `syscall ${cpu.registers[Reg.V0]}`, register, address, writes);
  }
}

/** By the number in $v0. */
export type Services = Partial<Record<number, (request: Request) => void>>;
