import { chosenSources, effectsOf } from "../isa/effects";
import { Reg } from "../isa/registers";
import type { Machine } from "../machine/machine";
import type { Access, Cpu, Interest, Observer } from "../sim/cpu";
import type { FetchedInstruction } from "../sim/inspect/description";
import { modelOf } from "../sim/models/registry";
import { sourcesOf } from "./semantics";

/** More than can be in a CPU's latches at once, stale ones included. */
const REMEMBERED = 64;

/** Whether registers and memory hold x after a reset, instead of being cleared. */
export function startsUnknown(machine: Machine): boolean {
  return modelOf(machine).comparison.startsUnknown;
}

/**
 * Follows which registers and bytes a simulator may rightly show as x: those never written, and those written from
 * such. As in Verilog, `x - x` is still unknown. The CPUs that need this do not forward, so an instruction's sources
 * stay as they are from its decoding until its own write.
 */
export class Unknowns implements Observer {
  private readonly registers = new Set<number>();
  private readonly knownBytes = new Set<number>();
  /** The serials of recent executions that read something unknown. */
  private readonly readers = new Set<number>();
  /** The registers that each instruction word reads. */
  private readonly sources = new Map<number, number[]>();
  private readonly machine: Machine;
  readonly interest: Interest;

  constructor({ program }: Cpu) {
    this.machine = program.machine;
    this.interest = {};
    if (!startsUnknown(this.machine)) return;
    for (let register = 1; register <= Reg.Lo; register++) this.registers.add(register);
    this.registers.add(Reg.Cause).add(Reg.Epc);
    for (const { address, bytes } of program.data) bytes.forEach((_, index) => this.knownBytes.add(address + index));
    // The word tells which registers an instruction reads, unless a `GPR[…]` chooses one.
    const chooses = this.machine.isa.own.some((one) => chosenSources(...Object.values(effectsOf(one))).length > 0);
    this.interest = {
      registerWrites: [...this.registers],
      registerReads: chooses ? [...this.registers].filter((register) => register < Reg.Hi) : undefined,
      memory: { low: 0, high: 0xffffffff },
    };
  }

  hasRegister(register: number): boolean {
    return this.registers.has(register);
  }

  hasMemory(address: number, size: number): boolean {
    if (!startsUnknown(this.machine)) return false;
    for (let byte = address; byte < address + size; byte++) if (!this.knownBytes.has(byte)) return true;
    return false;
  }

  /** The unknown registers that the instruction reads. */
  sourcesOf({ word }: FetchedInstruction): number[] {
    if (this.registers.size === 0) return [];
    const sources = this.sources.get(word) ?? sourcesOf(this.machine, word);
    this.sources.set(word, sources);
    return sources.filter((one) => this.registers.has(one));
  }

  /** Whether this execution's results depend on something unknown. */
  affects(fetched: FetchedInstruction): boolean {
    return this.readers.has(fetched.serial) || this.sourcesOf(fetched).length > 0;
  }

  registerWritten(by: Access, register: number): void {
    if (this.note(by, this.affects(by))) this.registers.add(register);
    else this.registers.delete(register);
  }

  registerRead(by: Access, register: number): void {
    this.note(by, this.hasRegister(register));
  }

  memoryRead(by: Access, address: number, size: number): void {
    this.note(by, this.hasMemory(address, size));
  }

  memoryWritten(by: Access, address: number, size: number): void {
    if (!startsUnknown(this.machine)) return;
    const isUnknown = this.note(by, this.affects(by));
    for (let byte = address; byte < address + size; byte++) {
      if (isUnknown) this.knownBytes.delete(byte);
      else this.knownBytes.add(byte);
    }
  }

  private note({ serial }: FetchedInstruction, isAffected: boolean): boolean {
    if (isAffected) this.readers.add(serial);
    if (this.readers.size > REMEMBERED) this.readers.delete(this.readers.values().next().value as number);
    return isAffected;
  }
}
