/**
 * Everything that a CPU reaches by address: ROM, RAM, devices, and caches in front of them.
 *
 * `load` and `store` are the program's own accesses, and have their effects on devices. `peek` and `poke` are the
 * debugger's, and have none. Time passes for devices only through `reach`, and the CPU never runs past `nextEvent`
 * without calling it.
 *
 * A cache sees an instruction, not its bytes: the CPU asks how long a stage must wait as the instruction enters it, and
 * counts the access as it leaves. So a fetch that is flushed while it waits brings nothing in.
 */
import { contains, type Region } from "../../machine/machine";
import type { Program } from "../../machine/program";
import type { AccessSize } from "../access-size";
import type { DataMemory } from "../cpu";
import type { Execution, Op } from "../execute/op";
import type { Part } from "../part";
import { Cache } from "./cache";
import type { Device, InputEvent } from "./device";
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
  readonly instructionCache: Cache | undefined;
  readonly dataCache: Cache | undefined;
  readonly hasCaches: boolean;
  /** They are attached before the first clock. */
  private readonly devices: Device[] = [];
  private hasDevices = false;
  private readonly uncached: Region | undefined;
  /** By cycle. They are not part of a checkpoint, so a replay meets them again. */
  private readonly inputs: InputEvent[] = [];

  constructor(
    program: Program,
    private readonly master: BusMaster,
    annotate?: (op: Op) => void,
  ) {
    this.ram = new Ram(program.machine);
    this.uncached = program.machine.memory.devices;
    this.rom = new Rom(program, annotate);
    const { instructionCache, dataCache } = program.machine;
    this.instructionCache = instructionCache && new Cache(instructionCache, program);
    this.dataCache = dataCache && new Cache(dataCache, program);
    this.hasCaches = instructionCache !== undefined || dataCache !== undefined;
    program.machine.memory.presets?.forEach((value, address) => this.ram.poke(address, 4, value));
    for (const { address, bytes } of program.data) this.ram.fill(address, bytes);
  }

  attach(device: Device): void {
    this.devices.push(device);
    this.hasDevices = true;
  }

  get parts(): Part[] {
    return [this.ram, ...this.devices, ...[this.instructionCache, this.dataCache].filter((cache) => !!cache)];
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

  /** The cycles for which the fetch of `x` must wait. */
  fetchWait(x: Execution): number {
    return this.instructionCache !== undefined && x.isInstruction ? this.instructionCache.waitFor(x.pc) : 0;
  }

  countFetch(x: Execution): void {
    if (this.instructionCache !== undefined && x.isInstruction) this.instructionCache.access(x.pc, false, x.pc);
  }

  /** Whether `x`, whose address is known, goes through a data cache. Devices and syscalls go past it. */
  isCached({ op, result }: Execution): boolean {
    return (op.loads || op.stores) && this.ram.locate(result) >= 0 && !contains(this.uncached, result);
  }

  dataWait(x: Execution): number {
    const wait = this.dataCache === undefined ? 0 : this.dataCache.waitFor(x.result);
    return wait > 0 && this.isCached(x) ? wait : 0;
  }

  countAccess(x: Execution): void {
    if (this.dataCache !== undefined && this.isCached(x)) this.dataCache.access(x.result, x.op.stores, x.pc);
  }

  /** `ramWait` and `countRamAccess` are for the fast path, whose accesses are all to RAM. */
  ramWait(address: number): number {
    return contains(this.uncached, address) ? 0 : (this.dataCache?.waitFor(address) ?? 0);
  }

  countRamAccess(address: number, writes: boolean, pc: number): void {
    if (!contains(this.uncached, address)) this.dataCache?.access(address, writes, pc);
  }

  /** Zero-extended. The address is aligned, and has data. */
  load(address: number, size: AccessSize): number {
    const device = this.hasDevices ? this.deviceAt(address) : undefined;
    if (device === undefined) return this.ram.read(this.ram.locate(address), size);
    this.master.deviceAccessed();
    return device.load(address >>> 0, size, this.master.cycle) | 0;
  }

  store(address: number, size: AccessSize, value: number): void {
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
