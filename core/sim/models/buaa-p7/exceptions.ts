/** Which exception an instruction raises, and why. The clock, the previews and the comparison all ask here. */
import { hex32 } from "../../../base/bits";
import { t } from "../../../base/l10n";
import { Reg } from "../../../isa/registers";
import { contains, type Machine } from "../../../machine/machine";
import type { Program } from "../../../machine/program";
import { Alu, overflowed } from "../../execute/alu";
import { Kind, type Environment, type Execution } from "../../execute/op";
import { overflows, secondOperand } from "../../execute/phases";
import { nameOf } from "../../inspect/wording";
import { Cause, Trap } from "../../trap";
import { Cp0Use, cp0UseOf, EXL, Line } from "./cp0";
import { GENERATOR } from "./generator";
import { TIMER_BASES, TIMER_SIZE, TimerRegister, timerRegisterAt } from "./timer";

export const HANDLER = 0x4180;

export interface Exception {
  readonly code: Cause;
  /** The cause in a sentence, made only when someone reads it. */
  readonly why: () => string;
}

/** The timer that answers at an address, or -1. */
export function timerAt(address: number): number {
  return TIMER_BASES.findIndex((base) => (address - base) >>> 0 < TIMER_SIZE);
}

export function isDevice(address: number): boolean {
  return timerAt(address) >= 0 || contains(GENERATOR, address);
}

/** False where there are only zeros from the handler's address on. */
export function hasHandler({ text }: Program): boolean {
  return text.some(({ address, words }) => words.some((word, index) => word !== 0 && address + 4 * index >= HANDLER));
}

/** Why an exception cannot be handled now, if it cannot. */
export function obstacleTo(isHandlerThere: boolean, registers: Int32Array): string | undefined {
  if (!isHandlerThere) return t("The program has no handler: write one under .ktext 0x4180.");
  return registers[Reg.Status] & EXL
    ? t("EXL is 1, and the course leaves open what an exception does then.")
    : undefined;
}

/** The first of the lines, in words. */
export function nameOfLine(lines: number): string {
  if (lines & Line.Timer0) return t("timer {0}", 0);
  return lines & Line.Timer1 ? t("timer {0}", 1) : t("the interrupt generator");
}

export function interruptOf(victim: Execution, lines: number): Exception {
  const name = victim.isInstruction ? nameOf(victim) : hex32(victim.pc);
  return { code: Cause.Interrupt, why: () => t("{0} is interrupted by {1}.", name, nameOfLine(lines)) };
}

type Reason = (name: string, address: string, size: number) => string;

const REASONS = {
  unaligned: (name, address, size) => t("{0} uses {1}, which is not a multiple of {2}.", name, address, size),
  overflow: (name, address) => t("The base and offset of {0} overflow, and give {1}.", name, address),
  unmapped: (name, address) => t("{0} uses {1}, which is neither data nor a device.", name, address),
  partial: (name, address) => t("{0} uses a timer at {1}, and a timer takes only whole words.", name, address),
  readOnly: (name, address) => t("{0} stores to a timer's COUNT at {1}, which can only be read.", name, address),
} satisfies Record<string, Reason>;

function addressProblem(
  machine: Machine,
  x: Execution,
  address: number,
  size: number,
  stores: boolean,
): Reason | undefined {
  const isBasePlusOffset = address === ((x.a + x.op.immediate) | 0);
  if (address & (size - 1)) return REASONS.unaligned;
  if (isBasePlusOffset && overflowed(Alu.Add, x.a, x.op.immediate, address)) return REASONS.overflow;
  if (timerAt(address) < 0) {
    return contains(machine.memory.data, address) || contains(GENERATOR, address) ? undefined : REASONS.unmapped;
  }
  if (size < 4) return REASONS.partial;
  return stores && timerRegisterAt(address) === TimerRegister.Count ? REASONS.readOnly : undefined;
}

function addressError(
  machine: Machine,
  x: Execution,
  at: number,
  size: number,
  stores: boolean,
): Exception | undefined {
  const reason = addressProblem(machine, x, at, size, stores);
  return reason
    ? { code: stores ? Cause.Store : Cause.Load, why: () => reason(nameOf(x), hex32(at), size) }
    : undefined;
}

type State = Pick<Environment, "program" | "registers" | "peek"> & { readonly machine: Machine };

/** An instruction from a machine file may make any accesses, or trap: so its routine is tried out on a copy. */
function routineException({ program, machine, registers, peek }: State, x: Execution): Exception | undefined {
  let first: Exception | undefined;
  const environment: Environment = {
    program,
    registers,
    peek,
    load(_, address, size) {
      first ??= addressError(machine, x, address, size, false);
      return peek(address, size);
    },
    store: (_, address, size) => void (first ??= addressError(machine, x, address, size, true)),
    syscall: () => undefined,
    redirect: () => undefined,
  };
  try {
    x.op.routine.access?.(x.clone(), environment);
  } catch (thrown) {
    if (!(thrown instanceof Trap)) throw thrown;
    first ??= { code: thrown.code, why: () => thrown.message };
  }
  return first;
}

function badFetch({ memory: { text } }: Machine, { pc }: Execution): Exception {
  const [address, first, last] = [pc, text.base, text.base + text.size - 1].map(hex32);
  const why = (): string =>
    pc & 3
      ? t("The fetch from {0} is not at a multiple of 4.", address)
      : t("The fetch from {0} is outside the text, which runs from {1} to {2}.", address, first, last);
  return { code: Cause.Load, why };
}

function overflow(x: Execution): Exception {
  const sum = (): string => `${x.a} ${x.op.alu === Alu.Add ? "+" : "-"} ${secondOperand(x)}`;
  return { code: Cause.Overflow, why: () => t("{0} overflows: {1} does not fit in 32 signed bits.", nameOf(x), sum()) };
}

function reserved({ name }: Machine, x: Execution): Exception {
  return { code: Cause.UnknownInstruction, why: () => t("{0} is not an instruction of {1}.", nameOf(x), name) };
}

const SYSCALL: Exception = { code: Cause.Syscall, why: () => t("syscall asks for the handler, whatever $v0 holds.") };

/** For an execution whose operands and address are final. Its sentence holds for as long as the execution does. */
export function exceptionOf(state: State, x: Execution): Exception | undefined {
  const { machine } = state;
  const { op } = x;
  if (op.kind === Kind.Alu) return overflows(x) ? overflow(x) : undefined;
  if (op.kind <= Kind.Store) return addressError(machine, x, x.result, op.size, op.stores);
  if (op.kind === Kind.Outside) return badFetch(machine, x);
  if (op.kind === Kind.Unknown) return reserved(machine, x);
  const use = cp0UseOf(op);
  if (use === Cp0Use.Syscall) return SYSCALL;
  return use === Cp0Use.None && op.routine.access ? routineException(state, x) : undefined;
}
