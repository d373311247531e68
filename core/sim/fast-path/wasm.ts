/** Writes the WebAssembly binary format, as far as the fast path needs it: one function, which imports a memory and a callback. */

/** Opcodes, by their names in the specification. They are for i32, unless the name gives another type. */
// prettier-ignore
export enum W {
  Block = 0x02, Loop = 0x03, If = 0x04, Else = 0x05, End = 0x0b, Br = 0x0c, BrIf = 0x0d, BrTable = 0x0e, Call = 0x10, Select = 0x1b,
  LocalGet = 0x20, LocalSet = 0x21, LocalTee = 0x22,
  Load = 0x28, F32Load = 0x2a, F64Load = 0x2b, Load8U = 0x2d, Load16U = 0x2f, Store = 0x36, F32Store = 0x38, F64Store, Store8 = 0x3a, Store16 = 0x3b,
  Const = 0x41, Eqz = 0x45, Eq, Ne, LtS, LtU, GtS, GtU, LeS, LeU, GeS, GeU,
  F64Eq = 0x61, F64Ne, F64Lt, F64Gt, F64Le, F64Ge,
  Clz = 0x67, Popcnt = 0x69, Add, Sub, Mul, DivS, DivU, RemS, RemU, And, Or, Xor, Shl, ShrS, ShrU, Rotr = 0x78,
  I64Mul = 0x7e, I64ShrU = 0x88,
  F64Abs = 0x99, F64Neg, F64Ceil, F64Floor, F64Trunc, F64Nearest, F64Sqrt, F64Add, F64Sub, F64Mul, F64Div,
  WrapI64 = 0xa7, I64ExtendS = 0xac, I64ExtendU, F32Demote = 0xb6, F64ConvertS, F64Promote = 0xbb,
}

const [I32, F64, NO_RESULT] = [0x7f, 0x7c, 0x40];
const TRUNCATE_F64_SATURATING = [0xfc, 0x02];

function pushUnsigned(bytes: number[], value: number): number[] {
  let rest = value;
  for (; rest >= 0x80; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
  return bytes;
}

function sized(bytes: readonly number[]): number[] {
  return pushUnsigned([], bytes.length).concat(bytes);
}

export type Callback = (first: number, second: number, third: number) => number;

/** A block that can be branched to, by how deep it is nested. */
export type Label = number;

/** The body of a function from i32 to i32. Its argument is local 0, and local 1 is its only f64. */
export class FunctionBody {
  static readonly ARGUMENT = 0;
  static readonly DOUBLE = 1;
  private readonly bytes: number[] = [];
  private depth = 0;
  private localsInUse = 2;
  private locals = 2;

  op(...opcodes: W[]): this {
    for (const opcode of opcodes) this.bytes.push(opcode);
    return this;
  }

  private indexed(opcode: W, index: number): this {
    pushUnsigned(this.op(opcode).bytes, index);
    return this;
  }

  constant(value: number): this {
    let rest = value | 0;
    this.op(W.Const);
    for (; rest < -0x40 || rest >= 0x40; rest >>= 7) this.bytes.push((rest & 0x7f) | 0x80);
    this.bytes.push(rest & 0x7f);
    return this;
  }

  /** The f64 on the stack as the nearest i32 toward zero; NaN gives 0. */
  truncate(): this {
    this.bytes.push(...TRUNCATE_F64_SATURATING);
    return this;
  }

  get(local: number): this {
    return this.indexed(W.LocalGet, local);
  }

  set(local: number): this {
    return this.indexed(W.LocalSet, local);
  }

  tee(local: number): this {
    return this.indexed(W.LocalTee, local);
  }

  newLocal(): number {
    this.locals = Math.max(this.locals, this.localsInUse + 1);
    return this.localsInUse++;
  }

  /** Takes the value on the stack into a new local. */
  keep(): number {
    const local = this.newLocal();
    this.set(local);
    return local;
  }

  /** The locals that `write` makes are used again after it. */
  scoped(write: () => void): void {
    const { localsInUse } = this;
    write();
    this.localsInUse = localsInUse;
  }

  /** A load or store at `offset` past the address on the stack. */
  access(opcode: W, offset: number): this {
    pushUnsigned(this.indexed(opcode, 0).bytes, offset);
    return this;
  }

  open(opcode: W.Block | W.Loop | W.If, givesValue = false): Label {
    this.bytes.push(opcode, givesValue ? I32 : NO_RESULT);
    return ++this.depth;
  }

  close(): this {
    this.depth--;
    return this.op(W.End);
  }

  /** The value that `yes` or else `no` leaves, by the condition on the stack. Only one of them runs. */
  choose(yes: () => void, no: () => void): void {
    this.open(W.If, true);
    yes();
    this.op(W.Else);
    no();
    this.close();
  }

  branch(label: Label): this {
    return this.indexed(W.Br, this.depth - label);
  }

  branchIf(label: Label): this {
    return this.indexed(W.BrIf, this.depth - label);
  }

  /** Takes three values, and leaves one. */
  callBack(): this {
    return this.indexed(W.Call, 0);
  }

  branchByIndex(labels: readonly Label[], otherwise: Label): void {
    this.indexed(W.BrTable, labels.length);
    for (const label of [...labels, otherwise]) pushUnsigned(this.bytes, this.depth - label);
  }

  instantiate(memory: WebAssembly.Memory, callback: Callback): (argument: number) => number {
    const [m, f] = ["m", "f"].map((name) => sized([name.charCodeAt(0)]));
    const locals = [2, 1, F64, ...pushUnsigned([], this.locals - 2), I32];
    // prettier-ignore
    const sections: [id: number, countAndEntries: number[]][] = [
      [1, [2, 0x60, 1, I32, 1, I32, 0x60, 3, I32, I32, I32, 1, I32]], // the types of the function and the callback
      [2, [2, ...m, ...m, 2, 0, 0, ...m, ...f, 0, 1]], // imports: the memory m.m, and the callback m.f
      [3, [1, 0]], // one function, of the first type
      [7, [1, ...f, 0, 1]], // its export as f
      [10, [1].concat(sized(locals.concat(this.bytes, W.End)))],
    ];
    const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
    const binary = header.concat(...sections.map(([id, entries]) => [id].concat(sized(entries))));
    const instance = new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(binary)), {
      m: { m: memory, f: callback },
    });
    return instance.exports.f as (argument: number) => number;
  }
}
