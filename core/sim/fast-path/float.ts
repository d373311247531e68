/** The FPU as WebAssembly: the twin of execute/routines/float.ts. As there, everything is worked out in double precision. */
import { Reg } from "../../isa/registers";
import type { FloatOperation, Op } from "../execute/op";
import { INT_MAX, setFlag, SIGN, testedFlag } from "../execute/routines/float";
import type { MachineCode } from "./machine-code";
import { FunctionBody, W } from "./wasm";

const { DOUBLE } = FunctionBody;

const BINARY = new Map(Object.entries({ add: W.F64Add, sub: W.F64Sub, mul: W.F64Mul, div: W.F64Div }));
const ROUNDINGS = new Map(
  Object.entries({ round: W.F64Nearest, trunc: W.F64Trunc, ceil: W.F64Ceil, floor: W.F64Floor }),
);
const COMPARISONS = new Map(Object.entries({ eq: W.F64Eq, lt: W.F64Lt, le: W.F64Le, olt: W.F64Lt, ole: W.F64Le }));
const SIGN_CHANGES = new Map([
  ["abs", { ofDouble: W.F64Abs, ofBits: W.And, mask: ~SIGN }],
  ["neg", { ofDouble: W.F64Neg, ofBits: W.Xor, mask: SIGN }],
]);

/** A comparison that also holds for NaN is left to the clock. */
export function canWriteFloat({ verb, to }: FloatOperation): boolean {
  return verb !== "c" || COMPARISONS.has(to);
}

export const CONDITIONAL_MOVES: ReadonlySet<string> = new Set(["movt", "movf", "movz", "movn"]);

function read(code: MachineCode, index: number, format: string): MachineCode {
  if (format === "w") return code.register(index).op(W.F64ConvertS);
  code.constant(0).access(format === "s" ? W.F32Load : W.F64Load, 4 * index);
  return format === "s" ? code.op(W.F64Promote) : code;
}

/** Writes the double in the local DOUBLE. A pair is written at once: reading it whole after two halves is slow. */
function writeDouble(code: MachineCode, index: number, isPair: boolean): void {
  code.constant(0).get(DOUBLE);
  if (!isPair) code.op(W.F32Demote);
  code.access(isPair ? W.F64Store : W.F32Store, 4 * index);
}

/** Takes a double, and writes it in a format. A NaN is left to the clock, which gives it the bits that MARS does. */
function write(code: MachineCode, index: number, format: string): void {
  if (format === "w") return code.writeRegister(index, code.truncate().keep());
  code.tee(DOUBLE).get(DOUBLE).op(W.F64Ne).branchIf(code.giveUp);
  writeDouble(code, index, format === "d");
}

/** Leaves whether a branch is taken, or a move made. */
export function floatCondition(code: MachineCode, op: Op, verb: string): MachineCode {
  if (verb === "movz" || verb === "movn") code.register(op.rt);
  else
    code
      .register(Reg.FloatFlags)
      .constant(1 << testedFlag(op))
      .op(W.And);
  return verb === "movz" || verb === "movf" || verb === "bc1f" ? code.op(W.Eqz) : code;
}

function move(code: MachineCode, op: Op, { verb, first }: FloatOperation): void {
  const isConditional = CONDITIONAL_MOVES.has(verb);
  if (isConditional) floatCondition(code, op, verb).open(W.If);
  const signChange = SIGN_CHANGES.get(verb);
  if (op.writesPair) {
    // WebAssembly's abs and neg change only the sign bit, even of a NaN.
    read(code, first, "d")
      .op(...(signChange ? [signChange.ofDouble] : []))
      .set(DOUBLE);
    writeDouble(code, op.dest, true);
  } else {
    code.register(first);
    if (signChange) code.constant(signChange.mask).op(signChange.ofBits);
    code.writeRegister(op.dest, code.keep());
  }
  if (isConditional) code.close();
}

function access(code: MachineCode, op: Op, { verb, first }: FloatOperation, bigEndian: boolean): void {
  const address = code.register(op.rs).constant(op.immediate).op(W.Add).keep();
  const isPair = verb === "ldc1" || verb === "sdc1";
  if (isPair) code.get(address).constant(7).op(W.And).branchIf(code.giveUp);
  for (const [half, offset] of (!isPair ? [0] : bigEndian ? [4, 0] : [0, 4]).entries()) {
    code.get(address).constant(offset).op(W.Add);
    if (op.stores) code.store(code.locate(4), 4, code.register(first + half).keep());
    else {
      code.load(4);
      code.writeRegister(first + half, code.keep());
    }
  }
}

function round(code: MachineCode, op: Op, { first, from }: FloatOperation, rounding: W): void {
  read(code, first, from).tee(DOUBLE).op(rounding).truncate().constant(INT_MAX);
  code.get(DOUBLE).constant(SIGN).op(W.F64ConvertS, W.F64Ge);
  code.get(DOUBLE).constant(INT_MAX).op(W.F64ConvertS, W.F64Le, W.And, W.Select);
  code.writeRegister(op.dest, code.keep());
}

/** For any floating-point instruction but a branch. */
export function writeFloat(code: MachineCode, op: Op, operation: FloatOperation, bigEndian: boolean): void {
  const { verb, to, from, first, second } = operation;
  const [binary, rounding] = [BINARY.get(verb) ?? COMPARISONS.get(to), ROUNDINGS.get(verb)];
  if (op.loads || op.stores) return access(code, op, operation, bigEndian);
  if (rounding) return round(code, op, operation, rounding);
  if (!binary && verb !== "sqrt" && verb !== "cvt") return move(code, op, operation);
  read(code, first, from);
  if (binary) read(code, second, from).op(binary);
  if (verb === "sqrt") code.op(W.F64Sqrt);
  if (verb !== "c") return write(code, op.dest, to);
  const flag = setFlag(op);
  code
    .constant(flag)
    .op(W.Shl)
    .register(Reg.FloatFlags)
    .constant(~(1 << flag))
    .op(W.And, W.Or);
  code.writeRegister(Reg.FloatFlags, code.keep());
}
