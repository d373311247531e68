/** In the order of the Loongson kit's alu_control, from bit 0 up. */
export enum Alu {
  Lui,
  Sra,
  Srl,
  Sll,
  Xor,
  Or,
  Nor,
  And,
  Sltu,
  Slt,
  Sub,
  Add,
  None,
}

export const ALU_NAMES: readonly string[] = "lui sra srl sll xor or nor and sltu slt sub add".split(" ");

/** Shifts move `b` by the low five bits of `a`. */
export function alu(operation: Alu, a: number, b: number): number {
  switch (operation) {
    case Alu.Lui:
      return b << 16;
    case Alu.Sra:
      return b >> a;
    case Alu.Srl:
      return (b >>> a) | 0;
    case Alu.Sll:
      return b << a;
    case Alu.Xor:
      return a ^ b;
    case Alu.Or:
      return a | b;
    case Alu.Nor:
      return ~(a | b);
    case Alu.And:
      return a & b;
    case Alu.Sltu:
      return a >>> 0 < b >>> 0 ? 1 : 0;
    case Alu.Slt:
      return a < b ? 1 : 0;
    case Alu.Sub:
      return (a - b) | 0;
    case Alu.Add:
      return (a + b) | 0;
    case Alu.None:
      return 0;
  }
}

/** For Add and Sub: whether the true signed result is another than `result`. */
export function overflowed(operation: Alu, a: number, b: number, result: number): boolean {
  return ((operation === Alu.Add ? ~(a ^ b) : a ^ b) & (a ^ result)) < 0;
}

export enum Condition {
  Equal,
  NotEqual,
  AtMostZero,
  AboveZero,
  BelowZero,
  AtLeastZero,
}

export function holds(condition: Condition, a: number, b: number): boolean {
  switch (condition) {
    case Condition.Equal:
      return a === b;
    case Condition.NotEqual:
      return a !== b;
    case Condition.AtMostZero:
      return a <= 0;
    case Condition.AboveZero:
      return a > 0;
    case Condition.BelowZero:
      return a < 0;
    case Condition.AtLeastZero:
      return a >= 0;
  }
}
