/** The trees of `does` as WebAssembly: the twin of expression/compile.ts, which a property test holds it equal to. */
import { widthOf } from "../../expression/compile";
import { loopStep } from "../../expression/loops";
import { isSigned, worksSigned, type Expression, type Loop } from "../../expression/tree";
import { FIELD_WIDTHS } from "../../isa/effects";
import { CONSTANT_NAMES, registerNamed } from "../../machine/does";
import type { Op } from "../execute/op";
import type { MachineCode } from "./machine-code";
import { W } from "./wasm";

/** By operator: the unsigned opcode, then the signed one where that is another. */
// prettier-ignore
const OPERATORS: Readonly<Record<string, readonly W[]>> = {
  "+": [W.Add], "-": [W.Sub], "*": [W.Mul], "/": [W.DivU, W.DivS], "%": [W.RemU, W.RemS],
  "&": [W.And], "|": [W.Or], "^": [W.Xor], "<<": [W.Shl], ">>": [W.ShrU, W.ShrS], ">>>": [W.ShrU],
  "==": [W.Eq], "!=": [W.Ne], "<": [W.LtU, W.LtS], "<=": [W.LeU, W.LeS], ">": [W.GtU, W.GtS], ">=": [W.GeU, W.GeS],
};

/** Writes code that leaves the values of expressions, for one op at one address. */
export class ExpressionWriter {
  constructor(
    private readonly code: MachineCode,
    private readonly op: Op,
    private readonly pc: number,
    /** The WebAssembly local of each loop's name. */
    private readonly locals: ReadonlyMap<string, number> = new Map(),
  ) {}

  value(node: Expression): MachineCode {
    const { code } = this;
    switch (node.kind) {
      case "number":
        return code.constant(node.value);
      case "name":
        return this.name(node.name);
      case "local":
        return code.get(this.locals.get(node.name) ?? 0);
      case "loop":
        return this.loop(node);
      case "register":
        return this.value(node.number).readChosen();
      case "memory":
        this.value(node.address).load(node.size);
        return code;
      case "slice":
        return this.value(node.operand)
          .constant(31 - node.msb)
          .op(W.Shl)
          .constant(31 - node.msb + node.lsb)
          .op(W.ShrU);
      case "choice":
        this.value(node.condition).choose(
          () => this.value(node.yes),
          () => this.value(node.no),
        );
        return code;
      case "unary":
        this.unary(node);
        return code;
      case "binary":
        this.binary(node);
        return code;
      case "call":
        this.call(node);
        return code;
    }
  }

  private name(name: string): MachineCode {
    const { code, op } = this;
    const constant = CONSTANT_NAMES.get(name);
    return constant ? code.constant(constant(op, this.pc) | 0) : code.register(registerNamed(name, op.word) ?? 0);
  }

  private loop(loop: Loop): MachineCode {
    const { code } = this;
    const accumulator = this.value(loop.initial).keep();
    const index = code.constant(loop.first).keep();
    const locals = new Map(this.locals).set(loop.index, index).set(loop.accumulator, accumulator);
    const again = code.open(W.Loop);
    new ExpressionWriter(code, this.op, this.pc, locals).value(loop.body).set(accumulator);
    code.get(index).constant(loop.last).op(W.Ne);
    code.get(index).constant(loopStep(loop)).op(W.Add).set(index);
    return code.branchIf(again).close().get(accumulator);
  }

  private unary({ operator, operand }: Expression & { kind: "unary" }): void {
    const code = this.value(operand);
    if (operator === "-") code.constant(-1).op(W.Mul);
    else if (operator === "~") code.constant(-1).op(W.Xor);
    else if (operator === "!") code.op(W.Eqz);
  }

  private binary(node: Expression & { kind: "binary" }): void {
    const { operator, left, right } = node;
    const { code } = this;
    const truthOfRight = (): unknown => this.value(right).op(W.Eqz, W.Eqz);
    if (operator === "&&") return this.value(left).choose(truthOfRight, () => code.constant(0));
    if (operator === "||") return this.value(left).choose(() => code.constant(1), truthOfRight);
    const [unsigned, signed = unsigned] = OPERATORS[operator];
    const opcode = worksSigned(node) ? signed : unsigned;
    if (operator === "/" || operator === "%") return this.division(left, right, opcode);
    this.value(left);
    this.value(right).op(opcode);
  }

  /** WebAssembly traps where `does` gives 0 (dividing by zero) or wraps round (the least integer by -1). */
  private division(left: Expression, right: Expression, opcode: W): void {
    const { code } = this;
    const divisor = this.value(right).keep();
    const divide = (): void => {
      const dividend = this.value(left).keep();
      const plainly = (): unknown => code.get(dividend).get(divisor).op(opcode);
      if (opcode !== W.DivS) return void plainly();
      code
        .get(divisor)
        .constant(-1)
        .op(W.Eq)
        .choose(() => code.constant(0).get(dividend).op(W.Sub), plainly);
    };
    code.get(divisor).choose(divide, () => code.constant(0));
  }

  private call({ name, operands }: Expression & { kind: "call" }): void {
    const [first, second] = operands;
    const code = this.value(first);
    if (name === "clz") code.op(W.Clz);
    else if (name === "popcount") code.op(W.Popcnt);
    else if (name === "bit") {
      const position = this.value(second).keep();
      code.get(position).op(W.ShrU).get(position).constant(32).op(W.LtU, W.And);
    } else if (name === "max" || name === "min") {
      const a = code.keep();
      const b = this.value(second).keep();
      const [unsigned, signed] = OPERATORS[name === "max" ? ">" : "<"];
      code
        .get(a)
        .get(b)
        .get(a)
        .get(b)
        .op(operands.some(isSigned) ? signed : unsigned, W.Select);
    } else if (name === "mulhi") {
      const extend = operands.some(isSigned) ? W.I64ExtendS : W.I64ExtendU;
      code.op(extend);
      this.value(second).op(extend, W.I64Mul).constant(32).op(W.I64ExtendU, W.I64ShrU, W.WrapI64);
    } else if (name === "sext" && operands.length === 2) {
      code.constant(32);
      const shift = this.value(second).op(W.Sub).keep();
      code.get(shift).op(W.Shl).get(shift).op(W.ShrS);
    } else if (name === "sext") {
      const shift = 32 - (widthOf(first, { widthOf: (field) => FIELD_WIDTHS.get(field) }) ?? 32);
      code.constant(shift).op(W.Shl).constant(shift).op(W.ShrS);
    }
  }
}
