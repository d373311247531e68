/** The steps of an execution that are the same on every model. They change nothing but the Execution. */
import { Reg } from "../../isa/registers";
import { alu, holds, overflowed } from "./alu";
import { HiLo, Kind, type Execution } from "./op";

export function firstOperand({ op, a }: Execution): number {
  return op.usesShiftAmount ? op.shiftAmount : a;
}

export function secondOperand({ op, b }: Execution): number {
  return op.usesImmediate ? op.immediate : b;
}

/** For a branch or jump: whether it is taken, where to, and its link. */
export function resolve(x: Execution, registers: Int32Array): void {
  const { op } = x;
  if (op.kind === Kind.Branch) {
    x.taken = holds(op.condition, x.a, x.b);
    x.target = op.branchTarget(x.pc);
    x.result = x.value = 0;
    return;
  }
  x.result = x.value = op.dest < 0 ? 0 : (x.pc + op.returnDistance) | 0;
  x.taken = op.kind !== Kind.Routine;
  x.target = op.kind === Kind.Jump ? op.jumpTarget(x.pc) : op.kind === Kind.JumpRegister ? x.a : op.branchTarget(x.pc);
  op.routine.resolve?.(x, registers);
}

/** The ALU's work. A branch or jump keeps what `resolve` gave it. */
export function compute(x: Execution, registers: Int32Array): void {
  const { op } = x;
  if (op.kind <= Kind.Store) x.result = x.value = alu(op.alu, firstOperand(x), secondOperand(x));
  else if (op.routine.compute) op.routine.compute(x, registers);
  else if (!op.transfers) x.result = x.value = 0;
}

/** For an execution that the ALU has worked on: whether it must raise an exception. */
export function overflows(x: Execution): boolean {
  return x.op.trapsOnOverflow && overflowed(x.op.alu, x.a, secondOperand(x), x.result);
}

/** All that a single-cycle datapath does before its memory access. */
export function readAndCompute(x: Execution, registers: Int32Array): void {
  const { op } = x;
  x.a = registers[op.rs];
  x.b = registers[op.rt];
  if (op.transfers) resolve(x, registers);
  compute(x, registers);
}

/** The registers as they will be once `older` has written its results, which are known by now. */
export function registersAfter(
  registers: Int32Array,
  older: readonly Execution[],
  after: Int32Array = new Int32Array(Reg.Count),
): Int32Array {
  after.set(registers);
  for (const x of older) {
    if (x.dest > 0) after[x.dest] = x.value;
    if (x.dest > 0 && x.op.writesPair) after[x.dest + 1] = x.upper;
    if (x.op.writesHiLo && x.hiLo & HiLo.Hi) after[Reg.Hi] = x.hi;
    if (x.op.writesHiLo && x.hiLo & HiLo.Lo) after[Reg.Lo] = x.lo;
  }
  return after;
}
