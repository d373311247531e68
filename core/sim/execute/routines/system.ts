/** The integer instructions that a `does` cannot express. */
import { t } from "../../../base/l10n";
import { FIELDS, readField, type Instruction } from "../../../isa/instruction";
import { CP0_REGISTERS, Reg } from "../../../isa/registers";
import type { Machine } from "../../../machine/machine";
import { Cause, Trap } from "../../trap";
import { Alu } from "../alu";
import { NO_REGISTER, ValueStage, type Execution, type Op, type Routine } from "../op";
import { secondOperand } from "../phases";
import { breakMessage } from "./break-message";

export const EXCEPTION_LEVEL = 2;

const TRAPS = new Map<string, (a: number, b: number) => boolean>([
  ["teq", (a, b) => a === b],
  ["tne", (a, b) => a !== b],
  ["tge", (a, b) => a >= b],
  ["tlt", (a, b) => a < b],
  ["tgeu", (a, b) => a >>> 0 >= b >>> 0],
  ["tltu", (a, b) => a >>> 0 < b >>> 0],
]);

/** Whether it is one of those here that need neither CP0 nor system calls. */
export function runsOnEveryCpu(name: string): boolean {
  return ["lwl", "lwr", "swl", "swr", "break"].includes(name) || TRAPS.has(name.replace("i", ""));
}

/** Makes `op` a load or store whose address is the usual base plus offset. */
export function asAccess(op: Op, stores: boolean, access: Routine["access"]): void {
  op.alu = Alu.Add;
  op.usesImmediate = true;
  op.loads = !stores;
  op.stores = stores;
  op.readyAfter = ValueStage.Memory;
  op.sources = [{ register: op.rs, neededIn: ValueStage.Execute }];
  op.routine = { compute: (x) => void (x.result = x.value = (x.a + op.immediate) | 0), access };
}

function withByte(word: number, shift: number, byte: number): number {
  return (word & ~(0xff << shift)) | ((byte & 0xff) << shift);
}

/** lwl, lwr, swl and swr move the bytes between the address and one end of its word. */
function decodeUnaligned(op: Op, name: string, bigEndian: boolean): void {
  const isLeft = name[2] === "l";
  const stores = name[0] === "s";
  const step = isLeft === bigEndian ? 1 : -1;
  asAccess(op, stores, (x, environment) => {
    const aligned = x.result & ~3;
    let value = stores ? environment.peek(aligned, 4) : x.b;
    let inRegister = isLeft ? 24 : 0;
    for (let address = x.result; (address & ~3) === aligned; address += step, inRegister += isLeft ? -8 : 8) {
      const inWord = 8 * (bigEndian ? ~address & 3 : address & 3);
      if (stores) value = withByte(value, inWord, x.b >>> inRegister);
      else value = withByte(value, inRegister, environment.load(x, address, 1));
    }
    // One write, as the hardware's byte enables make it, and so one line in a write log.
    if (stores) environment.store(x, aligned, 4, value);
    else x.value = value;
  });
  op.sources = [...op.sources, { register: op.rt, neededIn: stores ? ValueStage.Memory : ValueStage.Execute }];
  if (!stores) [op.dest, op.destName] = [op.rt, "rt"];
}

function decodeTrap(op: Op, name: string, holds: (a: number, b: number) => boolean): void {
  op.mayTrap = true;
  op.usesImmediate = name.includes("i");
  op.sources = (op.usesImmediate ? [op.rs] : [op.rs, op.rt]).map((register) => ({
    register,
    neededIn: ValueStage.Execute,
  }));
  op.routine = {
    access(x) {
      if (!holds(x.a, secondOperand(x))) return;
      throw new Trap(Cause.Trap, t("{0} trapped: it compared {1} with {2}.", name, x.a, secondOperand(x)));
    },
  };
}

function setResult(x: Execution, value: number): void {
  x.result = x.value = value;
}

export function decodeSystem(op: Op, { name }: Instruction, machine: Machine): void {
  const cp0 = CP0_REGISTERS.get(readField(op.word, FIELDS.rd));
  const trap = TRAPS.get(name.replace("i", ""));
  if (trap) return decodeTrap(op, name, trap);
  switch (name) {
    case "lwl":
    case "lwr":
    case "swl":
    case "swr":
      return decodeUnaligned(op, name, machine.bigEndian);
    case "halt":
      op.halts = true;
      return;
    case "syscall":
      op.routine = { access: (x, environment) => environment.syscall(x) };
      return;
    case "break":
      op.mayTrap = true;
      op.routine = {
        access(x, { program }) {
          throw new Trap(Cause.Break, breakMessage(program, x.pc >>> 0));
        },
      };
      return;
    case "mfc0":
      [op.dest, op.destName] = [op.rt, "rt"];
      op.routine = { compute: (x, registers) => setResult(x, cp0 ? registers[cp0] : 0) };
      return;
    case "mtc0":
      op.dest = cp0 ?? NO_REGISTER;
      op.sources = [{ register: op.rt, neededIn: ValueStage.Execute }];
      op.routine = { compute: (x) => setResult(x, x.b) };
      return;
    case "eret":
      op.dest = Reg.Status;
      op.routine = {
        compute: (x, registers) => setResult(x, registers[Reg.Status] & ~EXCEPTION_LEVEL),
        access: (_, environment) => environment.redirect(environment.registers[Reg.Epc]),
      };
  }
}
