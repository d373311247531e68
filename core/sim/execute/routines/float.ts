import { bitsOf, hex32 } from "../../../base/bits";
import { doubleHighBits, doubleLowBits, doubleOf, singleBits, singleOf } from "../../../base/float";
import { t } from "../../../base/l10n";
import { COP1, FLOAT } from "../../../isa/float";
import { readField, type Instruction, type Operand } from "../../../isa/instruction";
import { Reg, registerName } from "../../../isa/registers";
import type { Machine } from "../../../machine/machine";
import { Cause, Trap } from "../../trap";
import { NO_REGISTER, ValueStage, type Execution, type Op, type Routine } from "../op";
import { asAccess } from "./system";

export const INT_MAX = 0x7fffffff;
export const SIGN = 1 << 31;

function roundToEven(value: number): number {
  const nearest = Math.round(value);
  return nearest - value === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
}

/** MARS gives the largest integer for whatever does not fit. */
function toInteger(round: (value: number) => number): (value: number) => number {
  return (value) => (value >= SIGN && value <= INT_MAX ? round(value) : INT_MAX);
}

/** Double precision is wide enough that rounding its result to single gives the correctly rounded one. */
const ARITHMETIC = new Map<string, (a: number, b: number) => number>(
  Object.entries({
    add: (a: number, b: number) => a + b,
    sub: (a: number, b: number) => a - b,
    mul: (a: number, b: number) => a * b,
    div: (a: number, b: number) => a / b,
    sqrt: Math.sqrt,
    round: toInteger(roundToEven),
    trunc: toInteger(Math.trunc),
    ceil: toInteger(Math.ceil),
    floor: toInteger(Math.floor),
    cvt: (a: number) => a,
  }),
);

const COMPARISONS = new Map<string, (a: number, b: number) => boolean>([
  ["eq", (a, b) => a === b],
  ["lt", (a, b) => a < b],
  ["le", (a, b) => a <= b],
  ["olt", (a, b) => a < b],
  ["ole", (a, b) => a <= b],
  ["un", (a, b) => !(a < b || a >= b)],
  ["ueq", (a, b) => !(a < b || a > b)],
  ["ult", (a, b) => !(a >= b)],
  ["ule", (a, b) => !(a > b)],
]);

/** Formats are s, d and w, as in mnemonics. */
function read(registers: Int32Array, index: number, format: string): number {
  if (format === "w") return registers[index];
  return format === "s" ? singleOf(registers[index]) : doubleOf(registers[index], registers[index + 1]);
}

function write(x: Execution, value: number, format: string): void {
  if (format === "w") x.value = Math.max(SIGN, Math.min(INT_MAX, value)) | 0;
  else x.value = format === "s" ? singleBits(value) : doubleLowBits(value);
  x.upper = doubleHighBits(value);
  x.result = x.value;
}

/** The condition flag that a branch or move tests, and the one that a comparison sets. */
export const testedFlag = ({ word }: Op): number => bitsOf(word, 20, 18);
export const setFlag = ({ word }: Op): number => bitsOf(word, 10, 8);

function flagAt(registers: Int32Array, flag: number): boolean {
  return ((registers[Reg.FloatFlags] >> flag) & 1) === 1;
}

/** Whether a move takes place. */
function moveCondition(op: Op, verb: string): (x: Execution, registers: Int32Array) => boolean {
  const flag = testedFlag(op);
  if (verb === "movt" || verb === "movf") return (_, registers) => flagAt(registers, flag) === (verb === "movt");
  if (verb === "movz" || verb === "movn") return (x) => (x.b === 0) === (verb === "movz");
  return () => true;
}

/** Moves, abs and neg work on the bits, so they leave a NaN's other bits alone. */
function bitwiseRoutine(op: Op, verb: string, source: number): Routine {
  const moves = moveCondition(op, verb);
  const [clear, flip] = [verb === "abs" ? SIGN : 0, verb === "neg" ? SIGN : 0];
  return {
    compute(x, registers) {
      x.dest = moves(x, registers) ? op.dest : NO_REGISTER;
      x.value = source >= 32 ? registers[source] : verb === "mtc1" ? x.b : x.a;
      if (op.writesPair) x.upper = (registers[source + 1] & ~clear) ^ flip;
      else x.value = (x.value & ~clear) ^ flip;
      x.result = x.value;
    },
  };
}

