/** Conventional names by number, without the `$`. */
export const REGISTER_NAMES: readonly string[] =
  "zero at v0 v1 a0 a1 a2 a3 t0 t1 t2 t3 t4 t5 t6 t7 s0 s1 s2 s3 s4 s5 s6 s7 t8 t9 k0 k1 gp sp fp ra".split(" ");

/** Indexes into a CPU's register array, whose first 32 entries are the general registers. */
export enum Reg {
  At = 1,
  V0 = 2,
  A0 = 4,
  A1 = 5,
  A2 = 6,
  Gp = 28,
  Sp = 29,
  Ra = 31,
  Hi = 32,
  Lo = 33,
  /** The FPU's eight condition flags, one bit each. */
  FloatFlags = 34,
  BadAddress = 36,
  Status = 37,
  Cause = 38,
  Epc = 39,
  /** $f0; the other 31 follow. */
  Float = 40,
  Count = 72,
}

/** The coprocessor 0 registers that exist, by their number in mfc0 and mtc0. */
export const CP0_REGISTERS: ReadonlyMap<number, Reg> = new Map([
  [8, Reg.BadAddress],
  [12, Reg.Status],
  [13, Reg.Cause],
  [14, Reg.Epc],
]);

const SPECIAL_NAMES: ReadonlyMap<number, string> = new Map([
  [Reg.Hi, "hi"],
  [Reg.Lo, "lo"],
  [Reg.FloatFlags, "fcc"],
  [Reg.BadAddress, "vaddr"],
  [Reg.Status, "status"],
  [Reg.Cause, "cause"],
  [Reg.Epc, "epc"],
]);

const GENERAL_NUMBERS = new Map([...REGISTER_NAMES.map((name, index) => [name, index] as const), ["s8", 30]]);

/** The number of `$8`, `$08` or `$t0`, in any letter case. */
export function generalRegister(text: string): number | undefined {
  if (text[0] !== "$") return undefined;
  const name = text.slice(1).toLowerCase();
  if (!/^\d+$/.test(name)) return GENERAL_NUMBERS.get(name);
  return Number(name) < 32 ? Number(name) : undefined;
}

/** The number of `$f0` to `$f31`, in any letter case. */
export function floatRegister(text: string): number | undefined {
  const number = Number(/^\$f(\d+)$/i.exec(text)?.[1]);
  return number < 32 ? number : undefined;
}

/** The index of any register by name: `$t0`, `$f2`, `hi`, `epc`. */
export function registerIndex(text: string): number | undefined {
  const float = floatRegister(text);
  if (float !== undefined) return Reg.Float + float;
  const name = text.toLowerCase().replace(/^\$/, "");
  return generalRegister(text) ?? [...SPECIAL_NAMES].find(([, special]) => special === name)?.[0];
}

/** `$8`, or `$t0` where `named`; `$f2`; `hi`. */
export function registerName(index: number, named = false): string {
  if (index < 32) return `$${named ? REGISTER_NAMES[index] : index}`;
  return SPECIAL_NAMES.get(index) ?? `$f${index - Reg.Float}`;
}
