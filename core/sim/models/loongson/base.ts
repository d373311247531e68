import { hex32 } from "../../../base/bits";
import { t } from "../../../base/l10n";
import type { Machine } from "../../../machine/machine";
import type { Program } from "../../../machine/program";
import type { AccessSize } from "../../access-size";
import { BaseCpu } from "../../base-cpu";
import { Execution, Kind, type Environment, type Op, type Peek } from "../../execute/op";
import { resolve } from "../../execute/phases";
import { nameOf } from "../../inspect/wording";
import { flatPart, type Part } from "../../part";
import type { Host } from "../../system/host";

/** The bits of an address that choose a lane of the RAM's word. */
function laneOf(address: number, size: AccessSize): number {
  return address & (size === 2 ? 2 : 3);
}

/** dm_wdata. Away from lane 0 only the low byte survives, even for sw. */
export function writeDataOf(address: number, size: AccessSize, value: number): number {
  const lane = laneOf(address, size);
  return lane === 0 ? value : (value & (size === 2 ? 0xffff : 0xff)) << (8 * lane);
}

/** dm_wen for a store. */
export function byteEnablesOf(address: number, size: AccessSize): number {
  return size === 4 ? 0xf : (size === 2 ? 3 : 1) << laneOf(address, size);
}

export function unknownWordWarning({ name }: Machine, { op }: Execution): string {
  return t("The word {0} is not an instruction of {1}, and does nothing.", hex32(op.word), name);
}

/** What the kit's multi-cycle CPU and its pipeline share: the four bus registers, the decoder and the data RAM. */
export abstract class LoongsonCpu extends BaseCpu implements Environment {
  override cycle = 0;
  /** The PC, and the word that the ROM gives for it a cycle later. */
  readonly fetching = new Execution();
  readonly ifId = new Execution();
  readonly idExe = new Execution();
  readonly exeMem = new Execution();
  readonly memWb = new Execution();
  /** The ROM's output register. */
  readonly romOutput = { word: 0 };
  private readonly ramMask: number;

  constructor(program: Program, host: Host, annotate?: (op: Op) => void) {
    super(program, host, annotate);
    this.ramMask = this.machine.memory.data.size - 4;
    this.fetchInto(this.fetching, program.entry | 0);
    this.romOutput.word = this.fetching.op.word;
    this.ifId.begin(this.bus.rom.opOf(0), 0, 0);
  }

  /** The decoder's output for the word in IF_ID and the registers as they are now. */
  decodeInto(x: Execution): void {
    const { registers } = this;
    const { op, pc, serial } = this.ifId;
    x.begin(op, pc, serial);
    x.a = registers[op.rs];
    x.b = registers[op.rt];
    if (op.transfers) resolve(x, registers);
    else x.target = op.branchTarget(x.pc);
  }

  /** The RAM is indexed by the low bits of an address. */
  ramWord(address: number): number {
    return this.bus.ram.read(address & this.ramMask, 4);
  }

  /** An unaligned lw changes only its low byte, which comes from the addressed lane. */
  readonly peek: Peek = (address, size) => {
    const word = this.ramWord(address);
    const fromLane = word >>> (8 * laneOf(address, size));
    return size === 4 ? (word & ~0xff) | (fromLane & 0xff) : fromLane & (size === 2 ? 0xffff : 0xff);
  };

  load(x: Execution, address: number, size: AccessSize): number {
    const value = this.readData(x, this.ramAddress(x, address, size), size);
    return address & (size - 1) ? this.peek(address, size) : value;
  }

  store(x: Execution, address: number, size: AccessSize, value: number): void {
    const written = size === 4 ? writeDataOf(address, size, value) : value;
    this.writeData(x, this.ramAddress(x, address, size), size, written);
  }

  private ramAddress(x: Execution, address: number, size: AccessSize): number {
    if (address & (size - 1)) this.warnOfUnaligned(x, address, size);
    return this.machine.memory.data.base | (address & (this.ramMask | (4 - size)));
  }

  private warnOfUnaligned(x: Execution, address: number, size: number): void {
    this.warnAt(x.pc, () =>
      t(
        "{0} uses the unaligned address {1}. This CPU does not trap, but garbles the value: use a multiple of {2}.",
        nameOf(x),
        hex32(address),
        size,
      ),
    );
  }

  /** The memory stage's work on `x`, which is on its way into MEM_WB. */
  protected access(x: Execution): void {
    const { op } = x;
    if (op.kind === Kind.Load) x.value = op.extend(this.load(x, x.result, op.size));
    else if (op.kind === Kind.Store) this.store(x, x.result, op.size, x.b);
    else if (op.kind === Kind.Routine) op.routine.access?.(x, this);
    else if (op.kind === Kind.Unknown) this.warnOfUnknown(x);
  }

  private warnOfUnknown(x: Execution): void {
    this.warnAt(x.pc, () => unknownWordWarning(this.machine, x));
  }

  /** Machine files cannot give these CPUs an instruction that needs these two. */
  syscall(): void {}

  redirect(): void {}

  protected parts(): Part[] {
    return [this.fetching, this.ifId, this.idExe, this.exeMem, this.memWb, flatPart(this.romOutput)];
  }
}
