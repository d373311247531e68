/**
 * Everything that a CPU reaches by address: ROM, RAM, devices, and caches in front of them.
 *
 * `fetch`, `load` and `store` are the program's own accesses. Each happens once for each execution, has its effects on
 * caches and devices, and may have to wait. `peek` and `poke` are the debugger's, and do neither. Time passes for devices
 * only through `reach`, and the CPU never runs past `nextEvent` without calling it.
 */
import { contains, type Region } from "../../machine/machine";
import type { Program } from "../../machine/program";
import type { AccessSize, DataMemory } from "../cpu";
import type { Op } from "../execute/op";
import type { Part } from "../part";
import type { Cache, Device, InputEvent } from "./device";
import { Ram } from "./ram";
import { Rom } from "./rom";

/** What the bus needs of its CPU. */
export interface BusMaster {
  readonly cycle: number;
  /** A device has been used, so `nextEvent` may now be sooner. */
  deviceAccessed(): void;
}

export class Bus implements DataMemory {
  readonly ram: Ram;
  readonly rom: Rom;
  /** Caches and devices are added before the first clock. */
  instructionCache: Cache | undefined = undefined;
  dataCache: Cache | undefined = undefined;
  private readonly devices: Device[] = [];
  private hasDevices = false;
  /** By cycle. They are not part of a checkpoint, so a replay meets them again. */
  private readonly inputs: InputEvent[] = [];

  constructor(
    program: Program,
    private readonly master: BusMaster,
    annotate?: (op: Op) => void,
  ) {
    this.ram = new Ram(program.machine);
    this.rom = new Rom(program, annotate);
    for (const { address, bytes } of program.data) this.ram.fill(address, bytes);
  }

  attach(device: Device): void {
    this.devices.push(device);
    this.hasDevices = true;
  }

  get parts(): Part[] {
    return [this.ram, ...this.devices, ...[this.instructionCache, this.dataCache].filter((cache) => !!cache)];
  }

  get hasCaches(): boolean {
    return this.instructionCache !== undefined || this.dataCache !== undefined;
  }

  get deviceRegions(): Region[] {
    return this.devices.map(({ region }) => region);
  }

  private deviceAt(address: number): Device | undefined {
    for (const device of this.devices) if (contains(device.region, address)) return device;
    return undefined;
  }

  /** Whether RAM or a device answers at the address. */
  hasData(address: number): boolean {
    return this.ram.locate(address) >= 0 || this.deviceAt(address) !== undefined;
  }

  /** The cycles that a fetch must wait. Ask before it is made. */
  fetchWait(pc: number): number {
    return this.instructionCache && this.rom.opAt(pc).isInstruction ? this.instructionCache.waitFor(pc, false) : 0;
  }

  dataWait(address: number, writes: boolean): number {
    return this.dataCache && this.hasData(address) ? this.dataCache.waitFor(address, writes) : 0;
  }

  fetch(pc: number): Op {
    const op = this.rom.opAt(pc);
    if (this.instructionCache !== undefined && op.isInstruction) this.instructionCache.access(pc, false);
    return op;
  }

  /** Zero-extended. The address is aligned, and has data. A syscall's accesses go past the cache. */
  load(address: number, size: AccessSize, bySystem: boolean): number {
    if (this.dataCache !== undefined && !bySystem) this.dataCache.access(address, false);
    const device = this.hasDevices ? this.deviceAt(address) : undefined;
    if (device === undefined) return this.ram.read(this.ram.locate(address), size);
    this.master.deviceAccessed();
    return device.load(address >>> 0, size, this.master.cycle) | 0;
  }

  store(address: number, size: AccessSize, value: number, bySystem: boolean): void {
    if (this.dataCache !== undefined && !bySystem) this.dataCache.access(address, true);
    const device = this.hasDevices ? this.deviceAt(address) : undefined;
    if (device === undefined) return this.ram.write(this.ram.locate(address), size, value);
    this.master.deviceAccessed();
    device.store(address >>> 0, size, value, this.master.cycle);
  }

  peek(address: number, size: AccessSize): number | undefined {
    const device = this.deviceAt(address);
    if (device === undefined) return this.ram.peek(address, size);
    return address % size === 0 ? device.peek(address >>> 0, size) >>> 0 : undefined;
  }

  /** A device cannot be written without an effect. */
  poke(address: number, size: AccessSize, value: number): boolean {
    return this.deviceAt(address) === undefined && this.ram.poke(address, size, value);
  }

  schedule(event: InputEvent): void {
    this.inputs.splice(this.firstInputAfter(event.cycle), 0, event);
  }

  dropInputAfter(cycle: number): void {
    this.inputs.length = this.firstInputAfter(cycle);
  }

  private firstInputAfter(cycle: number): number {
    let [low, high] = [0, this.inputs.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.inputs[middle].cycle > cycle) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /** The first cycle after `cycle` at whose start something happens to a device, but `latest` at most. */
  nextEvent(cycle: number, latest: number): number {
    if (!this.hasDevices) return latest;
    let next = Math.min(latest, this.inputs.at(this.firstInputAfter(cycle))?.cycle ?? latest);
    for (const device of this.devices) next = Math.min(next, Math.max(cycle + 1, device.nextEvent));
    return next;
  }

  /** Makes happen what is due at the start of `cycle`. */
  reach(cycle: number): void {
    if (!this.hasDevices) return;
    for (const device of this.devices) if (device.nextEvent <= cycle) device.act(cycle);
    for (let at = this.firstInputAfter(cycle - 1); this.inputs.at(at)?.cycle === cycle; at++) {
      const { device, value } = this.inputs[at];
      this.devices.find(({ name }) => name === device)?.receive?.(value, cycle);
    }
  }
}