function decodeAccess(op: Op, name: string, register: number, bigEndian: boolean): void {
  const [stores, isPair] = [name[0] === "s", name[1] === "d"];
  // The even register always holds the low word of a double.
  const low = isPair && bigEndian ? 4 : 0;
  op.float = { verb: name, to: "", from: "", first: register, second: register };
  asAccess(op, stores, (x, environment) => {
    if (isPair && x.result & 7) {
      const message = t(
        "{0} needs an address that is a multiple of 8, not {1}. Put .align 3 before the data.",
        name,
        hex32(x.result),
      );
      throw new Trap(stores ? Cause.Store : Cause.Load, message, x.result);
    }
    if (stores) environment.store(x, x.result + low, 4, environment.registers[register]);
    else x.value = environment.load(x, x.result + low, 4);
    if (isPair && stores) environment.store(x, x.result + 4 - low, 4, environment.registers[register + 1]);
    else if (isPair) x.upper = environment.load(x, x.result + 4 - low, 4);
  });
  const stored = stores ? (isPair ? [register, register + 1] : [register]) : [];
  op.sources = [...op.sources, ...stored.map((source) => ({ register: source, neededIn: ValueStage.Memory }))];
  if (!stores) [op.dest, op.writesPair] = [register, isPair];
}

function decodeBranch(op: Op, verb: string): void {
  const [flag, onTrue] = [testedFlag(op), verb === "bc1t"];
  op.float = { verb, to: "", from: "", first: Reg.FloatFlags, second: Reg.FloatFlags };
  op.transfers = op.conditional = true;
  op.sources = [{ register: Reg.FloatFlags, neededIn: ValueStage.Decode }];
  op.routine = { resolve: (x, registers) => void (x.taken = flagAt(registers, flag) === onTrue) };
}

function registersOf(op: Op, operand: Operand): number[] {
  const index = readField(op.word, operand.field) + (operand.kind === "register" ? 0 : Reg.Float);
  if (operand.kind === "double") return [index, index + 1];
  return operand.kind === "register" || operand.kind === "float" ? [index] : [];
}

/** False if it is not a floating-point instruction. */
export function decodeFloat(op: Op, { name, operands, fixed }: Instruction, { bigEndian }: Machine): boolean {
  if (!Object.hasOwn(FLOAT, name) && fixed.opcode !== COP1) return false;
  const [verb, ...suffixes] = name.split(".");
  const groups = operands.map((operand) => registersOf(op, operand)).filter((group) => group.length > 0);
  const odd = groups.find((group) => group.length === 2 && group[0] % 2 === 1);
  if (odd) {
    const message = (): string =>
      t("{0} needs even registers, each the first of a pair; {1} is odd.", name, registerName(odd[0]));
    op.routine = {
      access() {
        throw new Trap(Cause.Fatal, message());
      },
    };
  } else if (operands.some(({ kind }) => kind === "address")) decodeAccess(op, name, groups[0][0], bigEndian);
  else if (verb === "bc1t" || verb === "bc1f") decodeBranch(op, verb);
  else if (verb === "mthc1") decodeOperation(op, "mtc1", [], [groups[1].slice(1), groups[0]]);
  else if (verb === "mfhc1") decodeOperation(op, "mfc1", [], [groups[0], groups[1].slice(1)]);
  else decodeOperation(op, verb, suffixes, verb === "mtc1" ? groups.reverse() : groups);
  if (op.dest >= 0 && op.dest < 32) op.destName = operands[0].name;
  return true;
}

function decodeOperation(op: Op, verb: string, suffixes: string[], groups: number[][]): void {
  const [written, ...inputs] = verb === "c" ? [[Reg.FloatFlags], ...groups] : groups;
  const flags = verb === "movt" || verb === "movf" ? [Reg.FloatFlags] : [];
  op.dest = written[0];
  op.writesPair = written.length === 2;
  op.sources = [...inputs.flat(), ...flags].map((register) => ({ register, neededIn: ValueStage.Execute }));

  const [first, second] = [inputs[0][0], inputs[inputs.length - 1][0]];
  const [to, from] = [suffixes[0], suffixes[suffixes.length - 1]];
  op.float = { verb, to, from, first, second };
  const calculate = ARITHMETIC.get(verb);
  const compare = COMPARISONS.get(to);
  if (calculate) {
    op.routine = {
      compute: (x, registers) => write(x, calculate(read(registers, first, from), read(registers, second, from)), to),
    };
  } else if (compare) {
    const flag = 1 << setFlag(op);
    op.routine = {
      compute(x, registers) {
        const holds = compare(read(registers, first, from), read(registers, second, from));
        x.result = x.value = (registers[Reg.FloatFlags] & ~flag) | (holds ? flag : 0);
      },
    };
  } else op.routine = bitwiseRoutine(op, verb, first);
}
